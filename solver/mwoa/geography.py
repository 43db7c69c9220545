"""Each kind of travel, in the form that the search needs."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.mwoa.kernels.layout import NOWHERE, PLACE, Records
from solver.problem import NONE
from solver.travel import MEAN_RADIUS_M, MatrixTravel, StraightTravel, Travel

NEAR_M = 50_000.0
"""Up to here, two terms of the arcsine's series are right to a micrometre."""
FIELDS_PER_STRIP_SQUARE = 40


def places(travel: Travel, points: Ints) -> Records:
    result = np.zeros(len(points), PLACE)
    if isinstance(travel, StraightTravel):
        for axis, values in zip("xyz", travel.points_m[points].T, strict=False):
            result[axis] = values
    result["point"] = np.where(points == NONE, NOWHERE, points)
    result["x"][points == NONE] = np.nan
    return result


def tables(travel: Travel) -> Floats:
    if isinstance(travel, StraightTravel):
        return np.zeros((0, 0, 0))
    given = [travel.table_m] if travel.least_s is None else [travel.table_m, travel.least_s]
    return np.array(given, dtype=np.float64, order="C")


def detour_factor(travel: Travel) -> float:
    return travel.detour_factor if isinstance(travel, StraightTravel) else 1.0


def curvature(travel: Travel) -> float:
    return 1 / (24 * MEAN_RADIUS_M**2) if isinstance(travel, StraightTravel) and travel.is_on_globe else 0.0


def near_square(travel: Travel) -> float:
    if isinstance(travel, MatrixTravel):
        return -1.0
    return NEAR_M**2 if travel.is_on_globe else np.inf


def flat_positions(travel: Travel, points: Ints) -> Floats | None:
    """Two coordinates for each point, roughly in metres. A table has none."""
    if isinstance(travel, MatrixTravel):
        return None
    positions = travel.points_m[points]
    if not travel.is_on_globe or len(points) == 0:
        return positions[:, :2]
    x, y, z = positions[0]
    longitude, latitude = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
    outwards = positions[:, 0] * np.cos(longitude) + positions[:, 1] * np.sin(longitude)
    east = positions[:, 1] * np.cos(longitude) - positions[:, 0] * np.sin(longitude)
    return np.asarray(np.c_[east, positions[:, 2] * np.cos(latitude) - outwards * np.sin(latitude)])


def strip_order(travel: Travel, points: Ints) -> Ints:
    """An order that snakes through the points in strips."""
    positions = flat_positions(travel, points)
    if positions is None:
        return np.arange(len(points))
    strips = max(1, int(np.sqrt(len(points) / FIELDS_PER_STRIP_SQUARE)))
    strip = np.argsort(np.argsort(positions[:, 0], kind="stable")) * strips // max(len(points), 1)
    return np.lexsort((np.where(strip % 2, -1, 1) * positions[:, 1], strip))


def typical_hop_m(travel: Travel, points: Ints, neighbours: Ints) -> float:
    """The mean distance from a field to its three nearest."""
    hops_m = travel.distances_m(points[:, None], points[neighbours[:, :3]])
    hops_m = hops_m[np.isfinite(hops_m)]
    return float(hops_m.mean()) if hops_m.size else 0.0
