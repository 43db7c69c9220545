"""Checks a file's boundaries as a whole, so that each piece of ground is one field, and is cut once.

It finds yield maps, layers of the same land, fields drawn twice or inside others, and parts far apart.
"""

import math
import re
from collections import defaultdict
from dataclasses import replace
from itertools import permutations
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.importers.records import single_parts
from app.formats.importers.report import Report, UnreadableFile, choices, quoted
from app.formats.importers.table import Item
from app.formats.options import ImportOptions
from app.schemas.geometry import FAR_APART_M

Array = np.typing.NDArray[Any]

_METRES_PER_DEGREE = 111_200

# Shares of an area.
_NEARLY_ALL = 0.9
_MUCH = 0.3
_DRAWING_ERROR = 0.05
# A hedge, or the strip that a machine has worked, is narrower than this, and much narrower than its field.
_STRIP_M = 30
_HEDGE_M = 8
_STRIPS_PER_FIELD = 3

_SAMPLE_POINTS = 21
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2

_MIN_CELLS = 30
_CELL_HA = 0.015
_LABELLED_CELL_HA = 0.1
_YIELD_ATTRIBUTE = re.compile(r"yield|yld|ertrag|rend|moist|feucht|humid|swath|rate|产量", re.IGNORECASE)


class Overlap(NamedTuple):
    small: Item
    large: Item
    hectares: float


def check_boundaries(items: list[Item], options: ImportOptions, report: Report) -> list[Item]:
    """The items that are fields. Raises a question for `layer` where only the user can tell."""
    layers: dict[str, list[Item]] = defaultdict(list)
    for item in items:
        layers[item.layer or ""].append(item)
    is_open = options.layer is None and "" not in layers
    left_out = _yield_maps(layers, report, is_open=is_open)
    overlaps = _overlaps([item for item in items if item.geometry is not None and item.layer not in left_out])
    if is_open:
        left_out |= _layers_of_strips(
            {name: own for name, own in layers.items() if name not in left_out}, overlaps, report
        )
    overlaps = [one for one in overlaps if left_out.isdisjoint((one.small.layer, one.large.layer))]
    replaced = _settle_overlaps(overlaps, report)
    kept = (replaced.get(item, item) for item in items if item.layer not in left_out)
    return [field for item in kept if item for field in _split_far_parts(item, report)]


def _hectares(item: Item) -> float:
    return item.boundary_ha or item.values.get("area_ha") or 0


def _width_m(item: Item) -> float:
    """Twice the area over the outline: a long strip's width, and half a square's side."""
    outline_m = _in_metres(item.geometry).length if item.geometry is not None else 0
    return 2e4 * item.boundary_ha / outline_m if outline_m else math.inf


def _in_metres(geometry: BaseGeometry) -> BaseGeometry:
    west, south, _, _ = geometry.bounds
    scale = np.array([math.cos(math.radians(south)), 1]) * _METRES_PER_DEGREE
    return shapely.transform(geometry, lambda points: ((points - [west, south] + 180) % 360 - 180) * scale)


def _question(cause: str, layers: dict[str, list[Item]]) -> UnreadableFile:
    sizes = {
        name: f"{len(own):,} feature{'s' * (len(own) != 1)}, {sum(map(_hectares, own)):,.1f} ha"
        for name, own in layers.items()
    }
    return UnreadableFile(f"{cause} {choices(sizes)}", parameter="layer")


def _yield_maps(layers: dict[str, list[Item]], report: Report, *, is_open: bool) -> set[str]:
    """The layers to leave out, as their features are a machine's records and no fields."""
    found = {}
    for name, own in layers.items():
        is_labelled = any(map(_YIELD_ATTRIBUTE.search, own[0].metadata))
        typical = median(map(_hectares, own)) if len(own) >= _MIN_CELLS else 0
        if 0 < typical < (_LABELLED_CELL_HA if is_labelled and name else _CELL_HA):
            subject = f"Layer {quoted(name)}" if name else "The table"
            found[name] = (
                f"{subject} looks like a yield or application map: "
                f"{len(own):,} pieces of about {typical * 1e4:,.0f} m²."
            )
    if is_open and found and len(found) == len(layers):
        fix = "Send the field's boundary, or if they are fields, confirm it with `layer`."
        raise _question(f"{next(iter(found.values()))} {fix}", layers)
    for name, cause in found.items():
        if is_open:
            report.warn("layer_left_out", f"{cause} It is left out. To read it, name it with `layer`.")
        elif not name:
            report.warn("value_unlikely", f"{cause} If it is none, check the unit of its areas.")
    return set(found) if is_open else set()


def _overlaps(items: list[Item]) -> list[Overlap]:
    """The pairs that share more ground than careless drawing explains, in the file's order."""
    shapes = np.array([item.geometry for item in items], dtype=object)
    # A boundary across the antimeridian seems to span the globe.
    boxes = shapely.bounds(shapes).reshape(-1, 4)
    shapes[boxes[:, 2] - boxes[:, 0] > 180] = None
    first, second = shapely.STRtree(shapes).query(shapes)
    first, second = first[first < second], second[first < second]
    areas = shapely.area(shapes)
    low, high = _common_boxes(boxes, first, second)
    may_overlap = (high - low).prod(axis=1) > _DRAWING_ERROR * np.minimum(areas[first], areas[second])
    first, second = first[may_overlap], second[may_overlap]
    may_overlap = _share_a_point(shapes, boxes, first, second)
    first, second = first[may_overlap], second[may_overlap]
    involved = np.union1d(first, second)
    invalid = involved[~shapely.is_valid(shapes[involved])]
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    areas = shapely.area(shapes)
    found = []
    for one, other in sorted(zip(first.tolist(), second.tolist(), strict=True)):
        small, large = (one, other) if areas[one] < _NEARLY_ALL * areas[other] else (other, one)
        if areas[small] and shapes[small].intersects(shapes[large]):
            share = shapes[small].intersection(shapes[large]).area / areas[small]
            if share > _DRAWING_ERROR:
                found.append(Overlap(items[small], items[large], share * items[small].boundary_ha))
    return found


def _common_boxes(boxes: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """For each pair, the lower and the upper corner of where their boxes overlap."""
    return np.maximum(boxes[first, :2], boxes[second, :2]), np.minimum(boxes[first, 2:], boxes[second, 2:])


def _share_a_point(shapes: Array, boxes: Array, first: Array, second: Array) -> Array:
    """Tries points in each pair's common box. Intersecting all neighbours is several times slower."""
    involved = np.union1d(first, second)
    shapely.prepare(shapes[involved])
    inner = np.full(len(shapes), None)
    inner[involved] = shapely.point_on_surface(shapes[involved])
    found = shapely.contains(shapes[first], inner[second]) | shapely.contains(shapes[second], inner[first])
    low, high = _common_boxes(boxes, first, second)
    for n in range(_SAMPLE_POINTS):
        x, y = (low + (high - low) * [(n + 0.5) / _SAMPLE_POINTS, (n * _GOLDEN_RATIO + 0.3) % 1]).T
        hit = np.flatnonzero(shapely.contains_xy(shapes[first], x, y))
        found[hit] |= shapely.contains_xy(shapes[second[hit]], x[hit], y[hit])
    shapely.destroy_prepared(shapes[involved])
    return found


def _layers_of_strips(layers: dict[str, list[Item]], overlaps: list[Overlap], report: Report) -> set[str]:
    """The layers to leave out, as they are hedges or worked strips. Asks about other layers of one land."""
    if len(layers) < 2:
        return set()
    shared: dict[frozenset[str | None], float] = defaultdict(float)
    for small, large, hectares in overlaps:
        shared[frozenset((small.layer, large.layer))] += hectares
    widths = {name: median(map(_width_m, own)) for name, own in layers.items()}
    sizes = {name: sum(map(_hectares, own)) for name, own in layers.items()}

    def lies_on(name: str, other: str) -> bool:
        return shared.get(frozenset((name, other)), 0) > _MUCH * sizes[name]

    left_out = set()
    for name, other in permutations(layers, 2):
        is_narrow = widths[name] < (_STRIP_M if lies_on(name, other) else _HEDGE_M)
        if is_narrow and _STRIPS_PER_FIELD * widths[name] < widths[other] < math.inf:
            left_out.add(name)
            report.warn(
                "layer_left_out",
                f"Layer {quoted(name)} holds narrow strips, such as hedges or worked passes, and is left out "
                f"({sizes[name]:,.2f} ha). To read it, name it with `layer`.",
            )
    for name, other in permutations([name for name in layers if name not in left_out], 2):
        if lies_on(name, other):
            cause = f"The layers {quoted(name)} and {quoted(other)} cover the same land."
            raise _question(f"{cause} Name those to read with `layer`.", layers)
    return left_out


def _settle_overlaps(overlaps: list[Overlap], report: Report) -> dict[Item, Item | None]:
    """What takes the place of each item that changes. None leaves it out."""
    replaced: dict[Item, Item | None] = {}
    inside: dict[Item, list[Item]] = defaultdict(list)
    partial = []
    for overlap in overlaps:
        small, large, hectares = overlap
        if small in replaced or large in replaced:
            continue
        # Two harvests of one field have their own dates.
        is_second_harvest = len({small.values.get("ready_at"), large.values.get("ready_at")} - {None}) == 2
        are_declared = small.is_declared_field and large.is_declared_field
        if hectares < _NEARLY_ALL * small.boundary_ha or is_second_harvest or are_declared:
            partial.append(overlap)
        elif hectares < _NEARLY_ALL * large.boundary_ha:
            inside[large].append(small)
        else:
            replaced[small] = None
            detail = f"It is the same ground as {large.label}, and is left out."
            report.warn("ground_repeated", detail, small.label, about=large.place)
    for large in sorted(inside, key=_hectares, reverse=True):
        parts = [small for small in inside[large] if replaced.get(small, small)]
        if parts and large not in replaced:
            replaced |= _settle_nested(large, parts, report)
    for small, large, hectares in partial:
        if replaced.get(small, small) and replaced.get(large, large):
            detail = f"It shares {hectares:,.2f} ha with {large.label}, which would be cut twice."
            report.warn("fields_overlap", detail, small.label, about=small.place)
    return replaced


def _settle_nested(outer: Item, inner: list[Item], report: Report) -> dict[Item, Item | None]:
    """An outline around fields is left out. Otherwise it is the field, and the rest its holes or parts."""
    outer_width = _width_m(outer)
    wide = [item for item in inner if _width_m(item) >= min(_STRIP_M, outer_width / _STRIPS_PER_FIELD)]
    covered = sum(item.boundary_ha for item in wide) / outer.boundary_ha
    if len(wide) > 1 and covered > _NEARLY_ALL:
        detail = f"It is the outline of {len(wide):,} other fields, and is left out."
        report.warn("ground_repeated", detail, outer.label, about=wide[0].place)
        return {outer: None}
    replaced: dict[Item, Item | None] = {}
    cut_out = []
    for item in inner:
        is_named = item.values.get("id") or item.values.get("name")
        is_hole = item in wide and not is_named and (outer.values.get("id") or outer.values.get("name"))
        has_own_crop = item.values.get("crop") not in (None, outer.values.get("crop"))
        is_field = has_own_crop or (item in wide and len(wide) > 1 and covered > _MUCH and not is_hole)
        if is_field or is_hole:
            cut_out.append(item.geometry)
        if not is_field:
            replaced[item] = None
        verdict = "is cut out of it" if is_field else "is taken as a hole in it" if is_hole else "is left out"
        detail = f"It lies inside {outer.label}, and {verdict} ({item.boundary_ha:,.2f} ha)."
        report.warn("ground_repeated", detail, item.label, about=outer.place)
    if cut_out and outer.geometry is not None:
        rest = shapely.difference(
            shapely.make_valid(outer.geometry), shapely.union_all(shapely.make_valid(cut_out))
        )
        polygons = [part for part in single_parts([rest]) if isinstance(part, shapely.Polygon)]
        replaced[outer] = _with_parts(outer, polygons) if polygons else None
    return replaced


def _with_parts(item: Item, polygons: list[shapely.Polygon]) -> Item:
    """The item with another boundary. Its stated sizes shrink in proportion."""
    geometry = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    part = replace(item, geometry=geometry, values=item.values | {"length_m": None, "width_m": None})
    share = part.boundary_ha / (item.boundary_ha or 1)
    for key in ("area_ha", "harvest_time_s"):
        if isinstance(value := item.values.get(key), dict):
            part.values[key] = {
                name: time * share if isinstance(time, int | float) else time for name, time in value.items()
            }
        elif value:
            part.values[key] = round(value * share, 6)
    return part


def _split_far_parts(item: Item, report: Report) -> list[Item]:
    """A plan counts no driving between the parts of one field, so those far apart become fields."""
    if not isinstance(item.geometry, shapely.MultiPolygon):
        return [item]
    polygons = [part for part in item.geometry.geoms if part.area]
    flat = shapely.get_parts(_in_metres(shapely.MultiPolygon(polygons))) if polygons else np.array([])
    groups: list[list[int]] = []
    remaining = np.arange(len(polygons))
    while len(remaining):
        group, remaining = [int(remaining[0])], remaining[1:]
        for member in group:
            is_near = shapely.dwithin(flat[member], flat[remaining], FAR_APART_M)
            group += remaining[is_near].tolist()
            remaining = remaining[~is_near]
        groups.append(sorted(group))
    if len(groups) < 2:
        return [item]
    fields = [_with_parts(item, [polygons[n] for n in group]) for group in groups]
    gate = shapely.Point(item.location["lon"], item.location["lat"]) if item.location else None
    nearest = min(fields, key=lambda field: shapely.distance(field.geometry, gate)) if gate else None
    gap_km = shapely.distance(shapely.multipolygons(flat[groups[0]]), np.delete(flat, groups[0])).min() / 1e3
    detail = f"Its parts lie {gap_km:,.1f} km apart, so they became {len(fields)} fields."
    for number, field in enumerate(fields, start=1):
        field.location = item.location if field is nearest else None
        if number > 1:
            field.place, field.is_split_off = f"{item.place}, part {number}", True
        report.warn("field_split", detail, field.place)
    return fields
