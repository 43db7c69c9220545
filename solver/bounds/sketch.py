"""What the bounds know of a problem. No time or distance in it is above the true one."""

from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.matching import match_harvesters
from solver.options import Options
from solver.problem import Problem

_BLOCK_CELLS = 32_768


class Sketch:
    """The one place where the bounds read a problem. They hold for the plans that cut all of `fields`."""

    def __init__(self, problem: Problem, options: Options, fields: Ints) -> None:
        self._travel, self._points = problem.travel, problem.field_point[fields]
        self._uses_all = options.use_all_harvesters
        self.is_makespan = options.objective == "makespan"
        self.field_count, self.harvester_count = len(fields), problem.harvester_count
        self.pace_s_m: Floats = 1 / problem.speed_m_s
        self.work_s: Floats = np.ascontiguousarray(problem.cut_s[fields], dtype=np.float64)
        self.work_s += problem.setup_s

        self.idle_s = self._shortest_ways_m(problem.start_point, problem.end_point) * self.pace_s_m
        ends = np.column_stack([problem.start_point, problem.end_point])
        bases, base_of = np.unique(ends, axis=0, return_inverse=True)
        self._base_of = base_of.ravel()
        self._trips_m = np.empty((len(fields), len(bases)))
        self.depth_m: Floats = np.full(len(fields), np.inf)
        """How far each field is from the nearest start or end."""
        for column, base in enumerate(bases):
            out_m = self._shortest_ways_m(base[:1], self._points)
            back_m = self._shortest_ways_m(self._points, base[1:])
            self._trips_m[:, column] = out_m + back_m
            self.depth_m = np.minimum(self.depth_m, np.minimum(out_m, back_m))

    def blocks(self) -> list[slice]:
        """Of the fields, so that a temporary array of a block by the harvesters stays in the cache."""
        rows = 1 + _BLOCK_CELLS // self.harvester_count
        return [slice(first, first + rows) for first in range(0, self.field_count, rows)]

    def trips_s(self, fields: Ints | slice) -> Floats:
        """Fields by harvesters: the drive from the start to the end by way of that field."""
        trips_m = self._trips_m[fields]
        return (trips_m if trips_m.shape[1] == 1 else trips_m[:, self._base_of]) * self.pace_s_m

    def legs_m(self, fields: slice) -> Floats:
        """Between these fields and all, in the shorter direction."""
        these, travel = self._points[fields, None], self._travel
        return np.minimum(travel.distances_m(these, self._points), travel.distances_m(self._points, these))

    def shares_m(self, radius_m: float) -> Floats:
        """Each field's least share of the driving beyond a depth: half a leg to another, or all of one in."""
        beyond_m = np.maximum(self.depth_m - radius_m, 0)
        nearest_m, second_m = self._nearest_m
        return np.asarray(np.minimum(nearest_m / 2, beyond_m) + np.minimum(second_m / 2, beyond_m))

    @cached_property
    def least_at_work(self) -> int:
        return int((match_harvesters(self.work_s < np.inf) >= 0).sum()) if self._uses_all else 1

    @cached_property
    def _nearest_m(self) -> Floats:
        others = self._points[self._travel.nearest(self._points, 2)].T
        nearest_m = np.full((2, self.field_count), np.inf)
        nearest_m[: len(others)] = self._travel.distances_m(self._points, others)
        return nearest_m

    def _shortest_ways_m(self, origins: Ints, destinations: Ints) -> Floats:
        """By way of any other points. In straight lines, no detour is shorter than the leg itself."""
        return self._travel.distances_m(origins, destinations)
