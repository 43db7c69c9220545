"""A table before it has a meaning: the same for a text file and for a sheet of a workbook."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from app.schemas.request import MAX_FIELDS

MAX_ROWS = 2 * MAX_FIELDS
MAX_COLUMNS = 1_000
MAX_CELLS = 4_000_000

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
_NO_VALUE = re.compile(r"[-\u2013\u2014/?]*|n/?a|n\.\s?a\.|null|none|nan|k\.\s?a\.|无", re.IGNORECASE)


class UnreadableError(ValueError):
    """A file or a cell that cannot be read. The message gives the cause and the fix."""


class Cell(NamedTuple):
    text: str = ""
    number: float | None = None
    """The value, where a workbook stores it as a number, so that no separator is in doubt."""
    is_uncalculated: bool = False
    """A formula that was saved without its result."""

    @property
    def is_blank(self) -> bool:
        """Empty, or holding what people write for "no value"."""
        return _NO_VALUE.fullmatch(self.text) is not None


EMPTY = Cell()


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else EMPTY

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    """Those that are not empty."""
    name: str | None = None
    """None for a text file."""
    delimiter: str | None = None
    is_hidden: bool = False

    def place(self, row: Row) -> str:
        return f"line {row.line}" if self.name is None else f'sheet "{self.name}", row {row.line}'


def check_size(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        raise UnreadableError(
            f"the table is too large: a request takes {MAX_FIELDS:,} fields, and a table may have "
            f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. Split it, or delete what is not needed"
        )


def tidy(text: str) -> str:
    """Text as it is kept: trimmed, with plain spaces and line ends, and accents joined to their letters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    return text.replace("\r\n", "\n").strip()


def plain(text: str) -> str:
    """Text as it is compared: in lower case, with no accents and no full-width forms."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.replace("\u2212", "-").replace("\u2013", "-")).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def squeeze(text: str) -> str:
    """A name with its spelling evened out: "Field-No." and "field_no" both give "fieldno"."""
    return re.sub(r"[^\w%°#]|_", "", plain(text).replace("\u2116", "no"))
