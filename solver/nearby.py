"""Nearest neighbours of points in a plane or in space."""

import numpy as np
from scipy.spatial import KDTree

from solver.arrays import Floats, Ints

__all__ = ["nearest_points"]


def nearest_points(positions: Floats, count: int) -> Ints:
    """For each point, the indices of the `count` nearest others, nearest first."""
    if count == 0 or len(positions) == 0:
        return np.zeros((len(positions), count), dtype=np.int64)
    nearest: Ints = KDTree(positions).query(positions, count + 1)[1].astype(np.int64)
    # Among points at one place, the point itself may come at any rank, or not at all.
    is_dropped = nearest == np.arange(len(positions))[:, None]
    is_dropped[:, -1] |= ~is_dropped.any(axis=1)
    return np.reshape(nearest[~is_dropped], (-1, count))
