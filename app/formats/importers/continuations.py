"""Finds the columns that continue a value: minutes after degrees, ares after hectares, a sign or a unit."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from app.formats.importers.column_names import Column, NameMatcher, trailing_unit
from app.formats.importers.records import Row
from app.formats.importers.report import quoted
from app.formats.importers.table import Table
from app.formats.importers.values.angles import hemisphere
from app.formats.importers.values.cells import Cell, fold_name
from app.formats.importers.values.parsers import parse_crops, parse_ids
from app.formats.importers.values.quantities import read_number
from app.formats.importers.values.units import ACRE_HA, ARE_HA, possible_areas, unit_size
from app.formats.importers.vocabulary import means, mentions

_WHOLE_DEGREES = re.compile(r"(\D*\d{1,3})(?:[.,]0+)? ?[°º]?(\D*)")
_SIXTIETHS = re.compile(r"([0-5]?\d(?:[.,]\d+)?)[^\w.,]*([^\W\d]*)")
_CLOCK = re.compile(r"\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_MINUTE_MARKS = {"'": 60, "\u2032": 60, "m": 60, '"': 1, "''": 1, "\u2033": 1}


class Continuation(NamedTuple):
    positions: list[int]
    """Of the columns that continue the first."""
    join: Callable[[Row], Cell]
    """Gives the whole value, as if one cell held it."""


def find_continuations(table: Table[Row], titles: list[str], matcher: NameMatcher) -> dict[int, Continuation]:
    """By the position of the value's first column. Asks about or warns of a doubtful neighbour."""
    finder = _Finder(table, titles, matcher)
    found = ((column.position, finder.continuation(column)) for column in table.columns.values())
    return {position: one for position, one in found if one and one.positions}


class _Finder:
    def __init__(self, table: Table[Row], titles: list[str], matcher: NameMatcher) -> None:
        self._table, self._matcher = table, matcher
        width = max((len(row.cells) for row in table.records), default=0)
        self._titles = titles + [""] * (width - len(titles))
        self._free = set(range(width)) - {column.position for column in table.columns.values()}
        self._angles = [one for one in table.columns.values() if one.match.key.dimension == "angle"]

    def continuation(self, column: Column) -> Continuation | None:
        key = column.match.key
        if not self._free:
            return None
        if key.dimension == "angle":
            return self._angle(column)
        if key.dimension:
            return self._smaller_units(column) or self._unit_column(column)
        if key.is_date:
            return self._clock(column)
        return self._more_entries(column) if key.parse in (parse_crops, parse_ids) else None

    def _texts(self, position: int) -> list[str]:
        return [cell.text for row in self._table.records if not (cell := row.at(position)).is_blank]

    def _holds(self, position: int, test: Callable[[str], object]) -> bool:
        """Whether the column is free, and has values that all pass the test."""
        texts = self._texts(position) if position in self._free else []
        return bool(texts) and all(map(test, texts))

    def _is_named_like(self, position: int, column: Column) -> bool:
        return any(one.key is column.match.key for one in self._matcher.usual_matches(self._titles[position]))

    def _angle(self, column: Column) -> Continuation:
        parts = self._sixtieths(column)
        if not all(self._is_clear_part(part, column) for part in parts):
            # Two columns of numbers below 60, each after whole degrees, are no coincidence. One may be.
            is_joined = len(self._angles) > 1 and all(map(self._sixtieths, self._angles))
            verdict = "was read as" if is_joined else "was not read, but may be"
            self._table.report.warn(
                "column_guessed" if is_joined else "column_not_used",
                f"Column {quoted(self._titles[parts[0]])} {verdict} the minutes of {quoted(column.title)}.",
            )
            parts = parts if is_joined else []
        side = self._hemisphere_column(column, max([column.position, *parts]))

        def join(row: Row) -> Cell:
            lead = row.at(column.position)
            text = lead.text
            if parts and (degrees := _WHOLE_DEGREES.fullmatch(text)):
                found = [_SIXTIETHS.fullmatch(row.at(part).text) for part in parts]
                numbers = [one[1] if one else "0" for one in found]
                while len(numbers) > 1 and numbers[-1] == "0":
                    numbers.pop()
                letters = degrees[2] + "".join(one[2] for one in found if one and hemisphere(one[2]))
                text = f"{degrees[1]}°" + "".join(map("".join, zip(numbers, "'\"", strict=False))) + letters
            word = _hemisphere_in(row.at(side).text, column) if side is not None else None
            if word and not lead.is_blank and not text.casefold().endswith(word.casefold()):
                text += f" {word}"
            return lead if text == lead.text else Cell(text)

        return Continuation(parts if side is None else [*parts, side], join)

    def _sixtieths(self, column: Column) -> list[int]:
        """The columns of minutes and seconds: those that are named so, or else the next ones."""
        if not all(map(_WHOLE_DEGREES.fullmatch, self._texts(column.position))):
            return []
        named = {
            self._sixtieth_named(position): position
            for position in sorted(self._free, reverse=True)
            if self._is_named_like(position, column)
        }
        minutes = named.get(60, column.position + 1)
        seconds = named.get(1, minutes + 1)
        if not self._holds(minutes, _SIXTIETHS.fullmatch):
            return []
        has_seconds = (
            all(map(_WHOLE_DEGREES.fullmatch, self._texts(minutes)))
            and self._holds(seconds, _SIXTIETHS.fullmatch)
            and (self._is_clear_part(seconds, column) or not self._is_clear_part(minutes, column))
        )
        return [minutes, seconds] if has_seconds else [minutes]

    def _sixtieth_named(self, position: int) -> float | None:
        """60 for a title that ends in minutes, and 1 for seconds."""
        title = self._titles[position]
        last = re.split(r"[\s_(\[]", title.rstrip(")] "))[-1]
        return _MINUTE_MARKS.get(last.lower()) or trailing_unit(title, "time")

    def _is_clear_part(self, position: int, column: Column) -> bool:
        is_bare = not fold_name(self._titles[position])
        return is_bare or self._sixtieth_named(position) in (1, 60) or self._is_named_like(position, column)

    def _hemisphere_column(self, column: Column, last_part: int) -> int | None:
        def holds_sides(position: int, of: Column = column) -> bool:
            return self._holds(position, lambda text: _hemisphere_in(text, of))

        neighbours = [last_part + 1, column.position - 1]
        for position in filter(holds_sides, [*neighbours, *sorted(self._free)]):
            title = self._titles[position]
            words = re.findall(r"[^\W\d_]+", title)
            is_named = mentions(title, "HEMISPHERE") or self._is_named_like(position, column)
            # A title such as "S/N" is also yes or no, so it counts only beside the degrees.
            if is_named or (position in neighbours and all(map(hemisphere, words))) or _are_opposites(words):
                return position
        position = next(filter(holds_sides, neighbours), -1)
        others = [one for one in self._angles if one is not column]
        steps = position - column.position
        if position >= 0 and others and all(holds_sides(one.position + steps, one) for one in others):
            return position
        texts = self._texts(position) if position >= 0 else []
        sides = {hemisphere(_hemisphere_in(text, column) or "") for text in texts}
        if (
            any(side and side[1] < 1 for side in sides)
            and column.match.key.name not in self._table.options.columns
        ):
            example = f"columns={column.match.key.name}:{column.title}"
            self._table.refuse_header(
                f"column {quoted(self._titles[position])} may be the hemisphere of {quoted(column.title)}. "
                f'If it is, call it "Hemisphere". If not, confirm the degrees with `columns`, '
                f"as in {example}.",
                "columns",
            )
        return None

    def _smaller_units(self, column: Column) -> Continuation | None:
        """As in hectares, ares and centiares, or feet and inches: whole numbers, and then what is left."""
        dimension, unit = column.match.key.dimension, column.match.unit
        parts = {column.position: unit or 0}
        while dimension and (position := max(parts) + 1) in self._free and self._is_whole(position - 1):
            title, larger = self._titles[position], parts[position - 1]
            size = trailing_unit(title, dimension)
            if dimension == "area":
                size = min(possible_areas(title), default=size)
            values = self._numbers(position)
            if (
                not title
                and dimension == "area"
                and larger in (1, ARE_HA)
                and self._has_two_blank_titles(column)
            ):
                size = larger / 100
            if values and size and size * max(values) < larger and not self._repeats(column, position, size):
                parts[position] = size
                continue
            if values and not size and (len(fold_name(title)) <= 1 or self._is_named_like(position, column)):
                self._table.report.warn(
                    "column_not_used",
                    f"Column {quoted(title) if title else position + 1} may continue {quoted(column.title)}, "
                    "and was not added to it. If it does, name its unit.",
                )
            break

        def join(row: Row) -> Cell:
            cells = [
                (row.at(position), size) for position, size in parts.items() if not row.at(position).is_blank
            ]
            numbers = [(read_number(cell), size) for cell, size in cells]
            if not cells or not all(number for number, _ in numbers):
                return row.at(column.position)
            total = sum(min(number.readings.values()) * size for number, size in numbers if number) / (
                unit or 1
            )
            return Cell(f"{total:.14g}", total)

        # Ares or kanals that have smaller parts are often the rest of a larger unit themselves.
        if len(parts) > 1 and unit not in (1, ACRE_HA) and self._holds(column.position - 1, str.isdecimal):
            before = quoted(self._titles[column.position - 1])
            detail = f"Column {before} may be the larger part of {quoted(column.title)}, and was not added."
            self._table.report.warn("column_not_used", f"{detail} If it is, name its unit.")
        return Continuation(list(parts)[1:], join) if len(parts) > 1 else None

    def _has_two_blank_titles(self, column: Column) -> bool:
        return self._titles[column.position + 1 : column.position + 3] == ["", ""]

    def _is_whole(self, position: int) -> bool:
        return all(text.isdecimal() for text in self._texts(position))

    def _numbers(self, position: int) -> list[float]:
        """The column's values, or none if one of them is no plain number."""
        numbers = [read_number(Cell(text)) for text in self._texts(position)]
        values = [
            min(one.readings.values()) for one in numbers if one and not one.unit and not one.is_ambiguous
        ]
        return values if len(values) == len(numbers) else []

    def _repeats(self, column: Column, position: int, size: float) -> bool:
        """Whether that column is the same value in another unit."""
        own, other = self._numbers(column.position), self._numbers(position)
        return len(own) == len(other) and all(
            math.isclose(a * (column.match.unit or 0), b * size, rel_tol=0.01)
            for a, b in zip(own, other, strict=True)
        )

    def _unit_column(self, column: Column) -> Continuation | None:
        dimension = column.match.key.dimension or "ratio"
        for position in (column.position + 1, *sorted(self._free)):
            title = self._titles[position] if position in self._free else ""
            is_named = mentions(title, "UNIT") or means(title, "UNIT")
            if position not in self._free or not (is_named or position == column.position + 1):
                continue
            units = [text for text in set(self._texts(position)) if unit_size(text, dimension)]
            # A lone letter under another title is a grade or a block, and no unit.
            is_bare = is_named or not title
            if any(is_bare or len(text) > 1 for text in units) or (
                is_named and position == column.position + 1 and not column.match.unit
            ):

                def join(row: Row, position: int = position) -> Cell:
                    lead, unit = row.at(column.position), row.at(position)
                    is_complete = lead.is_blank or unit.is_blank or not lead.text[-1].isdigit()
                    return lead if is_complete else lead._replace(text=f"{lead.text} {unit.text}")

                return Continuation([position], join)
        return None

    def _clock(self, column: Column) -> Continuation | None:
        position = column.position + 1
        if not self._holds(position, _CLOCK.fullmatch):
            return None
        title = self._titles[position]
        if title and not mentions(title, "TIME", "CLOCK"):
            detail = (
                f"Column {quoted(title)} may be the time of day of {quoted(column.title)}, and was not read."
            )
            self._table.report.warn("column_not_used", f'{detail} If it is, call it "Time".')
            return None

        def join(row: Row) -> Cell:
            day, clock = row.at(column.position), row.at(position)
            return day if day.is_blank or clock.is_blank else Cell(f"{day.text} {clock.text}")

        return Continuation([position], join)

    def _more_entries(self, column: Column) -> Continuation:
        """As in "Crop 1", "Crop 2", or a title that is merged over several columns."""
        positions = [position for position in sorted(self._free) if self._is_named_like(position, column)]
        following = column.position + 1
        while following in self._free and not self._titles[following]:
            positions.append(following)
            following += 1

        def join(row: Row) -> Cell:
            cells = map(row.at, (column.position, *positions))
            return Cell("; ".join(cell.text for cell in cells if not cell.is_blank))

        return Continuation(positions, join)


def _hemisphere_in(text: str, column: Column) -> str | None:
    """The hemisphere that a cell such as "W" or "N/W" gives for the column's axis."""
    axis = "lat" if column.match.key.name.endswith("lat") else "lon"
    words = [text] if hemisphere(text) else list(text) if len(text) == 2 else re.split(r"[\s,/]+", text)
    sides = [hemisphere(word) for word in words]
    own = [word for word, side in zip(words, sides, strict=True) if side and side[0] == axis]
    return own[0] if len(own) == 1 and all(sides) else None


def _are_opposites(words: list[str]) -> bool:
    return [fold_name(word) for word in words] in (["n", "s"], ["e", "w"], ["w", "e"], ["e", "o"], ["o", "w"])
