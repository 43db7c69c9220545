"""Parses a number with its unit into the request's own unit: hectares, metres, km/h or seconds."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from statistics import median
from typing import NamedTuple

from app.formats.importers.values.cells import Cell, CellError, fold_text
from app.formats.importers.values.dates import EXCEL_EPOCH
from app.formats.importers.values.units import (
    ACRE_HA,
    ARE_HA,
    UNIT_EXAMPLES,
    Dimension,
    possible_areas,
    unit_size,
)
from app.schemas.imports import DateOrder

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_FEET_AND_INCHES = re.compile(r"(\d{1,3}) ?(?:'|ft) ?(\d{1,2}) ?(?:\"|''|in)")
# Italian and French land registers write hectares, ares and centiares as 1.95.30.
_CADASTRAL_AREA = re.compile(r"(\d{1,4})([.,: -])(\d\d)\2(\d\d)(?: ?ha)?")
_PART = re.compile(r"(\d+(?:[.,]\d{1,2})?) ?([^\d.,]+)[.,]? ?")
_DEFAULT_RANGE = (0, 200)
_MAX_TIMES_THE_MEDIAN = 30
_NUMBER_AND_UNIT = re.compile(
    r"'?([+-]? ?[.,]?[0-9](?:[0-9.,]|[ '\u2019](?=[0-9]{3}))*+(?:e[+-]?[0-9]+)?)\s*(.*)"
)
_MAX_NUMBER_LENGTH = 100


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '\u2019]\d{{3}})+"
    # India groups by hundreds above the first thousand: 1,23,456.
    grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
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


@dataclass
class Notation:
    """How a column writes its values, as far as its name and the rest of its table show."""

    dimension: Dimension
    unit: float | None
    usual_range: tuple[float, float] | None
    cells: Callable[[], list[Cell]]
    """A function, as reading the whole column takes time and few values need it."""
    table_marks: Callable[[], set[str]]
    """The decimal marks of the rest of the table."""
    is_english: bool = False
    """Under an English title, the letter a may stand for acres."""
    date_order: DateOrder | None = None
    epoch: datetime = EXCEL_EPOCH
    """Day 0 of dates that are stored as numbers."""
    last_rank: float | None = None
    """Set if priorities are ranks, with 1 as the most urgent."""

    @cached_property
    def own_marks(self) -> set[str]:
        return decimal_marks(self.cells())

    @cached_property
    def decimal_marks(self) -> set[str]:
        return self.own_marks or self.table_marks()

    @cached_property
    def clear_values(self) -> list[float]:
        """The column's numbers that have no unit of their own, and can be read in one way only."""
        numbers = filter(None, map(read_number, self.cells()))
        return [min(one.readings.values()) for one in numbers if not one.is_ambiguous and not one.unit]

    @cached_property
    def largest(self) -> float:
        return max(self.clear_values, default=0)

    @cached_property
    def smallest(self) -> float:
        return min(self.clear_values, default=0)

    @cached_property
    def typical(self) -> float:
        return median(self.clear_values or [0])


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
    if dimension == "area" and notation.unit in (1, None) and (parts := _CADASTRAL_AREA.fullmatch(text)):
        return Quantity(float(f"{parts[1]}.{parts[3]}{parts[4]}"), True)
    number = read_number(cell)
    if number and re.search(r"\d", number.unit) and (total := _sum_of_parts(text, dimension)):
        return Quantity(total, True)
    if number is None:
        raise CellError("is not a number. Write one, such as 12.5")
    unit = unit_size(number.unit, dimension) if number.unit else notation.unit
    if number.unit and (unit is None or re.match(r"[-+~/]\s*\d", number.unit)):
        raise CellError(f"is not one number with a known unit. Use {UNIT_EXAMPLES[dimension]}")
    if dimension == "area" and number.unit:
        is_english_a = notation.is_english and number.unit.rstrip(".") == "a"
        sizes = (ARE_HA, ACRE_HA) if is_english_a else possible_areas(cell.text)
        if sizes and notation.unit in (None, *sizes):
            unit = notation.unit
        elif possible_areas(cell.text):
            raise CellError("has a unit with two meanings, and its column names a third. Write it out")
    value = _choose_reading(number, unit or 1, notation) * (unit or 1)
    return Quantity(float(f"{value:.14g}"), unit is not None)


def _sum_of_parts(text: str, dimension: Dimension) -> float | None:
    """The value of "1 ha 95 a 30 ca" or "1 h 30 min". Each unit must be smaller than the one before."""
    text = text.replace("m2", "sqm")
    parts = _PART.findall(text) if not _PART.sub("", text) else []
    sizes = [unit_size(unit, dimension) or 0 for _, unit in parts]
    if len(parts) < 2 or not all(sizes) or sizes != sorted(set(sizes), reverse=True):
        return None
    values = (float(number.replace(",", ".")) * size for (number, _), size in zip(parts, sizes, strict=True))
    return float(f"{sum(values):.14g}")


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
    if len(marks := notation.decimal_marks) == 1:
        value = number.readings[min(marks)]
        is_large_like_the_rest = 0 < large <= _MAX_TIMES_THE_MEDIAN * notation.typical
        # Beside 850 and 920, 1.250 is in doubt even if the degrees have decimal points.
        is_odd = value == small and is_large_like_the_rest and not notation.own_marks
        if not is_odd and (value in usual or not usual or (value == large and is_large_like_the_rest)):
            return value
    raise CellError(
        f"may mean {small:g} or {large:g}. Write {large:g} without a separator, or the decimal with "
        f"a fourth digit, as in {small:.4f}"
    )
