"""The nearest-field plan: what a dispatcher would do by hand, and the baseline for a plan's saving."""

import heapq
from collections.abc import Callable

import numpy as np

from solver.arrays import Ints
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem
from solver.sharing import start_field_shares
from solver.timing import departure_at, soonest_visit, timing_rules


def nearest_field_plan(problem: Problem, before_choice: Callable[[], None] = lambda: None) -> Plan:
    """Whoever is free first goes to the field where it can start soonest: the nearest, if that is ripe.

    It takes only what it can finish in its time, and ignores due times and priorities. Only harvesters that
    start in one field share it. Ties go to the lower index.

    Where roads are missing, a harvester with no road to its end gives its last field back for good. So every
    route can be driven, but fields may be left out that a better plan holds. This backtracking can take long;
    to give up, raise an exception in `before_choice`.
    """
    fleet = _Fleet(problem)
    free = sorted((fleet.free_at_s(harvester), harvester) for harvester in range(problem.harvester_count))
    finished: list[int] = []
    while free:
        before_choice()
        _, harvester = heapq.heappop(free)
        if fleet.take_next(harvester):
            heapq.heappush(free, (fleet.free_at_s(harvester), harvester))
        elif fleet.give_back_if_stuck(harvester):
            for woken in (harvester, *finished):
                heapq.heappush(free, (fleet.free_at_s(woken), woken))
            finished.clear()
        else:
            finished.append(harvester)
    return Plan(tuple(map(tuple, fleet.routes)))


class _Fleet:
    """The routes so far, with the times of their stops."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._rules = problem, timing_rules(problem)
        self._can_cut = np.isfinite(problem.cut_s.T, order="C")
        self._is_uncut = np.ones(problem.field_count, dtype=np.bool_)
        self.routes: list[list[Stop]] = [[] for _ in range(problem.harvester_count)]
        self._visits = [[departure_at(free_s)] for free_s in self._rules.harvesters["free_s"].tolist()]
        for field, shares in start_field_shares(problem).items():
            for harvester, share in shares.items():
                self._take_soonest(harvester, np.array([field]), share)

    def free_at_s(self, harvester: int) -> float:
        return self._visits[harvester][-1].end_s

    def take_next(self, harvester: int) -> bool:
        return self._take_soonest(harvester, np.flatnonzero(self._is_uncut & self._can_cut[harvester]), 1.0)

    def give_back_if_stuck(self, harvester: int) -> bool:
        home_s = self._problem.drives_home_s(harvester, self._position(harvester))[0]
        if not self.routes[harvester] or np.isfinite(home_s):
            return False
        field = self.routes[harvester].pop().field
        self._visits[harvester].pop()
        self._is_uncut[field], self._can_cut[harvester, field] = True, False
        return True

    def _take_soonest(self, harvester: int, fields: Ints, share_of_rest: float) -> bool:
        problem, until_s = self._problem, float(self._problem.available_until_s[harvester])
        points, shares = problem.field_point[fields], share_of_rest * problem.share_left[fields]
        legs_s = problem.travel.times_s(self._position(harvester), points, problem.speed_m_s[harvester])
        homes_s = problem.drives_home_s(harvester, points) if until_s < np.inf else np.zeros(len(fields))
        cuts_s, before = shares * problem.cut_s[fields, harvester], self._visits[harvester][-1]
        best, stop = soonest_visit(self._rules, harvester, before, fields, legs_s, cuts_s, homes_s, until_s)
        if best == NONE:
            return False
        self._is_uncut[fields[best]] = False
        self.routes[harvester].append(Stop(int(fields[best]), float(shares[best])))
        self._visits[harvester].append(stop)
        return True

    def _position(self, harvester: int) -> Ints:
        route, problem = self.routes[harvester], self._problem
        return np.array([problem.field_point[route[-1].field] if route else problem.start_point[harvester]])
