"""Reads an OpenDocument spreadsheet. Calamine gives the values, and its XML what is shown around them."""

import io
import re
import zipfile
from itertools import product
from xml.etree.ElementTree import Element

from app.formats.importers.readers.decoding import parse_xml
from app.formats.importers.readers.spreadsheet import (
    HAS_PASSWORD,
    Layout,
    read_with_calamine,
    refusing_damage,
)
from app.formats.importers.records import Sheet, check_table_size
from app.formats.importers.report import UnreadableTable

_SHOWN_NUMBER = re.compile(r"(\D*?)[-\u2212(]?(\d[\d.,\s']*?(?:[eE][+-]?\d+)?)((?:\s*[^\d\s.,]\D*2?)?)")


def read_ods(data: bytes) -> list[Sheet]:
    with refusing_damage("an ODS"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise UnreadableTable(HAS_PASSWORD)
        root = parse_xml(archive.read("content.xml").decode("utf-8-sig"))
        layouts = {table.get("name", ""): _layout(table) for table in root.iterfind("body/spreadsheet/table")}
        del root
        return read_with_calamine(data, layouts)


def _layout(table: Element) -> Layout:
    layout, line, width = Layout(), 1, 0
    for row in table.iter("table-row"):
        lines, column = range(line, line + int(row.get("number-rows-repeated", 1))), 0
        for cell in row:
            columns = range(column, column + int(cell.get("number-columns-repeated", 1)))
            column = columns.stop
            if cell.get("value-type") is None and len(cell) == 0:
                continue
            # A few bytes can repeat a value a million times, and Calamine would make room for all.
            width = max(width, column)
            check_table_size(0, width, lines.stop * width)
            shown = "".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("p"))
            if cell.get("formula") and re.match(r"#[A-Z/0]+[!?]?$|Err:\d+", shown):
                layout.errors.update(product(lines, columns))
            elif number_format := _number_format(cell, shown):
                layout.formats |= dict.fromkeys(product(lines, columns), number_format)
            spans = int(cell.get("number-rows-spanned", 1)), int(cell.get("number-columns-spanned", 1))
            if spans != (1, 1):
                layout.merges.append((line, columns.start, line + spans[0] - 1, columns.start + spans[1] - 1))
            if row.get("visibility", "visible") != "visible":
                layout.hidden_lines.update(lines)
        line = lines.stop
    return layout


def _number_format(cell: Element, shown: str) -> str:
    """The Excel format that shows the cell's value with the same words around it."""
    kind = cell.get("value-type")
    if kind == "percentage":
        return "0%"
    if kind in ("date", "time"):
        return f"[h]°mm{shown[-1]}" if "°" in shown else "h" if ":" in shown else ""
    if kind not in ("float", "currency") or not re.search(r"[^\d\s.,'\u2019+/eE-]|[eE]$|^0\d", shown):
        return ""
    if found := _SHOWN_NUMBER.fullmatch(shown):
        digits = "0" * len(found[2]) if re.fullmatch(r"0\d+", found[2]) else "0.0"
        return f"{_literal(found[1])}{digits}{_literal(found[3])}"
    parts = re.split(r"(\d+(?:[.,]\d+)?)", shown)
    return "".join(
        re.sub(r"\d", "0", part).replace(",", ".") if n % 2 else _literal(part)
        for n, part in enumerate(parts)
    )


def _literal(text: str) -> str:
    return "".join(f"\\{character}" for character in text)
