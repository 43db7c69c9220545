"""Finds the coordinate system that a title or note names, and suggests systems that fit a file's numbers."""

import math
import re
from contextlib import suppress
from functools import cache
from importlib.resources import files

import pyproj
from pyproj.enums import PJType

from app.formats.importers.coordinates import NAME_THE_CRS, OutsideSystem, coordinate_system
from app.formats.importers.report import UnreadableFile, choices
from app.formats.importers.values.cells import fold_name, fold_text

# Names that people use, and that the EPSG register lacks or gives in a longer form.
_USUAL_NAMES = {
    r"gcj\W?0?2|高德|腾讯|火星|国测局|\bamap|gaode": "GCJ-02",
    r"bd\W?09|百度|baidu": "BD-09",
    r"lambert\W?93|\bl93\b": "EPSG:2154",
    r"^rd$|rd\W?new|rijksdriehoek": "EPSG:28992",
    r"puwg\W?(?:19)?92|pl\W1992|uklad 1992": "EPSG:2180",
    r"sweref\W?99\W?tm": "EPSG:3006",
    r"tm35\W?fin": "EPSG:3067",
    r"\bbng\b|british national grid": "EPSG:27700",
    r"lv\W?95": "EPSG:2056",
    r"nztm": "EPSG:2193",
    r"日本測地系(?!20)": "EPSG:4301",
}
_UTM = re.compile(r"utm\W*(?:zone|zona|huso|fuso)?\W*(\d\d?) ?([ns])?(?![a-z\d])")
# The systems that farm offices get their files in: national ones, and then the UTM zones of large countries.
_COMMON_CODES = (
    2154, 25832, 25833, 28992, 31370, 27700, 2157, 2180, 2176, 2177, 2178, 2179, 5514, 23700, 3844, 7801,
    2100, 3006, 3067, 3301, 3059, 3346, 2056, 21781, 31287, 3794, 3765, 3763, 3003, 3004, 4647, 5650, 31466,
    31467, 31468, 31469, 25829, 25830, 25831, 25834, 2193, 32635, 32636, 32637, 31981, 31982, 31983, 7850,
    7854, 7855, 26914, 26915, 26916, 32643, 32644, 32650, 32720,
)  # fmt: skip
_MARGIN_DEGREES = 0.1
_MAX_NAME_WORDS = 4
_EARTH_RADIUS_KM = 6_371


def named_system(text: str, *, is_prose: bool = False) -> str | None:
    """The system that the text names, as `crs` takes it. In prose, a datum such as Tokyo is just a word."""
    folded = fold_text(text[:500]).replace("_", " ")
    if code := re.search(r"(?:epsg|srid)\W*(\d{4,5})", folded):
        return f"EPSG:{code[1]}"
    for pattern, name in _USUAL_NAMES.items():
        if re.search(pattern, folded):
            return name
    words = re.findall(r"[a-z]+|\d+", folded)
    phrases = [
        "".join(words[n : n + size]) for size in range(_MAX_NAME_WORDS, 0, -1) for n in range(len(words))
    ]
    phrases = [
        one for one in phrases if re.search(r"[a-z]\d", one) or (not is_prose and one == "".join(words))
    ]
    datum = next((_datums()[phrase] for phrase in phrases if phrase in _datums()), None)
    if zone := _UTM.search(folded):
        # With no datum, an S may be the southern half or the band that runs through Spain and Kansas.
        halves = (zone[2] or "ns") if datum or zone[2] == "n" else ""
        names = (f"{datum[1] if datum else 'WGS 84'} / UTM zone {zone[1]}{half.upper()}" for half in halves)
        codes = list(filter(None, map(_projected_codes().get, names)))
        return f"EPSG:{codes[0]}" if len(codes) == 1 else None
    return f"EPSG:{datum[0]}" if datum else None


@cache
def _datums() -> dict[str, tuple[str, str]]:
    systems = pyproj.database.query_crs_info("EPSG", PJType.GEOGRAPHIC_2D_CRS)
    found = {fold_name(system.name): (system.code, system.name) for system in systems}
    return found | {
        "cgcs2000": ("4490", "CGCS2000"),
        "rgf93": ("4171", "RGF93 v1"),
        "sk42": found["pulkovo1942"],
    }


@cache
def _projected_codes() -> dict[str, str]:
    return {one.name: one.code for one in pyproj.database.query_crs_info("EPSG", PJType.PROJECTED_CRS)}


def crs_question(x: float, y: float) -> str:
    """Asks for `crs`, and offers the common systems that fit the point, each with the place it would give."""
    if abs(x) <= 180 and abs(y) <= 90:
        return f"{NAME_THE_CRS} {choices({'EPSG:4326': f'degrees: {_describe(y, x)}'})}"
    fitting = {}
    for code in _COMMON_CODES:
        with suppress(UnreadableFile):
            if (system := coordinate_system(f"EPSG:{code}")).fits(x, y, _MARGIN_DEGREES):
                name = re.sub(r" ?\(.*?\)", "", system.name)
                fitting[f"EPSG:{code}"] = f"{name}: {_describe(**system.location(x, y, ''))}"
    return f"{NAME_THE_CRS} {choices(fitting)}" if fitting else NAME_THE_CRS


def with_crs_choices(refusal: OutsideSystem) -> UnreadableFile:
    cause = f"{refusal.cause} {crs_question(*refusal.point)}"
    return UnreadableFile(cause, place=refusal.place, parameter="crs")


def distance_km(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Between two pairs of latitude and longitude, on a sphere."""
    lat, lon, other_lat, other_lon = map(math.radians, (*first, *second))
    across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(math.sqrt(math.sin((lat - other_lat) / 2) ** 2 + across), 1))


def _describe(lat: float, lon: float) -> str:
    distance, city = min((distance_km((lat, lon), place), city) for city, place in _cities().items())
    north, east = "N" if lat >= 0 else "S", "E" if lon >= 0 else "W"
    return f"{abs(lat):.2f}°{north} {abs(lon):.2f}°{east}, {distance:.0f} km from {city}"


@cache
def _cities() -> dict[str, tuple[float, float]]:
    """The city of each time zone, as the only list of places that is installed."""
    table = files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    rows = re.findall(r"(?m)^\w\w\t([+-]\d\d)(\d\d)\d*([+-]\d{3})(\d\d)\d*\t\S*/(\S+)", table)
    return {
        city.replace("_", " "): (
            float(lat) + float(lat[0] + lat_minutes) / 60,
            float(lon) + float(lon[0] + lon_minutes) / 60,
        )
        for lat, lat_minutes, lon, lon_minutes, city in rows
    }
