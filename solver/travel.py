"""Distances between the points of a problem."""

from dataclasses import dataclass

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
        offsets = self.points_m[origins] - self.points_m[destinations]
        return np.asarray(np.sqrt((offsets * offsets).sum(axis=-1)))

    def times_s(self, origins: Ints, destinations: Ints, speed_m_s: float | Floats) -> Floats:
        return self.distances_m(origins, destinations) / speed_m_s
