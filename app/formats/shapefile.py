"""A Shapefile, whose parts come in a zip."""

import struct
from pathlib import PurePosixPath

from app.formats.archive import Members
from app.formats.errors import quoted
from app.formats.features import Layer
from app.formats.findings import Findings
from app.formats.options import ImportOptions
from app.formats.text import guess_code_page, is_mostly_utf8

_HEADER_BYTES = 100
_TABLE_HEADER = struct.Struct("<4xIHH17xB2x")
# Programs write these language drivers whatever the text is in.
_VAGUE_LANGUAGES = (0, 0x57)


def is_shapefile(data: bytes) -> bool:
    return data.startswith(b"\0\0\x27\x0a")


def read_shapefile(
    name: PurePosixPath, members: Members, options: ImportOptions, findings: Findings
) -> Layer:
    from app.formats import gdal

    label = f"Shapefile {quoted(name)}"
    parts = {
        path.suffix.lower(): content
        for path, content in members.items()
        if path.parent == name.parent and path.stem.lower() == name.stem.lower()
    }
    shapes, table = members[name], parts.get(".dbf")
    # GDAL reads as far as a cut file goes, and the rest would be lost in silence.
    if len(shapes) < max(_HEADER_BYTES, 2 * int.from_bytes(shapes[24:28])):
        raise gdal.damaged(label)
    # Only its labels, such as "Gauß-Krüger", can be in another encoding, and GDAL's binding fails on those.
    system = parts.get(".prj", b"").decode("utf-8-sig", errors="replace")
    files = {".shp": shapes, ".prj": system.encode()}
    if ".shx" in parts:
        files[".shx"] = parts[".shx"]
    rows = None
    if table is None:
        findings.warn("file_missing", f"The {label} has no .dbf file, so its ids and names are missing.")
    else:
        rows, start, row_bytes, language = _TABLE_HEADER.unpack_from(table.ljust(_TABLE_HEADER.size, b"\xff"))
        if len(table) < start + rows * row_bytes:
            raise gdal.damaged(label)
        named = parts.get(".cpg", b"").removeprefix(b"\xef\xbb\xbf").strip()
        files |= {".dbf": table, ".cpg": _code_page(table[start:], named, language, findings)}
    with gdal.workspace(label) as folder:
        for suffix, content in files.items():
            if content:
                (folder / f"upload{suffix}").write_bytes(content)
        layer = gdal.read_layer(folder / "upload.shp", label, options)
    if (
        rows is not None
        and rows != (count := ((len(parts.get(".shx", b"")) - _HEADER_BYTES) // 8))
        and count >= 0
    ):
        raise gdal.damaged(label)
    return layer


def _code_page(rows: bytes, named: bytes, language: int, findings: Findings) -> bytes:
    """What to put in the .cpg file. With none, GDAL goes by the table's language driver."""
    # A column's width may cut its last character in half.
    is_utf8 = is_mostly_utf8(rows)
    if named and (is_utf8 or b"UTF" not in named.upper()):
        return named
    if is_utf8 and not rows.isascii():
        return b"UTF-8"
    if rows.isascii() or language not in _VAGUE_LANGUAGES:
        return b""
    return guess_code_page(rows, findings).upper().encode()
