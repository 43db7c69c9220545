"""Finds the encoding of a text file.

Statistical detectors need more text than a table of ten fields holds, so this goes by spelling.
"""

import codecs
import re
from typing import NamedTuple

from app.formats.tables.cells import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAVE_AS_UTF8 = 'Save the table as "CSV UTF-8" or as XLSX'
_SAMPLE_BYTES = 200_000

# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)". The first wins a tie.
_WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS code page 850"}
_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüýšž"
_USUAL = re.compile(
    rf"[{_LETTERS}ß](?![A-Z]{{2}})|(?<![a-z])[{_LETTERS.upper()}]|ß|\xa0|(?<=[mt])[²³]"
    r"|(?<=[a-zA-Z])[\u2019\xb4]"
    r"|(?<![a-zA-Z])[«„“\u2018£§©¿¡]|[°ºª»”“€£…½¼¾\xd7±·\xb4\u2019\u2013\u2014](?![a-z])"
)
# The accented letters that stand side by side in western words, and so pass for one Chinese character.
_WESTERN_PAIRS = re.compile("[äöü]ß|é[éèâçï]|ç[àãõéûúí]|ñ[áéíóú]|[íú]ñ|ää|öö|äö", re.IGNORECASE)
_GBK_CHARACTER = re.compile(rb"[\x81-\xfe](?:[0-9][\x81-\xfe][0-9]|[\x40-\xfe])")
_GB2312_CHARACTER = re.compile(rb"[\xa1-\xa3\xb0-\xf7][\xa1-\xfe]|\xa9\x4f")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")
_STRAY_LATIN_LETTER = re.compile(rb"(?<![a-zA-Z])[\xc4-\xcb][\xa1-\xbf](?![a-zA-Z])")
_CHINESE_HEADER = re.compile("面积|亩|公顷|[经纬速长宽]度|坐标|编号|名称|地块|作物")
_PADDING = re.compile(r"(?<!\x00)\x00++(?=[,;\t|\"\r\n]|\Z)")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


class Decoded(NamedTuple):
    text: str
    doubt: str | None = None
    """Set where the encoding is only the likeliest one."""


def decode(data: bytes) -> Decoded:
    encoding, doubt = _find_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UnreadableError(
            f"line {line} is not valid {encoding}, the encoding of the rest of the file. {SAVE_AS_UTF8}"
        ) from None
    # Joined files have a mark in the middle, DOS ends a file with Ctrl-Z, and old exports pad with NULs.
    text = _PADDING.sub("", text.replace("\ufeff", "")).rstrip("\x1a")
    if _CONTROL.search(text):
        raise UnreadableError(f"the file is damaged, or in no format that can be imported. {SAVE_AS_UTF8}")
    return Decoded(text, doubt)


def _find_encoding(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, None
    start = data[:_SAMPLE_BYTES].rstrip(b"\0")
    if start.count(0) > len(start) / 10:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", None
    if _is_valid(data, "utf-8"):
        return "gb18030" if _only_passes_for_utf8(data) else "utf-8", None
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    if any(_UTF8_LETTER.search(line) and _is_mostly_utf8(line, sample) for line in sample.split(b"\n", 20)):
        return "utf-8", None
    if _looks_chinese(sample) and _is_valid(data, "gb18030"):
        # Korean and some Cyrillic text are valid GBK too, but never spell a Chinese column name.
        return "gb18030", None if _CHINESE_HEADER.search(sample.decode("gb18030", "ignore")) else _doubt(
            "GBK"
        )
    return _western_encoding(sample)


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _only_passes_for_utf8(data: bytes) -> bool:
    """亩 in GBK is Ķ in UTF-8. Such Latin letters never stand outside a word."""
    rest = _STRAY_LATIN_LETTER.sub(b"", data)
    return len(rest) < len(data) and rest.isascii()


def _is_mostly_utf8(line: bytes, sample: bytes) -> bool:
    """Whether this is a UTF-8 line of a file to which another program has added."""
    is_utf8 = _is_valid(line, "utf-8") or len(re.findall(rb"[a-zA-Z]\xc3[\x80-\xbf]", line)) > 1
    return is_utf8 and not (_is_valid(sample, "gb18030") and _looks_chinese(sample))


def _looks_chinese(sample: bytes) -> bool:
    """Read as GBK, western text gives rare characters, and only inside Latin words."""
    votes = 0
    for found in _GBK_CHARACTER.finditer(sample):
        before, after = sample[max(found.start() - 1, 0) : found.start()], sample[found.end() :][:1]
        in_word = before.isalpha() or after.isalpha()
        is_utf8_accent = found[0][0] == 0xC3 and found[0][1] < 0xC0
        is_enclosed = before.isalpha() and after.islower()
        is_western_pair = _WESTERN_PAIRS.fullmatch(found[0].decode("latin-1"))
        if is_enclosed or (in_word and (is_utf8_accent or is_western_pair)):
            votes -= 1
        elif _GB2312_CHARACTER.fullmatch(found[0]):
            votes += 2
        else:
            votes -= 1
    return votes > 0


def _western_encoding(sample: bytes) -> tuple[str, str | None]:
    def oddities(encoding: str) -> int:
        rest = _USUAL.sub("", sample.decode(encoding, "replace"))
        return len(rest) - len(rest.encode("ascii", "ignore"))

    # Whole words of accented letters are Cyrillic, Greek or an East Asian code page.
    in_long_runs = sum(map(len, re.findall(rb"[\x80-\x9f\xa1-\xff]{4,}", sample)))
    if in_long_runs > len(re.findall(rb"[\x80-\xff]", sample)) / 3:
        raise UnreadableError(f"the text is not in UTF-8, UTF-16, Windows-1252 or GBK. {SAVE_AS_UTF8}")
    best = min(_WESTERN, key=oddities)
    if oddities(best) and _is_valid(sample, "cp1252"):
        best = "cp1252"
    if best == "cp1252" and not oddities(best):
        return best, None
    return best, _doubt(_WESTERN[best])


def _doubt(encoding: str) -> str:
    return f"The text was read as {encoding}. {SAVE_AS_UTF8} if any letters look wrong."
