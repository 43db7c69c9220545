"""Numbers with either decimal mark, and with or without thousands separators."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from app.formats.tables.cells import Cell, plain

_NUMBER_AND_UNIT = re.compile(
    r"'?([+-]? ?[.,]?[0-9](?:[0-9.,]|[ '\u2019](?=[0-9]{3}))*+(?:e[+-]?[0-9]+)?)\s*(.*)"
)
_MAX_LENGTH = 100


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '\u2019]\d{{3}})+"
    return re.compile(rf"[+-]? ?(?:{grouped}|\d*)(?:[{decimal}]\d*)?(?:e[+-]?\d+)?")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


class Number(NamedTuple):
    readings: dict[str, float]
    """Its value under each decimal mark that it can be read with."""
    unit: str
    """What follows it in the cell."""

    @property
    def is_ambiguous(self) -> bool:
        """As 1.234 and 1,234 are."""
        return len(set(self.readings.values())) > 1


def read_number(cell: Cell) -> Number | None:
    found = _NUMBER_AND_UNIT.fullmatch(plain(cell.text)) if len(cell.text) <= _MAX_LENGTH else None
    if cell.number is not None:
        return Number(dict.fromkeys(_NOTATIONS, cell.number), found[2] if found else "")
    if found is None:
        return None
    readings = {
        mark: float(re.sub(rf"[^0-9e+\-{mark}]", "", found[1]).replace(",", "."))
        for mark, notation in _NOTATIONS.items()
        if notation.fullmatch(found[1])
    }
    return Number(readings, found[2]) if readings and all(map(math.isfinite, readings.values())) else None


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    numbers = filter(None, map(read_number, cells))
    return {mark for number in numbers if len(number.readings) == 1 for mark in number.readings}
