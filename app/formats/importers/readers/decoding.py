"""Decodes a file's bytes to text or to an XML tree, guessing the encoding where the file names none.

A wrong guess spoils only names in a map, so a map is always decoded. In a table it also changes what the
header means, so a table in an unknown encoding is refused. Statistical detectors need more text than a table
of ten fields holds, so for tables the guess goes by spelling.
"""

import codecs
import json
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.formats.importers.report import Report, UnreadableFile, UnreadableTable

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS_UTF8 = 'Save the table as "CSV UTF-8" or as XLSX'
_SAMPLE_BYTES = 200_000

# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)". The first wins a tie.
_WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS code page 850"}
_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüýšž"
_USUAL_WESTERN = re.compile(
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

# Enough for a licence in a comment.
_LEADING_BYTES = 16_384
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
# Western text has its accents one at a time, where other scripts have whole words above ASCII.
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}")
_FOREIGN_CODE_PAGES = ["gb18030", "cp1251", "cp932", "cp949", "cp1253"]
_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)(?=[\s/>])", re.DOTALL)


def leading_text(data: bytes) -> str:
    """The first characters, well enough decoded to tell the format."""
    text = data[:_LEADING_BYTES].decode(json.detect_encoding(data), errors="ignore")
    return text.lstrip("\ufeff \t\r\n\x1e")


def xml_root_name(data: bytes) -> str | None:
    """The root element's name. None if this is not XML, and empty if no element starts near the beginning."""
    start = leading_text(data)
    if not re.match(r"<[?!A-Za-z_]", start):
        return None
    return next((tag[1] for tag in _FIRST_TAG.finditer(start) if tag[1]), "")


def parse_xml(data: bytes, report: Report, place: str | None = None) -> Element:
    """Refuses entities, and removes namespaces from the tags."""
    try:
        root: Element = fromstring(decode_map(data, report).strip("\0 \t\r\n"))
    except DefusedXmlException:
        cause = "The XML declares entities, which are never expanded. Remove its DOCTYPE."
        raise UnreadableFile(cause, place=place) from None
    except ParseError as error:
        raise UnreadableFile(f"The XML is damaged: {error}. Export it again.", place=place) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def decode_map(data: bytes, report: Report) -> str:
    """Goes by a byte-order mark, then by valid UTF-8, then by an XML declaration, and guesses last."""
    marked = json.detect_encoding(data)
    with suppress(UnicodeError):
        return data.decode(marked).lstrip("\ufeff")
    if marked != "utf-8":
        raise UnreadableFile(f"The text starts as {marked.upper()}, and then is not. Save it again as UTF-8.")
    if is_mostly_utf8(data):
        report.warn("encoding_guessed", "Some bytes are not UTF-8, as the rest is. They now read as \ufffd.")
        return data.decode(errors="replace")
    if declared := _XML_ENCODING.match(data):
        with suppress(UnicodeError, LookupError):
            return data.decode(declared[1].decode())
    return data.decode(guess_map_encoding(data, report), errors="replace")


def is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return text.count("\ufffd") * 5 <= len(text) - len(text.encode("ascii", "ignore"))


def guess_map_encoding(data: bytes, report: Report) -> str:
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
    report.warn(
        "encoding_guessed",
        f"The text is not UTF-8 and names no encoding that fits, so it was read as {code_page}. "
        "If names look wrong, save it as UTF-8.",
    )
    return code_page


def decode_table(data: bytes, report: Report) -> str:
    encoding, guess = _guess_table_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UnreadableTable(
            f"line {line} is not valid {encoding}, the encoding of the rest of the file. {_SAVE_AS_UTF8}"
        ) from None
    # Joined files have a mark in the middle, DOS ends a file with Ctrl-Z, and old exports pad with NULs.
    text = _PADDING.sub("", text.replace("\ufeff", "")).rstrip("\x1a")
    if _CONTROL.search(text):
        raise UnreadableTable(f"the file is damaged, or in no format that can be imported. {_SAVE_AS_UTF8}")
    if guess:
        report.warn(
            "encoding_assumed", f"The text was read as {guess}. {_SAVE_AS_UTF8} if any letters look wrong."
        )
    return text


def _guess_table_encoding(data: bytes) -> tuple[str, str | None]:
    """The codec, and also its name for people if it is only the likeliest one."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding, None
    start = data[:_SAMPLE_BYTES].rstrip(b"\0")
    if start.count(0) > len(start) / 10:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be", None
    if _is_valid(data, "utf-8"):
        return "gb18030" if _is_gbk_that_decodes_as_utf8(data) else "utf-8", None
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    if any(_UTF8_LETTER.search(line) and _is_utf8_line(line, sample) for line in sample.split(b"\n", 20)):
        return "utf-8", None
    if _looks_chinese(sample) and _is_valid(data, "gb18030"):
        # Korean and some Cyrillic text are valid GBK too, but never spell a Chinese column name.
        return "gb18030", None if _CHINESE_HEADER.search(sample.decode("gb18030", "ignore")) else "GBK"
    return _western_encoding(sample)


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_gbk_that_decodes_as_utf8(data: bytes) -> bool:
    """亩 in GBK is Ķ in UTF-8. Such Latin letters never stand outside a word."""
    rest = _STRAY_LATIN_LETTER.sub(b"", data)
    return len(rest) < len(data) and rest.isascii()


def _is_utf8_line(line: bytes, sample: bytes) -> bool:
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
    def unusual_characters(encoding: str) -> int:
        rest = _USUAL_WESTERN.sub("", sample.decode(encoding, "replace"))
        return len(rest) - len(rest.encode("ascii", "ignore"))

    # Whole words of accented letters are Cyrillic, Greek or an East Asian code page.
    in_long_runs = sum(map(len, re.findall(rb"[\x80-\x9f\xa1-\xff]{4,}", sample)))
    if in_long_runs > len(re.findall(rb"[\x80-\xff]", sample)) / 3:
        raise UnreadableTable(f"the text is not in UTF-8, UTF-16, Windows-1252 or GBK. {_SAVE_AS_UTF8}")
    best = min(_WESTERN, key=unusual_characters)
    if unusual_characters(best) and _is_valid(sample, "cp1252"):
        best = "cp1252"
    if best == "cp1252" and not unusual_characters(best):
        return best, None
    return best, _WESTERN[best]
