"""Distances between the points of a problem: on a plane, on the globe, or from a table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints

EQUATOR_RADIUS_M = 6_378_137.0
ECCENTRICITY_SQUARED = 0.00669437999014
MEAN_RADIUS_M = 6_371_008.8


@dataclass(frozen=True, eq=False)
class StraightTravel:
    """Straight lines between points in metres, one row a point. No matrix is ever built.

    With two columns the points lie on a plane. With three they lie on the earth: see `on_globe`.
    """

    points_m: Floats
    detour_factor: float = 1.0

    def __post_init__(self) -> None:
        shape = self.points_m.shape
        if len(shape) != 2 or shape[1] not in (2, 3) or not np.isfinite(self.points_m).all():
            raise ValueError("points_m must hold two or three finite coordinates for each point")
        if not 0 < self.detour_factor < np.inf:
            raise ValueError("detour_factor must be above 0")

    @classmethod
    def on_globe(cls, latitudes: Floats, longitudes: Floats, detour_factor: float = 1.0) -> "StraightTravel":
        """Places WGS84 degrees in space, where neither a pole nor the antimeridian is special.

        A distance is the chord through the ellipsoid, bent to an arc of the earth's mean radius.
        """
        latitude, longitude = np.radians(latitudes), np.radians(longitudes)
        normal_m = EQUATOR_RADIUS_M / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
        from_axis_m = normal_m * np.cos(latitude)
        height_m = normal_m * (1 - ECCENTRICITY_SQUARED) * np.sin(latitude)
        points_m = np.c_[from_axis_m * np.cos(longitude), from_axis_m * np.sin(longitude), height_m]
        return cls(points_m, detour_factor)

    def __len__(self) -> int:
        return len(self.points_m)

    @property
    def is_on_globe(self) -> bool:
        return bool(self.points_m.shape[1] == 3)

    def distances_m(self, origins: Ints, destinations: Ints) -> Floats:
        """The length of each leg. The two arrays of points broadcast against each other."""
        lengths_m = np.sqrt(sum((axis.take(origins) - axis.take(destinations)) ** 2 for axis in self._axes))
        if self.is_on_globe:
            lengths_m = 2 * MEAN_RADIUS_M * np.arcsin(np.minimum(lengths_m / (2 * MEAN_RADIUS_M), 1.0))
        return np.asarray(lengths_m * self.detour_factor)

    def times_s(self, origins: Ints, destinations: Ints, speed_m_s: float | Floats) -> Floats:
        return self.distances_m(origins, destinations) / speed_m_s

    def nearest(self, points: Ints, count: int) -> Ints:
        """For each of `points`, up to `count` of the others, nearest first, as indices into `points`."""
        from solver.nearby import nearest_points

        return nearest_points(self.points_m[points], max(0, min(count, len(points) - 1)))

    @cached_property
    def _axes(self) -> Floats:
        return np.ascontiguousarray(self.points_m.T)


@dataclass(frozen=True, eq=False)
class MatrixTravel:
    """Legs from a table of origins by destinations. May be asymmetric. `inf` marks a pair with no road."""

    table_m: Floats
    least_s: Floats | None = None
    """Each leg's least time, by the speed of its roads, however fast the harvester is."""

    def __post_init__(self) -> None:
        for table in (self.table_m, self.least_s):
            if table is not None and (table.shape != (len(self), len(self)) or not (table >= 0).all()):
                raise ValueError("a table must be square, with a value of 0 or more for each pair of points")
            if table is not None and table.diagonal().any():
                raise ValueError("a table must have 0 from each point to itself")

    def __len__(self) -> int:
        return len(self.table_m)

    @property
    def has_missing_roads(self) -> bool:
        return any(table is not None and table.max() == np.inf for table in (self.table_m, self.least_s))

    def distances_m(self, origins: Ints, destinations: Ints) -> Floats:
        return np.asarray(self.table_m[origins, destinations])

    def times_s(self, origins: Ints, destinations: Ints, speed_m_s: float | Floats) -> Floats:
        times_s = self.distances_m(origins, destinations) / speed_m_s
        return times_s if self.least_s is None else np.maximum(times_s, self.least_s[origins, destinations])

    def nearest(self, points: Ints, count: int) -> Ints:
        """As `StraightTravel.nearest`, by the shorter of the two directions."""
        count = max(0, min(count, len(points) - 1))
        if count == 0:
            return np.zeros((len(points), 0), dtype=np.int64)
        table_m = self.table_m[np.ix_(points, points)]
        table_m = np.minimum(table_m, table_m.T)
        np.fill_diagonal(table_m, -1.0)
        # Sorted by index first, so that ties fall the same way whatever the partition did.
        candidates = np.sort(np.argpartition(table_m, count, axis=1)[:, : count + 1], axis=1)
        order = np.argsort(np.take_along_axis(table_m, candidates, axis=1), axis=1, kind="stable")
        return np.take_along_axis(candidates, order[:, 1:], axis=1)


Travel = StraightTravel | MatrixTravel
