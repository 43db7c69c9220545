"""Reads a Shapefile from the members of a zip."""

import struct
from pathlib import PurePosixPath

from app.formats.importers.readers.archive import Members
from app.formats.importers.readers.decoding import guess_map_encoding, is_mostly_utf8
from app.formats.importers.records import Layer
from app.formats.importers.report import Report, quoted
from app.formats.options import ImportOptions

_HEADER_BYTES = 100
_TABLE_HEADER = struct.Struct("<4xIHH17xB2x")
# Programs write these language drivers whatever the text is in.
_UNRELIABLE_LANGUAGE_DRIVERS = (0, 0x57)


def is_shapefile(data: bytes) -> bool:
    return data.startswith(b"\0\0\x27\x0a")


def read_shapefile(name: PurePosixPath, members: Members, options: ImportOptions, report: Report) -> Layer:
    from app.formats.importers.readers import gdal

    label = f"Shapefile {quoted(name)}"
    parts = {
        path.suffix.lower(): content
        for path, content in members.items()
        if path.parent == name.parent and path.stem.lower() == name.stem.lower()
    }
    shapes, table = members[name], parts.get(".dbf")
    # GDAL reads a truncated file without an error, which would lose the remaining fields.
    if len(shapes) < max(_HEADER_BYTES, 2 * int.from_bytes(shapes[24:28])):
        raise gdal.damaged(label)
    # Only a .prj's labels, such as "Gauß-Krüger", can be in another encoding, and pyogrio fails on those.
    system = parts.get(".prj", b"").decode("utf-8-sig", errors="replace")
    files = {".shp": shapes, ".prj": system.encode()}
    if ".shx" in parts:
        files[".shx"] = parts[".shx"]
    rows = None
    if table is None:
        report.warn("file_missing", f"The {label} has no .dbf file, so its ids and names are missing.")
    else:
        rows, start, row_bytes, language = _TABLE_HEADER.unpack_from(table.ljust(_TABLE_HEADER.size, b"\xff"))
        if len(table) < start + rows * row_bytes:
            raise gdal.damaged(label)
        named = parts.get(".cpg", b"").removeprefix(b"\xef\xbb\xbf").strip()
        files |= {".dbf": table, ".cpg": _code_page(table[start:], named, language, report)}
    with gdal.workspace(label) as folder:
        for suffix, content in files.items():
            if content:
                (folder / f"upload{suffix}").write_bytes(content)
        layer = gdal.read_layer(folder / "upload.shp", label, options)
    indexed_rows = (len(parts.get(".shx", b"")) - _HEADER_BYTES) // 8
    if rows is not None and indexed_rows >= 0 and rows != indexed_rows:
        raise gdal.damaged(label)
    return layer


def _code_page(rows: bytes, named: bytes, language: int, report: Report) -> bytes:
    """What to put in the .cpg file. With none, GDAL goes by the table's language driver."""
    # A column's width may cut its last character in half.
    is_utf8 = is_mostly_utf8(rows)
    if named and (is_utf8 or b"UTF" not in named.upper()):
        return named
    if is_utf8 and not rows.isascii():
        return b"UTF-8"
    if rows.isascii() or language not in _UNRELIABLE_LANGUAGE_DRIVERS:
        return b""
    return guess_map_encoding(rows, report).upper().encode()
