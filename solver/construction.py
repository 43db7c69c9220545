"""The nearest-field plan: what a dispatcher would do by hand, and the baseline for a plan's saving."""

import heapq

import numpy as np

from solver.arrays import Floats, Ints
from solver.calendar import INSTANT_S
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem


def nearest_field_plan(problem: Problem) -> Plan:
    """Whoever is free first goes to the field where it can start soonest: the nearest, if that is ripe.

    It takes only what it can finish in its time, and heeds neither due times nor priorities. Only harvesters
    that stand in one field share it. Ties go to the lower index.

    Where roads are missing, a harvester that is stuck with no road to its end gives its last field back for
    good. So every route can be driven, but fields may be left out that a better plan holds.
    """
    fleet = _Fleet(problem)
    free = sorted((times_s[-1], harvester) for harvester, times_s in enumerate(fleet.free_at_s))
    finished: list[int] = []
    while free:
        _, harvester = heapq.heappop(free)
        if fleet.take_next(harvester):
            heapq.heappush(free, (fleet.free_at_s[harvester][-1], harvester))
        elif fleet.give_back_if_stuck(harvester):
            for woken in (harvester, *finished):
                heapq.heappush(free, (fleet.free_at_s[woken][-1], woken))
            finished.clear()
        else:
            finished.append(harvester)
    return Plan(tuple(map(tuple, fleet.routes)))


class _Fleet:
    """The routes so far, in working time."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._ready_s = problem.calendar.working_s(problem.ready_s)
        self._until_s = problem.calendar.working_s(problem.available_until_s)
        self._can_cut = np.isfinite(problem.cut_s.T, order="C")
        self._is_standing = np.ones(problem.field_count, dtype=np.bool_)
        self.routes: list[list[Stop]] = [[] for _ in range(problem.harvester_count)]
        self.free_at_s = [
            [from_s] for from_s in problem.calendar.working_s(problem.available_from_s).tolist()
        ]
        for field in np.unique(problem.start_field[problem.start_field != NONE]).tolist():
            self._finish_start_field(field)

    def take_next(self, harvester: int) -> bool:
        problem, now_s = self._problem, self.free_at_s[harvester][-1]
        choices = np.flatnonzero(self._is_standing & self._can_cut[harvester])
        points = problem.field_point[choices]
        drives_s = problem.travel.times_s(self._position(harvester), points, problem.speed_m_s[harvester])
        leads_s = np.maximum(drives_s, self._ready_s[choices] - now_s)
        works_s = problem.setup_s[harvester] + problem.share_left[choices] * problem.cut_s[choices, harvester]
        if self._until_s[harvester] < np.inf:
            starts_s = now_s + leads_s
            home_s = starts_s + works_s + self._home_s(harvester, points)
            # Work of no length fits at closing time by the sum, but would start the next morning.
            begins_in_time = problem.calendar.beginning_s(starts_s) <= problem.available_until_s[harvester]
            leads_s[(home_s > self._until_s[harvester] + INSTANT_S / 2) | ~begins_in_time] = np.inf
        if leads_s.min(initial=np.inf) == np.inf:
            return False
        best = leads_s.argmin()
        field = int(choices[best])
        self._add(harvester, field, problem.share_left[field], now_s + leads_s[best] + works_s[best])
        return True

    def give_back_if_stuck(self, harvester: int) -> bool:
        if not self.routes[harvester] or np.isfinite(self._home_s(harvester, self._position(harvester))[0]):
            return False
        field = self.routes[harvester].pop().field
        self.free_at_s[harvester].pop()
        self._is_standing[field], self._can_cut[harvester, field] = True, False
        return True

    def _finish_start_field(self, field: int) -> None:
        """Those who stand in it divide it by what they have time for, if together that is enough."""
        problem, left = self._problem, self._problem.share_left[field]
        holders = np.flatnonzero((problem.start_field == field) & self._can_cut[:, field])
        begins_s = np.maximum([self.free_at_s[holder][0] for holder in holders], self._ready_s[field])
        homes_s = np.array([self._home_s(holder, self._position(holder))[0] for holder in holders.tolist()])
        rooms_s = self._until_s[holders] - begins_s - homes_s
        capacities = np.minimum(
            (rooms_s + INSTANT_S / 10) / np.maximum(problem.cut_s[field, holders], 1e-9), left
        )
        stays = (rooms_s > 0) & (capacities >= min(problem.least_share[field], left))
        holders, begins_s, capacities = holders[stays], begins_s[stays], capacities[stays]
        if capacities.sum() < left:
            return
        least = min(problem.least_share[field], left / len(holders))
        spare = capacities - least
        shares = least + (left - least * len(holders)) * (spare / spare.sum() if spare.sum() > 0 else spare)
        for holder, begin_s, share in zip(holders, begins_s, shares, strict=True):
            self._add(holder, field, share, begin_s + share * problem.cut_s[field, holder])

    def _add(self, harvester: int, field: int, share: float, end_s: float) -> None:
        self._is_standing[field] = False
        self.routes[harvester].append(Stop(field, float(share)))
        self.free_at_s[harvester].append(float(end_s))

    def _position(self, harvester: int) -> Ints:
        route, problem = self.routes[harvester], self._problem
        return np.array([problem.field_point[route[-1].field] if route else problem.start_point[harvester]])

    def _home_s(self, harvester: int, points: Ints) -> Floats:
        problem = self._problem
        if problem.end_point[harvester] == NONE:
            return np.zeros(len(points))
        return problem.travel.times_s(points, problem.end_point[[harvester]], problem.speed_m_s[harvester])
