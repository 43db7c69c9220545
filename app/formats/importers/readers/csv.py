"""Reads CSV with any usual delimiter into rows of cells.

The standard library's reader either refuses a space after a closing quote or lets one stray quote swallow
the rows below it. Here a quote counts only if it is closed at the end of a cell.
"""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from app.formats.importers.records import Row, Sheet, check_table_size
from app.formats.importers.report import UnreadableTable
from app.formats.importers.values.cells import Cell, normalize_text

_DELIMITERS = ",;\t|\uff0c\uff1b"
_DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
_SAMPLE_ROWS = 60
_SAMPLE_CHARACTERS = 1_000_000
_MAX_CELLS_IN_LINE = 20_000


def read_csv(text: str, score_header: Callable[[list[Row]], int]) -> Sheet:
    """Uses the delimiter that the file declares, or else the one that `score_header` rates highest."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]

        def score(candidate: str) -> tuple[int, int]:
            first_rows = list(islice(_rows(sample, candidate), _SAMPLE_ROWS))
            return score_header(first_rows), sum(len(row.cells) > 1 for row in first_rows)

        delimiter = max(_DELIMITERS, key=score)
    rows: list[Row] = []
    cells = 0
    for row in _rows(text, delimiter):
        rows.append(row)
        cells += len(row.cells)
        check_table_size(len(rows), len(row.texts), cells)
    return Sheet(rows, delimiter=delimiter)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    mark = re.escape(delimiter)
    padding = rf"[^\S\n{mark}]*+"
    # Excel's ="007" keeps leading zeros.
    cell = re.compile(rf'(?:{padding}=?"((?:[^"]++|"")*+)"{padding}|([^{mark}\n]*+))({mark}|\n|\Z)')
    empty_lines = re.compile(rf"[\s{mark}]*\n")
    position, line = 0, 1
    while position < len(text):
        start = skipped.end() if (skipped := empty_lines.match(text, position)) else position
        line += text.count("\n", position, start)
        cells: list[Cell] = []
        for found in islice(cell.finditer(text, start), _MAX_CELLS_IN_LINE):
            cells.append(Cell(normalize_text(found[2] if found[1] is None else _unquote(found[1]))))
            position = found.end()
            if found[3] != delimiter:
                break
        else:
            raise UnreadableTable(f"line {line} has over {_MAX_CELLS_IN_LINE:,} cells. Is this a table?")
        if any(cell.text for cell in cells):
            yield Row(line, cells)
        line += text.count("\n", start, position)


def _unquote(inside: str) -> str:
    text = inside.replace('""', '"')
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text
