"""Reads a column of measurements into the request's units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from app.formats.tables.cells import Cell, UnreadableError, plain
from app.formats.tables.numbers import Number, decimal_marks, read_number
from app.formats.tables.units import EXAMPLES, Dimension, unit_size

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_FEET_AND_INCHES = re.compile(r"(\d{1,3}) ?(?:'|ft) ?(\d{1,2}) ?(?:\"|''|in)")

# What farms have. These never refuse a clear number; they only keep 1.234 from being misread.
_USUAL_RANGES = {
    "area_ha": (0.001, 500),
    "length_m": (3, 10_000),
    "width_m": (1, 5_000),
    "harvest_time_s": (10, 1e6),
    "x": (0, 1e9),
    "y": (0, 1e9),
    "setup_time_s": (0, 36_000),
}
_USUAL_RANGE = (0, 200)


class Quantity(NamedTuple):
    value: float
    has_unit: bool


class QuantityReader:
    """`table_marks` are the decimal marks of the other columns, for one that does not show its own."""

    def __init__(
        self, key: str, dimension: Dimension, unit: float | None, cells: Sequence[Cell], table_marks: set[str]
    ) -> None:
        self._dimension = dimension
        self._unit = unit
        self._key = key
        self._marks = decimal_marks(cells) or table_marks

    def read(self, cell: Cell) -> Quantity:
        text = plain(cell.text)
        if self._dimension == "time" and (clock := _CLOCK.fullmatch(text)):
            return Quantity(self._read_clock(clock), True)
        if self._dimension == "length" and (imperial := _FEET_AND_INCHES.fullmatch(text)):
            return Quantity(round((int(imperial[1]) * 12 + int(imperial[2])) * 0.0254, 9), True)
        number = read_number(cell)
        if number is None:
            raise UnreadableError("is not a number. Write one, such as 12.5")
        unit = unit_size(number.unit, self._dimension) if number.unit else self._unit
        if number.unit and (unit is None or re.match(r"[-+~/]\s*\d", number.unit)):
            raise UnreadableError(f"is not one number with a known unit. Use {EXAMPLES[self._dimension]}")
        value = self._settle(number, unit or 1) * (unit or 1)
        return Quantity(float(f"{value:.14g}"), unit is not None)

    def _read_clock(self, clock: re.Match[str]) -> float:
        step = 3600 if clock[3] else self._unit
        if step not in (60, 3600):
            raise UnreadableError("may be hours or minutes. Write all three parts, as in 0:10:00")
        return float(int(clock[1]) * step + int(clock[2]) * step / 60 + int(clock[3] or 0))

    def _settle(self, number: Number, unit: float) -> float:
        if not number.is_ambiguous:
            return next(iter(number.readings.values()))
        small, large = sorted(number.readings.values(), key=abs)
        low, high = _USUAL_RANGES.get(self._key, _USUAL_RANGE)
        usual = [value for value in (small, large) if low <= abs(value) * unit <= high]
        if self._key not in _USUAL_RANGES and usual == [small]:
            return small  # No header is 7,620 m wide.
        if len(self._marks) == 1:
            value = number.readings[min(self._marks)]
            if value in usual or not usual:
                return value
        raise UnreadableError(
            f"may mean {small:g} or {large:g}. Write {large:g} without a separator, or the decimal with "
            f"a fourth digit, as in {small:.4f}"
        )
