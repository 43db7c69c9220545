"""The two ways to say where something is."""

from typing import Annotated

from pydantic import Field, WrapValidator

from app.schemas.values import Coordinate, RequestPart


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
    """The kind that a JSON value is meant as, even if it says `latitude` or `lng`."""
    keys = [str(key).strip().casefold() for key in value] if isinstance(value, dict) else []
    plane = sum(key in ("x", "y") for key in keys)
    globe = sum(key.startswith(("lat", "lon", "lng")) for key in keys)
    if globe > plane:
        return GlobePoint
    return PlanePoint if plane else None


def _read_location(value: object, _union: object) -> PlanePoint | GlobePoint:
    """Goes by the keys, as a union would report each mistake once for each of its members."""
    if isinstance(value, PlanePoint | GlobePoint):
        return value
    return (location_kind(value) or PlanePoint).model_validate(value)


Location = Annotated[PlanePoint | GlobePoint, WrapValidator(_read_location)]
