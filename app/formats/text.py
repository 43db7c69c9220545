"""From the bytes of a GIS file to text."""

import json
import re
from contextlib import suppress

from app.formats.errors import UnreadableFile
from app.formats.findings import Findings

# Enough for a licence in a comment.
_OPENING_BYTES = 16_384
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
# Western text has its accents one at a time, where other scripts have whole words above ASCII.
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}")
_FOREIGN_CODE_PAGES = ["gb18030", "cp1251", "cp932", "cp949", "cp1253"]


def opening(data: bytes) -> str:
    """The first characters, well enough decoded to tell the format."""
    text = data[:_OPENING_BYTES].decode(json.detect_encoding(data), errors="ignore")
    return text.lstrip("\ufeff \t\r\n\x1e")


def decode(data: bytes, findings: Findings) -> str:
    """Goes by a byte-order mark, then by valid UTF-8, then by an XML declaration, and guesses last."""
    marked = json.detect_encoding(data)
    with suppress(UnicodeError):
        return data.decode(marked).lstrip("\ufeff")
    if marked != "utf-8":
        raise UnreadableFile(f"The text starts as {marked.upper()}, and then is not. Save it again as UTF-8.")
    if is_mostly_utf8(data):
        findings.warn(
            "encoding_guessed", "Some bytes are not UTF-8, as the rest is. They now read as \ufffd."
        )
        return data.decode(errors="replace")
    if declared := _DECLARED.match(data):
        with suppress(UnicodeError, LookupError):
            return data.decode(declared[1].decode())
    return data.decode(guess_code_page(data, findings), errors="replace")


def is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return text.count("\ufffd") * 5 <= len(text) - len(text.encode("ascii", "ignore"))


def guess_code_page(data: bytes, findings: Findings) -> str:
    from charset_normalizer import from_bytes

    code_page = "cp1252"
    if _FOREIGN_WORD.search(data):
        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data)[:2000])
        candidates = from_bytes(words, cp_isolation=_FOREIGN_CODE_PAGES)
        if best := candidates.best():
            code_page = best.encoding
        # A few Chinese names are too little for statistics, but Cyrillic seldom pairs up throughout.
        with suppress(UnicodeError):
            if code_page != "cp1251" or not re.search(rb"[\xc0-\xdf][\xe0-\xff]{3}", words):
                words.decode("gb2312")
                code_page = "gb18030"
    findings.warn(
        "encoding_guessed",
        f"The text is not UTF-8 and names no encoding that fits, so it was read as {code_page}. "
        "If names look wrong, save it as UTF-8.",
    )
    return code_page
