"""Decodes a file's bytes to text or to an XML tree.

Unicode is known by its byte-order mark or its form. Other text goes by the `encoding` option, then by what
the file declares, and last by a guess.
"""

import codecs
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.formats.importers.readers.code_pages import Guess, codec_named, guess_code_page
from app.formats.importers.report import (
    Report,
    UnreadableFile,
    UnreadableTable,
    WarningCode,
    choices,
    quoted,
)
from app.formats.options import ImportOptions

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS_UTF8 = 'Save the table as "CSV UTF-8" or as XLSX'
_OFFERED_CODE_PAGES = 5

# 亩 in GBK is Ķ in UTF-8. Such Latin letters never stand outside a word.
_STRAY_LATIN_LETTER = re.compile(rb"(?<![a-zA-Z])[\xc4-\xcb][\xa1-\xbf](?![a-zA-Z])")
_UTF8_IN_WORD = re.compile(rb"[a-zA-Z][\xc3-\xc5][\x80-\xbf]|(?:[\xe3-\xe9][\x80-\xbf]{2}){2}")
_ENCODED_TWICE = re.compile("[ÃÂ][\x80-\xbf\u0152-\u2122]")
_PADDING = re.compile(r"(?<!\x00)\x00++(?=[,;\t|\"\r\n]|\Z)")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")

# Enough for a licence in a comment.
_LEADING_BYTES = 16_384
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)(?=[\s/>])", re.DOTALL)


def leading_text(data: bytes) -> str:
    """The first characters, well enough decoded to tell the format."""
    text = data[:_LEADING_BYTES].decode(_marked_encoding(data) or "utf-8", errors="ignore")
    return text.lstrip("\ufeff \t\r\n\x1e")


def xml_root_name(data: bytes) -> str | None:
    """The root element's name. None if this is not XML, and empty if no element starts near the beginning."""
    start = leading_text(data)
    if not re.match(r"<[?!A-Za-z_]", start):
        return None
    return next((tag[1] for tag in _FIRST_TAG.finditer(start) if tag[1]), "")


def read_xml(data: bytes, options: ImportOptions, report: Report, place: str | None = None) -> Element:
    return parse_xml(decode_map(data, options, report), place)


def parse_xml(text: str, place: str | None = None) -> Element:
    """Refuses entities, and removes namespaces from the names of tags and attributes."""
    try:
        root: Element = fromstring(text.strip("\0\x1a \t\r\n"))
    except DefusedXmlException:
        cause = "The XML declares entities, which are never expanded. Remove its DOCTYPE."
        raise UnreadableFile(cause, place=place) from None
    except ParseError as error:
        raise UnreadableFile(f"The XML is damaged: {error}. Export it again.", place=place) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        for name in [name for name in element.keys() if name[0] == "{"]:  # noqa: SIM118
            element.attrib.setdefault(name.rpartition("}")[2], element.attrib.pop(name))
    return root


def decode_map(data: bytes, options: ImportOptions, report: Report) -> str:
    """A wrong guess spoils only names in a map, so a map is always decoded."""
    if marked := _marked_encoding(data):
        with suppress(UnicodeError):
            return _repair(data.decode(marked).lstrip("\ufeff"), "encoding_guessed", report)
        if marked != "utf-8":
            cause = f"The text starts as {marked.upper()}, and then is not. Save it again as UTF-8."
            raise UnreadableFile(cause)
    declared = _XML_ENCODING.match(data)
    encoding = map_encoding(data, declared[1].decode() if declared else "", options, report)
    return _repair(data.decode(encoding, "replace").lstrip("\ufeff"), "encoding_guessed", report)


def map_encoding(data: bytes, declared: str, options: ImportOptions, report: Report) -> str:
    """The codec for a map's text. `declared` is the name that the file gives one, if any."""
    if _is_utf8(data):
        return "utf-8"
    if options.encoding:
        return chosen_codec(options.encoding)
    if is_mostly_utf8(data):
        report.warn("encoding_guessed", "Some bytes are not UTF-8, as the rest is. They now read as \ufffd.")
        return "utf-8"
    if (codec := codec_named(declared)) and not codec.startswith(("utf", "ascii")):
        return codec
    guess = guess_code_page(data)
    _warn_of_guess(guess, "encoding_guessed", report)
    return guess.code_page


def decode_table(data: bytes, options: ImportOptions, report: Report) -> str:
    """A wrong guess also changes what a header means, so a table that no code page suits is refused."""
    encoding = _marked_encoding(data) or ("utf-8" if _is_utf8(data) else None)
    guess = None
    if encoding is None and options.encoding:
        encoding = chosen_codec(options.encoding)
    elif encoding is None:
        _check_is_text(data.decode("latin-1"))
        guess = guess_code_page(data)
        # Another program has added lines to a file that was UTF-8.
        lines = (line for line in data.splitlines() if _UTF8_IN_WORD.search(line))
        is_mixed = is_mostly_utf8(data) or (
            not guess.is_sure and any(_is_valid(line, "utf-8") for line in lines)
        )
        encoding = "utf-8" if is_mixed else guess.code_page
        if not is_mixed and not (guess.is_legible and _is_valid(data, encoding)):
            cause = (
                f"The text is in no encoding that is recognised. {_SAVE_AS_UTF8}, or name it with `encoding`."
            )
            raise UnreadableFile(f"{cause} {_code_page_choices(guess)}", parameter="encoding")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if options.encoding and not _marked_encoding(data):
            cause = f"Line {line} is not valid {encoding}. Correct `encoding`."
            raise UnreadableFile(
                f"{cause} {_code_page_choices(guess_code_page(data))}", parameter="encoding"
            ) from None
        raise UnreadableTable(
            f"line {line} is not valid {encoding}, the encoding of the rest of the file. {_SAVE_AS_UTF8}"
        ) from None
    text = _check_is_text(text)
    if guess and not guess.is_sure:
        _warn_of_guess(guess, "encoding_assumed", report)
    return _repair(text, "encoding_assumed", report)


def chosen_codec(name: str) -> str:
    if codec := codec_named(name):
        return codec
    cause = f"The encoding {quoted(name)} is not known. Correct `encoding`, as in encoding=windows-1250."
    raise UnreadableFile(cause, parameter="encoding")


def is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    faults = text.count("\ufffd")
    return _is_utf8(data) if not faults else faults * 5 <= len(text) - len(text.encode("ascii", "ignore"))


def _marked_encoding(data: bytes) -> str | None:
    """By a byte-order mark, or for UTF-16 and UTF-32 by where the NULs are."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_LEADING_BYTES].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if even + odd > len(start) * 0.7:
        return "utf-32-le" if start[0] else "utf-32-be"
    if even + odd > len(start) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_utf8(data: bytes) -> bool:
    return data.isascii() or (_is_valid(data, "utf-8") and not _STRAY_LATIN_LETTER.sub(b"", data).isascii())


def _check_is_text(text: str) -> str:
    # Joined files have a mark in the middle, DOS ends a file with Ctrl-Z, and old exports pad with NULs.
    text = _PADDING.sub("", text.replace("\ufeff", "")).rstrip("\x1a")
    if _CONTROL.search(text):
        raise UnreadableTable(f"the file is damaged, or in no format that can be imported. {_SAVE_AS_UTF8}")
    return text


def _repair(text: str, code: WarningCode, report: Report) -> str:
    """Undoes what a program does that opens UTF-8 as Windows-1252, and saves it again."""
    if text.isascii() or not _ENCODED_TWICE.search(text):
        return text
    with suppress(UnicodeError):
        text = text.encode("cp1252").decode().lstrip("\ufeff")
    report.warn(
        code, "The text seems to have been saved once in a wrong encoding. Check the letters in names."
    )
    return text


def _warn_of_guess(guess: Guess, code: WarningCode, report: Report) -> None:
    detail = f"The text is not UTF-8, and was read as {guess.code_page}."
    report.warn(code, f"{detail} If letters look wrong, name its `encoding`. {_code_page_choices(guess)}")


def _code_page_choices(guess: Guess) -> str:
    """Each with a few words as it would give them."""
    readings = guess.readings[:_OFFERED_CODE_PAGES]
    return choices(
        {
            one.code_page: re.sub(r'[()"\x00-\x1f\x7f-\x9f]', "", " ".join(one.sample.split()[:3]))[:40]
            for one in readings
        }
    )
