"""Records whose columns are matched to keys. Parses their values in one way for sheets and map layers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, Generic, TypeVar

from shapely.geometry.base import BaseGeometry

from app.formats.importers.column_names import Column
from app.formats.importers.registry import ItemKind
from app.formats.importers.report import Parameter, Report, UnreadableFile, quoted
from app.formats.importers.values.cells import EMPTY, Cell, CellError
from app.formats.importers.values.dates import day_comes_first
from app.formats.importers.values.quantities import (
    UNIT_EXAMPLES,
    Notation,
    decimal_marks,
    read_quantity,
    unit_size,
)
from app.formats.options import ImportOptions

Record = TypeVar("Record")
Value = TypeVar("Value")

_DEFAULT_UNITS = {"length": "metres", "speed": "km/h", "time": "seconds"}


@dataclass
class Item:
    """A field or harvester as one record gives it, before its id is made unique and it is validated."""

    place: str
    """Where the file has it, for messages: "line 7"."""
    values: dict[str, Any] = field(default_factory=dict)
    """By the request's keys and in its units. None stands for no value."""
    location: dict[str, float] | None = None
    """`lat` and `lon` in WGS84, or `x` and `y`."""
    geometry: BaseGeometry | None = None
    """A Polygon or MultiPolygon in WGS84, longitude first."""
    metadata: dict[str, Any] = field(default_factory=dict)


@dataclass
class Table(ABC, Generic[Record]):
    """A value that cannot be read goes to `report` and comes back as None, so that all errors are found."""

    kind: ItemKind[Any]
    options: ImportOptions
    report: Report
    records: list[Record]
    columns: dict[str, Column]
    """By the name of their key."""
    header_place: str | None = None
    default_decimal_mark: str | None = None
    _notations: dict[Column, Notation] = field(default_factory=dict)

    @abstractmethod
    def item(self, record: Record) -> Item | None:
        """None for a record that is left out with a warning."""

    @abstractmethod
    def place(self, record: Record) -> str:
        """Where the file has the record, for messages."""

    @abstractmethod
    def cell_in(self, record: Record, column: Column) -> Cell:
        """The record's cell in that column."""

    def column_for(self, record: Record, key: str) -> Column | None:
        return self.columns.get(key)

    def has(self, *keys: str) -> bool:
        return all(key in self.columns for key in keys)

    def title(self, key: str) -> str:
        return quoted(self.columns[key].title)

    def cell(self, record: Record, key: str) -> Cell:
        column = self.column_for(record, key)
        return self.cell_in(record, column) if column else EMPTY

    def cells(self, key: str) -> list[Cell]:
        """The key's cells that hold a value."""
        return [cell for record in self.records if not (cell := self.cell(record, key)).is_blank]

    def unassign(self, *keys: str) -> None:
        """Leaves the columns of these keys to `metadata`. Call it before the first `item`."""
        for key in keys:
            self.columns.pop(key, None)

    def refuse(self, record: Record, cause: str) -> None:
        self.report.refuse(UnreadableFile(cause, place=self.place(record)))

    def refuse_header(self, cause: str, parameter: Parameter) -> None:
        self.report.refuse(UnreadableFile(cause, place=self.header_place, parameter=parameter))

    def values(self, record: Record, keys: Iterable[str]) -> dict[str, Any]:
        return {key: self.value(record, key) for key in keys if key in self.columns}

    def value(self, record: Record, key: str) -> Any:
        """The record's value for a key, parsed as the registry says."""
        return self.read(record, key, self._parse)

    def read(self, record: Record, key: str, parse: Callable[[Cell, Column], Value]) -> Value | None:
        column = self.column_for(record, key)
        cell = self.cell_in(record, column) if column else EMPTY
        if column is None or not cell.text or (cell.is_blank and key not in ("id", "name")):
            return None
        try:
            self.check_cell(cell)
            return parse(cell, column)
        except CellError as error:
            self.refuse(record, f"{quoted(cell.text)} in column {quoted(column.title)} {error}.")
            return None

    def check_cell(self, cell: Cell) -> None:
        """Raises `CellError` for a cell that no key can use."""

    def _parse(self, cell: Cell, column: Column) -> object:
        if (notation := self._notations.get(column)) is None:
            notation = self._notations[column] = self._find_notation(column)
        if parse := column.match.key.parse:
            return parse(cell, notation)
        value, has_unit = read_quantity(cell, notation)
        if value and not has_unit:
            self._report_missing_unit(column)
        return value

    def _find_notation(self, column: Column) -> Notation:
        key, unit = column.match.key, column.match.unit
        if key.dimension == "area" and (asked := unit_size(self.options.area_unit or "", "area")):
            if unit and abs(unit / asked - 1) > 1e-6:
                detail = f"Column {quoted(column.title)} names its own unit, so `area_unit` was not used."
                self.report.warn("area_unit_unused", detail)
            unit = unit or asked
        marks = cache(lambda: decimal_marks(self.cells(key.name)) or self._decimal_marks)
        day_first = self._day_first if key.is_date else None
        return Notation(key.dimension or "ratio", unit, key.usual_range, marks, day_first)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those of the whole table. Degrees count last, because they are often pasted in from a map."""
        measured = [key for key in self.columns if self.kind.keys[key].dimension not in (None, "angle")]
        for keys in (measured, ["lat", "lon"]):
            if marks := decimal_marks(cell for key in keys for cell in self.cells(key)):
                return marks
        return set(self.default_decimal_mark or "")

    @cached_property
    def _day_first(self) -> bool | None:
        dates = (key for key in self.columns if self.kind.keys[key].is_date)
        return day_comes_first(cell.text for key in dates for cell in self.cells(key))

    def _report_missing_unit(self, column: Column) -> None:
        key, title = column.match.key, quoted(column.title)
        if key.dimension is None or key.dimension == "ratio" or key.name in ("x", "y"):
            return
        units = UNIT_EXAMPLES[key.dimension]
        example = f"columns={key.name}:{column.title} ({units.split()[-1]})"
        cause = f"column {title} names no clear unit."
        if key.dimension == "area":
            self.refuse_header(f"{cause} Give `area_unit`: ha, a, m2, km2, acre, mu.", "area_unit")
        elif key.needs_unit or column.match.remark:
            fix = f"Add {units} to its name, in the file or with `columns`, as in {example}."
            self.refuse_header(f"{cause} {fix}", "columns")
        else:
            self.report.warn(
                "unit_assumed",
                f"Column {title} names no unit, and was read as {_DEFAULT_UNITS[key.dimension]}. "
                f"For another, add it to the name, as in {example}.",
            )
