"""Converts positions from a file's coordinate system to WGS84, and measures areas there."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyproj
import shapely
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from app.formats.importers.report import UnreadableFile, quoted
from app.schemas.geometry import MAX_LONGITUDE

Degrees = np.typing.NDArray[np.float64]

DECIMALS = 9
"""A tenth of a millimetre."""
NAME_THE_CRS = "Name the right coordinate system with `crs`."

# A PROJ string can name files of this machine, and so can the extensions of WKT.
_NAMES_A_FILE = re.compile(
    r"grids\s*=(?!\s*@null\b)|(file|model)\s*=|init\s*=(?!\s*epsg:\d+)|PARAMETERFILE|PROJ4_GRIDS", re.I
)
# National systems are used somewhat beyond their zone: all of Germany is drawn in UTM 32.
_MARGIN_DEGREES = 12
_EARTH = pyproj.Geod(ellps="WGS84")
# GCJ-02, the shifted degrees of Chinese web maps, is defined on the Krasovsky ellipsoid.
_KRASOVSKY_RADIUS_M = 6_378_245.0
_KRASOVSKY_E2 = 0.006693421622965943
# Each round gains over two digits.
_GCJ02_ROUNDS = 5


class OutsideSystem(UnreadableFile):
    """A point that is no position in its coordinate system: either of the two is wrong."""

    def __init__(self, cause: str, place: str, point: tuple[float, float]) -> None:
        super().__init__(f"{cause} {NAME_THE_CRS}", place=place, parameter="crs")
        self.cause, self.place, self.point = cause, place, point


@dataclass(frozen=True)
class CoordinateSystem:
    """A conversion to WGS84. It takes east, or the longitude, first, whatever the system's own axis order."""

    name: str
    is_geographic: bool
    convert: Callable[[Degrees, Degrees], tuple[Degrees, Degrees]]
    area_of_use: tuple[float, float, float, float] | None = None
    unit_m: float = 1
    """The length of a projected system's unit."""
    calls_north_x: bool = False
    """Surveyors in Poland, Japan and elsewhere call the northing X."""

    def fits(self, x: float, y: float, margin_degrees: float = _MARGIN_DEGREES) -> bool:
        """Whether the point lies where this system is used."""
        return bool(self._fitted(np.array([[x, y]], dtype=float), margin_degrees)[1][0])

    def location(self, x: float, y: float, place: str) -> dict[str, float]:
        longitude, latitude = self._to_degrees(np.array([[x, y]], dtype=float), place)[0].tolist()
        if abs(longitude) > 180:
            longitude = round((longitude + 180) % 360 - 180, DECIMALS)
        return {"lat": latitude, "lon": longitude}

    def geometry(self, geometry: BaseGeometry, place: str) -> BaseGeometry:
        return shapely.transform(geometry, lambda points: self._to_degrees(points, place))

    def _fitted(self, points: Degrees, margin: float) -> tuple[Degrees, np.typing.NDArray[np.bool_]]:
        """The points in degrees, and which of them are positions in this system."""
        with np.errstate(all="ignore"):
            longitude, latitude = self.convert(points[:, 0], points[:, 1])
            fits = (np.abs(longitude) <= MAX_LONGITUDE) & (np.abs(latitude) <= 90)
            if self.area_of_use:
                west, south, east, north = self.area_of_use
                width = east - west + (360 if east < west else 0) + 2 * margin
                fits &= (longitude - west + margin) % 360 <= width
                fits &= (latitude >= south - margin) & (latitude <= north + margin)
        return np.column_stack([longitude, latitude]), fits

    def _to_degrees(self, points: Degrees, place: str) -> Degrees:
        degrees, fits = self._fitted(points, _MARGIN_DEGREES)
        if not fits.all():
            x, y = points[np.argmin(fits)]
            cause = f"({x:.10g}, {y:.10g}) is not a position in {self.name}."
            if self.is_geographic and abs(x) <= 90 < abs(y) <= 180:
                fix = "Its longitude and latitude look swapped. Exchange them."
                raise UnreadableFile(f"{cause} {fix}", place=place)
            raise OutsideSystem(cause, place, (float(x), float(y)))
        return degrees.round(DECIMALS)


WGS84 = CoordinateSystem("WGS84 degrees", True, lambda longitude, latitude: (longitude, latitude))


@lru_cache(maxsize=64)
def coordinate_system(name: str) -> CoordinateSystem:
    """`name` is a code, a name, WKT, a PROJ string, GCJ-02 or BD-09."""
    code = re.sub(r"[\s_-]", "", name).upper()
    if code == "GCJ02":
        return GCJ02
    if code == "BD09":
        return BD09
    if code in ("WGS84", "CRS84", "4326", "EPSG:4326"):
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
    axis = crs.axis_info[0]
    unit_m = axis.unit_conversion_factor if crs.is_projected else 1
    calls_north_x = axis.direction == "north" and axis.abbrev.lower() == "x"
    return CoordinateSystem(crs.name, crs.is_geographic, transformer.transform, area, unit_m, calls_north_x)


def _unusable(name: str, fault: str) -> UnreadableFile:
    return UnreadableFile(f"The coordinate system {quoted(name)} {fault}. {NAME_THE_CRS}", parameter="crs")


def area_ha(geometry: BaseGeometry) -> float:
    """The area on the ellipsoid, whichever way the rings run, and even if they cross themselves."""
    west, _, east, _ = geometry.bounds
    if east - west > 180:
        geometry = shapely.transform(geometry, lambda points: points + (points < 0) * [360, 0])
    total_m2 = 0.0
    if not geometry.is_valid:
        geometry = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    for polygon in [geometry] if isinstance(geometry, shapely.Polygon) else shapely.get_parts(geometry):
        has_holes = shapely.get_num_interior_rings(polygon)
        rings = (
            shapely.get_coordinates(ring).T
            for ring in (shapely.get_rings(polygon) if has_holes else [polygon])
        )
        areas_m2 = [abs(_EARTH.polygon_area_perimeter(*ring)[0]) for ring in rings]
        total_m2 += sum(areas_m2[:1]) - sum(areas_m2[1:])
    return total_m2 / 1e4


def _gcj02_to_wgs84(longitude: Degrees, latitude: Degrees) -> tuple[Degrees, Degrees]:
    """Only WGS84 to GCJ-02 has a formula, so this inverts it by fixed-point iteration."""
    true_longitude, true_latitude = longitude, latitude
    for _ in range(_GCJ02_ROUNDS):
        east, north = _gcj02_shift(true_longitude, true_latitude)
        true_longitude, true_latitude = longitude - east, latitude - north
    # Maps apply no shift outside this box around China.
    is_shifted = (
        (longitude >= 72.004) & (longitude <= 137.8347) & (latitude >= 0.8293) & (latitude <= 55.8271)
    )
    return np.where(is_shifted, true_longitude, longitude), np.where(is_shifted, true_latitude, latitude)


def _gcj02_shift(longitude: Degrees, latitude: Degrees) -> tuple[Degrees, Degrees]:
    x, y = longitude - 105, latitude - 35
    shared_m = _sine_sum(x, (20, 1 / 6), (20, 1 / 2))
    east_m = 300 + x + 2 * y + 0.1 * x * x + 0.1 * x * y + 0.1 * np.sqrt(np.abs(x))
    east_m += shared_m + _sine_sum(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x))
    north_m += shared_m + _sine_sum(y, (20, 1), (40, 3), (160, 12), (320, 30))
    curvature = 1 - _KRASOVSKY_E2 * np.sin(np.radians(latitude)) ** 2
    parallel_radius_m = _KRASOVSKY_RADIUS_M / np.sqrt(curvature) * np.cos(np.radians(latitude))
    meridian_radius_m = _KRASOVSKY_RADIUS_M * (1 - _KRASOVSKY_E2) / curvature**1.5
    return np.degrees(east_m / parallel_radius_m), np.degrees(north_m / meridian_radius_m)


def _sine_sum(degrees: Degrees, *waves: tuple[float, float]) -> Degrees:
    heights = [height * np.sin(np.pi * degrees / half_period) for height, half_period in waves]
    return np.asarray(np.sum(heights, axis=0) * 2 / 3)


def _bd09_to_wgs84(longitude: Degrees, latitude: Degrees) -> tuple[Degrees, Degrees]:
    """Baidu's maps shift GCJ-02 once more, in polar coordinates."""
    x, y, waves = longitude - 0.0065, latitude - 0.006, np.pi * 3000 / 180
    radius = np.hypot(x, y) - 2e-5 * np.sin(y * waves)
    angle = np.arctan2(y, x) - 3e-6 * np.cos(x * waves)
    return _gcj02_to_wgs84(radius * np.cos(angle), radius * np.sin(angle))


GCJ02 = CoordinateSystem("GCJ-02", True, _gcj02_to_wgs84)
BD09 = CoordinateSystem("BD-09", True, _bd09_to_wgs84)
