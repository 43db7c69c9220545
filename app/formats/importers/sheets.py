"""Turns the sheets of a CSV or XLSX file into tables: picks the sheets, and makes an item of each row."""

import re
from collections.abc import Iterator

from app.formats.importers.column_names import Column, NameMatcher
from app.formats.importers.positions import PositionReader
from app.formats.importers.records import Row, Sheet, check_table_size
from app.formats.importers.report import Report, UnreadableFile, WarningCode, listed, quoted
from app.formats.importers.sheet_layout import Header, RowRole, classify_rows, find_header
from app.formats.importers.table import Item, Table
from app.formats.importers.values.cells import Cell, CellError
from app.formats.options import ImportOptions
from app.schemas.errors import InvalidInput

_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|NV)")
_SKIPPED: dict[RowRole, tuple[WarningCode, str]] = {
    "total": ("total_row_skipped", "Skipped as a total"),
    "note": ("note_skipped", "Skipped as a note"),
    "above": ("row_above_header", "Skipped because it stands above the header"),
}


def sheet_tables(
    sheets: list[Sheet], matcher: NameMatcher, options: ImportOptions, report: Report
) -> Iterator["SheetTable"]:
    """A table for each visible sheet that has the needed columns, or else for each hidden one."""
    headed = [(sheet, find_header(matcher, sheet.rows)) for sheet in sheets]
    complete = [pair for pair in headed if not any(_missing_columns(*pair, matcher))]
    chosen = [pair for pair in complete if not pair[0].is_hidden] or complete
    if not chosen:
        missing = _missing_columns(*max(headed, key=lambda pair: pair[1].score), matcher)
        raise InvalidInput(error for refusal in missing for error in refusal.errors)
    check_table_size(sum(len(sheet.rows) for sheet, _ in chosen), 0, 0)
    names = [sheet.name for sheet, _ in chosen]
    if len(names) > 1:
        report.warn("sheets_joined", f"The rows of these sheets were joined: {listed(map(quoted, names))}.")
    for sheet in sheets:
        if sheet.name not in names:
            reason = "is hidden" if sheet.is_hidden else "lacks the needed columns"
            report.warn("sheet_skipped", f"Sheet {quoted(sheet.name)} was skipped, as it {reason}.")
    return (SheetTable(sheet, header, matcher, options, report) for sheet, header in chosen)


class SheetTable(Table[Row]):
    def __init__(
        self, sheet: Sheet, header: Header, matcher: NameMatcher, options: ImportOptions, report: Report
    ) -> None:
        rows = _data_rows(sheet, header, matcher, report)
        mark = "." if sheet.delimiter == "," else None
        super().__init__(
            matcher.kind, options, report, rows, header.columns, sheet.place(header.rows[0]), mark
        )
        self._sheet, self._titles = sheet, header.titles
        for first, second in header.ties:
            self._report_tie(first, second)
        self._positions = PositionReader(self, header.titles) if self.kind.has_position else None
        self._unassign_other_meanings()
        self._value_keys = [key.name for key in self.kind.value_keys]
        self._assigned = {column.position for column in self.columns.values()}
        names: dict[str, int] = {}
        for position, title in enumerate(header.titles):
            if title and position not in self._assigned:
                names[f"{title} (column {position + 1})" if title in names else title] = position
        self._metadata_names = {position: name for name, position in names.items()}

    def place(self, record: Row) -> str:
        return self._sheet.place(record)

    def cell_in(self, record: Row, column: Column) -> Cell:
        return record.at(column.position)

    def check_cell(self, cell: Cell) -> None:
        if cell.is_uncalculated:
            raise CellError("is a formula with no saved result. Open the workbook and save it again")
        if _SPREADSHEET_ERROR.fullmatch(cell.text):
            raise CellError("is a formula's error. Mend the formula, or type the value")

    def item(self, record: Row) -> Item:
        item = Item(self.place(record), metadata=self._metadata(record))
        if self._positions:
            self._positions.locate(record, item)
        item.values = self.values(record, self._value_keys)
        for key in self.kind.value_keys:
            if key.required and self.cell(record, key.name).is_blank:
                self.refuse(
                    record, f"{key.required} is missing. Fill in {self.title(key.name)}, or delete the row."
                )
        if self.kind.sizes:
            self._check_size(record, item)
        return item

    def _metadata(self, row: Row) -> dict[str, str]:
        delimiter = self._sheet.delimiter
        if delimiter and any(cell.text for cell in row.cells[len(self._titles) :]):
            self.refuse(
                row,
                f"there are {len(row.cells)} cells under {len(self._titles)} column names. Put quotes "
                f"around values that hold {delimiter!r}, or name the other columns.",
            )
        return {
            self._metadata_names.get(position, f"column {position + 1}"): cell.text
            for position, cell in enumerate(row.cells)
            if cell.text and position not in self._assigned
        }

    def _report_tie(self, first: Column, second: Column) -> None:
        if all(row.at(second.position).text in ("", row.at(first.position).text) for row in self.records):
            return
        key = first.match.key
        both = f"{quoted(first.title)} and {quoted(second.title)} could both be {key.name}"
        fix = f"Rename one, or choose with `columns`, as in columns={key.name}:{second.title}."
        # Two labels, or one size in two units, can differ without a contradiction.
        if key.dimension is None or first.match.unit != second.match.unit:
            self.report.warn("column_chosen", f"Columns {both}, and the first was taken. {fix}")
        else:
            self.refuse_header(f"columns {both}. {fix}", "columns")

    def _unassign_other_meanings(self) -> None:
        """A length is no size without a width, and a column "Ready" may hold yes and no."""
        self.unassign(*(key for keys in self.kind.sizes if not self.has(*keys) for key in keys))
        for key in self.kind.entries:
            cells = self.cells(key.name) if key.expects and key.name not in self.options.columns else []
            if cells and not any(re.search(r"\d", cell.text) for cell in cells):
                kept = f"Column {self.title(key.name)} was kept as metadata."
                self.report.warn("column_not_used", f"{kept} To count as {key.name}, it needs {key.expects}.")
                self.unassign(key.name)

    def _check_size(self, row: Row, item: Item) -> None:
        given = {key for keys in self.kind.sizes for key in keys if not self.cell(row, key).is_blank}
        if item.geometry is None and item.location is not None:
            given.discard("boundary")
        if len(given & {"length_m", "width_m"}) == 1:
            sides = f"{self.title('length_m')} and {self.title('width_m')}"
            self.refuse(row, f"only one of {sides} is given. Fill in both, or neither.")
        elif not given:
            present = (keys for keys in self.kind.sizes if self.has(*keys) and "boundary" not in keys)
            titles = " or ".join(" and ".join(map(self.title, keys)) for keys in present)
            self.refuse(row, f"the field has no size. Fill in {titles or 'an area'}, or delete the row.")


def _missing_columns(sheet: Sheet, header: Header, matcher: NameMatcher) -> Iterator[UnreadableFile]:
    row = header.rows[0] if header.rows else max(sheet.rows[:10], key=lambda row: len(row.texts))
    present = f"The columns are {listed(map(quoted, filter(None, header.titles or row.texts)), 20)}."
    causes = [
        f"`columns` gives {quoted(name)} for {key}, but no column has that name. {present}"
        for key, name in matcher.chosen.items()
        if key not in header.columns
    ]
    for name, key_sets in matcher.kind.requirements.items():
        if not any(all(key in header.columns for key in key_set) for key_set in key_sets):
            keys = ", or ".join(" and ".join(key_set) for key_set in key_sets)
            causes.append(
                f"no column gives {name} ({keys}). {present} Add or rename one in a header row, or name it "
                f"with `columns`, as in columns={key_sets[0][0]}:YOUR COLUMN."
            )
    return (UnreadableFile(cause, place=sheet.place(row), parameter="columns") for cause in causes)


def _data_rows(sheet: Sheet, header: Header, matcher: NameMatcher, report: Report) -> list[Row]:
    by_role: dict[RowRole, list[Row]] = {}
    for row, role in classify_rows(sheet, header, matcher.kind):
        by_role.setdefault(role, []).append(row)
    rows = by_role.pop("data", [])
    for role, skipped in by_role.items():
        code, reason = _SKIPPED[role]
        places = (f"{sheet.place(row)} ({quoted(' '.join(row.texts))})" for row in skipped)
        report.warn(code, f"{reason}: {listed(places, 50)}.")
    return rows
