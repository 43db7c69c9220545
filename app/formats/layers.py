"""Decides which features of a map are fields, and says so of those that are not."""

from collections.abc import Iterable, Iterator, Sequence

import shapely
from shapely import LineString, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry, BaseMultipartGeometry

from app.formats.attributes import Attributes, check_columns
from app.formats.coordinates import coordinate_system
from app.formats.errors import UnreadableFile, quoted, refuse_all
from app.formats.features import Feature, Layer
from app.formats.findings import Findings
from app.formats.options import ImportOptions
from app.formats.records import Record


def field_records(layers: Sequence[Layer], options: ImportOptions, findings: Findings) -> list[Record]:
    check_columns(layers, options)
    records: list[Record] = []
    refusals: list[UnreadableFile] = []
    for layer in layers:
        attributes = Attributes(layer, options, findings)
        for feature in layer:
            try:
                if record := _record(feature, attributes, findings):
                    records.append(record)
            except UnreadableFile as refusal:
                # What a parameter settles would be said again of every feature.
                if refusal.errors[0].pointer != "#":
                    raise
                refusals.append(refusal)
    refuse_all(refusals)
    return records


def _record(feature: Feature, attributes: Attributes, findings: Findings) -> Record | None:
    record = attributes.record(feature)
    system = coordinate_system(feature.crs)
    parts = list(_parts(feature.shapes))
    points = [(part.x, part.y) for part in parts if isinstance(part, Point)]
    if polygons := [part for part in parts if isinstance(part, Polygon)] or _loops(parts, feature, findings):
        outline = polygons[0] if len(polygons) == 1 else MultiPolygon(polygons)
        record.geometry = system.geometry(outline, feature.place)
        if feature.gate:
            record.location = system.location(*feature.gate, feature.place)
        return record
    point = feature.gate or (points[0] if len(points) == 1 else None)
    if point and (sizes := attributes.sizes(feature)):
        record.location = system.location(*point, feature.place)
        record.keys |= sizes
        if feature.gate:
            findings.warn("no_boundary", "It has no boundary, so its gate and area count.", feature.place)
        return record
    fault = "is a point with no area" if point else "is not an area" if parts else "has no boundary"
    label = record.name or record.id
    findings.warn(
        "feature_left_out", f"{quoted(label) if label else 'It'} {fault}, and is left out.", feature.place
    )
    return None


def _parts(shapes: Iterable[BaseGeometry]) -> Iterator[BaseGeometry]:
    for shape in shapes:
        if isinstance(shape, BaseMultipartGeometry):
            yield from _parts(shape.geoms)
        elif not shape.is_empty:
            yield shape


def _loops(parts: list[BaseGeometry], feature: Feature, findings: Findings) -> list[Polygon]:
    """A boundary that was walked or driven is often saved as a line that ends where it began."""
    lines = [part for part in parts if isinstance(part, LineString)]
    if not lines or not all(line.is_closed and len(set(line.coords)) >= 3 for line in lines):
        return []
    area = shapely.build_area(shapely.node(shapely.MultiLineString(lines)))
    polygons = [part for part in _parts([area]) if isinstance(part, Polygon)]
    if polygons:
        findings.warn("boundary_inferred", "Its closed line is taken as its boundary.", feature.place)
    return polygons
