"""What the format readers return: sheets of rows for a table, and layers of features for a map."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from shapely import Polygon
from shapely.geometry.base import BaseGeometry, BaseMultipartGeometry

from app.formats.importers.report import Report, UnreadableFile, UnreadableTable, listed, quoted
from app.formats.importers.values.cells import EMPTY, Cell, fold_text
from app.formats.importers.values.dates import EXCEL_EPOCH
from app.schemas.request import MAX_FIELDS

MAX_ROWS = 2 * MAX_FIELDS
MAX_COLUMNS = 1_000
MAX_CELLS = 4_000_000

Position = tuple[float, float]


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else EMPTY

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]


@dataclass(frozen=True)
class Sheet:
    """A CSV file, or one sheet of a workbook."""

    rows: list[Row]
    """Empty rows are left out."""
    name: str | None = None
    """None for a CSV file."""
    delimiter: str | None = None
    is_hidden: bool = False
    hidden_lines: frozenset[int] = frozenset()
    epoch: datetime = EXCEL_EPOCH
    """Day 0 of dates that are stored as numbers."""

    def place(self, row: Row) -> str:
        return f"line {row.line}" if self.name is None else f'sheet "{self.name}", row {row.line}'


def check_table_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        raise UnreadableTable(
            f"the table is too large: a request takes {MAX_FIELDS:,} fields, and a table may have "
            f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. Split it, or delete what is not needed"
        )


@dataclass
class Feature:
    """One object on a map, which may or may not be a field."""

    place: str
    """Where the file has it, for messages: "placemark 7"."""
    shapes: list[BaseGeometry]
    """In the file's own coordinates."""
    crs: str
    """Empty if the file names none."""
    attributes: dict[str, Any] = field(default_factory=dict)
    id: str | None = None
    """The id that the format stores apart from the attributes."""
    name: str | None = None
    gate: Position | None = None
    is_declared_field: bool = False
    """The format says that it is a field by itself, and no part of another."""
    layer: str = "features"
    """The name by which the `layer` option chooses it: that of its file, layer or folder."""


Layer = list[Feature]
"""Features that share one set of attribute names."""


def chosen_layers(option: str, names: Iterable[str]) -> set[str]:
    """Those of the names that the `layer` option gives. A folder also stands for the folders in it."""
    known = list(dict.fromkeys(names))

    def named(wanted: str) -> set[str]:
        key = fold_text(wanted.strip().strip('"'))
        exact = {name for name in known if name == wanted or f"{fold_text(name)}/".startswith(f"{key}/")}
        return exact or {name for name in known if key in fold_text(name).split("/")}

    found = [named(option)] if named(option) else [named(wanted) for wanted in option.split(",")]
    if not all(found):
        cause = f"The file has no layer or sheet {quoted(option)}. Correct `layer`."
        raise UnreadableFile(f"{cause} Choices: {listed(map(quoted, known), 30)}.", parameter="layer")
    return set().union(*found)


def single_parts(shapes: Iterable[BaseGeometry]) -> Iterator[BaseGeometry]:
    """The points, lines and polygons in these shapes, however deeply they are nested."""
    for shape in shapes:
        if isinstance(shape, BaseMultipartGeometry):
            yield from single_parts(shape.geoms)
        elif not shape.is_empty:
            yield shape


def position(numbers: object, place: str) -> Position:
    """Reads a list of numbers as east and north. A third number, the height, is dropped."""
    if isinstance(numbers, list) and len(numbers) >= 2 and bool not in map(type, numbers[:2]):
        try:
            x, y = float(numbers[0]), float(numbers[1])
            if math.isfinite(x) and math.isfinite(y):
                return x, y
        except (TypeError, ValueError, OverflowError):
            pass
    raise UnreadableFile(f"{quoted(numbers)} is not a position. Write two numbers.", place=place)


def polygon(rings: Sequence[Sequence[Position]], place: str, report: Report) -> Polygon:
    """The first ring is the outline, and the others are holes. Open rings are closed."""
    valid = [ring for ring in rings if len(set(ring)) >= 3]
    if len(valid) < len(rings):
        report.warn("ring_left_out", "A ring with fewer than three corners is left out.", place)
    return Polygon(valid[0], valid[1:]) if valid and valid[0] is rings[0] else Polygon()
