"""The largest circle inside each field, by a quadtree search for its centre.

Shapely's `maximum_inscribed_circle` took 13 times as long on 1,491 real boundaries, at the same tolerance.
"""

import math

import numpy as np
import shapely

from solver.arrays import Flags, Floats
from solver.jit import lean_kernel, routine
from solver.service_time.outlines import Outlines, Shapes

FINEST_M = 0.001
_MOST_SQUARES = 512
_SQUARES_BY_POINTS = 400_000
# Once the radius is known to this share, a few squares are enough to climb to the top.
_CLIMB_SHARE, _CLIMB_SQUARES = 0.02, 12


def inscribe_circles(shapes: Shapes, outlines: Outlines) -> tuple[Floats, Floats]:
    """A point well inside each field, and the diameter of its largest circle.

    The point is the centroid where that is far enough from any side, and otherwise the circle's centre.
    """
    centres_m, centroids_m = np.zeros((2, len(shapes), 2))
    has_crop = outlines.area_m2 > 0
    centres_m[has_crop] = shapely.get_coordinates(shapely.point_on_surface(shapes[has_crop]))
    centroids_m[has_crop] = shapely.get_coordinates(shapely.centroid(shapes[has_crop]))
    radii_m, squares = np.zeros(len(shapes)), np.empty((2, 4 * _MOST_SQUARES, 3))
    _inscribe(
        outlines, np.ascontiguousarray(shapely.bounds(shapes)), centroids_m, centres_m, radii_m, squares
    )
    return centres_m, 2 * radii_m


@lean_kernel
def _inscribe(
    outlines: Outlines,
    boxes_m: Floats,
    centroids_m: Floats,
    centres_m: Floats,
    radii_m: Floats,
    scratch: Floats,
) -> None:
    """A square is its centre's x, y and clearance."""
    x_m, y_m, ends_ring = outlines.x_m, outlines.y_m, outlines.ends_ring
    kept, quarters = scratch[0], scratch[1]
    for field in range(len(radii_m)):
        first, last = outlines.first_point[field], outlines.first_point[field + 1] - 1
        if last < first:
            continue
        best_x, best_y = centres_m[field, 0], centres_m[field, 1]
        best_m = _clearance_m(x_m, y_m, ends_ring, first, last, best_x, best_y)
        half_m = max(boxes_m[field, 2] - boxes_m[field, 0], boxes_m[field, 3] - boxes_m[field, 1]) / 2
        kept[0, 0], kept[0, 1], count = boxes_m[field, 0] + half_m, boxes_m[field, 1] + half_m, 1
        while count and half_m > FINEST_M:
            half_m /= 2
            top_m = -np.inf
            for quarter in range(4 * count):
                x = kept[quarter >> 2, 0] + (half_m if quarter & 1 else -half_m)
                y = kept[quarter >> 2, 1] + (half_m if quarter & 2 else -half_m)
                clearance_m = _clearance_m(x_m, y_m, ends_ring, first, last, x, y)
                quarters[quarter, 0], quarters[quarter, 1], quarters[quarter, 2] = x, y, clearance_m
                top_m = max(top_m, clearance_m)
                if clearance_m > best_m:
                    best_x, best_y, best_m = x, y, clearance_m
            most = max(4, min(_MOST_SQUARES, _SQUARES_BY_POINTS // (last - first)))
            if half_m < _CLIMB_SHARE * best_m:
                most = min(most, _CLIMB_SQUARES)
            count = _keep_best(quarters, 4 * count, best_m - math.sqrt(2) * half_m, top_m, kept, most)
        radii_m[field] = max(best_m, 0.0)
        if (
            _clearance_m(x_m, y_m, ends_ring, first, last, centroids_m[field, 0], centroids_m[field, 1])
            > best_m / 2
        ):
            best_x, best_y = centroids_m[field, 0], centroids_m[field, 1]
        centres_m[field, 0], centres_m[field, 1] = best_x, best_y


@routine
def _keep_best(squares: Floats, count: int, least_m: float, top_m: float, kept: Floats, most: int) -> int:
    """Keeps the squares with a clearance of `least_m`, and raises that while there are too many."""
    found = 0
    for _ in range(40):
        found = 0
        for square in range(count):
            if squares[square, 2] >= least_m:
                if found < most:
                    kept[found, 0], kept[found, 1] = squares[square, 0], squares[square, 1]
                found += 1
        if found <= most:
            return found
        least_m += (top_m - least_m) / 5
    return most


@routine
def _clearance_m(
    x_m: Floats, y_m: Floats, ends_ring: Flags, first: int, last: int, x: float, y: float
) -> float:
    """The distance to the nearest side; below 0 outside the crop."""
    least_m2, is_inside = np.inf, False
    for point in range(first, last):
        if ends_ring[point]:
            continue
        from_x, from_y = x - x_m[point], y - y_m[point]
        side_x, side_y = x_m[point + 1] - x_m[point], y_m[point + 1] - y_m[point]
        if (y >= y_m[point]) != (y >= y_m[point + 1]) and from_x < from_y * side_x / side_y:
            is_inside = not is_inside
        share = (from_x * side_x + from_y * side_y) / (side_x * side_x + side_y * side_y + 1e-300)
        share = min(max(share, 0.0), 1.0)
        off_x, off_y = from_x - share * side_x, from_y - share * side_y
        least_m2 = min(least_m2, off_x * off_x + off_y * off_y)
    return math.sqrt(least_m2) if is_inside else -math.sqrt(least_m2)
