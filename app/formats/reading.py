"""Tells an upload's format from its content, and reads it. Call it through `sandbox` for untrusted files."""

from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Literal

from app.formats import isoxml, kml
from app.formats.archive import Members, is_workbook, is_zip, unpack
from app.formats.assembly import assemble_fields
from app.formats.coordinates import coordinate_system
from app.formats.errors import UnreadableFile, listed, quoted
from app.formats.features import Layer
from app.formats.findings import Findings
from app.formats.geojson import is_json, read_geojson
from app.formats.geopackage import is_geopackage, read_geopackage
from app.formats.layers import field_records
from app.formats.options import ImportOptions
from app.formats.shapefile import is_shapefile, read_shapefile
from app.formats.tables import read_field_table, read_harvester_table
from app.formats.xml_text import root_name
from app.schemas.imports import ImportedFields, ImportedHarvesters

MapFormat = Literal["ISOXML", "Shapefile", "GeoPackage", "GeoJSON", "KML"]

_READERS: dict[MapFormat, Callable[[bytes, ImportOptions, Findings, str], list[Layer]]] = {
    "ISOXML": isoxml.read_isoxml,
    "GeoPackage": read_geopackage,
    "GeoJSON": read_geojson,
    "KML": kml.read_kml,
}
_PREFERENCE: tuple[MapFormat, ...] = ("ISOXML", "Shapefile", "GeoPackage", "GeoJSON", "KML")
_SEND_FIELDS = "Send GeoJSON, a zipped Shapefile, a GeoPackage, KML, KMZ, ISOXML, CSV or XLSX."
_SEND_HARVESTERS = "Send the harvesters as CSV or XLSX."


def read_fields(data: bytes, options: ImportOptions) -> ImportedFields:
    _check(data, options)
    findings = Findings()
    if is_zip(data):
        members = unpack(data)
        if is_workbook(members):
            del members
            return read_field_table(data, options)
        layers = _zipped_layers(members, options, findings)
        if layers is None:
            return read_field_table(_only_table(members, _SEND_FIELDS), options)
    elif (found := _map_format(data)) == "Shapefile":
        raise UnreadableFile("This is one part of a Shapefile. Zip it with its .shx, .dbf and .prj files.")
    elif found:
        layers = _READERS[found](data, options, findings, "")
    elif (root := root_name(data)) == isoxml.EXTERNAL_ROOT:
        layers = isoxml.read_isoxml(data, options, findings)
    elif root is not None:
        raise UnreadableFile(f"XML that starts with {quoted(root)} is neither KML nor ISOXML. {_SEND_FIELDS}")
    else:
        return read_field_table(data, options)
    records = field_records(layers, options, findings)
    return assemble_fields(records, findings.as_warnings())


def read_harvesters(data: bytes, options: ImportOptions) -> ImportedHarvesters:
    _check(data, options)
    if is_zip(data):
        members = unpack(data)
        data = data if is_workbook(members) else _only_table(members, _SEND_HARVESTERS)
    elif _map_format(data) or root_name(data) is not None:
        raise UnreadableFile(f"This is not a table. {_SEND_HARVESTERS}")
    return read_harvester_table(data, options)


def _check(data: bytes, options: ImportOptions) -> None:
    if not data.strip():
        raise UnreadableFile(
            "The file is empty. With curl, send it with --data-binary @FILE or -F file=@FILE."
        )
    if options.crs:
        coordinate_system(options.crs)


def _map_format(data: bytes) -> MapFormat | None:
    if is_shapefile(data):
        return "Shapefile"
    if is_geopackage(data):
        return "GeoPackage"
    if is_json(data):
        return "GeoJSON"
    root = root_name(data)
    return "ISOXML" if root == isoxml.ROOT else "KML" if root in kml.ROOTS else None


def _zipped_format(name: PurePosixPath, content: bytes) -> MapFormat | None:
    found = _map_format(content)
    # A Shapefile's indexes start as it does, and a damaged one must not be passed over.
    if found == "Shapefile" or name.suffix.lower() == ".shp":
        return "Shapefile" if name.suffix.lower() == ".shp" else None
    is_other_json = found == "GeoJSON" and b"coordinates" not in content.replace(b"\0", b"")
    return None if is_other_json else found


def _zipped_layers(members: Members, options: ImportOptions, findings: Findings) -> list[Layer] | None:
    """Reads one format only, as exports often hold the same fields in several."""
    formats = {name: _zipped_format(name, content) for name, content in members.items()}
    chosen = next((found for found in _PREFERENCE if found in formats.values()), None)
    if chosen is None:
        return None
    names = [name for name, found in formats.items() if found == chosen]
    if others := [name for name, found in formats.items() if found != chosen and (found or _is_table(name))]:
        detail = f"Only the zip's {chosen} is read. Send these apart, if you need them: "
        findings.warn("file_left_out", f"{detail}{listed(map(quoted, others))}.")
    layers = []
    for name in names:
        source = f" in {quoted(name)}" if len(names) > 1 else ""
        if chosen == "Shapefile":
            layers.append(read_shapefile(name, members, options, findings))
        elif chosen == "ISOXML":
            beside = {path: content for path, content in members.items() if path.parent == name.parent}
            layers += isoxml.read_isoxml(members[name], options, findings, source, beside)
        else:
            layers += _READERS[chosen](members[name], options, findings, source)
    return layers


def _is_table(name: PurePosixPath) -> bool:
    return name.suffix.lower() in (".csv", ".tsv", ".xlsx")


def _only_table(members: Members, advice: str) -> bytes:
    tables = [name for name in members if _is_table(name)]
    if len(tables) > 1:
        raise UnreadableFile(f"The zip holds several tables: {listed(map(quoted, tables))}. Send one.")
    if not tables:
        raise UnreadableFile(f"The zip holds {listed(map(quoted, members)) or 'nothing'}. {advice}")
    return members[tables[0]]
