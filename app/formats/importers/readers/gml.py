"""Reads GML 2 and 3, and the XML of subsidy offices that holds it. No schema or link is ever fetched.

Any element with a geometry in one of its children is a feature, and its tag is its layer.
"""

import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import Element

import pyproj
import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from app.formats.importers.coordinates import coordinate_system
from app.formats.importers.readers.decoding import parse_xml, read_xml
from app.formats.importers.records import Feature, Layer, Position, polygon, position
from app.formats.importers.report import Report, UnreadableFile, listed, quoted
from app.formats.importers.values.cells import as_text
from app.formats.options import ImportOptions

_POLYGONS = ("Polygon", "PolygonPatch", "Rectangle", "Triangle")
_LINES = ("LineString", "Curve", "LinearRing")
_COLLECTIONS = (
    "Surface", "MultiSurface", "MultiPolygon", "CompositeSurface", "MultiGeometry", "MultiPoint",
    "MultiCurve", "MultiLineString",
)  # fmt: skip
_GEOMETRIES = {"Point", *_POLYGONS, *_LINES, *_COLLECTIONS}
_HAS_GEOMETRY = re.compile(rb"(?:<|&lt;)(?:\w+:)?(?:posList|pos|coordinates|coord)[\s>&]|POLYGON ?\(\(")
_WKT = re.compile(r"\s*(?:SRID=(\d{1,6});)?((?:MULTI)?POLYGON\s*\(.*)", re.DOTALL)
_MAX_DEPTH = 50
# The application of Brandenburg and Mecklenburg nests each parcel's crop, strips and hedges in it.
_CROP_LAYER = "hauptnutzungsflaeche"


def has_gml(data: bytes) -> bool:
    return _HAS_GEOMETRY.search(data.replace(b"\0", b"")) is not None


def read_gml(data: bytes, options: ImportOptions, report: Report, source: str = "") -> list[Layer]:
    root = read_xml(data, options, report)
    default_crs = next(filter(None, (element.get("srsName") for element in root.iter())), None)
    layers: dict[str, Layer] = {}
    for element, holders in _features(root, 0):
        layer = layers.setdefault(element.tag, [])
        place = f"{element.tag} {len(layer) + 1}{source}"
        found = [read_geometry(holder, place, report, default_crs) for holder in holders]
        # Beside its outline, a feature may have a label point or a second drawing.
        shapes, crs = max(found, key=lambda one: any(isinstance(shape, shapely.Polygon) for shape in one[0]))
        attributes = _attributes(element, holders)
        layer.append(Feature(place, shapes, options.crs or crs or "", attributes, layer=element.tag))
    if _CROP_LAYER in layers and not options.layer:
        crops = layers.pop(_CROP_LAYER)
        if layers:
            detail = f"Only the layer {quoted(_CROP_LAYER)} is read. Name others with `layer`: "
            report.warn("layer_left_out", f"{detail}{listed(map(quoted, layers))}.")
        return [crops]
    return list(layers.values())


def _features(element: Element, depth: int) -> Iterator[tuple[Element, list[Element]]]:
    """Each feature, with those of its children that hold a geometry."""
    if depth > _MAX_DEPTH:
        raise UnreadableFile("The XML has endless nesting. Export it again.")
    holders = [child for child in element if _holds_geometry(child)]
    if holders:
        yield element, holders
    for child in element:
        if len(child) and child not in holders:
            yield from _features(child, depth + 1)


def _holds_geometry(element: Element) -> bool:
    if len(element):
        return element.tag != "boundedBy" and any(child.tag in _GEOMETRIES for child in element)
    text = (element.text or "").lstrip()
    is_link = (
        element.get("href") is not None and re.search("(?i)geom|surface|extent", element.tag) is not None
    )
    return text.startswith("<gml:") or _WKT.match(text) is not None or is_link


def _attributes(feature: Element, holders: list[Element]) -> dict[str, str]:
    """Its XML attributes and its texts. Of nested ones with one name, the first counts."""
    attributes = {"gml_id" if name in ("id", "fid") else name: value for name, value in feature.items()}
    pending = [child for child in feature if child not in holders and child.tag != "boundedBy"]
    for child in pending:
        if len(child) == 0 and (text := as_text(child.text)) and text != "null":
            attributes.setdefault(child.tag, text)
        elif not any(map(_holds_geometry, child)):
            pending += child
    # North Rhine-Westphalia numbers a field, and letters its parts.
    if "SCHLAGNR" in attributes and "TEILSCHLAG" in attributes:
        attributes.setdefault("id", attributes["SCHLAGNR"] + attributes["TEILSCHLAG"])
    if "teilflaechennummer" in attributes:
        attributes.setdefault("id", attributes["teilflaechennummer"])
    return attributes


def read_geometry(
    holder: Element, place: str, report: Report, default_crs: str | None = None
) -> tuple[list[BaseGeometry], str | None]:
    """The shapes in an element, east first, and the name of their system."""
    text = (holder.text or "").strip()
    if wkt := _WKT.fullmatch(text):
        if (shape := shapely.from_wkt(wkt[2], on_invalid="fix")) is None:
            raise UnreadableFile("Its WKT polygon is not whole. Export it again.", place=place)
        return [shape], f"EPSG:{wkt[1]}" if wkt[1] else None
    if text.startswith("<"):
        holder = parse_xml(f'<holder xmlns:gml="http://www.opengis.net/gml">{text}</holder>', place)
    for link in (element.get("href") for element in holder.iter()):
        if link:
            report.warn(
                "link_not_followed", f"The link to the geometry {quoted(link)} is not followed.", place
            )
    if any(re.match("Arc|Circle|Cubic|Bezier|BSpline", element.tag) for element in holder.iter()):
        report.warn(
            "boundary_inferred", "Its curves are taken as straight lines between their points.", place
        )
    name = next(filter(None, (element.get("srsName") for element in holder.iter())), default_crs)
    crs, is_north_first = _system(name) if name else (None, False)
    dimensions = next(filter(None, (element.get("srsDimension") for element in holder.iter())), "2")

    def corners(element: Element) -> list[Position]:
        points = list(_positions(element, 3 if dimensions.strip() == "3" else 2, place))
        return [(east, north) for north, east in points] if is_north_first else points

    shapes: list[BaseGeometry] = []
    pending = list(holder)[::-1]
    while pending:
        element = pending.pop()
        if element.tag in _POLYGONS:
            outline = [
                point
                for ring in element
                if ring.tag in ("exterior", "outerBoundaryIs")
                for point in corners(ring)
            ]
            holes = [
                corners(ring)
                for side in element
                if side.tag in ("interior", "innerBoundaryIs")
                for ring in side
            ]
            shapes.append(polygon([outline, *holes], place, report))
        elif element.tag == "Point":
            shapes += map(Point, corners(element))
        elif element.tag in _LINES:
            shapes += [LineString(points)] if len(points := corners(element)) > 1 else []
        else:
            pending += list(element)[::-1]
    return shapes, crs


@cache
def _system(name: str) -> tuple[str, bool]:
    """The name as `crs` takes it, and whether north comes first. It can only in a URN or an OGC address."""
    if german := re.search(r"adv:crs:(?:ETRS89_UTM(3[23])|DE_DHDN_3GK([2-5]))", name):
        return f"EPSG:258{german[1]}" if german[1] else f"EPSG:{31464 + int(german[2])}", False
    code = re.search(r"(?i)epsg.*?(\d+)\s*$", name)
    if code is None:
        return "WGS84" if name.endswith("CRS84") else name, False
    crs = f"EPSG:{code[1]}"
    follows_register = re.match(r"(?i)\s*(?:urn:|https?://www.opengis.net/def/)", name) is not None
    try:
        coordinate_system(crs)
    except UnreadableFile:
        return crs, False
    return crs, follows_register and pyproj.CRS(crs).axis_info[0].direction == "north"


def _positions(element: Element, dimensions: int, place: str) -> Iterator[Position]:
    for part in element.iter():
        text = (part.text or "").strip()
        if part.tag in ("posList", "pos"):
            numbers = text.split()
            step = max(len(numbers), 1) if part.tag == "pos" else dimensions
            if len(numbers) % step:
                raise UnreadableFile("Its list of coordinates is cut short. Export it again.", place=place)
            yield from (position(numbers[n : n + step], place) for n in range(0, len(numbers), step))
        elif part.tag == "coordinates":
            decimal, within, between = part.get("decimal") or ".", part.get("cs") or ",", part.get("ts", " ")
            text = within.join(piece.strip() for piece in text.split(within))
            for pair in filter(str.strip, text.split(between.strip() or None)):
                numbers = [number.replace(decimal, ".") for number in pair.strip().split(within)]
                yield position(numbers if len(numbers) <= 3 else pair, place)
        elif part.tag == "coord":
            yield position([part.findtext("X"), part.findtext("Y")], place)
