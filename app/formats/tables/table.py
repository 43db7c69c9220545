"""One sheet with its header: reads cells by their key, and collects what is wrong with them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from app.formats.errors import Parameter, UnreadableFile, listed, quoted
from app.formats.options import HECTARES_PER_UNIT, ImportOptions
from app.formats.records import Record
from app.formats.tables.cells import EMPTY, Cell, Row, Sheet, UnreadableError
from app.formats.tables.columns import Columns
from app.formats.tables.header import Header
from app.formats.tables.numbers import decimal_marks
from app.formats.tables.quantities import QuantityReader
from app.formats.tables.units import EXAMPLES
from app.schemas.errors import InvalidInput
from app.schemas.imports import FileWarning

Value = TypeVar("Value")

# Without a unit these could as well be acres or minutes. The others are rarely anything but metric.
_NEED_A_UNIT = ("area_ha", "setup_time_s", "harvest_time_s")
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|NV)")
_METRIC = {"length": "metres", "speed": "km/h", "time": "seconds"}


@dataclass
class Findings:
    """Each is kept once, however many rows give rise to it."""

    refusals: dict[str, InvalidInput] = field(default_factory=dict)
    warnings: dict[str, FileWarning] = field(default_factory=dict)
    faults: int = 0

    def refuse(self, refusal: InvalidInput) -> None:
        self.faults += 1
        self.refusals.setdefault(str(refusal), refusal)

    def warn(self, code: str, detail: str) -> None:
        if detail not in self.warnings:
            self.warnings[detail] = FileWarning(code=code, detail=detail)


@dataclass
class Table:
    sheet: Sheet
    header: Header
    rows: list[Row]
    kinds: Columns
    options: ImportOptions
    findings: Findings
    _readers: dict[str, QuantityReader] = field(default_factory=dict)

    def has(self, *keys: str) -> bool:
        return all(key in self.header.columns for key in keys)

    def title(self, key: str) -> str:
        return quoted(self.header.columns[key].title)

    def cell(self, row: Row, key: str) -> Cell:
        column = self.header.columns.get(key)
        return row.at(column.position) if column else EMPTY

    def cells(self, key: str) -> list[Cell]:
        """Those of the column that hold a value."""
        return [cell for row in self.rows if not (cell := self.cell(row, key)).is_blank]

    def refuse(self, row: Row, cause: str, parameter: Parameter | None = None) -> None:
        self.findings.refuse(UnreadableFile(cause, place=self.sheet.place(row), parameter=parameter))

    def refuse_header(self, cause: str, parameter: Parameter) -> None:
        self.refuse(self.header.rows[0], cause, parameter)

    def read(self, row: Row, key: str, reader: Callable[[Cell], Value]) -> Value | None:
        """None for a cell with no value, and for one that is refused."""
        cell = self.cell(row, key)
        if not cell.text or (cell.is_blank and key not in ("id", "name")):
            return None
        try:
            if cell.is_uncalculated:
                raise UnreadableError(
                    "is a formula with no saved result. Open the workbook and save it again"
                )
            if _SPREADSHEET_ERROR.fullmatch(cell.text):
                raise UnreadableError("is a formula's error. Mend the formula, or type the value")
            return reader(cell)
        except UnreadableError as error:
            self.refuse(row, f"{quoted(cell.text)} in column {self.title(key)} {error}.")
            return None

    def text(self, row: Row, key: str) -> str | None:
        return self.read(row, key, lambda cell: cell.text)

    def quantity(self, row: Row, key: str) -> float | None:
        quantity = self.read(row, key, lambda cell: self._reader(key).read(cell))
        if quantity is None:
            return None
        if quantity.has_unit or not quantity.value:
            return quantity.value
        if key == "field_efficiency" and quantity.value > 2:
            return quantity.value / 100
        self._report_missing_unit(key)
        return quantity.value

    def record(self, row: Row) -> Record:
        """With the row's id, its name, and the columns that no key claims."""
        if self.sheet.delimiter and any(cell.text for cell in row.cells[len(self.header.titles) :]):
            self.refuse(
                row,
                f"there are {len(row.cells)} cells under {len(self.header.titles)} column names. Put quotes "
                f"around values that hold {self.sheet.delimiter!r}, or name the other columns.",
            )
        metadata = {
            self._metadata_names.get(position, f"column {position + 1}"): cell.text
            for position, cell in enumerate(row.cells)
            if cell.text and position not in self._claimed
        }
        return Record(self.sheet.place(row), self.text(row, "id"), self.text(row, "name"), metadata=metadata)

    def release(self, *keys: str) -> None:
        """Leaves these columns to `metadata`. Call it before the first `record`."""
        for key in keys:
            self.header.columns.pop(key, None)

    @cached_property
    def _claimed(self) -> set[int]:
        return {column.position for column in self.header.columns.values()}

    @cached_property
    def _metadata_names(self) -> Mapping[int, str]:
        names: dict[str, int] = {}
        for position, title in enumerate(self.header.titles):
            if title and position not in self._claimed:
                names[f"{title} (column {position + 1})" if title in names else title] = position
        return {position: name for name, position in names.items()}

    @cached_property
    def _marks(self) -> set[str]:
        """Positions count last, because they are often pasted in from a map, with points."""
        measured = [key for key in self.header.columns if self.kinds[key].dimension not in (None, "angle")]
        for keys in (measured, ["lat", "lon"]):
            if marks := decimal_marks(cell for key in keys for cell in self.cells(key)):
                return marks
        return {"."} if self.sheet.delimiter == "," else set()

    def _reader(self, key: str) -> QuantityReader:
        if key not in self._readers:
            unit = self.header.columns[key].heading.unit
            if key == "area_ha" and self.options.area_unit:
                asked = HECTARES_PER_UNIT[self.options.area_unit]
                if unit and abs(unit / asked - 1) > 1e-6:
                    detail = f"Column {self.title(key)} names its own unit, so `area_unit` was not used."
                    self.findings.warn("area_unit_unused", detail)
                unit = unit or asked
            dimension = self.kinds[key].dimension or "ratio"
            self._readers[key] = QuantityReader(key, dimension, unit, self.cells(key), self._marks)
        return self._readers[key]

    def _report_missing_unit(self, key: str) -> None:
        dimension, column = self.kinds[key].dimension, self.header.columns[key]
        if dimension is None or dimension == "ratio" or key in ("x", "y"):
            return
        example = f"columns={key}:{column.title} ({EXAMPLES[dimension].split()[-1]})"
        cause = f"column {self.title(key)} names no clear unit."
        if key == "area_ha":
            self.refuse_header(f"{cause} Give `area_unit`: {listed(HECTARES_PER_UNIT)}.", "area_unit")
        elif key in _NEED_A_UNIT or column.heading.remark:
            self.refuse_header(
                f"{cause} Add {EXAMPLES[dimension]} to its name, in the "
                f"file or with `columns`, as in {example}.",
                "columns",
            )
        else:
            self.findings.warn(
                "unit_assumed",
                f"Column {self.title(key)} names no unit, and was read as {_METRIC[dimension]}. "
                f"For another, add it to the name, as in {example}.",
            )
