"""Reads an Excel 97-2003 workbook. Calamine gives the values, and its BIFF records the rest (see MS-XLS)."""

import struct
from collections.abc import Iterator
from datetime import datetime

from app.formats.importers.readers.spreadsheet import (
    HAS_PASSWORD,
    SAVE_AGAIN,
    Layout,
    read_with_calamine,
    refusing_damage,
)
from app.formats.importers.records import Sheet, check_table_size
from app.formats.importers.report import UnreadableTable

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_LAST_SECTOR = 0xFFFFFFFA
_MINI_STREAM_BELOW = 4_096

_BOF, _EOF, _FILE_PASS, _DATE_1904, _BOUND_SHEET, _FORMAT, _XF = 0x809, 0x0A, 0x2F, 0x22, 0x85, 0x41E, 0xE0
_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR, _ROW, _MERGE_CELLS = 0x203, 0x27E, 0xBD, 0x06, 0x205, 0x208, 0xE5
_LABELS, _DIMENSIONS = (0xFD, 0x204), 0x200
_HIDDEN_ROW = 0x20
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", 22: "m/d/yy h:mm"}


def is_xls(data: bytes) -> bool:
    return data.startswith(_COMPOUND_FILE)


def read_xls(data: bytes) -> list[Sheet]:
    with refusing_damage("an XLS"):
        stream = _workbook_stream(data)
        if any(kind == _FILE_PASS for kind, _ in _records(stream, 0)):
            raise UnreadableTable(HAS_PASSWORD)
        return read_with_calamine(data, _layouts(stream))


def _workbook_stream(data: bytes) -> bytes:
    """An XLS file is a small file system (see MS-CFB), in which one file is the workbook."""
    shift, first_entry, first_mini, more_tables = struct.unpack_from("<H16xI8xI4xI", data, 30)
    size = {9: 512, 12: 4_096}[shift]

    def numbers(content: bytes) -> list[int]:
        return [number for (number,) in struct.iter_unpack("<I", content)]

    def chain(sector: int, table: list[int], source: bytes, step: int) -> bytes:
        parts = []
        while sector < _LAST_SECTOR:
            parts.append(source[sector * step : (sector + 1) * step])
            sector = table[sector]
            if len(parts) * step > len(source) + step:
                raise ValueError("the sectors form a loop")
        return b"".join(parts)

    body, table_sectors = data[size:], numbers(data[76:512])
    while more_tables < _LAST_SECTOR and len(table_sectors) * size < len(data):
        *listed, more_tables = numbers(body[more_tables * size :][:size])
        table_sectors += listed
    table = numbers(b"".join(body[n * size : (n + 1) * size] for n in table_sectors if n < _LAST_SECTOR))
    entries = list(struct.iter_unpack("<64sH50xII4x", chain(first_entry, table, body, size)))
    streams = {
        name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower(): (start, count)
        for name, length, start, count in entries
    }
    if "encryptedpackage" in streams:
        raise UnreadableTable(HAS_PASSWORD)
    if not (found := streams.get("workbook")):
        raise UnreadableTable(f"this is an Office file, but no workbook of Excel 97 or later. {SAVE_AGAIN}")
    if found[1] >= _MINI_STREAM_BELOW:
        return chain(found[0], table, body, size)[: found[1]]
    mini_table, mini_body = (
        numbers(chain(first_mini, table, body, size)),
        chain(entries[0][2], table, body, size),
    )
    return chain(found[0], mini_table, mini_body, 64)[: found[1]]


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that starts there, without those of a chart inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, start)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[start + 4 : start + 4 + length]
        start += 4 + length


def _text(content: bytes, length: int) -> str:
    """A flag byte tells whether each character has two bytes, or only its lower one."""
    is_wide = content[0] & 1
    return content[1 : 1 + length * (1 + is_wide)].decode("utf-16-le" if is_wide else "latin-1")


def _layouts(stream: bytes) -> dict[str, Layout]:
    formats, style_formats, starts, is_1904 = dict(_BUILT_IN_FORMATS), [], {}, False
    for kind, content in _records(stream, 0):
        if kind == _FORMAT:
            number, length = struct.unpack_from("<HH", content)
            formats[number] = _text(content[4:], length)
        elif kind == _XF:
            style_formats.append(int.from_bytes(content[2:4], "little"))
        elif kind == _BOUND_SHEET:
            starts[_text(content[7:], content[6])] = int.from_bytes(content[:4], "little")
        elif kind == _DATE_1904:
            is_1904 = content[0] == 1
    styles = {style: formats[number] for style, number in enumerate(style_formats) if number in formats}
    layouts = {name: _layout(_records(stream, start), styles) for name, start in starts.items()}
    for layout in layouts.values() if is_1904 else ():
        layout.epoch = datetime(1904, 1, 1)
    return layouts


def _layout(records: Iterator[tuple[int, bytes]], styles: dict[int, str]) -> Layout:
    layout, last_row, last_column = Layout(), 0, 0
    for kind, content in records:
        if kind in (_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR, *_LABELS):
            row, first = struct.unpack_from("<HH", content)
            last_row, last_column = max(last_row, row), max(last_column, first)
            for column, at in enumerate(range(4, len(content) - 2, 6) if kind == _MUL_RK else (4,), first):
                if number_format := styles.get(int.from_bytes(content[at : at + 2], "little")):
                    layout.formats[row + 1, column] = number_format
            is_failed_formula = kind == _FORMULA and content[6] == 2 and content[12:14] == b"\xff\xff"
            if is_failed_formula or (kind == _BOOL_ERR and content[7]):
                layout.errors.add((row + 1, first))
        elif kind == _ROW and content[12] & _HIDDEN_ROW:
            layout.hidden_lines.add(int.from_bytes(content[:2], "little") + 1)
        elif kind == _MERGE_CELLS:
            ranges = struct.iter_unpack("<4H", content[2:])
            layout.merges += [(top + 1, left, bottom + 1, right) for top, bottom, left, right in ranges]
        elif kind == _DIMENSIONS:
            first_row, end_row, first_column, end_column = struct.unpack_from("<IIHH", content)
            if not (first_row <= end_row <= 65_536 and first_column <= end_column <= 257):
                raise ValueError("the sheet is larger than the format allows")
    # Calamine makes room for the whole rectangle around the cells.
    check_table_size(0, 0, last_row * last_column)
    return layout
