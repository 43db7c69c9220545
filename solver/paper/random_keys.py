"""Plans as positions: one real number a field, its whole part the harvester and its fraction the order."""

import numpy as np

from solver.arrays import Floats
from solver.matching import match_harvesters
from solver.paper.legs import Harvest, Legs, Visits, lay_legs
from solver.paper.repair import employ_idle, find_nearest_fit
from solver.plan import Plan, Stop
from solver.problem import Problem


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
        # One type and layout for each array, or the kernel would be compiled again within the time limit.
        self._harvest = Harvest(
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
        """Whales by harvesters: when each one reaches its end, in working time."""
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
        lay_legs(self._harvest, visits, legs)
        drives_s = self._problem.travel.times_s(legs.origin, legs.destination, legs.speed_m_s)
        return np.add.reduceat(drives_s + legs.work_s, legs.first_of_route).reshape(whale_count, -1)

    def plan(self, visits: Visits, whale: int) -> Plan:
        starts = np.searchsorted(visits.harvesters[whale], np.arange(1, self._problem.harvester_count))
        shares = self._problem.share_left.tolist()
        routes = (route.tolist() for route in np.split(visits.fields[whale], starts))
        return Plan(tuple(tuple(Stop(field, shares[field]) for field in route) for route in routes))
