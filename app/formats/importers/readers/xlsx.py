"""Reads the sheets of an XLSX workbook as Excel shows them."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any

from app.formats.importers.records import MAX_CELLS, MAX_COLUMNS, Row, Sheet, check_table_size
from app.formats.importers.report import UnreadableTable
from app.formats.importers.values.cells import Cell, normalize_text

_SAVE_AS_XLSX = "Open it, and save it as XLSX or CSV"
_OLE_MARK = b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


def looks_like_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLE_MARK))


def read_xlsx(data: bytes) -> list[Sheet]:
    if data.startswith(_OLE_MARK):
        raise UnreadableTable(f"this is an old .xls workbook, or one with a password. {_SAVE_AS_XLSX}")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            # openpyxl warns of every style and extension that it does not keep.
            warnings.filterwarnings("ignore", module="openpyxl")
            if "content.xml" in archive.namelist():
                raise UnreadableTable(f"this is an OpenDocument (.ods) file. {_SAVE_AS_XLSX}")
            return _read_sheets(data, archive)
    except UnreadableTable:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        raise UnreadableTable(f"the file is not an XLSX workbook, or is damaged. {_SAVE_AS_XLSX}") from error


def _read_sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook

    def worksheets(*, results: bool) -> list[Any]:
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
        return list(book.worksheets)

    sheets = []
    cells = 0
    for values, formulas in zip(worksheets(results=True), worksheets(results=False), strict=True):
        # The streaming reader tells neither whether a sheet has formulas nor which cells are merged.
        source = archive.read(values._worksheet_path)
        rows = _read_rows(values, formulas if _FORMULA.search(source) else None)
        _fill_merged_cells(rows, source)
        cells += sum(len(row.cells) for row in rows)
        check_table_size(0, 0, cells)
        sheets.append(Sheet(rows, name=values.title, is_hidden=values.sheet_state != "visible"))
    return sheets


def _read_rows(values: Any, formulas: Any | None) -> list[Row]:
    # Some programs declare a sheet smaller than it is, which would cut rows off.
    values.reset_dimensions()
    if formulas is not None:
        formulas.reset_dimensions()
    written = repeat(()) if formulas is None else formulas.iter_rows(values_only=True)
    rows: list[Row] = []
    seen = 0
    for line, (stored, sources) in enumerate(zip(values.iter_rows(), written, strict=False), start=1):
        if line > _LAST_ROW:
            raise ValueError("a row lies beyond the end of a sheet")
        cells = [_read_cell(cell) for cell in stored[:MAX_COLUMNS]]
        for column, source in enumerate(sources[:MAX_COLUMNS]):
            # A formula whose result is empty text has the type "str".
            if source is not None and stored[column].value is None and stored[column].data_type == "n":
                cells[column] = Cell(str(getattr(source, "text", source)), is_uncalculated=True)
        seen += len(cells)
        while cells and not cells[-1].text:
            cells.pop()
        if cells:
            rows.append(Row(line, cells))
        is_too_wide = any(cell.value is not None for cell in stored[MAX_COLUMNS:])
        check_table_size(len(rows), len(stored) if is_too_wide else 0, seen // 4)
    return rows


def _read_cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return Cell()
    if isinstance(value, bool):
        return Cell(str(value).upper())
    if isinstance(value, int | float):
        return _read_number(value, cell.number_format or "")
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format.lower():
        value = value.date()
    if isinstance(value, date | time):
        return Cell(value.isoformat())
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return Cell(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}")
    return Cell(normalize_text(str(value).replace("_x000D_", "")))


def _read_number(value: float, number_format: str) -> Cell:
    """Keeps what the format adds to the meaning: leading zeros, a percent sign, or a unit as in 0.0 "ha"."""
    positive_format = number_format.split(";")[0]
    digits = _LITERAL.sub("", positive_format)
    if "%" in digits:
        return Cell(f"{value * 100:.15g}%", value * 100)
    text = str(int(value)) if value == int(value) and abs(value) < 1e18 else f"{value:.15g}"
    if re.fullmatch("0+", digits) and text.isdigit():
        text = text.zfill(len(digits))
    if around := re.fullmatch(r'((?:"[^"]*"|\\.)*)[#0.,]+ ?((?:"[^"]*"|\\.| )*)', positive_format):
        prefix, suffix = (_LITERAL.sub(r"\1\2", part) for part in around.groups())
        text = normalize_text(prefix + text + suffix)
    return Cell(text, float(value))


def _fill_merged_cells(rows: list[Row], source: bytes) -> None:
    """Copies the value of a vertically merged cell into each of its rows."""
    from openpyxl.utils import column_index_from_string

    lines = [row.line for row in rows]
    filled = 0
    for letters, top, bottom in _MERGED_RANGE.findall(source):
        column = column_index_from_string(letters.decode()) - 1
        covered = rows[bisect_left(lines, int(top)) : bisect_right(lines, int(bottom))]
        if not covered or covered[0].line != int(top) or not covered[0].at(column).text:
            continue
        for row in covered[1:]:
            missing = max(column + 1 - len(row.cells), 0)
            row.cells.extend([Cell()] * missing)
            row.cells[column] = covered[0].cells[column]
            filled += missing + 1
        if filled > MAX_CELLS:
            check_table_size(0, 0, filled)
