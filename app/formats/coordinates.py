"""From a file's coordinate system to WGS84."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyproj
import shapely
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from app.formats import gcj02
from app.formats.errors import UnreadableFile, quoted
from app.formats.gcj02 import Degrees
from app.schemas.boundary import MAX_LONGITUDE

DECIMALS = 9
"""A tenth of a millimetre."""
NAME_THE_CRS = "Name the right coordinate system with `crs`, as in crs=EPSG:25832."

# A PROJ string can name files of this machine, and so can the extensions of WKT.
_NAMES_A_FILE = re.compile(
    r"grids\s*=(?!\s*@null\b)|(file|model)\s*=|init\s*=(?!\s*epsg:\d+)|PARAMETERFILE|PROJ4_GRIDS", re.I
)
# National systems are used somewhat beyond their zone: all of Germany is drawn in UTM 32.
_MARGIN_DEGREES = 12


@dataclass(frozen=True)
class CoordinateSystem:
    """Takes east, or the longitude, first, whatever order the system's definition has."""

    name: str
    is_geographic: bool
    convert: Callable[[Degrees, Degrees], tuple[Degrees, Degrees]]
    area_of_use: tuple[float, float, float, float] | None = None

    def location(self, x: float, y: float, place: str) -> dict[str, float]:
        longitude, latitude = self._to_degrees(np.array([[x, y]], dtype=float), place)[0].tolist()
        if abs(longitude) > 180:
            longitude = round((longitude + 180) % 360 - 180, DECIMALS)
        return {"lat": latitude, "lon": longitude}

    def geometry(self, geometry: BaseGeometry, place: str) -> BaseGeometry:
        return shapely.transform(geometry, lambda points: self._to_degrees(points, place))

    def _to_degrees(self, points: Degrees, place: str) -> Degrees:
        with np.errstate(all="ignore"):
            longitude, latitude = self.convert(points[:, 0], points[:, 1])
            fits = (np.abs(longitude) <= MAX_LONGITUDE) & (np.abs(latitude) <= 90)
            fits &= self._covers(longitude, latitude)
        if not fits.all():
            x, y = points[np.argmin(fits)]
            looks_swapped = self.is_geographic and abs(x) <= 90 < abs(y) <= 180
            fix = "Its longitude and latitude look swapped. Exchange them." if looks_swapped else NAME_THE_CRS
            cause = f"({x:.10g}, {y:.10g}) is not a position in {self.name}. {fix}"
            raise UnreadableFile(cause, place=place, parameter=None if looks_swapped else "crs")
        return np.column_stack([longitude, latitude]).round(DECIMALS)

    def _covers(self, longitude: Degrees, latitude: Degrees) -> np.typing.NDArray[np.bool_]:
        west, south, east, north = self.area_of_use or (-180, -90, 180, 90)
        width = east - west + (360 if east < west else 0) + 2 * _MARGIN_DEGREES
        is_between = (longitude - west + _MARGIN_DEGREES) % 360 <= width
        return is_between & (latitude >= south - _MARGIN_DEGREES) & (latitude <= north + _MARGIN_DEGREES)


WGS84 = CoordinateSystem("WGS84 degrees", True, lambda longitude, latitude: (longitude, latitude))
GCJ02 = CoordinateSystem("GCJ-02", True, gcj02.to_wgs84)


@lru_cache(maxsize=64)
def coordinate_system(name: str) -> CoordinateSystem:
    """`name` is a code, a name, WKT, a PROJ string or GCJ-02."""
    plain = re.sub(r"[\s_-]", "", name).upper()
    if plain == "GCJ02":
        return GCJ02
    if plain in ("WGS84", "CRS84", "4326", "EPSG:4326"):
        return WGS84
    if _NAMES_A_FILE.search(name):
        raise _unusable(name, "refers to another file")
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        crs = pyproj.CRS.from_user_input(name.strip())
        if not (crs.is_geographic or crs.is_projected):
            raise _unusable(crs.name, "does not place points on a map of the Earth")
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except (ProjError, ValueError):
        raise _unusable(name, "is not known") from None
    area = crs.area_of_use.bounds if crs.area_of_use and crs.is_projected else None
    return CoordinateSystem(crs.name, crs.is_geographic, transformer.transform, area)


def _unusable(name: str, fault: str) -> UnreadableFile:
    return UnreadableFile(f"The coordinate system {quoted(name)} {fault}. {NAME_THE_CRS}", parameter="crs")
