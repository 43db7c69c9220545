"""Reads a Shapefile from the members of a zip."""

import struct
from pathlib import PurePosixPath
from typing import Any

from app.formats.importers.readers.archive import Members
from app.formats.importers.readers.decoding import is_mostly_utf8, map_encoding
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
    rows, codec = None, None
    if table is None:
        report.warn("file_missing", f"The {label} has no .dbf file, so its ids and names are missing.")
    else:
        rows, start, row_bytes, language = _TABLE_HEADER.unpack_from(table.ljust(_TABLE_HEADER.size, b"\xff"))
        if len(table) < start + rows * row_bytes:
            raise gdal.damaged(label)
        named = parts.get(".cpg", b"").removeprefix(b"\xef\xbb\xbf").strip()
        titles = (table[at : at + 11].split(b"\0")[0] for at in range(32, start - 31, 32))
        text = b" ".join([*titles, table[start:]])
        codec = _codec(text, named.decode("latin-1"), language, options, report)
        # GDAL knows few of the names in a .cpg, so it passes the bytes on, and they are decoded below.
        files |= {".dbf": table, ".cpg": b"ISO-8859-1" if codec else b""}
    with gdal.workspace(label) as folder:
        for suffix, content in files.items():
            if content:
                (folder / f"upload{suffix}").write_bytes(content)
        layer = gdal.read_layer(folder / "upload.shp", label, options, name.stem)
    indexed_rows = (len(parts.get(".shx", b"")) - _HEADER_BYTES) // 8
    if rows is not None and indexed_rows >= 0 and rows != indexed_rows:
        raise gdal.damaged(label)
    for feature in layer if codec else ():
        pairs = feature.attributes.items()
        feature.attributes = {_decoded(title, codec): _decoded(value, codec) for title, value in pairs}
    return layer


def _codec(text: bytes, named: str, language: int, options: ImportOptions, report: Report) -> str | None:
    """None leaves it to GDAL, which goes by the table's language driver."""
    if text.isascii():
        return None
    # A column's width may cut its last character in half.
    if is_mostly_utf8(text):
        return "utf-8"
    if not named and not options.encoding and language not in _UNRELIABLE_LANGUAGE_DRIVERS:
        return None
    return map_encoding(text, named, options, report)


def _decoded(value: Any, codec: str | None) -> Any:
    if not isinstance(value, str) or value.isascii():
        return value
    return value.encode("latin-1", "replace").decode(codec or "utf-8", "replace").rstrip("\ufffd")
