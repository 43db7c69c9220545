"""A harvest in whole numbers and matrices, as every peer wants it, and the search for a shortest shift."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from solver import Plan, Problem, evaluate
from solver.arrays import Flags, Floats, Ints
from solver.construction import nearest_field_plan
from solver.problem import Rule

Routes = list[list[int]]

START_TICKS = 1_000_000
"""About the makespan of the nearest-field plan, which sets the unit of time."""
HORIZON_TICKS = 3 * START_TICKS
"""In place of a due time or a limit that is missing."""
FORBIDDEN_TICKS = 4 * START_TICKS
BISECTION_STEPS = 8
_SLACK_TICKS = 1e-6


class Model:
    """Node f + 1 is field f. Like machines share a profile, and its matrices. Times are in working time.

    Node 0 is each harvester's own start when it is left, and its own end when it is reached. Durations are
    rounded up and limits down, so that a plan which is on time here is on time.
    """

    def __init__(self, problem: Problem, by_area: bool = False) -> None:
        if problem.has_rules(besides=Rule.TIMES) or problem.available_from_s.any():
            raise ValueError("the peers' model has only dates, limits on routes, and own starts and ends")
        self.problem = problem
        plan = nearest_field_plan(problem)
        working_s = problem.calendar.working_s
        per_s = START_TICKS / float(working_s(evaluate(problem, plan).makespan_s))
        # A whole number of ticks a second keeps times in whole seconds exact.
        self._ticks_per_s = math.floor(per_s) or per_s
        work_s = problem.cut_s + problem.setup_s
        self.can_cut = np.isfinite(work_s)
        self.work = self._ticks(work_s)
        """Fields by harvesters."""
        self.ready = self._ticks(working_s(problem.ready_s))
        self.due = self._limits(working_s(problem.due_s))
        self.until = self._limits(working_s(problem.available_until_s))
        self.has_dates = bool(self.ready.any() or np.isfinite(problem.due_s).any())
        self.is_short = bool(np.isfinite(problem.available_until_s).all())
        """Every route has a limit, so the task is to cut the most `worth`."""
        self.worth = problem.priority * (problem.area_ha if by_area else 1.0)
        machines = np.c_[problem.speed_m_s, self.work.T, problem.start_point, problem.end_point]
        _, examples, profiles = np.unique(machines, axis=0, return_index=True, return_inverse=True)
        self.examples: list[int] = examples.tolist()
        """A harvester of each profile."""
        self.profiles: list[int] = profiles.tolist()
        """The profile of each harvester."""
        self.start: Routes = [[stop.field for stop in route] for route in plan.routes]
        if self.has_dates and not self.is_short:
            self.start = min(self.start, self._by_due_time(), key=self.lateness)

    def drives(self, harvester: int) -> Ints:
        problem = self.problem
        points = np.r_[problem.start_point[harvester], problem.field_point]
        drives_s = problem.travel.times_s(points[:, None], points, problem.speed_m_s[harvester])
        drives_s[1:, 0] = problem.drives_home_s(harvester, problem.field_point)
        return self._ticks(drives_s)

    def drives_and_work(self, harvester: int, timed_at_end: Flags | bool = True) -> Ints:
        """Work counts on the way into a field whose node is timed at its end, else on the way out."""
        work = self.work[:, harvester]
        inward, outward = np.r_[0, work * timed_at_end], np.r_[0, work * np.logical_not(timed_at_end)]
        arcs: Ints = self.drives(harvester) + inward + outward[:, None]
        np.fill_diagonal(arcs, 0)
        return arcs

    def windows(self, timed_at_end: Flags | bool) -> Ints:
        """The first and last tick at each field's node that are safe even for the slowest machine."""
        slowest = np.where(self.can_cut, self.work, 0).max(axis=1)
        first = self.ready + np.where(timed_at_end & (self.ready > 0), slowest, 0)
        last = self.due - np.where(timed_at_end, 0, slowest)
        return np.column_stack([first, np.maximum(first, last)])

    def capacities(self) -> Floats:
        """How much each harvester cuts in a given time, the fleet's mean being 1."""
        work = np.maximum(self.work, 1) * self.can_cut
        rates: Floats = (work.max(axis=1) @ self.can_cut + 1) / (work.sum(axis=0) + 1)
        return rates / float(rates.mean())

    def prizes(self, ticks_for_all: float) -> list[int]:
        """Shared out by worth, so that they add up to this much for each harvester."""
        prizes = self.worth / self.worth.sum() * ticks_for_all * len(self.profiles)
        return [round(prize) for prize in prizes.tolist()]

    def makespan(self, routes: Routes) -> float:
        makespan_s = evaluate(self.problem, Plan.of_whole_fields(routes)).makespan_s
        return float(self.problem.calendar.working_s(makespan_s)) * self._ticks_per_s

    def holds_all(self, routes: Routes) -> bool:
        return sum(map(len, routes)) == len(self.work)

    def is_on_time(self, routes: Routes) -> bool:
        return not self.has_dates or self.lateness(routes) == 0

    def lateness(self, routes: Routes) -> int:
        """Weighted by priority."""
        return sum(int(self._lateness(one, np.array([way]))[0]) for one, way in enumerate(routes))

    def completed(self, routes: Routes) -> Routes:
        """Each missing field in turn goes where it adds the least lateness."""
        routes, planned = [*routes], {field for route in routes for field in route}
        for field in (one for one in np.argsort(self.due).tolist() if one not in planned):
            choices = []
            for harvester in np.flatnonzero(self.can_cut[field]).tolist():
                route = routes[harvester]
                longer = [[*route[:place], field, *route[place:]] for place in range(len(route) + 1)]
                added = self._lateness(harvester, np.array(longer)) - self._lateness(
                    harvester, np.array([route])
                )
                choices.append((added.min(), harvester, longer[added.argmin()]))
            _, harvester, routes[harvester] = min(choices)
        return routes

    def lower_bound(self) -> float:
        """The better of all work shared by capacity, and the longest trip to a single field."""
        problem, capacities = self.problem, self.capacities()
        weighted = np.where(self.can_cut, self.work * capacities, np.inf)
        out_s = problem.travel.times_s(problem.start_point, problem.field_point[:, None], problem.speed_m_s)
        home_s = [problem.drives_home_s(one, problem.field_point) for one in range(problem.harvester_count)]
        begins = np.maximum(self._ticks(out_s), self.ready[:, None])
        trips = begins + self.work + self._ticks(np.transpose(home_s))
        return float(max(weighted.min(axis=1).sum() / capacities.sum(), trips.min(axis=1).max()))

    @cached_property
    def _drives(self) -> Ints:
        return np.array([self.drives(harvester) for harvester in self.examples])

    def _lateness(self, harvester: int, routes: Ints) -> Ints:
        """Of each of several routes of one length, which are the rows."""
        drives = self._drives[self.profiles[harvester]]
        nodes, clocks, late = np.zeros((3, len(routes)), dtype=np.int64)
        for fields in routes.T:
            begins = np.maximum(clocks + drives[nodes, fields + 1], self.ready[fields])
            nodes, clocks = fields + 1, begins + self.work[fields, harvester]
            late += self.problem.priority[fields] * np.maximum(clocks - self.due[fields], 0)
        return np.asarray(late)

    def _by_due_time(self) -> Routes:
        """Each field in turn goes to whoever would finish it first."""
        routes: Routes = [[] for _ in self.profiles]
        nodes, clocks = np.zeros((2, len(routes)), dtype=np.int64)
        for field in np.lexsort(self.windows(timed_at_end=False).T).tolist():
            arrivals = clocks + self._drives[self.profiles, nodes, field + 1]
            ends = np.maximum(arrivals, self.ready[field]) + self.work[field]
            harvester = int(ends.argmin())
            routes[harvester].append(field)
            nodes[harvester], clocks[harvester] = field + 1, ends[harvester]
        return routes

    def _ticks(self, times_s: Floats) -> Ints:
        ticks = np.ceil(times_s * self._ticks_per_s - _SLACK_TICKS)
        return np.minimum(ticks, FORBIDDEN_TICKS).astype(np.int64)

    def _limits(self, times_s: Floats) -> Ints:
        ticks = np.floor(times_s * self._ticks_per_s + _SLACK_TICKS)
        return np.minimum(ticks, HORIZON_TICKS).astype(np.int64)


Attempt = Callable[[int, Routes, float], Routes | None]
"""From a shift, the best routes so far and some seconds: routes with every field, or None."""


def shorten_shift(
    model: Model, attempt: Attempt, deadline: float, start: Routes | None = None
) -> Iterator[Routes]:
    """Bisection, for a peer that can keep a limit on each route but cannot minimise the longest."""
    best = start or model.start
    low, high = model.lower_bound(), model.makespan(best)
    if not model.is_on_time(best):
        high *= 1.1  # A plan that is on time may be longer.
    for steps_left in range(BISECTION_STEPS, 0, -1):
        if (left_s := deadline - time.perf_counter()) <= 0:
            return
        shift = round((low + high) / 2)
        routes = attempt(shift, best, left_s / steps_left)
        if routes is not None and (makespan := model.makespan(routes)) < high:
            best, high = routes, makespan
            yield best
        else:
            low = shift
