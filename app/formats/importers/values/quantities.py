"""Parses a number with its unit into the request's own unit: hectares, metres, km/h or seconds."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from app.formats.importers.values.cells import Cell, CellError, fold_name, fold_text

Dimension = Literal["area", "length", "speed", "time", "ratio", "angle"]

_FOOT_M = 0.3048
_UNIT_NAMES: dict[Dimension, dict[float, str]] = {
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
_UNIT_SIZES = {
    dimension: {fold_name(name): size for size, names in units.items() for name in names.split(",")}
    for dimension, units in _UNIT_NAMES.items()
}
_MAX_UNIT_LENGTH = 120
_UNIT_PREFIX = re.compile("^(?:in|en|单位)")

UNIT_EXAMPLES: dict[Dimension, str] = {
    "area": "ha, m2, acres or mu",
    "length": "m, cm or ft",
    "speed": "km/h, m/s or mph",
    "time": "s, h or min",
    "ratio": "%",
    "angle": "degrees",
}


_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_FEET_AND_INCHES = re.compile(r"(\d{1,3}) ?(?:'|ft) ?(\d{1,2}) ?(?:\"|''|in)")


_DEFAULT_RANGE = (0, 200)
_NUMBER_AND_UNIT = re.compile(
    r"'?([+-]? ?[.,]?[0-9](?:[0-9.,]|[ '\u2019](?=[0-9]{3}))*+(?:e[+-]?[0-9]+)?)\s*(.*)"
)
_MAX_NUMBER_LENGTH = 100


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '\u2019]\d{{3}})+"
    return re.compile(rf"[+-]? ?(?:{grouped}|\d*)(?:[{decimal}]\d*)?(?:e[+-]?\d+)?")


_NUMBER_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Number(NamedTuple):
    readings: dict[str, float]
    """Its value under each decimal mark that it can be read with."""
    unit: str
    """The text after the number."""

    @property
    def is_ambiguous(self) -> bool:
        """True for 1.234 and 1,234, whose value depends on the decimal mark."""
        return len(set(self.readings.values())) > 1


class Quantity(NamedTuple):
    value: float
    has_unit: bool
    """False if neither the cell nor its column names one."""


class Notation(NamedTuple):
    """How a column writes its values, as far as its name and the rest of its table show."""

    dimension: Dimension
    unit: float | None
    usual_range: tuple[float, float] | None
    decimal_marks: Callable[[], set[str]]
    """A function, as finding them reads the whole column and few numbers need them."""
    day_first: bool | None


def unit_size(text: str, dimension: Dimension) -> float | None:
    """How many hectares, metres, km/h or seconds the unit is; None if it is no unit of this dimension."""
    if len(text) > _MAX_UNIT_LENGTH:
        return None
    if dimension == "length" and text.strip() in ("'", "\u2019", "\u2032"):
        return _FOOT_M
    name, sizes = fold_name(text), _UNIT_SIZES[dimension]
    return sizes.get(name) or sizes.get(_UNIT_PREFIX.sub("", name))


def is_unit(text: str) -> bool:
    return any(unit_size(text, dimension) for dimension in _UNIT_SIZES)


def read_number(cell: Cell) -> Number | None:
    found = _NUMBER_AND_UNIT.fullmatch(fold_text(cell.text)) if len(cell.text) <= _MAX_NUMBER_LENGTH else None
    if cell.number is not None:
        return Number(dict.fromkeys(_NUMBER_PATTERNS, cell.number), found[2] if found else "")
    if found is None:
        return None
    readings = {
        mark: float(re.sub(rf"[^0-9e+\-{mark}]", "", found[1]).replace(",", "."))
        for mark, pattern in _NUMBER_PATTERNS.items()
        if pattern.fullmatch(found[1])
    }
    return Number(readings, found[2]) if readings and all(map(math.isfinite, readings.values())) else None


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    numbers = filter(None, map(read_number, cells))
    return {mark for number in numbers if len(number.readings) == 1 for mark in number.readings}


def read_quantity(cell: Cell, notation: Notation) -> Quantity:
    text, dimension = fold_text(cell.text), notation.dimension
    if dimension == "time" and (clock := _CLOCK.fullmatch(text)):
        return Quantity(_read_clock(clock, notation.unit), True)
    if dimension == "length" and (imperial := _FEET_AND_INCHES.fullmatch(text)):
        return Quantity(round((int(imperial[1]) * 12 + int(imperial[2])) * 0.0254, 9), True)
    number = read_number(cell)
    if number is None:
        raise CellError("is not a number. Write one, such as 12.5")
    unit = unit_size(number.unit, dimension) if number.unit else notation.unit
    if number.unit and (unit is None or re.match(r"[-+~/]\s*\d", number.unit)):
        raise CellError(f"is not one number with a known unit. Use {UNIT_EXAMPLES[dimension]}")
    value = _choose_reading(number, unit or 1, notation) * (unit or 1)
    return Quantity(float(f"{value:.14g}"), unit is not None)


def _read_clock(clock: re.Match[str], unit: float | None) -> float:
    step = 3600 if clock[3] else unit
    if step not in (60, 3600):
        raise CellError("may be hours or minutes. Write all three parts, as in 0:10:00")
    return float(int(clock[1]) * step + int(clock[2]) * step / 60 + int(clock[3] or 0))


def _choose_reading(number: Number, unit: float, notation: Notation) -> float:
    """Decides whether 1.234 is just over one or over a thousand."""
    if not number.is_ambiguous:
        return next(iter(number.readings.values()))
    small, large = sorted(number.readings.values(), key=abs)
    low, high = notation.usual_range or _DEFAULT_RANGE
    usual = [value for value in (small, large) if low <= abs(value) * unit <= high]
    if notation.usual_range is None and usual == [small]:
        return small  # No header is 7,620 m wide.
    if len(marks := notation.decimal_marks()) == 1:
        value = number.readings[min(marks)]
        if value in usual or not usual:
            return value
    raise CellError(
        f"may mean {small:g} or {large:g}. Write {large:g} without a separator, or the decimal with "
        f"a fourth digit, as in {small:.4f}"
    )
