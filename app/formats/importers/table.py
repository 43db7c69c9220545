"""Records whose columns are matched to keys. Parses their values in one way for sheets and map layers."""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter, ValidationError
from shapely.geometry.base import BaseGeometry

from app.formats.importers.column_names import Column
from app.formats.importers.coordinates import area_ha
from app.formats.importers.registry import ItemKind
from app.formats.importers.report import Parameter, Report, UnreadableFile, quoted
from app.formats.importers.values.cells import EMPTY, Cell, CellError
from app.formats.importers.values.dates import EXCEL_EPOCH, named_order, proven_order
from app.formats.importers.values.parsers import first_is_highest
from app.formats.importers.values.quantities import Notation, decimal_marks, read_number, read_quantity
from app.formats.importers.values.units import ACRE_HA, UNIT_EXAMPLES, is_imperial, unit_size
from app.formats.importers.vocabulary import mentions
from app.formats.options import ImportOptions
from app.schemas.imports import DateOrder

Record = TypeVar("Record")
Value = TypeVar("Value")

SAMPLE_VALUES = 50
_DEFAULT_UNITS = {"length": "metres", "speed": "km/h", "time": "seconds"}
_ENGLISH_SIZE = re.compile(r"\b(?:size|area|extent)\b", re.IGNORECASE)
# A harvester's "efficiency" in this range is its work rate, in hectares, acres or mu an hour.
_WORK_RATES = (1, 30)


@dataclass(eq=False)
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
    layer: str | None = None
    """For a map's feature, the name of its layer."""
    is_declared_field: bool = False
    """Its file says that it is no part of another field, so it stays even if it overlaps one."""
    is_split_off: bool = False
    """For the second and later fields that one boundary gave."""
    has_open_end: bool = False
    """For a harvester that stays at its last field."""

    @cached_property
    def boundary_ha(self) -> float:
        return 0 if self.geometry is None else area_ha(self.geometry)

    @property
    def label(self) -> str:
        """Its place, and its name or id if it has one."""
        name = self.values.get("name") or self.values.get("id")
        return f"{self.place} ({quoted(name)})" if name else self.place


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
    epoch: datetime = EXCEL_EPOCH
    _notations: dict[Column, Notation] = field(default_factory=dict)
    _questions: dict[Column, UnreadableFile] = field(default_factory=dict)

    @abstractmethod
    def item(self, record: Record) -> Item | None:
        """None for a record that is left out with a warning."""

    @abstractmethod
    def place(self, record: Record) -> str:
        """Where the file has the record, for messages."""

    @abstractmethod
    def cell_in(self, record: Record, column: Column) -> Cell:
        """The record's cell in that column."""

    @abstractmethod
    def unused_columns(self) -> dict[str, list[str]]:
        """The first values of each column that goes only to `metadata`, by its title."""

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

    def unassign_incomplete_sizes(self) -> None:
        """A length is no size without a width."""
        self.unassign(*(key for keys in self.kind.sizes if not self.has(*keys) for key in keys))

    def leave_unused(self, key: str, reason: str) -> None:
        kept = f"Column {self.title(key)} was kept as metadata, and not used as {key}."
        self.report.warn("column_not_used", f"{kept} {reason}")
        self.unassign(key)

    def review_titles(self, keys: Iterable[str]) -> None:
        """Asks about or warns of what is not understood in the titles of these keys' columns."""
        for name in [name for name in keys if name in self.columns and self.cells(name)]:
            match, title = self.columns[name].match, self.title(name)
            key, remark, is_chosen = match.key, match.remark, name in self.options.columns
            if remark and key.reads_remark and key.reads_remark(remark) is not None:
                continue
            if name == "priority" and remark and not is_chosen:
                self._ask_for_scale()
            elif key.dimension == "ratio" and not is_chosen and (doubt := self._doubt_about_ratio(name)):
                self.leave_unused(name, f"{doubt} If it is {name} after all, name it with `columns`.")
            elif match.is_guess:
                detail = f"Column {title} was taken as {name}, though {quoted(remark)} is not understood."
                self.report.warn("column_guessed", f"{detail} Name another with `columns`.")
            elif remark:
                detail = f"Column {title} was read as {name}, and {quoted(remark)} in its name was ignored."
                self.report.warn("remark_ignored", f"{detail} Check that it does not change the values.")

    def unassign_if_unreadable(self, name: str) -> None:
        """For a column whose name may have another meaning: a value that does not fit only gets a warning."""
        trial = copy(self)
        trial.report = Report()
        adapter = TypeAdapter[object](self.kind.model.model_fields[name].rebuild_annotation())
        for record in self.records:
            try:
                if (value := trial.value(record, name)) is not None and (name, value) != ("share_done", 1):
                    adapter.validate_python(value)
            except ValidationError as error:
                trial.refuse(record, f"{quoted(value)}: {error.errors()[0]['msg']}.")
            for cause in trial.report.errors.values():
                if cause.pointer != "#/date_order":
                    return self.leave_unused(name, cause.detail)
        return None

    def refuse(self, record: Record, cause: str) -> None:
        self.report.refuse(UnreadableFile(cause, place=self.place(record)))

    def refuse_header(self, cause: str, parameter: Parameter | None) -> None:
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
            cause = f"{quoted(cell.text)} in column {quoted(column.title)} {error}."
            refusal = UnreadableFile(cause, place=self.place(record), parameter=error.parameter)
            # One answer settles the whole column, so it is asked once.
            self.report.refuse(self._questions.setdefault(column, refusal) if error.parameter else refusal)
            return None

    def check_cell(self, cell: Cell) -> None:
        """Raises `CellError` for a cell that no key can use."""

    def _parse(self, cell: Cell, column: Column) -> object:
        if (notation := self._notations.get(column)) is None:
            notation = self._notations[column] = self._find_notation(column)
        key = column.match.key
        if key.name == "priority":
            self._report_assumed_scale(column, notation)
        if key.parse:
            return key.parse(cell, notation)
        if key.name == "harvest_time_s" and cell.text.startswith("{"):
            return _json_object(cell)
        value, has_unit = read_quantity(cell, notation)
        if value and not has_unit:
            self._report_missing_unit(column, value)
        return value

    def _find_notation(self, column: Column) -> Notation:
        key, unit = column.match.key, column.match.unit
        if key.dimension == "area" and (asked := unit_size(self.options.area_unit or "", "area")):
            if unit and abs(unit / asked - 1) > 1e-6:
                detail = f"Column {quoted(column.title)} names its own unit, so `area_unit` was not used."
                self.report.warn("area_unit_unused", detail)
            unit = unit or asked
        notation = Notation(
            key.dimension or "ratio",
            unit,
            key.usual_range,
            partial(self.cells, key.name),
            lambda: self._decimal_marks,
            is_english=_ENGLISH_SIZE.search(column.title) is not None,
            epoch=self.epoch,
        )
        if key.is_date:
            notation.date_order = self._date_order(column)
        if key.name == "priority" and self._is_ranking(column):
            notation.last_rank = max([notation.largest, *map(int, re.findall(r"\d+", column.match.remark))])
        return notation

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Those of the whole table. Degrees count last, because they are often pasted in from a map."""
        measured = [key for key in self.columns if self.kind.keys[key].dimension not in (None, "angle")]
        for keys in (measured, ["lat", "lon"]):
            if marks := decimal_marks(cell for key in keys for cell in self.cells(key)):
                return marks
        return set(self.default_decimal_mark or "")

    @cached_property
    def _is_imperial(self) -> bool:
        return any(is_imperial(one.match.unit, one.match.key.dimension) for one in self.columns.values())

    def _date_order(self, column: Column) -> DateOrder | None:
        """The user's, or else the title's, or else the one that the column's or the table's dates prove."""
        # Americans put the month first even between dots.
        has_acres = any(one.match.unit == ACRE_HA for one in self.columns.values())
        own = [cell.text for cell in self.cells(column.match.key.name)]
        every = [cell.text for key in self.columns if self.kind.keys[key].is_date for cell in self.cells(key)]
        return (
            self.options.date_order
            or named_order(column.match.remark)
            or proven_order(own, dots_mean_day_first=False)
            or proven_order(every, dots_mean_day_first=not has_acres)
        )

    def _is_ranking(self, column: Column) -> bool:
        named = first_is_highest(column.match.remark)
        return mentions(column.title, "RANK") if named is None else named

    def _ask_for_scale(self) -> None:
        column = self.columns["priority"]
        self.refuse_header(
            f"column {quoted(column.title)} does not show whether 1 is the most urgent or the least. Add "
            f"(1 = highest) or (1 = lowest) with `columns`, as in columns=priority:{column.title} "
            "(1 = highest).",
            "columns",
        )

    def _report_assumed_scale(self, column: Column, notation: Notation) -> None:
        is_stated = first_is_highest(column.match.remark) is not None or column.title == "priority"
        if not is_stated and notation.largest > notation.smallest:
            first, other = ("highest", "lowest") if notation.last_rank else ("lowest", "highest")
            self.report.warn(
                "priority_assumed",
                f"Column {quoted(column.title)} was read with 1 as the {first} priority. For the other "
                f"order, give columns=priority:{column.title} (1 = {other}).",
            )

    def _doubt_about_ratio(self, name: str) -> str | None:
        column = self.columns[name]
        numbers = [number for cell in self.cells(name) if (number := read_number(cell))]
        units = (number.unit for number in numbers if number.unit and not unit_size(number.unit, "ratio"))
        what = "a work rate or the like" if name == "field_efficiency" else "something else"
        if remark := (column.match.remark if not column.match.unit else "") or next(units, ""):
            return f"In {quoted(remark)} it is {what}, and no share."
        if name == "share_done" and column.title != name and not column.match.unit:
            is_large = any(not one.unit and min(one.readings.values()) > 1 for one in numbers)
            return "Its numbers may be areas or tonnes, as it names no %." if is_large else None
        low, high = _WORK_RATES
        are_rates = [not one.unit and low < min(one.readings.values()) < high for one in numbers]
        if name == "field_efficiency" and column.title != name and not column.match.unit and any(are_rates):
            return f"Its numbers look like {what}, and not like a share."
        return None

    def _report_missing_unit(self, column: Column, value: float) -> None:
        key, title = column.match.key, quoted(column.title)
        if key.dimension is None or key.dimension == "ratio" or key.is_position:
            return
        units = UNIT_EXAMPLES[key.dimension]
        example = f"columns={key.name}:{column.title} ({units.split()[-1]})"
        cause = f"column {title} names no clear unit."
        is_likely = key.likely_range is None or key.likely_range[0] <= value <= key.likely_range[1]
        if key.dimension == "area":
            if column.match.remark:
                cause += f" For a local one, add its size, as in columns=area_ha:{column.title} (0.25 ha)."
            self.refuse_header(f"{cause} Give `area_unit`: ha, a, m2, km2, acre, mu.", "area_unit")
        elif (
            key.needs_unit
            or column.match.remark
            or not is_likely
            or (self._is_imperial and key.dimension != "time")
        ):
            fix = f"Add {units} to its name, in the file or with `columns`, as in {example}."
            self.refuse_header(f"{cause} {fix}", "columns")
        else:
            self.report.warn(
                "unit_assumed",
                f"Column {title} names no unit, and was read as {_DEFAULT_UNITS[key.dimension]}. "
                f"For another, add it to the name, as in {example}.",
            )


def _json_object(cell: Cell) -> object:
    try:
        return json.loads(cell.text)
    except (ValueError, RecursionError):
        raise CellError('is not a time for each harvester. Write it as {"a": 600, "b": 900}') from None
