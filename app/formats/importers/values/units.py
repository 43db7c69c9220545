"""Each unit, as a multiple of the request's own: hectares, metres, km/h or seconds."""

# ruff: noqa: RUF001

import re
import unicodedata
from typing import Literal

from app.formats.importers.values.cells import fold_name

Dimension = Literal["area", "length", "speed", "time", "ratio", "angle"]

FOOT_M = 0.3048
ACRE_HA = 43_560 * FOOT_M**2 / 1e4
ARE_HA = 0.01
MU_HA = 1 / 15
_TSUBO_HA = 400 / 121 / 1e4

# A unit whose size depends on the region, such as the bigha, the alqueire or the Morgen, is left out.
_UNIT_NAMES: dict[Dimension, dict[float, str]] = {
    "area": {
        1: "ha, has, hect, hectare, hectares, hektar, hectárea, hectáreas, ettari, hectaren, hektary, hm2, "
        "ha a ca, ha are ca, га, гектар, гектарів, 公顷, 公頃, ヘクタール, हेक्टेयर",
        1e-4: "m2, sqm, qm, mq, ca, centiare, centiares, square metres, square meters, square metre, "
        "square meter, sq metres, sq meters, quadratmeter, mètres carrés, metros cuadrados, м2, кв м, "
        "平方米, 平米",
        ARE_HA: "a, ar, are, ares, ary, сотки, соток, アール",
        0.1: "da, daa, dekar, decare, decares, dönüm, dunam, дка, декара, στρέμματα, στρ",
        100: "km2, sqkm, qkm, 平方公里, 平方千米",
        ACRE_HA: "ac, acs, acre, acres, acreage, killa, qila, 英亩, एकड़",
        ACRE_HA / 4: "rood, roods",
        ACRE_HA / 8: "kanal, kanals",
        ACRE_HA / 40: "guntha, gunthas, gunta, guntas",
        ACRE_HA / 100: "cent, cents",
        ACRE_HA / 160: "perch, perches, marla, marlas",
        FOOT_M**2 / 1e4: "ft2, sqft, square feet",
        MU_HA: "mu, 亩, 畝, 市亩",
        0.16: "rai, ไร่",
        0.04: "ngan, งาน",
        2.42: "alqueire paulista, alqueires paulistas, alq paulista",
        4.84: "alqueire mineiro, alqueires mineiros, alqueire goiano, alqueires goianos",
        _TSUBO_HA: "坪, 평",
        300 * _TSUBO_HA: "反",
        3000 * _TSUBO_HA: "町, 町歩",
    },
    "length": {
        1: "m, metre, metres, meter, meters, metern, metro, metros, metri, mts, м, 米, 公尺",
        1e-2: "cm, см, 厘米",
        1e-3: "mm, мм, 毫米",
        1e3: "km, км, 公里, 千米",
        FOOT_M: "ft, foot, feet, fuß, pied, pieds, pie, pies, pés, piedi, fot, fod, voet, 英尺",
        1200 / 3937: "us ft, ft us, us feet, us survey feet, us survey ft, survey feet",
        FOOT_M / 12: "in, inch, inches, zoll, pouces, pulgadas, 英寸",
        FOOT_M * 3: "yd, yds, yard, yards, yarda, yardas",
    },
    "speed": {
        1: "km/h, kph, kmph, km/hr, km/hour, km/std, km/hora, km/heure, km per hour, km h-1, km/u, km/uur, "
        "km/t, km/tim, km/godz, km/hod, km/sa, km/saat, км/ч, км/год, km/時, "
        "公里/小时, 千米/小时, 公里/时, 千米/时, 公里每小时, 千米每小时, km/小时",
        3.6: "m/s, mps, m/sec, m s-1, м/с, m/秒, 米/秒, 米每秒",
        0.06: "m/min, 米/分钟",
        1.609344: "mph, mi/h, miles per hour, miles/h, 英里/小时",
    },
    "time": {
        1: "s, sec, secs, second, seconds, sek, sekunden, secondes, seg, segundos, secondi, sn, saniye, "
        "с, сек, 秒",
        60: "min, mins, mn, minute, minutes, minuten, minutos, minuti, minuter, dk, dakika, хв, мин, "
        "分钟, 分",
        3600: "h, hr, hrs, hour, hours, std, stunden, heure, heures, hora, horas, ore, uur, godz, saat, ч, "
        "hh:mm, h:mm, hh:mm:ss, h:mm:ss, 小时, 时",
    },
    "ratio": {0.01: "%, percent, per cent, pct, prozent, pourcent, porcentaje, 百分比", 1: "0-1, fraction"},
    "angle": {
        1: "°, d, g, deg, degree, degrees, dd, ddm, dms, gms, dd mm ss, decimal, dec, decimal degrees, grad, "
        "dezimal, dezimalgrad, degrés, degrés décimaux, grados, grados decimales, graus, graus decimais, "
        "gradi, gradi decimali, graden, grader, stopnie, derece, град, 度, 度分秒, 十进制, 10進, wgs84",
    },
}
_UNIT_SIZES = {
    dimension: {fold_name(name): size for size, names in units.items() for name in names.split(",")}
    for dimension, units in _UNIT_NAMES.items()
}
_MAX_UNIT_LENGTH = 120
_UNIT_PREFIX = re.compile("^(?:in|en|em|单位|単位)")
# A is an acre in America and an are in Europe. 畝 is a mu in Chinese, and a seventh of that in Japanese.
_TWO_SIZES = {"A": (ARE_HA, ACRE_HA), "畝": (MU_HA, ARE_HA)}

UNIT_EXAMPLES: dict[Dimension, str] = {
    "area": "ha, m2, acres or mu",
    "length": "m, cm or ft",
    "speed": "km/h, m/s or mph",
    "time": "s, h or min",
    "ratio": "%",
    "angle": "degrees",
}


def unit_size(text: str, dimension: Dimension) -> float | None:
    """How many hectares, metres, km/h or seconds the unit is; None if it is no unit of this dimension."""
    if len(text) > _MAX_UNIT_LENGTH:
        return None
    if dimension == "length" and text.strip() in ("'", "\u2019", "\u2032"):
        return FOOT_M
    name, sizes = fold_name(text), _UNIT_SIZES[dimension]
    return sizes.get(name) or sizes.get(_UNIT_PREFIX.sub("", name))


def is_unit(text: str) -> bool:
    return any(unit_size(text, dimension) for dimension in _UNIT_SIZES)


def possible_areas(text: str) -> tuple[float, ...]:
    """The sizes in hectares of a unit that has several, if the text ends in one. Letter case counts."""
    found = re.search(r"(?:(?<![^\W\d_])A|畝)(?=\W*$)", unicodedata.normalize("NFKC", text))
    return _TWO_SIZES[found[0]] if found else ()


def is_imperial(size: float | None, dimension: Dimension | None) -> bool:
    return dimension is not None and size in [
        unit_size(name, dimension) or 0 for name in ("acre", "ft", "yd", "mph")
    ]
