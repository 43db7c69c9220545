"""What the bounds know of a problem. No time or distance in it is above the true one."""

from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.terrain import terrain_of
from solver.exact import has_missing_roads
from solver.matching import match_harvesters
from solver.options import Options
from solver.problem import Problem

_BLOCK_CELLS = 32_768


class Sketch:
    """The one place where the bounds read a problem. They hold for the plans that cut all of `fields`."""

    def __init__(self, problem: Problem, options: Options, fields: Ints) -> None:
        # With missing roads, the fields may not go round as many harvesters as a matching says.
        self._uses_all = options.use_all_harvesters and not has_missing_roads(problem)
        self.is_makespan = options.objective == "makespan"
        self.field_count, self.harvester_count = len(fields), problem.harvester_count
        self.work_s: Floats = np.ascontiguousarray(problem.cut_s[fields], dtype=np.float64)
        self.work_s *= (problem.share_left / problem.max_harvesters)[fields, None]
        self.work_s += problem.setup_s * (fields[:, None] != problem.start_field)

        ends = np.column_stack([problem.start_point, problem.end_point])
        bases, base_of = np.unique(ends, axis=0, return_inverse=True)
        self._base_of = base_of.ravel()
        self._terrain = terrain = terrain_of(problem, fields, bases)
        self.pace_s_m, self._trips_m = terrain.pace_s_m, terrain.trips_m
        self.depth_m = terrain.depth_m
        """How far each field is from the nearest start or end."""
        shortest_m = np.minimum(terrain.direct_m, self._trips_m.min(axis=0, initial=np.inf))
        self.idle_s: Floats = shortest_m[self._base_of] * self.pace_s_m
        if np.isinf(self._trips_m).any():
            self.work_s[np.isinf(self.trips_s(slice(None)))] = np.inf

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
        return self._terrain.legs_m(fields)

    def shares_m(self, radius_m: float) -> Floats:
        """Each field's least share of the driving beyond a depth: half a leg to another, or all of one in."""
        beyond_m = np.maximum(self.depth_m - radius_m, 0)
        nearest_m, second_m = self._terrain.nearest_m
        return np.asarray(np.minimum(nearest_m / 2, beyond_m) + np.minimum(second_m / 2, beyond_m))

    @cached_property
    def least_at_work(self) -> int:
        return int((match_harvesters(self.work_s < np.inf) >= 0).sum()) if self._uses_all else 1
