"""Reads the placemarks of KML of any version. A KMZ file is zipped KML."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from app.formats.importers.readers.decoding import read_xml
from app.formats.importers.records import Feature, Layer, Position, polygon, position
from app.formats.importers.report import Report, quoted
from app.formats.importers.values.cells import as_text
from app.formats.options import ImportOptions

ROOTS = ("kml", "Document", "Folder", "Placemark")
# ArcGIS writes the attributes as a table in the description.
_TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<]+)</t[dh]>\s*<td[^<>]*>([^<]*)</td>\s*</tr>", re.IGNORECASE)


def read_kml(data: bytes, options: ImportOptions, report: Report, source: str = "") -> list[Layer]:
    root = read_xml(data, options, report)
    for link in root.iter("NetworkLink"):
        address = (link.findtext(".//href") or "").strip()
        report.warn("link_not_followed", f"The link to {quoted(address)}{source} is not followed.")
    layer: Layer = []
    for placemark, folders in _placemarks(root, ()):
        place = f"placemark {len(layer) + 1}{source}"
        shapes = list(_shapes(placemark, place, report))
        attributes = ({"folder": "/".join(folders)} if folders else {}) | _attributes(placemark)
        own_id, name = as_text(placemark.get("id")), as_text(placemark.findtext("name"))
        crs, folder = options.crs or "WGS84", "/".join(folders) or "features"
        layer.append(Feature(place, shapes, crs, attributes, own_id, name, layer=folder))
    return [layer]


def _placemarks(element: Element, folders: tuple[str, ...]) -> Iterator[tuple[Element, tuple[str, ...]]]:
    if element.tag == "Placemark":
        yield element, folders
    elif element.tag in ROOTS:
        name = as_text(element.findtext("name")) if element.tag == "Folder" else None
        for child in element:
            yield from _placemarks(child, (*folders, name) if name else folders)


def _attributes(placemark: Element) -> dict[str, str]:
    description = (placemark.findtext("description") or "").strip()
    pairs = [(html.unescape(key), html.unescape(value)) for key, value in _TABLE_ROW.findall(description)]
    pairs = pairs or [("description", description)]
    for item in placemark.iterfind("ExtendedData//*"):
        if item.tag == "Data":
            pairs.append((item.get("name", ""), item.findtext("value") or ""))
        elif len(item) == 0 and item.tag not in ("value", "displayName"):
            pairs.append((item.get("name", item.tag), item.text or ""))
    return {key.strip(): value.strip() for key, value in pairs if key.strip() and value.strip()}


def _shapes(parent: Element, place: str, report: Report) -> Iterator[BaseGeometry]:
    for element in parent:
        if element.tag in ("MultiGeometry", "GeometryCollection"):
            yield from _shapes(element, place, report)
        elif element.tag == "Polygon":
            # Google Earth also puts several rings in one innerBoundaryIs.
            holes = [_positions(ring, place) for ring in element.iterfind("innerBoundaryIs/LinearRing")]
            outline = _positions(element.find("outerBoundaryIs/LinearRing"), place)
            yield polygon([outline, *holes], place, report)
        elif element.tag == "LinearRing":
            yield polygon([_positions(element, place)], place, report)
        elif element.tag == "Point":
            yield from map(Point, _positions(element, place))
        elif element.tag == "LineString" and len(corners := _positions(element, place)) > 1:
            yield LineString(corners)


def _positions(element: Element | None, place: str) -> list[Position]:
    text = "" if element is None else element.findtext("coordinates") or ""
    # Spaces beside the commas are forbidden, and common.
    tuples = ",".join(part.strip() for part in text.split(",")).split()
    return [position(numbers if len(numbers := one.split(",")) <= 3 else one, place) for one in tuples]
