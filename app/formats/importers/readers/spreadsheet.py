"""What the readers of XLSX, XLS and ODS share: stored values become cells as a spreadsheet shows them."""

import io
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from app.formats.importers.records import Row, Sheet, check_table_size
from app.formats.importers.report import UnreadableFile, UnreadableTable
from app.formats.importers.values.cells import EMPTY, Cell, normalize_text
from app.formats.importers.values.dates import EXCEL_EPOCH

SAVE_AGAIN = "Open it, and save it as XLSX or CSV"
HAS_PASSWORD = "the workbook has a password. Save it again without one"

Merge = tuple[int, int, int, int]
"""First line, first column, last line and last column. Lines count from 1, and columns from 0."""

_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|(\[[^\]]*\]|[_*].)|((?i:general|standard)|[#0?@](?:[#0?.,]|[eE][+-])*|\.[#0?]+)|(.)',
    re.S,
)
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')


@dataclass
class Layout:
    """What a sheet has besides its values. Cells go by line and column."""

    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    errors: set[tuple[int, int]] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    epoch: datetime = EXCEL_EPOCH


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """The libraries have no one error type for a damaged file, and a Rust panic is not even an Exception."""
    try:
        yield
    except (UnreadableFile, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise UnreadableTable(f"the file is not {kind} workbook, or is damaged. {SAVE_AGAIN}") from error


def read_with_calamine(data: bytes, layouts: Mapping[str, Layout]) -> list[Sheet]:
    """Calamine gives the values. It tells no number formats or errors, so those come from `layouts`."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
        source, layout = book.get_sheet_by_name(about.name), layouts[about.name]
        cells += source.height * source.width
        check_table_size(0, source.width, cells)
        rows = []
        for line, values in enumerate(source.to_python(skip_empty_area=False), start=1):
            row = [
                Cell("#N/A")
                if (line, column) in layout.errors
                else read_cell(value, layout.formats.get((line, column), ""))
                for column, value in enumerate(values)
            ]
            while row and not row[-1].text:
                row.pop()
            rows += [Row(line, row)] if row else []
        fill_merged_cells(rows, layout.merges)
        is_hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(Sheet(rows, about.name, None, is_hidden, frozenset(layout.hidden_lines), layout.epoch))
    return sheets


def read_cell(value: object, number_format: str) -> Cell:
    if value is None or value == "":
        return EMPTY
    if isinstance(value, bool):
        return Cell(str(value).upper())
    if isinstance(value, int | float):
        return _read_number(value, number_format)
    if isinstance(value, datetime) and value.time() == time() and "h" not in number_format.lower():
        value = value.date()
    if isinstance(value, date):
        return Cell(value.isoformat())
    if isinstance(value, time | timedelta):
        return _read_duration(value, number_format)
    return Cell(normalize_text(str(value).replace("_x000D_", "")))


def _read_duration(value: time | timedelta, number_format: str) -> Cell:
    """People keep angles as times, in a format such as [h]°mm'ss"W", so the last word of that stays."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
    side = re.search(r'[NSEWO](?="?$)', number_format) if "°" in number_format else None
    digits = f"{seconds:06.3f}".rstrip("0").rstrip(".")
    return Cell(f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{digits}{side[0] if side else ''}")


def _read_number(value: float, number_format: str) -> Cell:
    """Keeps what the format adds to the meaning: leading zeros, a percent sign, a unit or a hemisphere."""
    texts, digits = _format_parts(number_format, value < 0)
    if any(text.startswith("%") for text in texts) and not re.search(r'"[^"]*%[^"]*"|\\%', number_format):
        return Cell(f"{value * 100:.15g}%", value * 100)
    text = str(int(value)) if value == int(value) and abs(value) < 1e18 else f"{value:.15g}"
    if not digits:
        return Cell(text, float(value))
    if len(digits) > 1 and any(between.strip(" /") for between in texts[1:-1]):
        return Cell(normalize_text(_spread_digits(value, texts, digits)))
    if digits[-1].endswith(","):
        # It is shown in thousands, and nothing tells which of the two the column's unit is for.
        return Cell(f"{text} (shown in thousands)")
    if re.fullmatch("0+", digits[0]) and text.isdigit():
        text = text.zfill(len(digits[0]))
    before, after = (texts[0], texts[-1]) if value >= 0 else (texts[0].strip("(- "), texts[-1].strip(")-"))
    return Cell(normalize_text(before + text + after), float(value))


@lru_cache(maxsize=1_000)
def _format_parts(number_format: str, is_negative: bool) -> tuple[list[str], list[str]]:
    """The literal texts of a format, and the groups of digits between them."""
    sections = _SECTION.findall(number_format) or [""]
    texts, digits = [""], []
    for quoted, escaped, symbol, _, group, other in _FORMAT_PART.findall(
        sections[is_negative and len(sections) > 1]
    ):
        if group:
            digits.append(group)
            texts.append("")
        else:
            texts[-1] += quoted + escaped + symbol + other
    return texts, digits


def _spread_digits(value: float, texts: list[str], digits: list[str]) -> str:
    """Shows 520724 in the format 00°00'00 as 52°07'24."""
    whole, _, fraction = f"{abs(value):.9f}".rstrip("0").partition(".")
    shown = f".{fraction}{texts[-1]}" if fraction else texts[-1]
    for group, before in zip(digits[:0:-1], texts[-2:0:-1], strict=True):
        width = max(len(re.sub(r"\..*|,", "", group)), 1)
        whole, shown = whole[:-width], before + whole[-width:].zfill(width) + shown
    return f"{texts[0].strip('-')}{'-' if value < 0 else ''}{whole or 0}{shown}"


def fill_merged_cells(rows: list[Row], merges: Iterable[Merge]) -> None:
    """Copies a merged cell's value into each of its rows, and marks the cells that it covers beside them."""
    lines = [row.line for row in rows]
    filled = 0
    for top, left, bottom, right in merges:
        covered = rows[bisect_left(lines, top) : bisect_right(lines, bottom)]
        if not covered or covered[0].line != top or not covered[0].at(left).text:
            continue
        filled += len(covered) * (right + 1)
        check_table_size(0, 0, filled)
        cells = [covered[0].cells[left]._replace(merged_rows=len(covered))]
        cells += [Cell(merged_rows=0)] * (right - left)
        for row in covered:
            row.cells.extend([EMPTY] * (right + 1 - len(row.cells)))
            row.cells[left : right + 1] = cells
