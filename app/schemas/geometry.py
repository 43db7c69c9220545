"""Locations, on a flat map or by GPS, and field boundaries as GeoJSON (RFC 7946)."""

import math
import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, NoReturn, cast

from pydantic import (
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    field_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from app.schemas.values import Coordinate, Path, RequestPart

FAR_APART_M = 1_000
"""Parts of a boundary with more than this between them are better planned as fields of their own."""


class PlanePoint(RequestPart):
    """A point on a flat map, in metres from any origin."""

    x: Coordinate
    """Metres east."""
    y: Coordinate
    """Metres north."""

    @property
    def pair(self) -> tuple[float, float]:
        return self.x, self.y


class GlobePoint(RequestPart):
    """A GPS position, in WGS84 degrees."""

    lat: Annotated[float, Field(ge=-90, le=90)]
    """Degrees north of the equator; south is negative."""
    lon: Annotated[float, Field(ge=-180, le=180)]
    """Degrees east of Greenwich; west is negative."""

    @property
    def pair(self) -> tuple[float, float]:
        return self.lat, self.lon


def location_kind(value: object) -> type[PlanePoint] | type[GlobePoint] | None:
    """The kind of location that a JSON value is meant as, even if it says `latitude` or `lng`."""
    keys = [str(key).strip().casefold() for key in value] if isinstance(value, dict) else []
    plane = sum(key in ("x", "y") for key in keys)
    globe = sum(key.startswith(("lat", "lon", "lng")) for key in keys)
    if globe > plane:
        return GlobePoint
    return PlanePoint if plane else None


def _read_location(value: object, _union: object) -> PlanePoint | GlobePoint:
    """Picks the model by the keys. A plain union would report each error once for each of its members."""
    if isinstance(value, PlanePoint | GlobePoint):
        return value
    return (location_kind(value) or PlanePoint).model_validate(value)


Location = Annotated[PlanePoint | GlobePoint, WrapValidator(_read_location)]


MAX_LONGITUDE = 181
"""Some programs draw a field across the antimeridian by counting on past 180."""
MAX_SPAN_KM = 200
MAX_RINGS = 1_000
_KM_PER_DEGREE = 111.2

# Limits on a ring's length divided by its diagonal. The time to repair a ring that crosses itself grows with
# that ratio times the number of positions.
_MAX_LENGTH_RATIO = 100
_MAX_RATIO_TIMES_POSITIONS = 50_000

_WGS84 = re.compile(r".*\b(CRS:?84|4326|4979)", re.IGNORECASE)
_IMPORT_ADVICE = "send the file to POST /imports/fields, which converts it"
_TOO_FEW_CORNERS = "a ring needs at least three different positions. Add the missing corners"

Position = Annotated[list[float], Field(fail_fast=True)]
Ring = Annotated[list[Position], Field(fail_fast=True)]
Rings = Annotated[list[Ring], Field(fail_fast=True)]
Polygons = Annotated[list[Rings], Field(fail_fast=True)]

_STRICT = ConfigDict(strict=True, allow_inf_nan=False)
_READERS: dict[str, TypeAdapter[Any]] = {
    "Polygon": TypeAdapter(Rings, config=_STRICT),
    "MultiPolygon": TypeAdapter(Polygons, config=_STRICT),
}
_NESTING = {
    "Polygon": "a Polygon is a list of rings, each a list of [longitude, latitude]",
    "MultiPolygon": "a MultiPolygon is a list of polygons, each a list of rings of [longitude, latitude]",
}


class Boundary(RequestPart):
    """A GeoJSON Polygon or MultiPolygon in WGS84 degrees, longitude first."""

    type: Literal["Polygon", "MultiPolygon"]
    """A MultiPolygon is one field in several parts."""
    coordinates: Rings | Polygons
    """A polygon's first ring is its outline, and the others are holes. Rings may run either way round. What
    follows a position's latitude, such as a height, is ignored."""
    bbox: Annotated[list[float], Field(fail_fast=True)] | None = None
    """GeoJSON's bounding box, kept with the request."""
    crs: dict[str, Any] | None = None
    """As older GeoJSON has it. It must name WGS84."""

    @property
    def polygons(self) -> Polygons:
        return cast(Polygons, [self.coordinates] if self.type == "Polygon" else self.coordinates)

    @field_validator("coordinates", mode="wrap")
    @classmethod
    def _read_coordinates(cls, value: object, _union: object, info: ValidationInfo) -> object:
        """Picks the nesting by `type`. A plain union would report each error once for each member."""
        kind = info.data.get("type")
        if kind is None:
            return value
        try:
            coordinates = _READERS[kind].validate_python(value)
        except ValidationError as error:
            first = error.errors()[0]
            if first["type"] == "list_type" or isinstance(first["input"], list):
                _refuse(first["loc"], f"the lists are nested wrongly: {_NESTING[kind]}")
            raise
        _check_rings(list(_rings_with_paths(coordinates, kind)))
        return coordinates

    @field_validator("crs")
    @classmethod
    def _check_crs(cls, crs: dict[str, Any] | None) -> dict[str, Any] | None:
        if crs is not None:
            properties = crs.get("properties")
            name = properties.get("name", properties.get("code")) if isinstance(properties, dict) else None
            if not _WGS84.fullmatch(str(name)[:200]):
                _refuse((), f"a boundary must be in WGS84 (EPSG:4326). For another system, {_IMPORT_ADVICE}")
        return crs


def _rings_with_paths(coordinates: list[Any], kind: str) -> Iterator[tuple[Path, Ring]]:
    polygons = {(): coordinates} if kind == "Polygon" else {(n,): one for n, one in enumerate(coordinates)}
    for path, rings in (polygons or {(): []}).items():
        if not rings:
            _refuse(path, f"the list is empty: {_NESTING[kind]}")
        yield from (((*path, number), ring) for number, ring in enumerate(rings))


def _check_rings(rings: list[tuple[Path, Ring]]) -> None:
    if len(rings) > MAX_RINGS:
        _refuse((), f"there are {len(rings):,} rings, and {MAX_RINGS:,} are allowed. Split the field")
    for path, ring in rings:
        _check_positions(path, ring)
    longitude, latitude = rings[0][1][0][:2]
    east_km = _KM_PER_DEGREE * math.cos(math.radians(latitude))
    corners: list[tuple[float, float]] = []
    for path, ring in rings:
        easts = [((position[0] - longitude + 180) % 360 - 180) * east_km for position in ring]
        norths = [position[1] * _KM_PER_DEGREE for position in ring]
        points = list(zip(easts, norths, strict=True))
        # Among several rings, a tiny one may have collapsed by rounding. That is repaired later.
        if len(rings) == 1 and len(set(points)) < 3:
            _refuse(path, _TOO_FEW_CORNERS)
        corners += (min(easts), min(norths)), (max(easts), max(norths))
        length_ratio = sum(map(math.dist, points, points[1:])) / (math.dist(*corners[-2:]) or 1)
        if length_ratio > max(_MAX_LENGTH_RATIO, _MAX_RATIO_TIMES_POSITIONS / len(ring)):
            _refuse(path, "the ring runs to and fro too often for an outline. List its positions in order")
    span_km = max(max(axis) - min(axis) for axis in zip(*corners, strict=True))
    if span_km > MAX_SPAN_KM:
        _refuse(
            (),
            f"the field is {span_km:,.0f} km across, and {MAX_SPAN_KM} km are allowed. Look for a stray "
            f"position. If the numbers are metres and not degrees, {_IMPORT_ADVICE}",
        )


def _check_positions(path: Path, ring: Ring) -> None:
    if len(ring) < 3:
        _refuse(path, _TOO_FEW_CORNERS)
    for number, position in enumerate(ring):
        if len(position) < 2:
            _refuse((*path, number), "a position needs two numbers. Write [longitude, latitude]")
        if abs(position[0]) > MAX_LONGITUDE or abs(position[1]) > 90:
            looks_swapped = abs(position[0]) <= 90 and abs(position[1]) <= 180
            fix = "Put the longitude first" if looks_swapped else f"If it is projected, {_IMPORT_ADVICE}"
            pair = f"[{position[0]:.10g}, {position[1]:.10g}]"
            _refuse((*path, number), f"{pair} is not a longitude and a latitude in degrees. {fix}")


def _refuse(path: Path, message: str) -> NoReturn:
    error = InitErrorDetails(type=PydanticCustomError("boundary", message), loc=path, input=None)
    raise ValidationError.from_exception_data("Boundary", [error])
