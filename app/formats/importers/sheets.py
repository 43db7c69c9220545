"""Turns a CSV file or the sheets of a workbook into tables: picks them, and makes an item of each row."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise, product

from app.formats.importers.column_names import Column, NameMatcher
from app.formats.importers.continuations import Continuation, find_continuations
from app.formats.importers.positions import PositionReader
from app.formats.importers.records import Row, Sheet, check_table_size, chosen_layers
from app.formats.importers.report import Report, UnreadableFile, WarningCode, listed, quoted
from app.formats.importers.sheet_layout import Header, RowRole, classify_rows, find_header
from app.formats.importers.table import SAMPLE_VALUES, Item, Table
from app.formats.importers.values.cells import Cell, CellError
from app.formats.importers.values.quantities import read_number
from app.formats.importers.vocabulary import means
from app.formats.options import ImportOptions
from app.schemas.errors import InvalidInput

_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|NV)")
_DITTO = re.compile(r"""["〃„”“]|''|,,|-+ ?(?:"|//|„) ?-+|dit+o|dto\.?|do\.|idem|同上""", re.IGNORECASE)
# A merged cell gives these once for all its rows, where it gives each row the same crop or date.
_SHARED_BY_ROWS = ("area_ha", "harvest_time_s", "length_m")
_SKIPPED: dict[RowRole, tuple[WarningCode, str]] = {
    "total": ("total_row_skipped", "Skipped as a total"),
    "note": ("note_skipped", "Skipped as a note"),
    "above": ("row_above_header", "Skipped because it stands above the header"),
}


def sheet_tables(
    sheets: list[Sheet], matcher: NameMatcher, options: ImportOptions, report: Report
) -> Iterator["SheetTable"]:
    """A table for each visible sheet that has the needed columns, or else for each hidden one."""
    if options.layer and sheets[0].name is not None:
        wanted = chosen_layers(options.layer, (sheet.name or "" for sheet in sheets))
        sheets = [replace(sheet, is_hidden=False) for sheet in sheets if sheet.name in wanted]
    headed = [(sheet, find_header(matcher, sheet.rows)) for sheet in sheets]
    complete = [pair for pair in headed if not any(_missing_columns(*pair, matcher))]
    chosen = [pair for pair in complete if not pair[0].is_hidden] or complete
    if not chosen:
        missing = _missing_columns(*max(headed, key=lambda pair: pair[1].score), matcher)
        raise InvalidInput(error for refusal in missing for error in refusal.errors)
    check_table_size(sum(len(sheet.rows) for sheet, _ in chosen), 0, 0)
    names = [sheet.name for sheet, _ in chosen]
    if len(names) > 1 and not options.layer:
        joined = f"The rows of these sheets were joined: {listed(map(quoted, names))}."
        report.warn("sheets_joined", f"{joined} To read fewer, name them with `layer`.")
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
        self._sheet, self._titles, self.epoch = sheet, header.titles, sheet.epoch
        self._continuations: dict[int, Continuation] = {}
        self._fill_dittos()
        self._continuations = find_continuations(self, header.titles, matcher)
        continuing = {position for one in self._continuations.values() for position in one.positions}
        for first, second in header.ties:
            if second.position not in continuing:
                self._report_tie(first, second, is_even=first.match.is_basic == second.match.is_basic)
        notes = self._notes(sheet, header)
        self._positions = [PositionReader(self, header.titles, notes, stop) for stop in self.kind.stops]
        if self.kind.has_position:
            self._positions.append(PositionReader(self, header.titles, notes))
        self._value_keys = [key.name for key in self.kind.value_keys]
        self._unassign_other_meanings()
        self.review_titles(self._value_keys)
        self._used = {column.position for column in self.columns.values()}
        self._used |= {
            n for lead, one in self._continuations.items() if lead in self._used for n in one.positions
        }
        self._warn_of_other_areas(matcher, {second.position for _, second in header.ties})
        self._not_in_metadata = {
            column.position
            for column in self.columns.values()
            if column.match.is_basic and not column.match.key.stays_in_metadata
        }
        names: dict[str, int] = {}
        for position, title in enumerate(header.titles):
            if title and position not in self._not_in_metadata:
                names[f"{title} (column {position + 1})" if title in names else title] = position
        self._metadata_names = {position: name for name, position in names.items()}

    def place(self, record: Row) -> str:
        return self._sheet.place(record)

    def cell_in(self, record: Row, column: Column) -> Cell:
        continuation = self._continuations.get(column.position)
        return continuation.join(record) if continuation else record.at(column.position)

    def unused_columns(self) -> dict[str, list[str]]:
        width = max((len(row.cells) for row in self.records), default=0)
        unused = {
            self._metadata_name(position): list(islice(self._texts(position), SAMPLE_VALUES))
            for position in range(width)
            if position not in self._used
        }
        return {title: values for title, values in unused.items() if values}

    def check_cell(self, cell: Cell) -> None:
        if cell.is_uncalculated:
            raise CellError("is a formula with no saved result. Open the workbook and save it again")
        if _SPREADSHEET_ERROR.fullmatch(cell.text):
            raise CellError("is a formula's error. Mend the formula, or type the value")

    def item(self, record: Row) -> Item:
        item = Item(self.place(record), metadata=self._metadata(record))
        item.values = self.values(record, self._value_keys)
        for reader in self._positions:
            reader.locate(record, item)
        self._share_merged_cells(record, item)
        if record.line in self._sheet.hidden_lines:
            self.report.warn("rows_hidden", "The row is hidden, and was read all the same.", item.place)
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
            self._metadata_name(position): cell.text
            for position, cell in enumerate(row.cells)
            if cell.text and position not in self._not_in_metadata
        }

    def _metadata_name(self, position: int) -> str:
        return self._metadata_names.get(position, f"column {position + 1}")

    def _texts(self, position: int) -> Iterator[str]:
        return (cell.text for row in self.records if not (cell := row.at(position)).is_blank)

    def _notes(self, sheet: Sheet, header: Header) -> list[str]:
        """The text around the table, and the values of a column such as "Datum" or "Zone"."""
        lines = {row.line for row in (*self.records, *header.rows)}
        notes = [" ".join(row.texts) for row in sheet.rows if row.line not in lines]
        for position, title in enumerate(header.titles):
            if means(re.sub("(?i)utm", "", title), "SYSTEM"):
                notes += [f"{title}: {value}" for value in dict.fromkeys(self._texts(position))]
        return notes

    def _fill_dittos(self) -> None:
        for column in self.columns.values():
            for above, row in pairwise(self.records):
                if _DITTO.fullmatch(row.at(column.position).text):
                    row.cells[column.position] = above.at(column.position)

    def _share_merged_cells(self, row: Row, item: Item) -> None:
        for key, column in self.columns.items():
            count, value = row.at(column.position).merged_rows, item.values.get(key)
            if count > 1 and key in _SHARED_BY_ROWS and isinstance(value, float):
                item.values[key] = value / count
                detail = (
                    f"Its cell in {self.title(key)} is merged over {count} rows, so each got an equal part."
                )
                self.report.warn("cell_merged", detail, item.place)
            elif count == 0:
                detail = (
                    f"It has no value in {self.title(key)}, as that cell is merged with the one to its left."
                )
                self.report.warn("cell_merged", detail, item.place)

    def _warn_of_other_areas(self, matcher: NameMatcher, reported: set[int]) -> None:
        """Of "Acres" and "Tillable acres", either may be what is to be cut."""
        if "area_ha" not in self.columns or "area_ha" in self.options.columns:
            return
        area = self.columns["area_ha"]
        for position, title in enumerate(self._titles):
            for match in matcher.usual_matches(title) if position not in self._used | reported else ():
                is_area = match.key is area.match.key and (match.unit or not match.is_guess)
                if is_area and any(read_number(Cell(text)) for text in self._texts(position)):
                    is_even = not area.match.is_basic and not match.remark
                    self._report_tie(area, Column(position, title, match), is_even=is_even)

    def _report_tie(self, first: Column, second: Column, *, is_even: bool) -> None:
        if all(_agree(first, second, row) for row in self.records):
            return
        key = first.match.key
        both = f"{quoted(first.title)} and {quoted(second.title)} could both be {key.name}"
        fix = f"Rename one, or choose with `columns`, as in columns={key.name}:{second.title}."
        # Two labels, or one size in two units, can differ without a contradiction.
        if key.dimension is None or first.match.unit != second.match.unit or not is_even:
            self.report.warn("column_chosen", f"Columns {both}, and the first was taken. {fix}")
        else:
            self.refuse_header(f"columns {both}. {fix}", "columns")

    def _unassign_other_meanings(self) -> None:
        """A column "Ready", for one, may hold yes and no."""
        self.unassign_incomplete_sizes()
        needed = {key for key_sets in self.kind.requirements.values() for keys in key_sets for key in keys}
        for key in self.kind.value_keys:
            column = self.columns.get(key.name)
            if column is None or key.name in self.options.columns or key.name in needed:
                continue
            cells = self.cells(key.name) if key.expects else []
            is_doubtful = (key.stays_in_metadata or not column.match.is_basic) and column.title != key.name
            if cells and not any(re.search(r"\d", cell.text) for cell in cells):
                self.leave_unused(key.name, f"To count, it needs {key.expects}.")
            elif is_doubtful and not key.is_label and not column.match.remark:
                self.unassign_if_unreadable(key.name)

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


def _agree(first: Column, second: Column, row: Row) -> bool:
    """Whether the second column adds nothing in this row: it is empty, or the same, if in another unit."""
    one, other = row.at(first.position), row.at(second.position)
    numbers, units = (read_number(one), read_number(other)), (first.match.unit, second.match.unit)
    if numbers[0] and numbers[1] and units[0] and units[1] and units[0] != units[1]:
        pairs = product(numbers[0].readings.values(), numbers[1].readings.values())
        return any(math.isclose(a * units[0], b * units[1], rel_tol=0.02) for a, b in pairs)
    return other.text in ("", one.text)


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
