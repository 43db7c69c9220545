"""Writes a plan's stops, its routes and its left-out fields as an Excel workbook."""

import io
import re
from datetime import datetime
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter
from rich.cells import cell_len

from app.formats.exporters.csv import looks_like_formula
from app.formats.exporters.plan_tables import TEXT_COLUMNS, PlanTables, Table, Value

_DATE_FORMAT = "yyyy-mm-dd hh:mm"
_FORMATS_BY_UNIT = {"at": _DATE_FORMAT, "s": "#,##0", "m": "#,##0", "ha": "#,##0.00#", "share": "0.0%"}
# Before this day Excel has no dates, or counts a 29 February 1900, which did not exist.
_FIRST_DATE = datetime(1900, 3, 1)
_WIDEST_COLUMN = 60
_TEXT_ALIGNMENT = Alignment(horizontal="left", indent=1)
_FIXED_TIMESTAMP = datetime(1980, 1, 1)
# What XML cannot carry, and an underscore that would be read as the start of such an escape.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_xlsx(tables: PlanTables) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "harvest-scheduler"
    book.properties.created = book.properties.modified = _FIXED_TIMESTAMP
    _write_sheet(book.create_sheet("Stops"), tables.stops())
    _write_sheet(book.create_sheet("Harvesters"), tables.routes())
    _write_sheet(book.create_sheet("Left out"), tables.left_out())
    return _save(book)


def _write_sheet(sheet: Any, table: Table) -> None:
    for index, name in enumerate(table.columns):
        width = _column_width(name, [row[index] for row in table.rows])
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.append([_heading(sheet, name) for name in table.columns])
    columns = [_Column(sheet, name) for name in table.columns]
    for row in table.rows:
        sheet.append([column.cell(value) for column, value in zip(columns, row, strict=True)])


def _column_width(name: str, values: list[Value]) -> int:
    texts = (f"{value:,.6g}" if isinstance(value, float) else str(value or "") for value in values)
    widest = len(_DATE_FORMAT) if name.endswith("_at") else max(map(cell_len, texts), default=0)
    # A number that does not fit is shown as ####, and the filter's button covers the heading's end.
    least = 13 if any(isinstance(value, float) for value in values) else 0
    return min(max(widest + 3, len(name) + 5, least), _WIDEST_COLUMN)


def _heading(sheet: Any, name: str) -> Cell:
    cell = WriteOnlyCell(sheet, name)
    cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="FFE2EFDA")
    cell.alignment = _TEXT_ALIGNMENT if name in TEXT_COLUMNS else Alignment(horizontal="right", indent=2)
    return cell


class _Column:
    """One column's styled cells. A row is written as it is appended, so every row can reuse them."""

    def __init__(self, sheet: Any, name: str) -> None:
        self._holds_times = name.endswith("_at")
        self._number, self._text, self._quoted = (WriteOnlyCell(sheet) for _ in range(3))
        self._number.number_format = _FORMATS_BY_UNIT.get(name.split("_")[-1], "General")
        self._text.number_format = self._quoted.number_format = "@"
        self._text.alignment = self._quoted.alignment = _TEXT_ALIGNMENT
        self._quoted.quotePrefix = True

    def cell(self, value: Value) -> Cell:
        if not isinstance(value, str):
            self._number.value = value
            return self._number
        if self._holds_times and (local := datetime.fromisoformat(value).replace(tzinfo=None)) >= _FIRST_DATE:
            self._number.value = local
            return self._number
        cell = self._quoted if looks_like_formula(value) else self._text
        cell.value = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        # Else openpyxl takes "=1+1" for a formula and "#N/A" for an error.
        cell.data_type = "s"
        return cell


def _save(book: Workbook) -> bytes:
    """Saves without timestamps, which `Workbook.save` would put on the document and on each of its parts."""
    stamped, packed = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, ZipFile(stamped, "w")).save()
    with ZipFile(stamped) as parts, ZipFile(packed, "w") as archive:
        for name in parts.namelist():
            archive.writestr(ZipInfo(name), parts.read(name), ZIP_DEFLATED)
    return packed.getvalue()
