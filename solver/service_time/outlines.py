"""Field boundaries as arrays for the kernels, with the swath directions that are worth trying."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints

Shapes = NDArray[Any]

SIDE_DIRECTIONS = 24
FAN_DIRECTIONS = 24
_STRAIGHT_WITHIN_M = 0.2
"""A side that strays less from a straight line is one side."""
_MOST_POINTS_SIMPLIFIED = 5_000
_SAME_DIRECTION = 1e-4
_LEAST_AREA_M2 = 1e-4


class Outlines(NamedTuple):
    """Closed rings, one after another, with the crop on their left."""

    x_m: Floats
    y_m: Floats
    ends_ring: Flags
    first_point: Ints
    """Of each field, and one more for the end."""
    area_m2: Floats
    directions: Floats
    """For each field a row of angles, the most promising first, padded with NaN."""


def repair(drawn: Shapes) -> tuple[Shapes, Flags]:
    """Valid shapes, and which were faulty. Both lobes of a crossed ring are crop, and overlaps count once."""
    shapes, was_repaired = drawn.copy(), np.zeros(len(drawn), dtype=np.bool_)
    for field in np.flatnonzero(~shapely.is_valid(drawn)):
        shapes[field] = shapely.make_valid(drawn[field], method="structure", keep_collapsed=False)
        # Parts that only share a side are joined, and that is no fault.
        is_sound = shapely.is_valid(shapely.get_parts(drawn[field])).all()
        was_repaired[field] = not is_sound or shapes[field].area < drawn[field].area * (1 - 1e-6)
    shapes[shapely.area(shapes) < _LEAST_AREA_M2] = shapely.Polygon()
    return shapes, was_repaired


def trace_outlines(shapes: Shapes) -> Outlines:
    shapes = shapely.orient_polygons(shapes)
    points_m, ends_ring, field_of = _ring_points(shapes)
    return Outlines(
        x_m=points_m[:, 0].copy(),
        y_m=points_m[:, 1].copy(),
        ends_ring=ends_ring,
        first_point=np.searchsorted(field_of, np.arange(len(shapes) + 1)),
        area_m2=shapely.area(shapes),
        directions=_directions(shapes),
    )


def _ring_points(shapes: Shapes) -> tuple[Floats, Flags, Ints]:
    """The points of all rings, whether each ends its ring, and its shape."""
    polygons, shape_of = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of = shapely.get_rings(polygons, return_index=True)
    points_m, ring_of = shapely.get_coordinates(rings, return_index=True)
    return points_m, np.diff(ring_of, append=-1) != 0, shape_of[polygon_of[ring_of]]


def _directions(shapes: Shapes) -> Floats:
    """The longest sides of each shape and its hull, then a fan from the longest. All turn with the shape."""
    hulls = shapely.orient_polygons(shapely.convex_hull(shapes))
    plain = np.where(shapely.get_num_coordinates(shapes) > _MOST_POINTS_SIMPLIFIED, hulls, shapes)
    # Normalised, a ring starts at a corner of its hull, and not halfway along a side that this would split.
    plain = shapely.simplify(shapely.normalize(plain), _STRAIGHT_WITHIN_M, preserve_topology=False)
    sources = np.column_stack([shapely.orient_polygons(plain), hulls])
    points_m, ends_ring, source_of = _ring_points(sources.ravel())
    sides_m, field_of = np.diff(points_m, axis=0)[~ends_ring[:-1]], source_of[~ends_ring] // 2
    order = np.lexsort((-np.hypot(*sides_m.T), field_of))
    angles = np.arctan2(sides_m[order, 1], sides_m[order, 0])
    rank = np.arange(len(order)) - np.searchsorted(field_of, field_of)
    is_long = rank < 2 * SIDE_DIRECTIONS
    sides = np.full((len(shapes), 2 * SIDE_DIRECTIONS), np.nan)
    sides[field_of[is_long], rank[is_long]] = angles[is_long]

    fan = sides[:, :1] + np.pi * np.arange(1, FAN_DIRECTIONS) / FAN_DIRECTIONS
    for column in range(1, sides.shape[1]):
        is_repeat = (np.abs(sides[:, :column] - sides[:, column, None]) < _SAME_DIRECTION).any(axis=1)
        sides[is_repeat, column] = np.nan
    sides[(~np.isnan(sides)).cumsum(axis=1) > SIDE_DIRECTIONS] = np.nan
    # The second is the longest side across the first, so that two directions suffice for a rectangle.
    across = (np.abs(np.sin(sides - sides[:, :1])) > 0.5).argmax(axis=1)
    rows = np.flatnonzero(across)
    sides[rows, 1], sides[rows, across[rows]] = sides[rows, across[rows]], sides[rows, 1]
    return np.hstack([sides, fan])
