"""Detects an upload's format from its content and calls its reader, which only turns bytes into records."""

import re
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from app.formats.importers.coordinates import coordinate_system
from app.formats.importers.readers import gml, isoxml, kml, telepac
from app.formats.importers.readers.archive import Members, is_workbook, is_zip, unpack
from app.formats.importers.readers.csv import read_csv
from app.formats.importers.readers.decoding import chosen_codec, decode_table, xml_root_name
from app.formats.importers.readers.geojson import is_json, read_geojson
from app.formats.importers.readers.geopackage import is_geopackage, read_geopackage
from app.formats.importers.readers.ods import read_ods
from app.formats.importers.readers.shapefile import is_shapefile, read_shapefile
from app.formats.importers.readers.spreadsheet import SAVE_AGAIN
from app.formats.importers.readers.xls import is_xls, read_xls
from app.formats.importers.readers.xlsx import read_xlsx
from app.formats.importers.records import Layer, Row, Sheet
from app.formats.importers.report import Report, UnreadableFile, listed, quoted
from app.formats.options import ImportOptions

MapFormat = Literal["ISOXML", "Shapefile", "GeoPackage", "GeoJSON", "KML", "Telepac XML", "GML"]

_MAP_READERS: dict[MapFormat, Callable[[bytes, ImportOptions, Report, str], list[Layer]]] = {
    "ISOXML": isoxml.read_isoxml,
    "GeoPackage": read_geopackage,
    "GeoJSON": read_geojson,
    "KML": kml.read_kml,
    "Telepac XML": telepac.read_telepac,
    "GML": gml.read_gml,
}
_ORDER_IN_ZIP: tuple[MapFormat, ...] = (
    "ISOXML",
    "Shapefile",
    "GeoPackage",
    "GeoJSON",
    "KML",
    "Telepac XML",
    "GML",
)
_SEND_ANY_FORMAT = (
    "Send GeoJSON, a zipped Shapefile, a GeoPackage, KML, KMZ, ISOXML, GML, Telepac XML, "
    "CSV, XLSX, XLS or ODS."
)
# What people send by mistake, by its first bytes.
_OTHER_FILES = {
    rb"\s*%PDF-": "a PDF, whose tables cannot be read",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|.{4}ftyp": "a picture",
    rb"Rar!|7z\xbc\xaf|\x1f\x8b": "an archive of another kind than zip",
    rb"\{\\rtf": "a text document",
    rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f].{3}\0": "a dBase table, perhaps one part of a Shapefile",
}
# Programs save these under the name .xls too.
_SPREADSHEET_ROOTS = ("html", "table", "workbook", "document")


class Upload(NamedTuple):
    data: bytes
    options: ImportOptions
    subject: str
    """What it should hold, such as "fields"."""
    may_be_map: bool
    score_header: Callable[[list[Row]], int]
    """How well the best header among these rows names the subject's keys. It decides a CSV's delimiter."""


class Records(NamedTuple):
    """A table has only sheets, and a map only layers."""

    sheets: list[Sheet] | None = None
    layers: list[Layer] | None = None


def read_any_file(upload: Upload, report: Report) -> Records:
    data, options = upload.data, upload.options
    if not data.strip():
        raise UnreadableFile(
            "The file is empty. With curl, send it with --data-binary @FILE or -F file=@FILE."
        )
    if options.crs:
        coordinate_system(options.crs)  # Refuses an unknown system, even if the file needs none.
    if options.encoding:
        chosen_codec(options.encoding)
    advice = _advice(upload)
    if is_zip(data):
        members = unpack(data)
        if not is_workbook(members):
            if upload.may_be_map and (layers := _zipped_layers(members, options, report)) is not None:
                return Records(layers=layers)
            upload = upload._replace(data=_only_table(members, advice))
        del members  # Frees the unpacked copy before the table is read.
        return read_table_file(upload, report)
    found, root = _map_format(data), xml_root_name(data)
    if found is None and root is None:
        return read_table_file(upload, report)
    if found is None and (root or "").lower() in _SPREADSHEET_ROOTS:
        raise UnreadableFile(f"This is a web page or a spreadsheet in XML, whatever its name. {SAVE_AGAIN}.")
    if not upload.may_be_map:
        raise UnreadableFile(f"This is not a table. {advice}")
    if found == "Shapefile":
        raise UnreadableFile("This is one part of a Shapefile. Zip it with its .shx, .dbf and .prj files.")
    if found is None and root != isoxml.EXTERNAL_ROOT:
        raise UnreadableFile(f"XML that starts with {quoted(root)} holds no map that can be read. {advice}")
    return Records(layers=_MAP_READERS[found or "ISOXML"](data, options, report, ""))


def read_table_file(upload: Upload, report: Report) -> Records:
    data = upload.data
    for start, kind in _OTHER_FILES.items():
        if re.match(start, data, re.DOTALL):
            raise UnreadableFile(f"This is {kind}. {_advice(upload)}")
    if is_xls(data):
        sheets = read_xls(data)
    elif is_zip(data):
        # A zip's list of names is at its end, and not compressed.
        sheets = read_ods(data) if b"META-INF/manifest.xml" in data else read_xlsx(data)
    else:
        sheets = [read_csv(decode_table(data, upload.options, report), upload.score_header)]
    if not any(sheet.rows for sheet in sheets):
        raise UnreadableFile("The file is empty. Check that it is the right one.")
    return Records(sheets=[sheet for sheet in sheets if sheet.rows])


def _advice(upload: Upload) -> str:
    return _SEND_ANY_FORMAT if upload.may_be_map else f"Send the {upload.subject} as CSV, XLSX, XLS or ODS."


def _map_format(data: bytes) -> MapFormat | None:
    if is_shapefile(data):
        return "Shapefile"
    if is_geopackage(data):
        return "GeoPackage"
    if is_json(data):
        return "GeoJSON"
    root = xml_root_name(data)
    if root == isoxml.ROOT:
        return "ISOXML"
    if root in kml.ROOTS:
        return "KML"
    if root in telepac.ROOTS:
        return "Telepac XML"
    return "GML" if root and root.lower() not in _SPREADSHEET_ROOTS and gml.has_gml(data) else None


def _zipped_format(name: PurePosixPath, content: bytes) -> MapFormat | None:
    found = _map_format(content)
    # A Shapefile's indexes start as it does, and a damaged one must not be passed over.
    if found == "Shapefile" or name.suffix.lower() == ".shp":
        return "Shapefile" if name.suffix.lower() == ".shp" else None
    is_other_json = found == "GeoJSON" and b"coordinates" not in content.replace(b"\0", b"")
    return None if is_other_json else found


def _zipped_layers(members: Members, options: ImportOptions, report: Report) -> list[Layer] | None:
    """Reads one format only, as exports often hold the same fields in several."""
    formats = {name: _zipped_format(name, content) for name, content in members.items()}
    chosen = next((found for found in _ORDER_IN_ZIP if found in formats.values()), None)
    if chosen is None:
        return None
    names = [name for name, found in formats.items() if found == chosen]
    if others := [name for name, found in formats.items() if found != chosen and (found or _is_table(name))]:
        detail = f"Only the zip's {chosen} is read. Send these apart, if you need them: "
        report.warn("file_left_out", f"{detail}{listed(map(quoted, others))}.")
    layers: list[Layer] = []
    for name in names:
        count = len(layers)
        source = f" in {quoted(name)}" if len(names) > 1 else ""
        if chosen == "Shapefile":
            layers.append(read_shapefile(name, members, options, report))
        elif chosen == "ISOXML":
            siblings = {path: content for path, content in members.items() if path.parent == name.parent}
            layers += isoxml.read_isoxml(members[name], options, report, source, siblings)
        else:
            layers += _MAP_READERS[chosen](members[name], options, report, source)
        # Exports repeat one file name in several folders, and then only the path tells them apart.
        stems = [other.stem for other in names]
        own_name = name.stem if stems.count(name.stem) == 1 else str(name.with_suffix(""))
        for feature in (feature for layer in layers[count:] for feature in layer if len(names) > 1):
            has_inner_name = chosen in ("GeoPackage", "KML", "GML") and feature.layer != "features"
            feature.layer = f"{own_name}/{feature.layer}" if has_inner_name else own_name
    return layers


def _is_table(name: PurePosixPath) -> bool:
    return name.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def _only_table(members: Members, advice: str) -> bytes:
    tables = [name for name in members if _is_table(name)]
    if len(tables) > 1:
        raise UnreadableFile(f"The zip holds several tables: {listed(map(quoted, tables))}. Send one.")
    if not tables:
        raise UnreadableFile(f"The zip holds {listed(map(quoted, members)) or 'nothing'}. {advice}")
    return members[tables[0]]
