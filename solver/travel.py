"""Distances between the points of a problem."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class StraightTravel:
    """Straight lines between points in metres, one row a point. No matrix is ever built."""

    points_m: Floats

    def __post_init__(self) -> None:
        if self.points_m.ndim != 2 or self.points_m.shape[1] != 2 or not np.isfinite(self.points_m).all():
            raise ValueError("points_m must hold a finite x and y for each point")

    def __len__(self) -> int:
        return len(self.points_m)

    def distances_m(self, origins: Ints, destinations: Ints) -> Floats:
        """The length of each leg. The two arrays of points broadcast against each other."""
        squares = sum((axis.take(origins) - axis.take(destinations)) ** 2 for axis in self._axes)
        return np.asarray(np.sqrt(squares))

    def times_s(self, origins: Ints, destinations: Ints, speed_m_s: float | Floats) -> Floats:
        return self.distances_m(origins, destinations) / speed_m_s

    def nearest(self, points: Ints, count: int) -> Ints:
        """For each of `points`, where among them its nearest others are, nearest first: `count` at most."""
        from solver.nearby import nearest_points

        return nearest_points(self.points_m[points], max(0, min(count, len(points) - 1)))

    @cached_property
    def _axes(self) -> Floats:
        return np.ascontiguousarray(self.points_m.T)
