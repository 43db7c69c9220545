"""A harvest in whole numbers and matrices, as every peer wants it, and the search for a shortest shift."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from solver import Plan, Problem, evaluate
from solver.arrays import Floats, Ints
from solver.construction import nearest_field_plan

Routes = list[list[int]]

START_TICKS = 1_000_000
"""The makespan of the start, which sets the unit of time."""
FORBIDDEN_TICKS = 4 * START_TICKS
BISECTION_STEPS = 8


class Model:
    """Node 0 is the depot, and node f + 1 is field f. Like machines share a profile, and its matrices."""

    windows: Ints | None = None
    """For each field, the first and the last tick at which work may begin."""
    longest_shift = START_TICKS

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        plan = nearest_field_plan(problem)
        self.start: Routes = [[stop.field for stop in route] for route in plan.routes]
        self._ticks_per_s = START_TICKS / evaluate(problem, plan).makespan_s
        self._points = np.r_[problem.start_point[0], problem.field_point]
        work_s = problem.cut_s + problem.setup_s
        self.can_cut = np.isfinite(work_s)
        self.work = self._ticks(work_s)
        """Fields by harvesters."""
        machines = np.c_[problem.speed_m_s, self.work.T]
        _, examples, profiles = np.unique(machines, axis=0, return_index=True, return_inverse=True)
        self.examples: list[int] = examples.tolist()
        """A harvester of each profile."""
        self.profiles: list[int] = profiles.tolist()
        """The profile of each harvester."""

    def drives(self, harvester: int) -> Ints:
        speed_m_s = self.problem.speed_m_s[harvester]
        return self._ticks(self.problem.travel.times_s(self._points[:, None], self._points, speed_m_s))

    def drives_and_work(self, harvester: int) -> Ints:
        arcs: Ints = self.drives(harvester) + np.r_[0, self.work[:, harvester]]
        np.fill_diagonal(arcs, 0)
        return arcs

    def capacities(self) -> Floats:
        """How much each harvester cuts in a given time, the fleet's mean being 1."""
        work = np.maximum(self.work, 1) * self.can_cut
        rates: Floats = (work.max(axis=1) @ self.can_cut + 1) / (work.sum(axis=0) + 1)
        return rates / float(rates.mean())

    def makespan(self, routes: Routes) -> float:
        return evaluate(self.problem, Plan.of_whole_fields(routes)).makespan_s * self._ticks_per_s

    def lower_bound(self) -> float:
        """The better of all work shared by capacity, and the longest trip to a single field."""
        capacities = self.capacities()
        weighted = np.where(self.can_cut, self.work * capacities, np.inf)
        out_s = self.problem.travel.times_s(self._points[:1], self._points[1:, None], self.problem.speed_m_s)
        trips = self.work + 2 * self._ticks(out_s)
        return float(max(weighted.min(axis=1).sum() / capacities.sum(), trips.min(axis=1).max()))

    def _ticks(self, times_s: Floats) -> Ints:
        return np.minimum(np.rint(times_s * self._ticks_per_s), FORBIDDEN_TICKS).astype(np.int64)


Attempt = Callable[[int, Routes, float], Routes | None]
"""From a shift, the best routes so far and some seconds: routes with every field, or None."""


def shorten_shift(model: Model, attempt: Attempt, deadline: float) -> Iterator[Routes]:
    """Bisection, for a peer that can keep a limit on each route but cannot minimise the longest."""
    best, low, high = model.start, model.lower_bound(), float(model.longest_shift)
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
