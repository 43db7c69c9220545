"""Reads the partfields of an ISO 11783-10 task file, versions 3 and 4. Attributes are named by letters."""

import struct
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element, SubElement

import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.importers.readers.archive import Members
from app.formats.importers.readers.decoding import read_xml
from app.formats.importers.records import Feature, Layer, Position, polygon, position
from app.formats.importers.report import Report, quoted
from app.formats.importers.values.cells import as_text
from app.formats.options import ImportOptions

ROOT = "ISO11783_TaskData"
EXTERNAL_ROOT = "XFC"

_BOUNDARY, _MAINFIELD, _HEADLAND = "1", "9", "10"
_OBSTACLES = ("3", "4", "5", "6", "11", "12")
_EXTERIOR, _INTERIOR = "1", "2"
_FIELD_ACCESS = "3"
# A point that names a binary file leaves empty the attributes that each record there holds, in this order.
_BINARY_ATTRIBUTES = {"A": "B", "C": "q", "D": "q", "E": "i", "F": "B", "H": "H", "I": "H"}
_BINARY_UNITS_PER_DEGREE = 1e16


def read_isoxml(
    data: bytes, options: ImportOptions, report: Report, source: str = "", siblings: Members | None = None
) -> list[Layer]:
    """`siblings` holds the files of the same folder, to which the task file may refer."""
    files = {path.name.upper(): content for path, content in (siblings or {}).items()}
    elements = list(_elements(read_xml(data, options, report), files, options, report))
    names = {
        element.get("A"): element.get("B") for element in elements if element.tag in ("CTP", "CTR", "FRM")
    }
    partfields = [element for element in elements if element.tag == "PFD"]
    codes = {as_text(partfield.get("B")) for partfield in partfields} - {None}
    features = {}
    for partfield in partfields:
        place = f"partfield {quoted(partfield.get('A', ''))}{source}"
        if not _load_binary_points(partfield, files, place, report):
            continue
        area_m2 = as_text(partfield.get("D"))
        attributes = {
            # The farm's own code is the same in every export, while the XML id may change.
            "id": partfield.get("B" if len(codes) == len(partfields) else "A"),
            "PartfieldId": partfield.get("A"),
            "PartfieldCode": partfield.get("B"),
            "area_m2": int(area_m2) if area_m2 and area_m2.isdecimal() else area_m2,
            "customer": names.get(partfield.get("E", "")),
            "farm": names.get(partfield.get("F", "")),
            "crop": names.get(partfield.get("G", "")),
        }
        gates = [_position(point, place) for point in _children_of_type(partfield, "PNT", _FIELD_ACCESS)]
        shapes = _boundary(partfield, place, report)
        name, gate = as_text(partfield.get("C")), next(iter(gates), None)
        features[partfield] = Feature(place, shapes, options.crs or "WGS84", attributes, name=name, gate=gate)
    return [_without_counted_subfields(features, report)]


def _without_counted_subfields(features: dict[Element, Feature], report: Report) -> Layer:
    """A sub-field is part of the partfield that it refers to. Two boundaries are compared later, by shape."""
    by_id = {partfield.get("A"): feature for partfield, feature in features.items()}
    layer = []
    for partfield, feature in features.items():
        parent = by_id.get(partfield.get("I", ""), feature)
        feature.is_declared_field = parent is feature
        if parent is feature or not (parent.shapes or parent.gate) or (parent.shapes and feature.shapes):
            layer.append(feature)
        else:
            detail = f"It is a part of {parent.place}, and is left out."
            report.warn("ground_repeated", detail, feature.place, about=parent.place)
    return layer


def _load_binary_points(partfield: Element, files: dict[str, bytes], place: str, report: Report) -> bool:
    """Replaces each point that names a binary file by the points in it. False if that cannot be done."""
    for line in partfield.findall("PLN/LSG") + partfield.findall("LSG"):
        points = list(line)
        if not any(point.get("J") for point in points):
            continue
        del line[:]
        for point in points:
            if not point.get("J"):
                line.append(point)
                continue
            name = f"{point.get('J')}.BIN".upper()
            held = [letter for letter in _BINARY_ATTRIBUTES if point.get(letter) == ""]
            record, content = (
                struct.Struct("<" + "".join(map(_BINARY_ATTRIBUTES.__getitem__, held))),
                files.get(name),
            )
            if (
                not content
                or not {"C", "D"} <= set(held)
                or len(content) % record.size
                or point.get("K", str(len(content))) != str(len(content))
            ):
                fault = "is damaged" if content else "is not in the upload"
                detail = f"Its points are in {quoted(name)}, which {fault}, so it is left out."
                report.warn("file_missing", f"{detail} Zip the whole TASKDATA folder.", place)
                return False
            for values in record.iter_unpack(content):
                SubElement(
                    line,
                    "PNT",
                    {axis: repr(values[held.index(axis)] / _BINARY_UNITS_PER_DEGREE) for axis in "CD"},
                )
    return True


def _elements(
    root: Element, files: dict[str, bytes], options: ImportOptions, report: Report
) -> Iterator[Element]:
    read: set[str] = set()
    for element in root:
        name = f"{element.get('A', '')}.XML".upper()
        if element.tag != "XFR":
            yield element
        elif name not in files:
            detail = f"The external file {quoted(name)} is not in the upload. Zip the whole TASKDATA folder."
            report.warn("file_missing", detail)
        elif name not in read:
            read.add(name)
            yield from read_xml(files[name], options, report, PurePosixPath(name).name)


def _children_of_type(parent: Element, tag: str, *types: str) -> list[Element]:
    return [child for child in parent.iterfind(tag) if child.get("A", "").strip() in types]


def _boundary(partfield: Element, place: str, report: Report) -> list[BaseGeometry]:
    def parts_of(holders: list[Element]) -> list[BaseGeometry]:
        return list(_polygons(holders, place, report))

    if _children_of_type(partfield, "PLN", *_OBSTACLES):
        detail = "Its obstacles are drawn apart from its boundary, and are not taken off its area."
        report.warn("obstacles_ignored", detail, place)
    # Some terminals put the rings straight into the partfield.
    if parts := parts_of(_children_of_type(partfield, "PLN", _BOUNDARY)) or parts_of([partfield]):
        return parts
    # A headland's hole is the main field, so each keeps its own.
    if parts := [
        part for one in _children_of_type(partfield, "PLN", _MAINFIELD, _HEADLAND) for part in parts_of([one])
    ]:
        report.warn("boundary_inferred", "It has no boundary, so its main field and headlands count.", place)
        return [shapely.union_all(shapely.make_valid(parts))]
    return []


def _polygons(holders: list[Element], place: str, report: Report) -> Iterator[BaseGeometry]:
    """Terminals spread outlines and holes over polygons freely, so a hole goes to the smallest around it."""

    def rings(kind: str) -> list[shapely.Polygon]:
        lines = (
            [_position(point, place) for point in line.iterfind("PNT")]
            for holder in holders
            for line in _children_of_type(holder, "LSG", kind)
        )
        return [ring for line in lines if not (ring := polygon([line], place, report)).is_empty]

    outlines = rings(_EXTERIOR)
    holes: list[list[shapely.LinearRing]] = [[] for _ in outlines]
    for hole in rings(_INTERIOR):
        inside = hole.representative_point()
        around = [
            n for n, outline in enumerate(outlines) if outline.area > hole.area and outline.covers(inside)
        ]
        if around:
            holes[min(around, key=lambda n: outlines[n].area)].append(hole.exterior)
        else:
            report.warn("ring_left_out", "A hole that lies in no outline is left out.", place)
    for outline, own_holes in zip(outlines, holes, strict=True):
        yield shapely.Polygon(outline.exterior, own_holes)


def _position(point: Element, place: str) -> Position:
    return position([point.get(axis, "").replace(",", ".") for axis in "DC"], place)
