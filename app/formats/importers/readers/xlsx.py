"""Reads the sheets of an XLSX workbook as Excel shows them."""

import io
import re
import warnings
import zipfile
from itertools import repeat
from typing import Any

from app.formats.importers.readers.spreadsheet import fill_merged_cells, read_cell, refusing_damage
from app.formats.importers.records import MAX_COLUMNS, Row, Sheet, check_table_size
from app.formats.importers.values.cells import Cell

_LAST_ROW = 1_048_576
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^>]*\shidden=["'](?:1|true))[^>]*?\sr=["'](\d{1,7})""")


def read_xlsx(data: bytes) -> list[Sheet]:
    """Calamine tells neither number formats nor formulas that lack a result, so this uses openpyxl."""
    with refusing_damage("an XLSX"), zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
        # openpyxl warns of every style and extension that it does not keep.
        warnings.filterwarnings("ignore", module="openpyxl")
        return _read_sheets(data, archive)


def _read_sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook
    from openpyxl.worksheet.cell_range import CellRange

    def worksheets(*, results: bool) -> list[Any]:
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
        return list(book.worksheets)

    sheets = []
    cells = 0
    for values, formulas in zip(worksheets(results=True), worksheets(results=False), strict=True):
        # The streaming reader tells neither whether a sheet has formulas nor which cells are merged.
        source = archive.read(values._worksheet_path)
        rows = _read_rows(values, formulas if _FORMULA.search(source) else None)
        ranges = (CellRange(found.decode()) for found in _MERGED_RANGE.findall(source))
        fill_merged_cells(rows, ((r.min_row, r.min_col - 1, r.max_row, r.max_col - 1) for r in ranges))
        cells += sum(len(row.cells) for row in rows)
        check_table_size(0, 0, cells)
        is_hidden, hidden_lines = values.sheet_state != "visible", map(int, _HIDDEN_ROW.findall(source))
        sheets.append(
            Sheet(rows, values.title, None, is_hidden, frozenset(hidden_lines), values.parent.epoch)
        )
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
        cells = [read_cell(cell.value, cell.number_format or "") for cell in stored[:MAX_COLUMNS]]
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
