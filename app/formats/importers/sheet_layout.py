"""Finds a sheet's header, and tells its data rows from the titles, totals and notes around them."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from app.formats.importers.column_names import Column, NameMatcher
from app.formats.importers.records import MAX_COLUMNS, Row, Sheet
from app.formats.importers.registry import POSITIONS, ItemKind
from app.formats.importers.values.angles import hemisphere
from app.formats.importers.values.cells import fold_text
from app.formats.importers.values.quantities import read_number
from app.formats.importers.values.units import is_unit, unit_size
from app.formats.importers.vocabulary import means, mentions

RowRole = Literal["data", "total", "note", "above"]

_SEARCHED_ROWS = 50
_SEARCHED_NAMES = 3_000
_TOTAL = re.compile(
    r"\W*(?:(?:(?:grand|sub|sous)[ -]?)?(?:totals?|totale|totales|totaux)|sum|summe|zwischensumme|insgesamt"
    r"|gesamt\w*|(?:gesamt)?ergebnis|somme|suma|average|mean|mittelwert|durchschnitt|moyenne|promedio)\b"
    r"|.*\b(?:total|gesamt|summe|ergebnis)\W*$|.*(?:[合总小共]\s*计|汇总|平均|总面积)"
)
_NOTE_START = re.compile(r"[*†#]|//|```|\(?\d\) |\D{1,30}:")


@dataclass
class Header:
    rows: list[Row]
    titles: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    ties: list[tuple[Column, Column]] = field(default_factory=list)
    """Pairs of a key's column and another column that matches the key just as well."""

    @property
    def value_positions(self) -> list[int]:
        """The columns that hold more than labels."""
        return [column.position for column in self.columns.values() if not column.match.key.is_label]

    @property
    def score(self) -> int:
        matches = (column.match for column in self.columns.values())
        return sum(1 if one.is_guess else 2 + bool(one.unit or one.hemispheres) for one in matches)


def find_header(matcher: NameMatcher, rows: Sequence[Row]) -> Header:
    """The first of the rows that names the most columns, with the row below if that completes it."""
    best = Header([], [])
    names = 0
    for index, row in enumerate(rows[:_SEARCHED_ROWS]):
        titles = [cell.text for cell in row.cells[:MAX_COLUMNS]]
        options = [_assign_columns(matcher, [row], titles)]
        if index + 1 < len(rows) and _has_no_numbers(row) and _has_no_numbers(below := rows[index + 1]):
            both = _assign_columns(matcher, [row, below], _joined_titles(matcher, row, below))
            alone = _assign_columns(matcher, [below], [cell.text for cell in below.cells[:MAX_COLUMNS]])
            if _holds_units(below) and both.score > alone.score:
                options = [both]
            elif both.score > alone.score or (_holds_units(row) and both.score == alone.score):
                options.append(both)
        best = max(best, *options, key=lambda header: header.score)
        if (names := names + len(row.texts)) > _SEARCHED_NAMES:
            break
    return best


def _joined_titles(matcher: NameMatcher, upper: Row, lower: Row) -> list[str]:
    """The titles of a two-row header: units below names, or names below a merged group name."""
    titles, group, has_units = [], "", _holds_units(lower)
    for position in range(min(max(len(upper.cells), len(lower.cells)), MAX_COLUMNS)):
        top, bottom = upper.at(position).text, lower.at(position).text
        group = top or group
        if lower.at(position).is_blank or top == bottom:
            titles.append(top)
        elif top and (_is_unit_or_hemisphere(bottom) or (has_units and not matcher.matches(bottom))):
            titles.append(f"{top} ({bottom.strip('()[]')})")
        elif not top and group and _is_unit_or_hemisphere(bottom) and not hemisphere(bottom):
            titles.append(f"{group} ({bottom.strip('()[]')})")
        else:
            # Nothing of either row is dropped, except a group's name that only repeats the key.
            ways = (f"{bottom} {group}", f"{group} {bottom}", f"{bottom} ({group})", f"{top} ({bottom})")
            ranked = [
                (min(one.rank for one in found), way) for way in ways if (found := matcher.matches(way))
            ]
            is_plain = not group or (matcher.matches(bottom) and not _may_change_values(group))
            best = min(ranked, key=lambda pair: pair[0])[1] if ranked else f"{top} {bottom}".strip()
            titles.append(bottom if is_plain else best)
    return titles


def _is_unit_or_hemisphere(text: str) -> bool:
    return is_unit(text) or hemisphere(text) is not None or text.strip("()[] ") in ("'", '"', "''")


def _may_change_values(group: str) -> bool:
    """Whether the name of a group of columns holds a number, a remark, a unit or a hemisphere."""
    words = re.findall(r"[^\W\d]+", group)
    return re.search(r"[\d(\[]", group) is not None or any(
        hemisphere(word) or (is_unit(word) and word == words[-1]) for word in words
    )


def _assign_columns(matcher: NameMatcher, rows: list[Row], titles: list[str]) -> Header:
    candidates = [
        Column(position, title, match)
        for position, title in enumerate(titles)
        for match in matcher.matches(title)
        # "Breite (Min)" continues a latitude, and is no width.
        if not (match.key.dimension == "length" and unit_size(match.remark, "time"))
    ]
    if {"lat", "lon"} <= {one.match.key.name for one in candidates if not one.match.is_guess}:
        # Beside degrees, the titles "N/S" and "E/W" are no northing and easting, and may hold their signs.
        candidates = [one for one in candidates if one.match.is_basic or one.match.key.name not in ("x", "y")]
    keys = {column.match.key.name for column in candidates if not column.match.is_guess}
    for key_sets in matcher.kind.requirements.values():
        if any(map(keys.issuperset, key_sets)):
            needless = {key for key_set in key_sets for key in key_set}
            candidates = [
                one for one in candidates if not (one.match.is_guess and one.match.key.name in needless)
            ]
    if any(map(keys.issuperset, POSITIONS[1:])) or not {"lat", "lon"} <= keys:
        # Beside another position, Länge and Longitud are a length.
        sides = {one.position for one in candidates if one.match.key.name in ("length_m", "width_m")}
        if {"length_m", "width_m"} <= keys:
            candidates = [
                one
                for one in candidates
                if one.position not in sides or one.match.key.name not in ("lat", "lon")
            ]
    order = list(matcher.kind.keys)
    candidates.sort(key=lambda one: (*_preference(one), order.index(one.match.key.name), one.position))
    header = Header(rows, titles)
    taken: set[int] = set()
    for column in candidates:
        if column.match.key.name not in header.columns and column.position not in taken:
            header.columns[column.match.key.name] = column
            taken.add(column.position)
    for column in candidates:
        if column.position not in taken:
            winner = header.columns[column.match.key.name]
            if _preference(winner)[:3] == _preference(column)[:3] or column.match.year:
                header.ties.append((winner, column))
    return header


def _preference(column: Column) -> tuple[bool, bool, int, bool, int, bool]:
    """An area that names its unit goes before one that does not, and a later season before an earlier one."""
    match = column.match
    lacks_unit = match.key.name == "area_ha" and match.unit is None and match.rank >= 0
    return match.is_guess, lacks_unit, match.rank, not match.is_basic, -match.year, match.unit is None


def _has_no_numbers(row: Row) -> bool:
    numbers = (cell.text for cell in row.cells if read_number(cell) or re.search(r"\d[ .,°]+\d", cell.text))
    return all(map(is_unit, numbers))


def _holds_units(row: Row) -> bool:
    texts = [cell.text for cell in row.cells if not cell.is_blank]
    return sum(map(_is_unit_or_hemisphere, texts)) >= max(len(texts) / 2, 1)


def classify_rows(sheet: Sheet, header: Header, kind: ItemKind[Any]) -> Iterator[tuple[Row, RowRole]]:
    """Gives each row its role. Leaves out the header, its repeats and the titles above it."""
    above = [row for row in sheet.rows if row.line < header.rows[0].line]
    yield from ((row, "above") for row in above if _count_values(row, header) >= 2)
    repeats = {_folded_texts(row) for row in header.rows}
    sums = _ColumnSums(header)
    previous = header.rows[-1]
    rows = sheet.rows[len(above) + len(header.rows) :]
    first = next(iter(rows), None)
    last = next((row for row in reversed(rows) if _count_values(row, header)), None)
    for row in rows:
        if _folded_texts(row) in repeats or all(cell.is_blank for cell in row.cells):
            continue
        if _is_total(row, header, sums, kind, is_last=row is last) or (
            row is first and _is_total_on_top(rows, header, kind)
        ):
            sums.close_section()
            yield row, "total"
        elif _is_note(row, header, follows_gap=row.line > previous.line + 1):
            yield row, "note"
        else:
            sums.add(row)
            yield row, "data"
        previous = row


class _ColumnSums:
    """Running sums of each column, under either decimal mark: overall, and since the last subtotal."""

    def __init__(self, header: Header) -> None:
        self._positions = header.value_positions
        self._rows: list[Row] = []
        self._overall: dict[tuple[int, str], list[float]] = {}
        self._section: dict[tuple[int, str], list[float]] = {}

    def add(self, row: Row) -> None:
        self._rows.append(row)

    def close_section(self) -> None:
        self._add_pending()
        self._section = {}

    def matches(self, row: Row, min_rows: int = 1, *, of_means: bool = False) -> int:
        """In how many columns the row holds the sum, or the mean, of at least `min_rows` rows above."""
        self._add_pending()
        found = set()
        for place, value in self._values(row):
            for total, count in (sums.get(place, (0, 0)) for sums in (self._overall, self._section)):
                expected, tolerance = (total / max(count, 1), 2e-6) if of_means else (total, 2e-3)
                if value and count >= min_rows and math.isclose(value, expected, rel_tol=tolerance):
                    found.add(place[0])
        return len(found)

    def _add_pending(self) -> None:
        """Rows are added only once a row looks like a total, which few do."""
        for row in self._rows:
            for place, value in self._values(row):
                for sums in (self._overall, self._section):
                    total, count = sums.get(place, (0, 0))
                    sums[place] = [total + value, count + 1]
        self._rows.clear()

    def _values(self, row: Row) -> Iterator[tuple[tuple[int, str], float]]:
        for position in self._positions:
            if number := read_number(row.at(position)):
                some = next(iter(number.readings.values()))
                yield from (((position, mark), number.readings.get(mark, some)) for mark in ".,")


def _is_total(row: Row, header: Header, sums: _ColumnSums, kind: ItemKind[Any], *, is_last: bool) -> bool:
    """A field may be called "Total", so the row must also lack what a real one has, or add up."""
    filled = _filled_keys(row, header)
    labels = [cell.text for cell in row.cells if not cell.is_blank and not read_number(cell)][:2]
    has_formula = any(cell.is_uncalculated and "SUM(" in cell.text.upper() for cell in row.cells)
    is_complete = _is_complete(filled, kind)
    own_id = row.at(header.columns["id"].position).text if "id" in filled else ""
    if any(map(_names_total, labels)):
        if not is_complete:
            return not own_id or _names_total(own_id)
        is_just_the_word = _names_total(labels[0]) and len(labels[0].split()) == 1
        return has_formula or sums.matches(row) >= (1 if is_just_the_word else 2)
    # With no known word, only the numbers can show it, in any language.
    if own_id.isdecimal():
        return False
    if is_complete:
        summed = sums.matches(row, 2) if is_last else 0
        return summed >= 2 or (summed == 1 and sums.matches(row, 2, of_means=True) >= 2)
    if not all(map(filled.isdisjoint, POSITIONS)):
        return False
    has_label = any(kind.keys[key].is_label for key in filled)
    return has_formula or sums.matches(row, 2 if has_label else 1) > 0


def _is_total_on_top(rows: list[Row], header: Header, kind: ItemKind[Any]) -> bool:
    if _is_complete(_filled_keys(rows[0], header), kind):
        return False
    sums = _ColumnSums(header)
    for row in rows[1:]:
        if _is_complete(_filled_keys(row, header), kind):
            sums.add(row)
    return sums.matches(rows[0], 2) > 0


def _filled_keys(row: Row, header: Header) -> set[str]:
    return {key for key, column in header.columns.items() if not row.at(column.position).is_blank}


def _is_complete(filled: set[str], kind: ItemKind[Any]) -> bool:
    """A real item has a position, or else all of its required keys."""
    essentials = POSITIONS if kind.has_position else [[key.name for key in kind.entries if key.required]]
    return any(map(filled.issuperset, essentials))


def _names_total(label: str) -> bool:
    return (
        _TOTAL.match(fold_text(label[:100])) is not None
        or means(label[:100], "TOTAL")
        or mentions(label[:100], "TOTAL")
    )


def _is_note(row: Row, header: Header, *, follows_gap: bool) -> bool:
    """A row with only an id or a short name is no note: it is an item with missing values, and an error."""
    first = row.texts[0]
    values = _count_values(row, header)
    if _NOTE_START.match(fold_text(first[:40])) and not re.fullmatch(r"#\s?\w+", first):
        return values < 2 and len(row.texts) < max(len(header.titles), 2)
    is_prose = len(first.split()) >= 4 or len(re.findall(r"[\u4e00-\u9fff]", first)) >= 8
    if is_prose:
        return values == 0 and len(row.texts) <= 2
    return len(row.texts) == 1 and follows_gap and values == 0 and len(first.split()) > 1


def _count_values(row: Row, header: Header) -> int:
    cells = map(row.at, header.value_positions)
    return sum(read_number(cell) is not None or cell.text.endswith("))") for cell in cells)


def _folded_texts(row: Row) -> tuple[str, ...]:
    return tuple(text.casefold() for text in row.texts)
