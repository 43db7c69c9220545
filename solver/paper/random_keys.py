"""Decodes random keys into plans. A field's key has its harvester as whole part and its order as fraction."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.jit import lean_kernel
from solver.matching import match_harvesters
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem


class Visits(NamedTuple):
    """One row a whale: its routes end to end, in the order of the harvesters."""

    fields: Ints
    harvesters: Ints


class ProblemArrays(NamedTuple):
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


class RandomKeys:
    """The encoding for one problem. Fields that no harvester can cut get no key, and so are on no route."""

    def __init__(self, problem: Problem, use_all_harvesters: bool) -> None:
        self._problem = problem
        can_cut = np.isfinite(problem.cut_s)
        self._fields = np.flatnonzero(can_cut.any(axis=1))
        can_cut = np.ascontiguousarray(can_cut[self._fields])
        self._nearest_fit = np.empty(can_cut.shape, dtype=np.int32)
        find_nearest_fit(can_cut, self._nearest_fit)
        self._matched_field = (
            match_harvesters(can_cut) if use_all_harvesters else np.full(problem.harvester_count, -1)
        )
        # One type and layout for each array, or the kernel would be compiled again within the time limit.
        self._arrays = ProblemArrays(
            field_point=np.require(problem.field_point, np.int64, ["C", "W"]),
            cut_s=np.require(problem.cut_s, np.float64, ["C", "W"]),
            share_left=np.require(problem.share_left, np.float64, ["C", "W"]),
            start_point=np.require(problem.start_point, np.int64, ["C", "W"]),
            end_point=np.require(problem.end_point, np.int64, ["C", "W"]),
            speed_m_s=np.require(problem.speed_m_s, np.float64, ["C", "W"]),
            setup_s=np.require(problem.setup_s, np.float64, ["C", "W"]),
        )
        self.lower = np.zeros(len(self._fields))
        self.upper = np.full(len(self._fields), np.nextafter(problem.harvester_count, 0))

    def decode(self, keys: Floats) -> Visits:
        wanted = keys.astype(np.int64)
        harvesters = self._nearest_fit[np.arange(len(self._fields)), wanted].astype(np.int64, order="C")
        employ_idle(harvesters, self._matched_field, np.empty_like(self._matched_field))
        # Doubled, so that no fraction rounds into the next route. Stable, as clipping makes ties.
        order = np.argsort(2 * harvesters + (keys - wanted), axis=1, kind="stable")
        return Visits(self._fields[order], np.take_along_axis(harvesters, order, axis=1))

    def completions_s(self, visits: Visits) -> Floats:
        """Whales by harvesters: when each reaches its end. It is the timetable's sum for plain routes."""
        whale_count = len(visits.fields)
        route_count = whale_count * self._problem.harvester_count
        leg_count = visits.fields.size + route_count
        legs = Legs(
            origin=np.empty(leg_count, dtype=np.int64),
            destination=np.empty(leg_count, dtype=np.int64),
            speed_m_s=np.empty(leg_count),
            work_s=np.empty(leg_count),
            first_of_route=np.empty(route_count, dtype=np.int64),
        )
        lay_legs(self._arrays, visits, legs)
        drives_s = self._problem.travel.times_s(legs.origin, legs.destination, legs.speed_m_s)
        return np.add.reduceat(drives_s + legs.work_s, legs.first_of_route).reshape(whale_count, -1)

    def plan(self, visits: Visits, whale: int) -> Plan:
        starts = np.searchsorted(visits.harvesters[whale], np.arange(1, self._problem.harvester_count))
        shares = self._problem.share_left.tolist()
        routes = (route.tolist() for route in np.split(visits.fields[whale], starts))
        return Plan(tuple(tuple(Stop(field, shares[field]) for field in route) for route in routes))


@lean_kernel
def lay_legs(arrays: ProblemArrays, visits: Visits, legs: Legs) -> None:
    """Lists the legs of all whales' routes, so that one call of `travel.times_s` times them all."""
    whale_count, visit_count = visits.fields.shape
    harvester_count = len(arrays.speed_m_s)
    leg = 0
    for whale in range(whale_count):
        visit = 0
        for harvester in range(harvester_count):
            legs.first_of_route[whale * harvester_count + harvester] = leg
            legs.origin[leg] = arrays.start_point[harvester]
            while visit < visit_count and visits.harvesters[whale, visit] == harvester:
                field = visits.fields[whale, visit]
                legs.destination[leg] = legs.origin[leg + 1] = arrays.field_point[field]
                legs.speed_m_s[leg] = arrays.speed_m_s[harvester]
                cut_s = arrays.share_left[field] * arrays.cut_s[field, harvester]
                legs.work_s[leg] = arrays.setup_s[harvester] + cut_s
                visit += 1
                leg += 1
            end = arrays.end_point[harvester]
            legs.destination[leg] = legs.origin[leg] if end == NONE else end
            legs.speed_m_s[leg] = arrays.speed_m_s[harvester]
            legs.work_s[leg] = 0.0
            leg += 1


@lean_kernel
def find_nearest_fit(can_cut: Flags, nearest: NDArray[np.int32]) -> None:
    """For each field and harvester, the closest harvester by index that can cut it; the lower of two."""
    field_count, harvester_count = can_cut.shape
    for field in range(field_count):
        below = -2 * harvester_count
        for harvester in range(harvester_count):
            if can_cut[field, harvester]:
                below = harvester
            nearest[field, harvester] = below
        above = 3 * harvester_count
        for harvester in range(harvester_count - 1, -1, -1):
            if can_cut[field, harvester]:
                above = harvester
            if above - harvester < harvester - nearest[field, harvester]:
                nearest[field, harvester] = above


@lean_kernel
def employ_idle(assignments: Ints, matched_field: Ints, loads: Ints) -> None:
    """In each row, idle harvesters take their field of a maximum matching until as many work as in it.

    One that loses its last field takes its own in turn. That ends, as nobody else wants a matched field.
    `loads` is scratch space, one number a harvester.
    """
    harvester_count = len(matched_field)
    for whale in range(len(assignments)):
        missing = 0
        for harvester in range(harvester_count):
            loads[harvester] = 0
            missing += matched_field[harvester] >= 0
        for field in range(assignments.shape[1]):
            missing -= loads[assignments[whale, field]] == 0
            loads[assignments[whale, field]] += 1
        for harvester in range(harvester_count):
            taker = harvester
            while missing > 0 and loads[taker] == 0 and matched_field[taker] >= 0:
                giver = assignments[whale, matched_field[taker]]
                assignments[whale, matched_field[taker]] = taker
                loads[taker] += 1
                loads[giver] -= 1
                missing -= loads[giver] > 0
                taker = giver
