"""Nearest neighbours of points."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.jit import lean_kernel


def nearest_points(positions: Floats, count: int) -> Ints:
    nearest = np.zeros((len(positions), count), dtype=np.int64)
    if nearest.size == 0:
        return nearest
    widest_first = positions[:, np.argsort(-positions.std(axis=0), kind="stable")]
    order = np.argsort(widest_first[:, 0], kind="stable")
    _sweep(np.ascontiguousarray(widest_first[order], dtype=np.float64), nearest, np.zeros(count))
    return order[nearest][np.argsort(order)]


@lean_kernel
def _sweep(points: Floats, nearest: Ints, squares: Floats) -> None:
    """Fills `nearest` for `points` that are sorted by their first coordinate. `squares` is room to work in.

    It looks left and right from each point, until that coordinate alone is too far off.
    """
    count, wanted = nearest.shape
    for point in range(count):
        found = 0
        left, right = point - 1, point + 1
        while left >= 0 or right < count:
            goes_left = right == count or (
                left >= 0 and points[point, 0] - points[left, 0] < points[right, 0] - points[point, 0]
            )
            other = left if goes_left else right
            left, right = (left - 1, right) if goes_left else (left, right + 1)
            square = (points[point, 0] - points[other, 0]) ** 2
            if found == wanted and square >= squares[found - 1]:
                break
            for axis in range(1, points.shape[1]):
                square += (points[point, axis] - points[other, axis]) ** 2
            if found == wanted and square >= squares[found - 1]:
                continue
            found = min(found + 1, wanted)
            rank = found - 1
            while rank > 0 and squares[rank - 1] > square:
                squares[rank], nearest[point, rank] = squares[rank - 1], nearest[point, rank - 1]
                rank -= 1
            squares[rank], nearest[point, rank] = square, other
