"""The location, area and widest header of each field. docs/boundaries.md has the method for boundaries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from app.schemas.geometry import Boundary
from app.schemas.request import CropField
from solver.arrays import Flags, Floats, Ints
from solver.travel import ECCENTRICITY_SQUARED, MEAN_RADIUS_M, StraightTravel

if TYPE_CHECKING:
    from solver.swaths import Outlines

M2_PER_HA = 10_000
HEADER_ALLOWANCE_M = 0.02
"""Rounding to seven decimals moves each side by up to a centimetre, which must not exclude a header."""


@dataclass(frozen=True, kw_only=True, eq=False)
class BoundaryMeasures:
    """Arrays with one value for each boundary. One that encloses nothing has area 0 and takes no header."""

    area_ha: Floats
    lat: Floats
    lon: Floats
    """With `lat`, a point well inside the crop."""
    inscribed_diameter_m: Floats
    was_repaired: Flags
    """True where a ring crossed itself or another, or parts overlapped."""

    header_widths_m: Floats
    """One for each harvester."""
    outlines: "Outlines"

    @property
    def max_header_width_m(self) -> Floats:
        return np.where(self.inscribed_diameter_m > 0, self.inscribed_diameter_m + HEADER_ALLOWANCE_M, 0.0)

    def cut_s(
        self, speed_m_s: Floats, turn_s: Floats, efficiency: Floats, speed_factors: Floats | None = None
    ) -> Floats:
        """Cutting times, boundaries by harvesters, in the quickest direction, whether or not headers fit.

        `speed_factors` has one value for each boundary, and the others have one for each harvester.
        """
        from solver.swaths import least_effort_m

        factors = np.ones(len(self.area_ha)) if speed_factors is None else speed_factors
        times_s = least_effort_m(self.outlines, self.header_widths_m, turn_s * speed_m_s, factors)
        times_s /= speed_m_s * efficiency
        times_s /= factors[:, None]
        return times_s


def measure_boundaries(boundaries: Sequence[Boundary], header_widths_m: Floats) -> BoundaryMeasures:
    """`header_widths_m` has one value for each harvester. This loads Numba, so the API must not call it."""
    import shapely

    from solver.swaths import inscribe_circles, repair, trace_outlines

    degrees, offsets = _flatten(boundaries)
    ring_starts, polygon_starts, boundary_starts = offsets
    position_starts = ring_starts[polygon_starts[boundary_starts]]
    planes = _TangentPlanes(degrees[position_starts[:-1]])
    points_m = planes.project(degrees, np.repeat(np.arange(len(boundaries)), np.diff(position_starts)))
    drawn = shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points_m, offsets)
    shapes, was_repaired = repair(drawn)
    outlines = trace_outlines(shapes)
    inner_m, diameters_m = inscribe_circles(shapes, outlines)
    lon, lat = planes.unproject(inner_m)
    return BoundaryMeasures(
        area_ha=outlines.area_m2 / M2_PER_HA,
        lat=lat,
        lon=lon,
        inscribed_diameter_m=diameters_m,
        was_repaired=was_repaired,
        header_widths_m=np.asarray(header_widths_m, dtype=np.float64),
        outlines=outlines,
    )


def _flatten(boundaries: Sequence[Boundary]) -> tuple[Floats, list[Ints]]:
    """All positions, with every ring closed, and where each ring, polygon and boundary starts."""
    fields = [boundary.polygons for boundary in boundaries]
    polygons = [polygon for field in fields for polygon in field]
    rings = [
        ring if ring[0][:2] == ring[-1][:2] else [*ring, ring[0]] for polygon in polygons for ring in polygon
    ]
    degrees = np.column_stack([[position[axis] for ring in rings for position in ring] for axis in (0, 1)])
    # The two halves of a field that is cut at the antimeridian must meet exactly.
    degrees[degrees[:, 0] == -180, 0] = 180
    return degrees, [np.cumsum([0, *map(len, items)]) for items in (rings, polygons, fields)]


class _TangentPlanes:
    """Projects onto planes that touch the ellipsoid. Works at the poles and the antimeridian too."""

    def __init__(self, origins: Floats) -> None:
        self._origins_m = _earth_centred_m(origins)
        lon, lat = np.radians(origins.T)
        self._east = np.c_[-np.sin(lon), np.cos(lon), np.zeros(len(lon))]
        self._north = np.c_[-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]

    def project(self, degrees: Floats, planes: Ints) -> Floats:
        offsets_m = _earth_centred_m(degrees) - self._origins_m[planes]
        return np.column_stack([(offsets_m * axis[planes]).sum(axis=1) for axis in (self._east, self._north)])

    def unproject(self, points_m: Floats) -> tuple[Floats, Floats]:
        """The longitude and latitude of one point in each plane."""
        east_m, north_m = points_m[:, :1], points_m[:, 1:]
        drop_m = (east_m**2 + north_m**2) / (2 * MEAN_RADIUS_M) * np.cross(self._east, self._north)
        x, y, z = (self._origins_m + east_m * self._east + north_m * self._north - drop_m).T
        latitude = np.arctan2(z, (1 - ECCENTRICITY_SQUARED) * np.hypot(x, y))
        return np.degrees(np.arctan2(y, x)), np.degrees(latitude)


def _earth_centred_m(degrees: Floats) -> Floats:
    return StraightTravel.on_globe(degrees[:, 1], degrees[:, 0]).points_m


@dataclass(frozen=True, kw_only=True, eq=False)
class FieldGeometry:
    """Arrays with one value for each field, whichever way the request gives its size."""

    gates: Floats
    """Where harvesters drive in and out: x and y, or latitude and longitude."""
    area_ha: Floats
    """0 for a field that has only a measured time."""
    max_header_width_m: Floats
    has_boundary: Flags
    boundaries: BoundaryMeasures | None
    """Only for the fields that have a boundary, in their order."""


def measure_fields(fields: Sequence[CropField], header_widths_m: Floats) -> FieldGeometry:
    gates = np.array([field.location.pair if field.location else (np.nan, np.nan) for field in fields])
    area_ha = np.array([rectangle_ha(field) or field.area_ha or 0.0 for field in fields])
    widest_m = np.array([min(field.length_m or np.inf, field.width_m or np.inf) for field in fields])
    has_boundary = np.array([field.boundary is not None for field in fields], dtype=np.bool_)
    boundaries = None
    if has_boundary.any():
        boundaries = measure_boundaries(
            [field.boundary for field in fields if field.boundary], header_widths_m
        )
        given = gates[has_boundary]
        gates[has_boundary] = np.where(np.isnan(given), np.c_[boundaries.lat, boundaries.lon], given)
        area_ha[has_boundary] = boundaries.area_ha
        widest_m[has_boundary] = boundaries.max_header_width_m
    limits_m = values_of(fields, "max_header_width_m")
    return FieldGeometry(
        gates=gates,
        area_ha=area_ha,
        max_header_width_m=np.where(np.isnan(limits_m), widest_m, limits_m),
        has_boundary=has_boundary,
        boundaries=boundaries,
    )


def rectangle_ha(field: CropField) -> float | None:
    if field.length_m is None or field.width_m is None:
        return None
    return field.length_m * field.width_m / M2_PER_HA


def values_of(items: Sequence[object], key: str) -> Floats:
    """One key of all the items as an array, with NaN where it is None."""
    return np.array([getattr(item, key) for item in items], dtype=np.float64)
