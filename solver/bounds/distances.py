"""Lower bounds on travel: lengths and paces whose product is never above a true driving time.

A base is a pair of a start and an end. `out_m` and `back_m` are fields by bases: no path from the start to
the field, or from it to the end, is shorter. The path to an open end is 0. `depth_m` is 0 at every start and
end, and changes by no more than the length of any leg.
"""

from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem import NONE, Problem
from solver.travel import MatrixTravel, StraightTravel

MOST_SEARCHED_CELLS = 30_000_000
"""Bases by fields by fields. Past it, all bases share one search."""


def least_distances(problem: Problem, fields: Ints, bases: Ints) -> "StraightDistances | TableDistances":
    travel, points = problem.travel, problem.field_point[fields]
    if isinstance(travel, StraightTravel):
        return StraightDistances(travel, points, bases, problem.speed_m_s)
    return TableDistances(travel, points, bases, problem.speed_m_s)


def least_columns(table: Floats, count: int) -> Ints:
    """For each row, the columns of its `count` least entries. Ties go to the first, on every machine."""
    last = np.partition(table, count - 1, axis=1)[:, count - 1, None]
    is_less, is_tied = table < last, table == last
    wanted = count - is_less.sum(axis=1, keepdims=True)
    if (is_tied.sum(axis=1, keepdims=True) > wanted).any():
        is_tied &= is_tied.cumsum(axis=1) <= wanted
    return np.nonzero(is_less | is_tied)[1].reshape(-1, count)


class StraightDistances:
    """The lower bounds for straight travel."""

    is_metric = True

    def __init__(self, travel: StraightTravel, points: Ints, bases: Ints, speed_m_s: Floats) -> None:
        self._travel, self._points = travel, points
        self._places_m = (travel.points_m[points] - travel.points_m[points[:1]]) * travel.detour_factor
        self.pace_s_m: Floats = 1 / speed_m_s
        self.direct_m = np.where(bases[:, 1] == NONE, 0.0, travel.distances_m(bases[:, 0], bases[:, 1]))
        self.out_m, self.back_m = np.zeros((2, len(points), len(bases)))
        self.depth_m: Floats = np.full(len(points), np.inf)
        axes_m = np.ascontiguousarray(travel.points_m[points].T)
        for column, side in zip(*np.nonzero(bases != NONE), strict=True):
            # On the globe these are chords, as an arc can be a hair longer than a way by a third point.
            offsets_m = axes_m - travel.points_m[bases[column, side], :, None]
            way_m = travel.detour_factor * np.sqrt((offsets_m**2).sum(axis=0))
            (self.back_m if side else self.out_m)[:, column] = way_m
            self.depth_m = np.minimum(self.depth_m, way_m)

    def legs_m(self, fields: slice) -> Floats:
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(self._places_m[fields], self._places_m))

    def neighbours(self, count: int) -> tuple[Ints, Floats]:
        others = self._travel.nearest(self._points, count)
        return others, self._travel.distances_m(self._points[:, None], self._points[others])

    @cached_property
    def nearest_m(self) -> Floats:
        """Two rows: the shortest and the second shortest leg from each field to another."""
        legs_m = self.neighbours(2)[1].T
        nearest_m = np.full((2, len(self._points)), np.inf)
        nearest_m[: len(legs_m)] = legs_m
        return nearest_m


class TableDistances:
    """The lower bounds for a table. A leg between two fields counts in its shorter direction."""

    is_metric = False

    def __init__(self, travel: MatrixTravel, points: Ints, bases: Ints, speed_m_s: Floats) -> None:
        self._travel, self._slowest_m_s = travel, speed_m_s.min()
        self.pace_s_m: Floats = np.maximum(1 / speed_m_s, min(_best_pace_s_m(travel), 1 / self._slowest_m_s))
        is_open = bases[:, 1:] == NONE
        self.direct_m = np.where(is_open[:, 0], 0.0, self._lengths_m(bases[:, 0], bases[:, 1]))
        onward_m = np.ascontiguousarray(self._lengths_m(points[:, None], points))
        backward_m = np.ascontiguousarray(onward_m.T)
        out_m, back_m = self._lengths_m(bases[:, :1], points), self._lengths_m(points, bases[:, 1:])
        nearest_base_m = np.minimum(out_m, np.where(is_open, np.inf, back_m)).min(axis=0)
        back_m = np.where(is_open, 0.0, back_m)
        if len(bases) * onward_m.size > MOST_SEARCHED_CELLS:
            out_m, back_m = out_m.min(axis=0, keepdims=True), back_m.min(axis=0, keepdims=True)
        shape = len(points), len(bases)
        self.out_m, self.back_m = (
            np.broadcast_to(_shortest_m(legs_m, direct_m).T, shape)
            for legs_m, direct_m in ((onward_m, out_m), (backward_m, back_m))
        )
        self._legs_m = np.minimum(onward_m, backward_m, out=onward_m)
        self.depth_m = _shortest_m(self._legs_m, nearest_base_m[None])[0]

    def legs_m(self, fields: slice) -> Floats:
        """A missing road counts as a long one, which keeps the sums finite."""
        return np.minimum(self._legs_m[fields], self._longest_m)

    def neighbours(self, count: int) -> tuple[Ints, Floats]:
        legs_m = self.legs_m(slice(None))
        np.fill_diagonal(legs_m, np.inf)
        others = least_columns(legs_m, min(count, len(legs_m) - 1))
        legs_m = np.take_along_axis(legs_m, others, axis=1)
        order = legs_m.argsort(axis=1, kind="stable")
        return np.take_along_axis(others, order, axis=1), np.take_along_axis(legs_m, order, axis=1)

    @cached_property
    def nearest_m(self) -> Floats:
        """As for straight travel. The shortest entry of a row is the field's own 0."""
        legs_m = np.pad(self._legs_m, ((0, 0), (0, 2)), constant_values=np.inf)
        legs_m.partition(2, axis=1)
        return np.sort(legs_m[:, :3], axis=1)[:, 1:].T

    @cached_property
    def _longest_m(self) -> float:
        return float(max(self._legs_m.max(where=self._legs_m < np.inf, initial=0), 2 * self.depth_m.max()))

    def _lengths_m(self, origins: Ints, destinations: Ints) -> Floats:
        """A slow road counts as long as the slowest harvester could drive in its time."""
        lengths_m = self._travel.distances_m(origins, destinations).astype(np.float64, copy=False)
        if self._travel.least_s is None:
            return lengths_m
        return np.asarray(
            np.maximum(lengths_m, self._travel.least_s[origins, destinations] * self._slowest_m_s)
        )


def _best_pace_s_m(travel: MatrixTravel) -> float:
    """Seconds per metre on the fastest road."""
    if travel.least_s is None:
        return 0.0
    is_road = (travel.table_m > 0) & (travel.table_m < np.inf)
    return float((travel.least_s[is_road] / travel.table_m[is_road]).min(initial=np.inf))


def _shortest_m(legs_m: Floats, direct_m: Floats) -> Floats:
    """Origins by fields: the shortest paths, given each origin's `direct_m` to the fields."""
    from scipy.sparse import csgraph, csr_array

    # The origins are further nodes. The graph lists every leg, as a dense one would lose those of length 0.
    lengths_m, fields = np.vstack([legs_m, direct_m]), len(legs_m)
    nodes = len(lengths_m)
    columns, rows = np.tile(np.arange(fields, dtype=np.int32), nodes), fields * np.arange(nodes + 1)
    graph = csr_array((lengths_m.ravel(), columns, rows.astype(np.int32)), shape=(nodes, nodes))
    return np.asarray(csgraph.dijkstra(graph, indices=np.arange(fields, nodes))[:, :fields])
