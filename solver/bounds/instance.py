"""A relaxed copy of a problem, for the bounds. No time or distance in it is above the true one."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.distances import least_distances
from solver.calendar import INSTANT_S
from solver.matching import match_harvesters
from solver.options import Options
from solver.problem import NONE, Problem

_BLOCK_CELLS = 32_768
_OVERTIME_S = 1e-4
"""More than rounding can let a plan run past the end of a shift."""


class Availability:
    """When each harvester is available, in working time."""

    def __init__(self, free_s: Floats, until_s: Floats) -> None:
        self.free_s, self.until_s = free_s, until_s
        self.first_s = float(free_s.min())
        self._length_s = np.maximum(until_s + INSTANT_S - free_s, 0)

    def room_s(self, deadline_s: float) -> Floats:
        """How long each harvester can be busy before a deadline."""
        return np.asarray(np.clip(deadline_s - self.free_s, 0, self._length_s))

    def finish_s(self, weights: Floats, busy_s: float) -> float:
        """The first deadline with room for this much weighted time. The weights add up to 1."""
        if self._are_alike:
            return self.first_s + busy_s
        moments_s, rooms_s = self._turning_points
        totals_s = (rooms_s * weights).sum(axis=1)
        last = max(int(np.searchsorted(totals_s, busy_s)) - 1, 0)
        is_available = (self.free_s <= moments_s[last]) & (moments_s[last] < self.free_s + self._length_s)
        rate = weights[is_available].sum()
        # If nobody is left, no plan does all this, and any bound holds.
        return float(moments_s[last] + (max(busy_s - totals_s[last], 0) / rate if rate else 0.0))

    @cached_property
    def _are_alike(self) -> bool:
        return bool((self.free_s == self.first_s).all() and np.isinf(self.until_s).all())

    @cached_property
    def _turning_points(self) -> tuple[Floats, Floats]:
        moments_s = np.unique(np.r_[self.free_s, self.free_s + self._length_s])
        moments_s = moments_s[moments_s < np.inf]
        return moments_s, np.clip(moments_s[:, None] - self.free_s, 0, self._length_s)


class BoundInstance:
    """All that the bounds read of a problem. They hold for the plans that cut all of `fields`.

    Times are working time, and `work_s` is all that is left of a field, with one setup. With `part_cuts`, a
    harvester keeps the fields that it has no time to finish.
    """

    def __init__(self, problem: Problem, options: Options, fields: Ints, part_cuts: bool = False) -> None:
        self.is_makespan = options.objective == "makespan"
        self.field_count, self.harvester_count = len(fields), problem.harvester_count
        self.most_parts = problem.most_parts[fields]
        self._uses_all = options.use_all_harvesters and not problem.has_rules()
        working_s = problem.calendar.working_s
        self.ready_s = working_s(problem.ready_s[fields])
        self.availability = Availability(
            working_s(problem.available_from_s), working_s(problem.available_until_s)
        )
        self._fields, self._start_field, self._setup_s = fields, problem.start_field, problem.setup_s
        self.work_s: Floats = np.ascontiguousarray(problem.cut_s[fields], dtype=np.float64)
        for block in self.blocks():
            self.work_s[block] *= problem.share_left[fields[block], None]
            self.work_s[block] += self.setups_s(block)

        ends = np.column_stack([problem.start_point, problem.end_point])
        bases, base_of = np.unique(ends, axis=0, return_inverse=True)
        self.base_of = base_of.ravel()
        """For each harvester, its pair of a start and an end."""
        self._distances = distances = least_distances(problem, fields, bases)
        self._rows: Ints | slice = slice(None)
        self.pace_s_m, self._out_m, self._back_m = distances.pace_s_m, distances.out_m, distances.back_m
        self.is_metric = distances.is_metric
        """Whether no leg of `legs_m` is longer than a way by a third field."""
        self.depth_m = distances.depth_m
        """How far each field is from the nearest start or end."""
        self.crossings: Floats = np.where(problem.end_point == NONE, 1.0, 2.0)
        """For each harvester, how often it passes every depth short of its deepest field."""
        by_field_m = (self._out_m + self._back_m).min(axis=0, initial=np.inf)
        self.idle_s: Floats = np.minimum(distances.direct_m, by_field_m)[self.base_of] * self.pace_s_m
        if self.is_makespan:
            self.idle_s += self.availability.free_s * (self.idle_s > 0)
        if np.isinf(self._out_m).any() or np.isinf(self._back_m).any():
            self.work_s[np.isinf(self.trips_s(slice(None)))] = np.inf
        self._rule_out_overtime(part_cuts)
        self._pin_start_fields()

    def only(self, rows: Ints) -> Self:
        """The same fleet with some of the fields."""
        part = copy(self)
        part.field_count, part.least_at_work = len(rows), 1
        part._rows = np.arange(len(self._distances.depth_m))[self._rows][rows]
        for name in ("work_s", "most_parts", "ready_s", "depth_m", "_fields", "_out_m", "_back_m"):
            setattr(part, name, getattr(self, name)[rows])
        return part

    def after(self, moment_s: float) -> Self:
        """The fields that are not ripe before a moment. The fleet may be waiting at any of them by then."""
        late = self.only(np.flatnonzero(self.ready_s >= moment_s))
        late.availability = Availability(
            np.maximum(self.availability.free_s, moment_s), self.availability.until_s
        )
        late._out_m, late.crossings = np.zeros_like(late._out_m), self.crossings - 1
        return late

    def blocks(self) -> list[slice]:
        """Of the fields, so that a temporary array of a block by the harvesters stays in the cache."""
        rows = 1 + _BLOCK_CELLS // self.harvester_count
        return [slice(first, first + rows) for first in range(0, self.field_count, rows)]

    def setups_s(self, fields: Ints | slice) -> Floats:
        """Fields by harvesters: the setup time, which a start field does not need."""
        return np.asarray(self._setup_s * (self._fields[fields, None] != self._start_field))

    def trips_s(self, fields: Ints | slice) -> Floats:
        """Fields by harvesters: the drive from the start to the end by way of that field."""
        return self._driving_s(self._out_m[fields] + self._back_m[fields])

    def earliest_returns_s(self, fields: Ints | slice) -> Floats:
        """Fields by harvesters: the soonest that it could be at its end if the work there took no time."""
        if not (self.ready_s[fields].any() or self.availability.free_s.any()):
            return self.trips_s(fields)
        arrival_s = self.availability.free_s + self._driving_s(self._out_m[fields])
        return np.maximum(arrival_s, self.ready_s[fields, None]) + self._driving_s(self._back_m[fields])

    def legs_m(self, fields: slice) -> Floats:
        """Between these fields and all, in the shorter direction. Not valid after `only` or `after`."""
        return self._distances.legs_m(fields)

    def neighbours(self, count: int) -> tuple[Ints, Floats]:
        """Each field's nearest others in order, and the legs to them. Not valid after `only` or `after`."""
        return self._distances.neighbours(count)

    def ways_by_base_m(self) -> Iterator[tuple[Floats, Floats]]:
        """For each base, the ways from its start to the fields, and from them to its end."""
        return zip(self._out_m.T, self._back_m.T, strict=True)

    def shares_m(self, radius_m: float) -> Floats:
        """Each field's least share of the driving beyond a depth: half a leg to another, or all of one in.

        Where a route may have a loose end, a field is sure of only one leg, and pays all of that.
        """
        beyond_m = np.maximum(self.depth_m - radius_m, 0)
        nearest_m, second_m = self._distances.nearest_m[:, self._rows]
        if self.crossings.min() < 2:
            return np.asarray(np.minimum(nearest_m, beyond_m) * self.crossings.min())
        return np.asarray(np.minimum(nearest_m / 2, beyond_m) + np.minimum(second_m / 2, beyond_m))

    @cached_property
    def least_at_work(self) -> int:
        """How many harvesters have a field in every plan."""
        return int((match_harvesters(self.work_s < np.inf) >= 0).sum()) if self._uses_all else 1

    def _driving_s(self, ways_m: Floats) -> Floats:
        return (ways_m if ways_m.shape[1] == 1 else ways_m[:, self.base_of]) * self.pace_s_m

    def _rule_out_overtime(self, part_cuts: bool) -> None:
        """Bars each field to the harvesters that could not cut it alone in their time."""
        for block in self.blocks() if np.isfinite(self.availability.until_s).any() else ():
            is_whole = (self.most_parts[block, None] == 1) & (not part_cuts)
            least_s = np.where(is_whole, self.work_s[block], 0.0)
            self.work_s[block][
                self.earliest_returns_s(block) + least_s > self.availability.until_s + _OVERTIME_S
            ] = np.inf

    def _pin_start_fields(self) -> None:
        """A harvester with no end to its shift finishes its start field."""
        for harvester in np.flatnonzero((self._start_field != NONE) & np.isinf(self.availability.until_s)):
            rows = np.flatnonzero((self._fields == self._start_field[harvester]) & (self.most_parts == 1))
            if len(rows) and self.work_s[rows[0], harvester] < np.inf:
                self.work_s[rows[0], np.arange(self.harvester_count) != harvester] = np.inf
