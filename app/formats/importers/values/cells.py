"""One value of a table or map, and the normal forms in which its text is stored and compared."""

import re
import unicodedata
from typing import NamedTuple

from app.formats.importers.report import Parameter, valid_text

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
_NO_VALUE = re.compile(r"[-\u2013\u2014/?]*|n/?a|n\.\s?a\.|null|none|nan|k\.\s?a\.|无", re.IGNORECASE)
# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "\u0131": "i", "ø": "o", "đ": "d", "æ": "ae"})


class CellError(ValueError):
    """A cell that cannot be parsed. The message continues a sentence about it: "is not a date. Write ..."."""

    def __init__(self, message: str, parameter: Parameter | None = None) -> None:
        super().__init__(message)
        self.parameter = parameter
        """The query parameter that settles it for the whole column, if one does."""


class Cell(NamedTuple):
    text: str = ""
    number: float | None = None
    """Set where the file stores a number, so that no decimal mark is in doubt."""
    is_uncalculated: bool = False
    """A formula that was saved without its result."""
    merged_rows: int = 1
    """How many rows share this value through a merged cell. 0 where a cell to its left covers it."""

    @property
    def is_blank(self) -> bool:
        """Empty, or holding what people write for "no value"."""
        return _NO_VALUE.fullmatch(self.text) is not None


EMPTY = Cell()


def as_text(value: object) -> str | None:
    """A stored value as text, or None if it is empty. Leading zeros stay, and 17.0 becomes "17"."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else valid_text(str(value)).strip() or None


def normalize_text(text: str) -> str:
    """Text as it is stored: trimmed, with plain spaces and line ends, and accents joined to their letters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    return text.replace("\r\n", "\n").strip()


def fold_text(text: str) -> str:
    """Text as it is compared: in lower case, with no accents and no full-width forms."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.replace("\u2212", "-").replace("\u2013", "-")).casefold()
    return "".join(
        letter for letter in letters.translate(_PLAIN_LETTERS) if not unicodedata.combining(letter)
    )


def fold_name(text: str) -> str:
    """A name as it is compared, also without punctuation: "Field-No." and "field_no" both give "fieldno"."""
    return re.sub(r"[^\w%°#]|_", "", fold_text(text).replace("\u2116", "no"))
