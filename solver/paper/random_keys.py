"""Plans as positions: one real number a field, its whole part the harvester and its fraction the order."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.matching import match_harvesters
from solver.paper.repair import employ_idle, find_nearest_fit
from solver.plan import Plan
from solver.problem import Problem


class Visits(NamedTuple):
    """One row a whale: its routes end to end, in the order of the harvesters."""

    fields: Ints
    harvesters: Ints


class RandomKeys:
    """Fields that no harvester can cut get no key, and so are on no route."""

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
        self._idle_s = problem.travel.times_s(problem.start_point, problem.end_point, problem.speed_m_s)
        self.lower = np.zeros(len(self._fields))
        self.upper = np.full(len(self._fields), np.nextafter(problem.harvester_count, 0))

    def decode(self, keys: Floats) -> Visits:
        wanted = keys.astype(np.int64)
        harvesters = self._nearest_fit[np.arange(len(self._fields)), wanted].astype(np.int64, order="C")
        employ_idle(harvesters, self._matched_field, np.empty_like(self._matched_field))
        # Doubled, so that rounding cannot carry a fraction into the next route. Stable, as clipping makes ties.
        order = np.argsort(2 * harvesters + (keys - wanted), axis=1, kind="stable")
        return Visits(self._fields[order], np.take_along_axis(harvesters, order, axis=1))

    def completions_s(self, visits: Visits) -> Floats:
        """Whales by harvesters: when each one reaches its end."""
        problem = self._problem
        whale_count = len(visits.fields)
        fields, harvesters = visits.fields.ravel(), visits.harvesters.ravel()
        routes = (visits.harvesters + problem.harvester_count * np.arange(whale_count)[:, None]).ravel()
        firsts = np.flatnonzero(np.diff(routes, prepend=-1))
        lasts = np.flatnonzero(np.diff(routes, append=-1))
        working = harvesters[firsts]

        points = problem.field_point[fields]
        origins = np.roll(points, 1)
        origins[firsts] = problem.start_point[working]
        stops_s = problem.travel.times_s(origins, points, problem.speed_m_s[harvesters])
        stops_s = stops_s + problem.setup_s[harvesters] + problem.cut_s[fields, harvesters]
        home_s = problem.travel.times_s(points[lasts], problem.end_point[working], problem.speed_m_s[working])

        completions_s = np.tile(self._idle_s, whale_count)
        completions_s[routes[firsts]] = np.add.reduceat(stops_s, firsts) + home_s
        return completions_s.reshape(whale_count, problem.harvester_count)

    def plan(self, visits: Visits, whale: int) -> Plan:
        starts = np.searchsorted(visits.harvesters[whale], np.arange(1, self._problem.harvester_count))
        return Plan.of_whole_fields(route.tolist() for route in np.split(visits.fields[whale], starts))
