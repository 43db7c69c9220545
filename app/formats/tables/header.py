"""Finds a table's header, and gives each key its column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from app.formats.errors import UnreadableFile, listed, quoted
from app.formats.tables.cells import MAX_COLUMNS, Row, squeeze
from app.formats.tables.columns import Columns, Heading, meanings, unit_in
from app.formats.tables.numbers import read_number
from app.formats.tables.units import is_unit, unit_size

_SEARCHED_ROWS = 50
_SEARCHED_NAMES = 3_000
_OTHER_POSITIONS = {"x", "y", "lat_lon", "lon_lat", "boundary"}


class Column(NamedTuple):
    position: int
    title: str
    heading: Heading


@dataclass
class Header:
    rows: list[Row]
    titles: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    rivals: list[tuple[Column, Column]] = field(default_factory=list)
    """A key's column, with another that is just as likely."""

    @property
    def merit(self) -> int:
        return sum(2 + bool(column.heading.unit) for column in self.columns.values())


class HeaderFinder:
    """`chosen` is the sender's own choice of a column for some keys."""

    def __init__(self, kinds: Columns, chosen: Mapping[str, str]) -> None:
        if unknown := [key for key in chosen if key not in kinds]:
            cause = f"`columns` has no key {listed(map(quoted, unknown))}. Use one of: {', '.join(kinds)}."
            raise UnreadableFile(cause, parameter="columns")
        self.kinds = kinds
        self.chosen = chosen
        self._meanings = lru_cache(maxsize=None)(self._find_meanings)

    def find(self, rows: Sequence[Row]) -> Header:
        """The first of the rows that names the most columns, with the row below if that completes it."""
        best = Header([], [])
        names = 0
        for index, row in enumerate(rows[:_SEARCHED_ROWS]):
            titles = [cell.text for cell in row.cells[:MAX_COLUMNS]]
            options = [self._assign([row], titles)]
            if index + 1 < len(rows) and _has_no_numbers(row) and _has_no_numbers(below := rows[index + 1]):
                both = self._assign([row, below], self._joined_titles(row, below))
                alone = self._assign([below], [cell.text for cell in below.cells[:MAX_COLUMNS]])
                if both.merit > alone.merit:
                    options = [both] if _holds_units(below) else [*options, both]
            best = max(best, *options, key=lambda header: header.merit)
            if (names := names + len(row.texts)) > _SEARCHED_NAMES:
                break
        return best

    def _joined_titles(self, upper: Row, lower: Row) -> list[str]:
        """Units below names, or names below a group's name that is merged across them."""
        titles, group = [], ""
        for position in range(min(max(len(upper.cells), len(lower.cells)), MAX_COLUMNS)):
            top, bottom = upper.at(position).text, lower.at(position).text
            group = top or group
            if lower.at(position).is_blank or top == bottom:
                titles.append(top)
            elif top and is_unit(bottom):
                titles.append(f"{top} ({bottom.strip('()[]')})")
            else:
                joined = f"{group} {bottom}".strip()
                ways = (bottom, f"{bottom} {group}", joined, top)
                titles.append(next((way for way in ways if self._meanings(way)), f"{top} {bottom}".strip()))
        return titles

    def _find_meanings(self, title: str) -> list[Heading]:
        own = [self._chosen_meaning(key, name, title) for key, name in self.chosen.items()]
        usual = [heading for heading in meanings(title, self.kinds) if heading.key not in self.chosen]
        return [heading for heading in own if heading] or usual

    def _chosen_meaning(self, key: str, name: str, title: str) -> Heading | None:
        wanted, present, dimension = squeeze(name), squeeze(title), self.kinds[key].dimension
        if not present:
            return None
        if wanted == present:
            usual = [heading.unit for heading in meanings(title, self.kinds) if heading.key == key]
            unit = next(filter(None, usual), None) or (unit_in(title, dimension) if dimension else None)
            return Heading(key, unit, -3 if name.strip() == title else -2)
        # Either of the two may add a unit to the other.
        short, long = sorted((wanted, present), key=len)
        unit = unit_size(long[len(short) :], dimension) if dimension and long.startswith(short) else None
        return Heading(key, unit, -1) if unit else None

    def _assign(self, rows: list[Row], titles: list[str]) -> Header:
        candidates = [
            Column(position, title, heading)
            for position, title in enumerate(titles)
            for heading in self._meanings(title)
        ]
        keys = {column.heading.key for column in candidates}
        if keys & _OTHER_POSITIONS or not {"lat", "lon"} <= keys:
            # Beside another position, Länge and Longitud are a length.
            sides = {one.position for one in candidates if one.heading.key in ("length_m", "width_m")}
            if {"length_m", "width_m"} <= keys:
                candidates = [
                    one
                    for one in candidates
                    if one.position not in sides or one.heading.key not in ("lat", "lon")
                ]
        order = list(self.kinds)
        candidates.sort(key=lambda one: (*_likelihood(one), order.index(one.heading.key), one.position))
        header = Header(rows, titles)
        taken: set[int] = set()
        for column in candidates:
            if column.heading.key not in header.columns and column.position not in taken:
                header.columns[column.heading.key] = column
                taken.add(column.position)
        for column in candidates:
            if column.position not in taken:
                winner = header.columns[column.heading.key]
                if _likelihood(winner) == _likelihood(column):
                    header.rivals.append((winner, column))
        return header


def _likelihood(column: Column) -> tuple[bool, int]:
    """An area that names its unit goes before one that does not."""
    heading = column.heading
    return heading.key == "area_ha" and heading.unit is None and heading.rank >= 0, heading.rank


def _has_no_numbers(row: Row) -> bool:
    numbers = (cell.text for cell in row.cells if read_number(cell) or re.search(r"\d[ .,°]+\d", cell.text))
    return all(map(is_unit, numbers))


def _holds_units(row: Row) -> bool:
    texts = [cell.text for cell in row.cells if not cell.is_blank]
    return sum(map(is_unit, texts)) > len(texts) / 2
