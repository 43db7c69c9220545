"""From a file's bytes to records: what field tables and harvester tables have in common."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from app.formats.errors import UnreadableFile, listed, quoted, refuse_all
from app.formats.options import ImportOptions
from app.formats.records import Record
from app.formats.tables.cells import Row, Sheet, UnreadableError, check_size
from app.formats.tables.columns import Columns
from app.formats.tables.decoding import decode
from app.formats.tables.delimited import read_delimited
from app.formats.tables.header import Header, HeaderFinder
from app.formats.tables.rows import Role, sort_rows
from app.formats.tables.table import Findings, Table
from app.formats.tables.workbook import is_workbook, read_workbook
from app.schemas.errors import MAX_ERRORS, InvalidInput
from app.schemas.imports import FileWarning

Imported = TypeVar("Imported")

_SKIPPED = {
    "total": ("total_row_skipped", "Skipped as a total"),
    "note": ("note_skipped", "Skipped as a note"),
    "above": ("row_above_header", "Skipped because it stands above the header"),
}


class Need(NamedTuple):
    """Something that a table must give, and each set of columns that gives it."""

    name: str
    ways: tuple[tuple[str, ...], ...]


class Subject(NamedTuple):
    kinds: Columns
    needs: tuple[Need, ...]
    row_reader: Callable[[Table], Callable[[Row], Record]]


def read_table(
    data: bytes,
    options: ImportOptions,
    subject: Subject,
    assemble: Callable[[Sequence[Record], list[FileWarning]], Imported],
) -> Imported:
    findings = Findings()
    finder = HeaderFinder(subject.kinds, options.columns)
    records = []
    try:
        for sheet, header in _choose_sheets(_load(data, finder, findings), finder, subject, findings):
            rows = _data_rows(sheet, header, findings)
            table = Table(sheet, header, rows, subject.kinds, options, findings)
            _check_rivals(table)
            read_row = subject.row_reader(table)
            for row in rows:
                if len(findings.refusals) >= MAX_ERRORS:
                    break
                faults = findings.faults
                record = read_row(row)
                if findings.faults == faults:
                    records.append(record)
    except UnreadableError as error:
        raise UnreadableFile(f"The table cannot be read: {error}.") from None
    if not records:
        refuse_all(findings.refusals.values())
    try:
        imported = assemble(records, list(findings.warnings.values()))
    except InvalidInput as refusal:
        refuse_all([*findings.refusals.values(), refusal])
        raise
    refuse_all(findings.refusals.values())
    return imported


def _load(data: bytes, finder: HeaderFinder, findings: Findings) -> list[Sheet]:
    if is_workbook(data):
        sheets = read_workbook(data)
    else:
        text, doubt = decode(data)
        if doubt:
            findings.warn("encoding_assumed", doubt)
        sheets = [read_delimited(text, lambda rows: finder.find(rows).merit)]
    if not any(sheet.rows for sheet in sheets):
        raise UnreadableFile("The file is empty. Check that it is the right one.")
    return [sheet for sheet in sheets if sheet.rows]


def _choose_sheets(
    sheets: list[Sheet], finder: HeaderFinder, subject: Subject, findings: Findings
) -> list[tuple[Sheet, Header]]:
    headed = [(sheet, finder.find(sheet.rows)) for sheet in sheets]
    complete = [pair for pair in headed if not any(_lacks(*pair, finder, subject))]
    chosen = [pair for pair in complete if not pair[0].is_hidden] or complete
    if not chosen:
        refuse_all(_lacks(*max(headed, key=lambda pair: pair[1].merit), finder, subject))
    check_size(sum(len(sheet.rows) for sheet, _ in chosen), 0, 0)
    names = [sheet.name for sheet, _ in chosen]
    if len(names) > 1:
        findings.warn("sheets_joined", f"The rows of these sheets were joined: {listed(map(quoted, names))}.")
    for sheet in sheets:
        if sheet.name not in names:
            reason = "is hidden" if sheet.is_hidden else "lacks the needed columns"
            findings.warn("sheet_skipped", f"Sheet {quoted(sheet.name)} was skipped, as it {reason}.")
    return chosen


def _lacks(sheet: Sheet, header: Header, finder: HeaderFinder, subject: Subject) -> Iterator[UnreadableFile]:
    row = header.rows[0] if header.rows else max(sheet.rows[:10], key=lambda row: len(row.texts))
    present = f"The columns are {listed(map(quoted, filter(None, header.titles or row.texts)), 20)}."
    causes = [
        f"`columns` gives {quoted(name)} for {key}, but no column has that name. {present}"
        for key, name in finder.chosen.items()
        if key not in header.columns
    ]
    for name, ways in subject.needs:
        if not any(all(key in header.columns for key in way) for way in ways):
            keys = ", or ".join(" and ".join(way) for way in ways)
            causes.append(
                f"no column gives {name} ({keys}). {present} Add or rename one in a header row, or name it "
                f"with `columns`, as in columns={ways[0][0]}:YOUR COLUMN."
            )
    return (UnreadableFile(cause, place=sheet.place(row), parameter="columns") for cause in causes)


def _data_rows(sheet: Sheet, header: Header, findings: Findings) -> list[Row]:
    by_role: dict[Role, list[Row]] = {}
    for row, role in sort_rows(sheet, header):
        by_role.setdefault(role, []).append(row)
    rows = by_role.pop("data", [])
    for role, skipped in by_role.items():
        code, reason = _SKIPPED[role]
        places = (f"{sheet.place(row)} ({quoted(' '.join(row.texts))})" for row in skipped)
        findings.warn(code, f"{reason}: {listed(places, 50)}.")
    return rows


def _check_rivals(table: Table) -> None:
    for first, second in table.header.rivals:
        if all(row.at(second.position).text in ("", row.at(first.position).text) for row in table.rows):
            continue
        key = first.heading.key
        both = f"{quoted(first.title)} and {quoted(second.title)} could both be {key}"
        fix = f"Rename one, or choose with `columns`, as in columns={key}:{second.title}."
        # Two labels, or one size in two units, can differ without a contradiction.
        if table.kinds[key].dimension is None or first.heading.unit != second.heading.unit:
            table.findings.warn("column_chosen", f"Columns {both}, and the first was taken. {fix}")
        else:
            table.refuse_header(f"columns {both}. {fix}", "columns")
