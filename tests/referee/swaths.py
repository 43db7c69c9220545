"""A slow estimate of what a boundary measures, with Shapely and pyproj. It shares no product code."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
import shapely.affinity
from pyproj import Geod
from shapely.geometry import shape

# The two sides try different directions, so either may find the quicker one.
CUT_TOLERANCE = 0.03
AREA_TOLERANCE = 1e-4
DIAMETER_TOLERANCE = 0.01
DIAMETER_TOLERANCE_M = 0.03
"""Allow the larger of the two. Within it, a header may count as fitting or not."""

_EARTH = Geod(ellps="WGS84")


class Swaths(NamedTuple):
    driven_m: float
    turns: int


def flat_shape(geometry):
    """In metres, by true distance and bearing from its first position. Faulty rings are repaired."""
    drawn = shapely.force_2d(shape(geometry))
    origin = shapely.get_coordinates(drawn)[0]

    def flatten(degrees):
        bearings, _, lengths_m = _EARTH.inv(*np.broadcast_to(origin, degrees.shape).T, *degrees.T)
        return np.c_[lengths_m * np.sin(np.radians(bearings)), lengths_m * np.cos(np.radians(bearings))]

    flat = shapely.transform(drawn, flatten)
    return flat if flat.is_valid else shapely.make_valid(flat, method="structure", keep_collapsed=False)


def area_ha(geometry):
    return flat_shape(geometry).area / 10_000


def inscribed_diameter_m(geometry):
    flat = flat_shape(geometry)
    return 0.0 if flat.is_empty else 2 * shapely.maximum_inscribed_circle(flat, 0.005).length


def cut_s(geometry, header_width_m, speed_m_s, turn_s=0.0, efficiency=1.0):
    """The quickest of a direction every 5 degrees and those of the longest sides, laid from either side."""
    choices = _choices(flat_shape(geometry), header_width_m)
    return min((one.driven_m / speed_m_s + one.turns * turn_s) / efficiency for one in choices)


def swaths_at(flat, width_m, angle):
    """Cuts the crop into strips, and joins the parts of a strip that the header meets at the same time."""
    turned = shapely.affinity.rotate(flat, -angle, origin=(0, 0), use_radians=True)
    west, south, east, north = turned.bounds
    edges = south + width_m * np.arange(max(1, math.floor((north - south - 0.05) / width_m) + 1))
    strips = shapely.intersection(turned, shapely.box(west - 1, edges, east + 1, edges + width_m))
    parts, strip_of = shapely.get_parts(strips, return_index=True)
    has_crop = shapely.area(parts) > 1e-9
    driven_m, pieces, reached = 0.0, 0, {}
    for strip, (low, _, high, _) in sorted(
        zip(strip_of[has_crop].tolist(), shapely.bounds(parts[has_crop]).tolist(), strict=True)
    ):
        before = reached.get(strip, -math.inf)
        pieces += low > before + 1e-6
        driven_m += max(0.0, high - max(low, before))
        reached[strip] = max(before, high)
    return Swaths(max(driven_m, flat.area / width_m), max(pieces - 1, 0))


@lru_cache(maxsize=1024)
def _choices(flat, width_m):
    if flat.is_empty:
        return [Swaths(0.0, 0)]
    angles = set(np.radians(np.arange(0, 360, 5)))
    for outline in (flat.simplify(0.1), flat.convex_hull):
        rings = shapely.get_rings(shapely.get_parts(outline))
        sides = [end - start for ring in rings for start, end in pairwise(np.array(ring.coords))]
        for east, north in sorted(sides, key=lambda side: -math.hypot(*side))[:10]:
            angles |= {math.atan2(north, east), math.atan2(-north, -east)}
    return [swaths_at(flat, width_m, angle) for angle in angles]
