"""Units as people spell them, each with its size in the request's own unit."""

import re
from typing import Literal

from app.formats.tables.cells import squeeze

Dimension = Literal["area", "length", "speed", "time", "ratio", "angle"]

_FOOT_M = 0.3048
_SPELLINGS: dict[Dimension, dict[float, str]] = {
    "area": {
        1: "ha, has, hectare, hectares, hektar, hectárea, hectáreas, hm2, 公顷, 公頃",
        1e-4: "m2, sqm, qm, square metres, square meters, square metre, square meter, sq metres, sq meters, "
        "quadratmeter, mètres carrés, metros cuadrados, 平方米, 平米",
        1e-2: "a, ar, are, ares",
        100: "km2, sqkm, qkm, 平方公里, 平方千米",
        43_560 * _FOOT_M**2 / 1e4: "ac, acre, acres, 英亩",
        _FOOT_M**2 / 1e4: "ft2, sqft, square feet",
        1 / 15: "mu, 亩, 畝, 市亩",
    },
    "length": {
        1: "m, metre, metres, meter, meters, metern, metro, metros, 米, 公尺",
        1e-2: "cm, 厘米",
        1e-3: "mm, 毫米",
        1e3: "km, 公里, 千米",
        _FOOT_M: "ft, foot, feet, fuß, pied, pieds, pie, pies, 英尺",
        _FOOT_M / 12: "in, inch, inches, zoll, pouces, pulgadas, 英寸",
        _FOOT_M * 3: "yd, yard, yards",
    },
    "speed": {
        1: "km/h, kph, kmph, km/hr, km/hour, km/std, km/hora, km/heure, km per hour, km h-1, "
        "公里/小时, 千米/小时, 公里/时, 千米/时, 公里每小时, 千米每小时, km/小时",
        3.6: "m/s, mps, m/sec, m s-1, 米/秒, 米每秒",
        0.06: "m/min, 米/分钟",
        1.609344: "mph, mi/h, miles per hour, miles/h, 英里/小时",
    },
    "time": {
        1: "s, sec, secs, second, seconds, sek, sekunden, secondes, seg, segundos, 秒",
        60: "min, mins, mn, minute, minutes, minuten, minutos, 分钟, 分",
        3600: "h, hr, hrs, hour, hours, std, stunden, heure, heures, hora, horas, 小时, 时",
    },
    "ratio": {0.01: "%, percent, per cent, pct, prozent, pourcent, porcentaje, 百分比", 1: "0-1, fraction"},
    "angle": {
        1: "°, deg, degrees, dd, dms, decimal, dec, decimal degrees, grad, dezimal, degrés, grados, "
        "度, 度分秒, wgs84, °n, °e, n, e",
        -1: "°s, °w",
    },
}
_SIZES = {
    dimension: {squeeze(name): size for size, names in units.items() for name in names.split(",")}
    for dimension, units in _SPELLINGS.items()
}
_MAX_LENGTH = 120
_LEAD_IN = re.compile("^(?:in|en|单位)")

EXAMPLES: dict[Dimension, str] = {
    "area": "ha, m2, acres or mu",
    "length": "m, cm or ft",
    "speed": "km/h, m/s or mph",
    "time": "s, h or min",
    "ratio": "%",
    "angle": "degrees",
}


def unit_size(text: str, dimension: Dimension) -> float | None:
    """How many hectares, metres, km/h or seconds the unit is; None if it is no unit of this dimension."""
    if len(text) > _MAX_LENGTH:
        return None
    if dimension == "length" and text.strip() in ("'", "\u2019", "\u2032"):
        return _FOOT_M
    name, sizes = squeeze(text), _SIZES[dimension]
    return sizes.get(name) or sizes.get(_LEAD_IN.sub("", name))


def is_unit(text: str) -> bool:
    return any(unit_size(text, dimension) for dimension in _SIZES)
