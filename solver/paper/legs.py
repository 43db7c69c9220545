"""Lays routes out as legs, so that one call of `travel.times_s` times a whole population."""

from typing import NamedTuple

from solver.arrays import Floats, Ints
from solver.compiling import lean_kernel
from solver.problem import NONE


class Visits(NamedTuple):
    """One row a whale: its routes end to end, in the order of the harvesters."""

    fields: Ints
    harvesters: Ints


class Harvest(NamedTuple):
    """The arrays of a problem, in a form that a kernel can take."""

    field_point: Ints
    cut_s: Floats
    share_left: Floats
    start_point: Ints
    end_point: Ints
    speed_m_s: Floats
    setup_s: Floats


class Legs(NamedTuple):
    """A leg to each field, and one to the end of each route."""

    origin: Ints
    destination: Ints
    speed_m_s: Floats
    work_s: Floats
    """At the destination."""
    first_of_route: Ints


@lean_kernel
def lay_legs(harvest: Harvest, visits: Visits, legs: Legs) -> None:
    whale_count, visit_count = visits.fields.shape
    harvester_count = len(harvest.speed_m_s)
    leg = 0
    for whale in range(whale_count):
        visit = 0
        for harvester in range(harvester_count):
            legs.first_of_route[whale * harvester_count + harvester] = leg
            legs.origin[leg] = harvest.start_point[harvester]
            while visit < visit_count and visits.harvesters[whale, visit] == harvester:
                field = visits.fields[whale, visit]
                legs.destination[leg] = legs.origin[leg + 1] = harvest.field_point[field]
                legs.speed_m_s[leg] = harvest.speed_m_s[harvester]
                cut_s = harvest.share_left[field] * harvest.cut_s[field, harvester]
                legs.work_s[leg] = harvest.setup_s[harvester] + cut_s
                visit += 1
                leg += 1
            end = harvest.end_point[harvester]
            legs.destination[leg] = legs.origin[leg] if end == NONE else end
            legs.speed_m_s[leg] = harvest.speed_m_s[harvester]
            legs.work_s[leg] = 0.0
            leg += 1
