"""Reads GeoJSON (RFC 7946), with the `crs` member of its 2008 draft, and sequences of features."""

import json
import re
from collections.abc import Iterator
from typing import Any

from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from app.formats.importers.coordinates import NAME_THE_CRS
from app.formats.importers.readers.decoding import decode_map, leading_text
from app.formats.importers.records import Feature, Layer, polygon, position
from app.formats.importers.report import Report, UnreadableFile, quoted
from app.formats.importers.values.cells import as_text
from app.formats.options import ImportOptions

# JSON has no comments, but exporters and people put them, and Markdown fences, above and below it.
_BETWEEN_DOCUMENTS = re.compile(r"(?:[\s\x1e\0]|(?://|#|```)[^\r\n]*|/\*.*?\*/)*+", re.DOTALL)
_START = re.compile(rf"\{{|{_BETWEEN_DOCUMENTS.pattern}(?:\{{\s*\"|\[\s*[{{\[\]])", re.DOTALL)


def is_json(data: bytes) -> bool:
    return _START.match(leading_text(data)) is not None


def read_geojson(data: bytes, options: ImportOptions, report: Report, source: str = "") -> list[Layer]:
    layer: Layer = []
    for document in _documents(decode_map(data, options, report)):
        collection, members = _members(document)
        for member in members:
            place = f"feature {len(layer) + 1}{source}"
            layer.append(_feature(member, collection, place, options, report))
    return [layer]


def _documents(text: str) -> Iterator[object]:
    decoder, end = json.JSONDecoder(strict=False), 0
    while (gap := _BETWEEN_DOCUMENTS.match(text, end)) and gap.end() < len(text):
        try:
            document, end = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise UnreadableFile(
                f"This is not valid JSON: {error.msg}. Export it again.", place=place
            ) from None
        except (RecursionError, ValueError):
            raise UnreadableFile("The JSON has endless nesting or numbers. Export it again.") from None
        yield document


def _members(document: object) -> tuple[dict[str, Any], list[object]]:
    if isinstance(document, list):
        return {}, document
    if isinstance(document, dict) and document.get("type") == "FeatureCollection":
        if not isinstance(document.get("features"), list):
            raise UnreadableFile("The FeatureCollection has no list of `features`. Export it again.")
        return document, document["features"]
    return {}, [document]


def _feature(
    member: object, collection: dict[str, Any], place: str, options: ImportOptions, report: Report
) -> Feature:
    if not isinstance(member, dict) or "type" not in member:
        cause = "This JSON has no `type`, so it is not GeoJSON. Send a FeatureCollection."
        raise UnreadableFile(cause, place=place)
    geometry = member.get("geometry") if member["type"] == "Feature" else member
    shapes = list(_shapes(geometry, place, report))
    crs = options.crs or _crs_name((geometry or {}).get("crs") or member.get("crs") or collection.get("crs"))
    properties = member.get("properties")
    attributes = dict(properties) if isinstance(properties, dict) else {}
    # Up to version 0.2, fiboa's `area` is in hectares.
    if "area" in attributes and ("fiboa_version" in collection or "fiboa" in collection):
        attributes.setdefault("area_ha", attributes.pop("area"))
    name = as_text(collection.get("name")) or "features"
    return Feature(place, shapes, crs, attributes, as_text(member.get("id")), layer=name)


def _crs_name(crs: object) -> str:
    if not crs or isinstance(crs, str):
        return str(crs or "WGS84")
    if isinstance(crs, dict) and isinstance(properties := crs.get("properties"), dict):
        if "name" in properties:
            return str(properties["name"])
        if "code" in properties:
            return f"EPSG:{properties['code']}"
    cause = f"The `crs` member gives no name, and links are never followed. {NAME_THE_CRS}"
    raise UnreadableFile(cause, parameter="crs")


def _shapes(geometry: object, place: str, report: Report) -> Iterator[BaseGeometry]:
    def items(value: object) -> list[object]:
        if not isinstance(value, list):
            cause = f"The geometry has {quoted(value)} where its type needs a list. Export it again."
            raise UnreadableFile(cause, place=place)
        return value

    if geometry is None:
        return
    if not isinstance(geometry, dict):
        raise UnreadableFile("The geometry is not a JSON object. Export it again.", place=place)
    kind = str(geometry.get("type"))
    if kind == "GeometryCollection":
        for part in items(geometry.get("geometries")):
            yield from _shapes(part, place, report)
        return
    single = kind.removeprefix("Multi")
    if single not in ("Point", "LineString", "Polygon"):
        cause = f"{quoted(kind)} is no type of GeoJSON. Write Feature, Polygon or Point, spelled just so."
        raise UnreadableFile(cause, place=place)
    coordinates = items(geometry.get("coordinates"))
    for part in [coordinates] if coordinates and kind == single else coordinates:
        if single == "Point":
            yield Point(position(part, place))
        elif single == "Polygon":
            rings = [[position(corner, place) for corner in items(ring)] for ring in items(part)]
            yield polygon(rings, place, report)
        elif len(items(part)) > 1:
            yield LineString([position(corner, place) for corner in items(part)])
