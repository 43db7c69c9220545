"""Reads the partfields of an ISO 11783-10 task file, versions 3 and 4. Attributes are named by letters."""

from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element

import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.importers.readers.archive import Members
from app.formats.importers.readers.decoding import parse_xml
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


def read_isoxml(
    data: bytes, options: ImportOptions, report: Report, source: str = "", siblings: Members | None = None
) -> list[Layer]:
    """`siblings` holds the files of the same folder, to which the task file may refer."""
    elements = list(_elements(parse_xml(data, report), siblings or {}, report))
    names = {
        element.get("A"): element.get("B") for element in elements if element.tag in ("CTP", "CTR", "FRM")
    }
    partfields = [element for element in elements if element.tag == "PFD"]
    codes = {as_text(partfield.get("B")) for partfield in partfields} - {None}
    layer = []
    for partfield in partfields:
        place = f"partfield {quoted(partfield.get('A', ''))}{source}"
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
        layer.append(Feature(place, shapes, options.crs or "WGS84", attributes, name=name, gate=gate))
    return [layer]


def _elements(root: Element, siblings: Members, report: Report) -> Iterator[Element]:
    files = {path.name.upper(): content for path, content in siblings.items()}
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
            yield from parse_xml(files[name], report, PurePosixPath(name).name)


def _children_of_type(parent: Element, tag: str, *types: str) -> list[Element]:
    return [child for child in parent.iterfind(tag) if child.get("A", "").strip() in types]


def _boundary(partfield: Element, place: str, report: Report) -> list[BaseGeometry]:
    def parts_of(holders: list[Element]) -> list[BaseGeometry]:
        return [part for holder in holders for part in _polygons(holder, place, report)]

    if _children_of_type(partfield, "PLN", *_OBSTACLES):
        detail = "Its obstacles are drawn apart from its boundary, and are not taken off its area."
        report.warn("obstacles_ignored", detail, place)
    # Some terminals put the rings straight into the partfield.
    if parts := parts_of(_children_of_type(partfield, "PLN", _BOUNDARY)) or parts_of([partfield]):
        return parts
    if parts := parts_of(_children_of_type(partfield, "PLN", _MAINFIELD, _HEADLAND)):
        report.warn("boundary_inferred", "It has no boundary, so its main field and headlands count.", place)
        return [shapely.union_all(shapely.make_valid(parts))]
    return []


def _polygons(holder: Element, place: str, report: Report) -> Iterator[BaseGeometry]:
    """Version 3 allows several outlines in one polygon, so each hole goes to the smallest around it."""

    def rings(kind: str) -> list[shapely.Polygon]:
        lines = (
            [_position(point, place) for point in line.iterfind("PNT")]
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
