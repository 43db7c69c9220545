"""Tells a table's data from the titles, totals and notes around it."""

import math
import re
from collections.abc import Iterator
from typing import Literal

from app.formats.tables.cells import Row, Sheet, plain, squeeze
from app.formats.tables.header import Header
from app.formats.tables.numbers import read_number

Role = Literal["data", "total", "note", "above"]

_TOTAL = re.compile(
    r"\W*(?:(?:(?:grand|sub|sous)[ -]?)?(?:totals?|totale|totales|totaux)|sum|summe|zwischensumme|insgesamt"
    r"|gesamt\w*|(?:gesamt)?ergebnis|somme|suma|average|mean|mittelwert|durchschnitt|moyenne|promedio)\b"
    r"|.*\b(?:total|gesamt|summe|ergebnis)\W*$|.*(?:[合总小共]\s*计|汇总|平均|总面积)"
)
_NOTE_START = re.compile(r"[*†#]|//|```|\(?\d\) |\D{1,30}:")
_POSITIONS = ({"lat", "lon"}, {"x", "y"}, {"lat_lon"}, {"lon_lat"}, {"boundary"})
_FLEET_KEYS = {"travel_speed_kmh", "harvest_speed_kmh", "header_width_m"}
_LABEL_KEYS = {"id", "name", "crop", "crops"}


def sort_rows(sheet: Sheet, header: Header) -> Iterator[tuple[Row, Role]]:
    """Every row but the header, its repeats and the titles above it."""
    above = [row for row in sheet.rows if row.line < header.rows[0].line]
    yield from ((row, "above") for row in above if _count_values(row, header) >= 2)
    repeats = {_words(row) for row in header.rows}
    sums = _Sums(header)
    previous = header.rows[-1]
    for row in sheet.rows[len(above) + len(header.rows) :]:
        if _words(row) in repeats or all(cell.is_blank for cell in row.cells):
            continue
        if _is_total(row, header, sums):
            sums.close_section()
            yield row, "total"
        elif _is_note(row, header, stands_apart=row.line > previous.line + 1):
            yield row, "note"
        else:
            sums.add(row)
            yield row, "data"
        previous = row


class _Sums:
    """Of each column of values so far, under either decimal mark: in all, and since the last subtotal."""

    def __init__(self, header: Header) -> None:
        self._positions = [one.position for key, one in header.columns.items() if key not in _LABEL_KEYS]
        self._rows: list[Row] = []
        self._overall: dict[tuple[int, str], float] = {}
        self._section: dict[tuple[int, str], float] = {}

    def add(self, row: Row) -> None:
        self._rows.append(row)

    def close_section(self) -> None:
        self._catch_up()
        self._section = {}

    def matches(self, row: Row) -> int:
        """In how many columns the row holds the sum of those above."""
        self._catch_up()
        return len(
            {
                place[0]
                for place, value in self._values(row)
                for sums in (self._overall, self._section)
                if value and math.isclose(value, sums.get(place, 0), rel_tol=2e-3)
            }
        )

    def _catch_up(self) -> None:
        """Few rows look like totals, so the adding waits for one."""
        for row in self._rows:
            for place, value in self._values(row):
                for sums in (self._overall, self._section):
                    sums[place] = sums.get(place, 0) + value
        self._rows.clear()

    def _values(self, row: Row) -> Iterator[tuple[tuple[int, str], float]]:
        for position in self._positions:
            if number := read_number(row.at(position)):
                some = next(iter(number.readings.values()))
                yield from (((position, mark), number.readings.get(mark, some)) for mark in ".,")


def _is_total(row: Row, header: Header, sums: _Sums) -> bool:
    """A field may be called "Total", so the row must also lack what a real one has, or add up."""
    filled = {key for key, column in header.columns.items() if not row.at(column.position).is_blank}
    labels = [cell.text for cell in row.cells if not cell.is_blank and not read_number(cell)][:2]
    has_formula = any(cell.is_uncalculated and "SUM(" in cell.text.upper() for cell in row.cells)
    if not any(_TOTAL.match(plain(label[:100])) for label in labels):
        is_bare = not filled & _LABEL_KEYS and not any(keys & filled for keys in _POSITIONS)
        return is_bare and not filled >= _FLEET_KEYS and (has_formula or sums.matches(row) > 0)
    is_whole = any(keys <= filled for keys in (*_POSITIONS, _FLEET_KEYS))
    if not is_whole:
        own_id = row.at(header.columns["id"].position).text if "id" in filled else ""
        return not own_id or _TOTAL.match(plain(own_id[:100])) is not None
    return has_formula or sums.matches(row) >= 2 or (_is_only_total(labels[0]) and sums.matches(row) > 0)


def _is_only_total(label: str) -> bool:
    return _TOTAL.fullmatch(squeeze(label[:100])) is not None and len(label.split()) == 1


def _is_note(row: Row, header: Header, *, stands_apart: bool) -> bool:
    """A lone id or a short name is a field that lacks its values, and so an error."""
    first = row.texts[0]
    values = _count_values(row, header)
    if _NOTE_START.match(plain(first[:40])) and not re.fullmatch(r"#\s?\w+", first):
        return values < 2 and len(row.texts) < max(len(header.titles), 2)
    is_prose = len(first.split()) >= 4 or len(re.findall(r"[\u4e00-\u9fff]", first)) >= 8
    if is_prose:
        return values == 0 and len(row.texts) <= 2
    return len(row.texts) == 1 and stands_apart and values == 0 and len(first.split()) > 1


def _count_values(row: Row, header: Header) -> int:
    cells = (row.at(column.position) for key, column in header.columns.items() if key not in _LABEL_KEYS)
    return sum(read_number(cell) is not None or cell.text.endswith("))") for cell in cells)


def _words(row: Row) -> tuple[str, ...]:
    return tuple(text.casefold() for text in row.texts)
