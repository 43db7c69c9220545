"""A harvest with ripeness and deadlines, as time windows in working time."""

import math
from typing import Any, NamedTuple

import numpy as np

from benchmarks.peers.model import START_TICKS, Model, Routes
from solver import Problem
from solver.arrays import Floats, Ints
from tests.referee.driving import Farm

ROUNDING_TICKS = 100
"""Taken off each deadline, so that rounding the times makes no field late."""


class Dates(NamedTuple):
    ready_s: Floats
    due_s: Floats


def read_dates(request: dict[str, Any], fields: list[str]) -> Dates:
    farm = Farm(request)

    def in_working_time(moments_s: dict[str, float]) -> Floats:
        ordered_s = [moments_s[field] for field in fields]
        return np.array([farm.clock.worked_s(one) if one < math.inf else one for one in ordered_s])

    return Dates(in_working_time(farm.ready_s), in_working_time(farm.due_s))


class WindowModel(Model):
    windows: Ints

    def __init__(self, problem: Problem, dates: Dates) -> None:
        super().__init__(problem)
        slowest = np.where(self.can_cut, self.work, 0).max(axis=1)
        first, last = self._ticks(dates.ready_s), self._ticks(dates.due_s) - slowest - ROUNDING_TICKS
        self.windows = np.c_[first, np.clip(last, first, 2 * START_TICKS)]
        self._drives = np.array([self.drives(harvester) for harvester in self.examples])
        self.start = self._by_deadline()
        # The start may be late, and a plan that is on time may be longer.
        self.longest_shift = round(1.1 * self.makespan(self.start))

    def makespan(self, routes: Routes) -> float:
        """In working time, as the windows are."""
        homes = []
        for harvester, route in enumerate(routes):
            drives, node, clock = self._drives[self.profiles[harvester]], 0, 0
            for field in route:
                begins = max(clock + drives[node, field + 1], self.windows[field, 0])
                node, clock = field + 1, begins + self.work[field, harvester]
            homes.append(clock + drives[node, 0])
        return float(max(homes))

    def drives_and_work(self, harvester: int) -> Ints:
        """Work counts on the way out of a field, so that a window limits its beginning."""
        arcs: Ints = self.drives(harvester) + np.r_[0, self.work[:, harvester]][:, None]
        np.fill_diagonal(arcs, 0)
        return arcs

    def _by_deadline(self) -> Routes:
        """Each field in turn goes to whoever would finish it first."""
        routes: Routes = [[] for _ in self.profiles]
        nodes, clocks = np.zeros((2, len(routes)), dtype=np.int64)
        for field in np.lexsort(self.windows.T).tolist():
            begins = np.maximum(
                clocks + self._drives[self.profiles, nodes, field + 1], self.windows[field, 0]
            )
            ends = begins + self.work[field]
            harvester = int(ends.argmin())
            routes[harvester].append(field)
            nodes[harvester], clocks[harvester] = field + 1, ends[harvester]
        return routes
