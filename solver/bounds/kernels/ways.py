"""Dijkstra's shortest ways in a full table."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.compiling import lean_kernel


@lean_kernel
def shorten(legs_m: Floats, ways_m: Floats, is_settled: Flags) -> None:
    """Lowers the direct `ways_m` to each field wherever it is shorter to go by other fields."""
    for _ in range(len(ways_m)):
        nearest, nearest_m = -1, np.inf
        for field in range(len(ways_m)):
            if ways_m[field] < nearest_m and not is_settled[field]:
                nearest, nearest_m = field, ways_m[field]
        if nearest < 0:
            return
        is_settled[nearest] = True
        for field in range(len(ways_m)):
            ways_m[field] = min(ways_m[field], nearest_m + legs_m[nearest, field])
