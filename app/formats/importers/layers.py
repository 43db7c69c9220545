"""Turns a map's layers into tables: attributes are the columns, and each feature that is a field an item."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice

import shapely
from shapely import LineString, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from app.formats.importers.column_names import Column, Match, NameMatcher
from app.formats.importers.coordinates import OutsideSystem, coordinate_system
from app.formats.importers.crs_hints import crs_question, with_crs_choices
from app.formats.importers.positions import PositionReader
from app.formats.importers.records import Feature, Layer, chosen_layers, single_parts
from app.formats.importers.report import Report, UnreadableFile, listed, quoted
from app.formats.importers.table import SAMPLE_VALUES, Item, Table
from app.formats.importers.values.cells import Cell, as_text
from app.formats.importers.values.quantities import read_number
from app.formats.importers.values.units import unit_size
from app.formats.options import ImportOptions

_FIBOA_KEYS = {"crop:name": "crop", "crop:name_en": "crop", "crop:code": "crop", "metrics:area": "area_ha"}
# Every other attribute stays in `metadata` even when it gives a key, because programs read it there.
_NOT_IN_METADATA = ("id", "name", "crop", "harvest_time_s", "max_header_width_m")
# Attributes that a format defines, or that its reader adds. No key could come from them.
_FORMATS_OWN = (
    "folder",
    "PartfieldId",
    "PartfieldCode",
    "area_m2",
    "customer",
    "farm",
    "gml_id",
    "precision",
    "commune",
    "surface-admissible",
    "SCHLAGNR",
    "TEILSCHLAG",
    "teilflaechennummer",
)
_GATE_KEYS = ("lat", "lon", "lat_lon", "lon_lat")
_ROW_NUMBER = re.compile(r"(ogc_)?fid|o(bject)?id|gid", re.IGNORECASE)
_LIKE_AN_ID = re.compile(r"(?!crop|farm).*(ident|_id|uuid|guid|flik|tunnus)|id_.*", re.IGNORECASE)


def layer_tables(
    layers: list[Layer], matcher: NameMatcher, options: ImportOptions, report: Report
) -> Iterator["LayerTable"]:
    features = [feature for layer in layers for feature in layer]
    if options.layer:
        wanted = chosen_layers(options.layer, (feature.layer for feature in features))
        layers = [[feature for feature in layer if feature.layer in wanted] for layer in layers]
    _settle_missing_systems([feature for layer in layers for feature in layer], features, report)
    titles = _attribute_names(feature for layer in layers for feature in layer)
    allowed = [key.name for key in matcher.kind.value_keys] + list(_GATE_KEYS)
    found = {match.key.name for title in titles for match in matcher.chosen_matches(title)}
    for key, name in options.columns.items():
        if key not in allowed:
            cause = f"{quoted(key)} cannot come from a map's attributes. Choose from {', '.join(allowed)}."
            raise UnreadableFile(cause, parameter="columns")
        if key not in found:
            known = listed(map(quoted, titles), 40) or "none"
            cause = f"No attribute is named {quoted(name)}. Correct `columns`; the file has {known}."
            raise UnreadableFile(cause, parameter="columns")
    return (LayerTable(layer, matcher, options, report) for layer in layers if layer)


def _settle_missing_systems(chosen: list[Feature], features: list[Feature], report: Report) -> None:
    """A layer that names no coordinate system gets that of another on the same land. Otherwise this asks."""
    unnamed: dict[str, list[Feature]] = {}
    for feature in chosen:
        if not feature.crs and any(not shape.is_empty for shape in feature.shapes):
            unnamed.setdefault(feature.layer, []).append(feature)
    named = [feature for feature in features if feature.crs] if unnamed else []
    for name, own in unnamed.items():
        corners = shapely.get_coordinates([shape for feature in own for shape in feature.shapes])
        box = shapely.box(*corners.min(axis=0), *corners.max(axis=0))
        other = next(
            (one for one in named if any(box.intersects(shape.envelope) for shape in one.shapes)), None
        )
        if other is None:
            cause = (
                f"The layer {quoted(name)} names no coordinate system, as a Shapefile does in its .prj file."
            )
            raise UnreadableFile(f"{cause} {crs_question(*corners[0])}", parameter="crs")
        detail = (
            f"The layer {quoted(name)} names no coordinate system, and got that of {quoted(other.layer)}."
        )
        report.warn("crs_assumed", detail)
        for feature in own:
            feature.crs = other.crs


class LayerTable(Table[Feature]):
    """Features need not all have the same attributes, so each key has a list of columns to try in turn."""

    def __init__(self, layer: Layer, matcher: NameMatcher, options: ImportOptions, report: Report) -> None:
        self._titles = _attribute_names(layer)
        self._candidates = _match_attributes(self._titles, matcher)
        columns = {key: candidates[0] for key, candidates in self._candidates.items()}
        super().__init__(matcher.kind, options, report, layer, columns)
        self._id_title = self._choose_id()
        self.unassign("id")
        self.unassign_incomplete_sizes()
        self._size_keys = [key for keys in self.kind.sizes for key in keys]
        if "location" in self._titles and not any(map(self.has, _GATE_KEYS)) and self._holds_locations():
            gate = Column(
                self._titles.index("location"), "location", Match(self.kind.keys["lat_lon"], None, 0)
            )
            self._candidates["lat_lon"], self.columns["lat_lon"] = [gate], gate
        self._gates = PositionReader(self, self._titles, []) if any(map(self.has, _GATE_KEYS)) else None
        self._other_keys = [key for key in self.columns if key not in (*self._size_keys, *_GATE_KEYS)]
        self.review_titles(self._other_keys)
        # Maps carry many attributes with other meanings, and are hard to edit, so a bad one only warns.
        for name in filter(self.has, self._other_keys):
            column = self.columns[name]
            has_certain_name = column.title == name and column.match.unit
            if not (column.match.key.is_label or has_certain_name or name in options.columns):
                self.unassign_if_unreadable(name)
        self._used_sizes: set[str] = set()

    def place(self, record: Feature) -> str:
        return record.place

    def column_for(self, record: Feature, key: str) -> Column | None:
        candidates = self._candidates[key] if key in self.columns else []
        return next((column for column in candidates if as_text(record.attributes.get(column.title))), None)

    def cell_in(self, record: Feature, column: Column) -> Cell:
        value = record.attributes.get(column.title)
        is_structured = isinstance(value, dict | list) and column.match.key.name not in ("id", "name", "crop")
        cell = Cell(as_text(json.dumps(value, ensure_ascii=False) if is_structured else value) or "")
        # Programs write maps, so a point is always a decimal point.
        number = read_number(cell) if column.match.key.dimension and "," not in cell.text else None
        return cell._replace(number=number.readings.get(".")) if number else cell

    def unused_columns(self) -> dict[str, list[str]]:
        keys = [key for key in self.columns if key not in self._size_keys or key in self._used_sizes]
        used = {self._id_title, *_FORMATS_OWN, *_NOT_IN_METADATA}
        used |= {column.title for key in keys for column in self._used_candidates(key)}
        unused = {
            title: list(
                islice(
                    filter(None, (as_text(one.attributes.get(title)) for one in self.records)), SAMPLE_VALUES
                )
            )
            for title in self._titles
            if title not in used
        }
        return {title: values for title, values in unused.items() if values}

    def item(self, record: Feature) -> Item | None:
        values = self.values(record, self._other_keys)
        values["id"] = (
            as_text(record.attributes.get(self._id_title)) if self._id_title else None
        ) or record.id
        if record.name and not ("name" in self.options.columns and values.get("name")):
            values["name"] = record.name
        # A measured time overrules a boundary, so it counts there only where it is named without doubt.
        if "harvest_time_s" in self.options.columns or "harvest_time_s" in record.attributes:
            values["harvest_time_s"] = self.value(record, "harvest_time_s")
        metadata = {
            title: value
            for title, value in record.attributes.items()
            if value not in (None, "") and title not in _NOT_IN_METADATA
        }
        item = Item(record.place, values, metadata=metadata, layer=record.layer)
        item.is_declared_field = record.is_declared_field
        try:
            if not self._locate(record, item):
                return None
            if self._gates:
                self._gates.locate(record, item, is_optional=True)
            return item
        except OutsideSystem as refusal:
            raise with_crs_choices(refusal) from None
        except UnreadableFile as refusal:
            # An error that a query parameter settles would be repeated for every feature.
            if refusal.errors[0].pointer != "#":
                raise
            self.report.refuse(refusal)
            return None

    def _used_candidates(self, key: str) -> set[Column]:
        if len(self._candidates[key]) == 1:
            return set(self._candidates[key])
        return {column for record in self.records if (column := self.column_for(record, key))}

    def _holds_locations(self) -> bool:
        values = [value for one in self.records if (value := one.attributes.get("location"))]
        return bool(values) and all(re.search(r"lat.*\d|\d\.\d+, ?-?\d+\.\d", str(value)) for value in values)

    def _locate(self, feature: Feature, item: Item) -> bool:
        """Gives the item a boundary, or else a location and a size. False if the feature has neither."""
        system, place = coordinate_system(feature.crs or "WGS84"), feature.place
        parts = list(single_parts(feature.shapes))
        polygons = [part for part in parts if isinstance(part, Polygon)]
        if not polygons and (polygons := _polygons_of_closed_lines(parts)):
            self.report.warn("boundary_inferred", "Its closed line is taken as its boundary.", place)
        if polygons:
            item.geometry = system.geometry(
                polygons[0] if len(polygons) == 1 else MultiPolygon(polygons), place
            )
            item.location = system.location(*feature.gate, place) if feature.gate else None
            return True
        points = [(part.x, part.y) for part in parts if isinstance(part, Point)]
        point = feature.gate or (points[0] if len(points) == 1 else None)
        if point and (sizes := self._sizes(feature)):
            item.location = system.location(*point, place)
            item.values |= sizes
            if feature.gate:
                self.report.warn("no_boundary", "It has no boundary, so its gate and area count.", place)
            return True
        fault = "is a point with no area" if point else "is not an area" if parts else "has no boundary"
        label = item.values.get("name") or item.values["id"]
        self.report.warn(
            "feature_left_out", f"{quoted(label) if label else 'It'} {fault}, and is left out.", place
        )
        return False

    def _sizes(self, feature: Feature) -> dict[str, float]:
        """The complete sizes of a point. Maps store 0 where a number is missing."""
        if not self._used_sizes:
            self._used_sizes.update(self._size_keys)
            self.review_titles(self._size_keys)
        values = self.values(feature, self._size_keys)
        return {key: values[key] for keys in self.kind.sizes if all(map(values.get, keys)) for key in keys}

    def _choose_id(self) -> str | None:
        """The attribute that holds the ids, or None to use the format's own."""
        named = [one for one in self._candidates.get("id", []) if not _ROW_NUMBER.fullmatch(one.title)]
        titles = [column.title for column in named if column.match.is_basic]
        # Less usual names come last, so that a file keeps the ids that programs know it by.
        others = [column.title for column in named if not column.match.is_basic]
        if titles and ("id" in self.options.columns or titles[0].lower() == "id"):
            return titles[0]
        own_ids = [feature.id for feature in self.records]
        are_row_numbers = any(own_ids == [str(n + first) for n in range(len(own_ids))] for first in (0, 1))
        if all(own_ids) and not are_row_numbers:
            return None
        if titles:
            return next(filter(self._is_unique, titles + others), titles[0])
        for pattern in (_LIKE_AN_ID, _ROW_NUMBER):
            for title in filter(self._is_unique, filter(pattern.fullmatch, self._titles)):
                detail = f"The ids are those of the attribute {quoted(title)}. Name another with `columns`."
                self.report.warn("ids_inferred", detail)
                return title
        return next(filter(self._is_unique, others), None)

    def _is_unique(self, title: str) -> bool:
        values = {as_text(feature.attributes.get(title)) for feature in self.records}
        return len(values - {None}) == len(self.records)


def _attribute_names(features: Iterable[Feature]) -> list[str]:
    return list(dict.fromkeys(title for feature in features for title in feature.attributes))


def _match_attributes(titles: list[str], matcher: NameMatcher) -> dict[str, list[Column]]:
    """The attributes that may hold each key, the likeliest first."""
    keys = matcher.kind.keys
    usual, chosen = [], []
    for position, title in enumerate(titles):
        if matches := matcher.usual_matches(title):
            usual.append(Column(position, title, min(matches, key=lambda match: match.rank)))
        chosen += [Column(position, title, match) for match in matcher.chosen_matches(title)]
    usual.sort(
        key=lambda column: (
            column.title.lower() != column.match.key.name,
            column.match.rank,
            -column.match.year,
        )
    )
    fiboa = [
        Column(
            titles.index(title),
            title,
            Match(keys[key], unit_size("m2", "area") if key == "area_ha" else None, 0),
        )
        for title, key in _FIBOA_KEYS.items()
        if title in titles and key in keys
    ]
    candidates: dict[str, list[Column]] = {}
    # An attribute that names its unit goes before one that does not.
    for column in sorted(
        fiboa + usual, key=lambda column: (column.match.is_guess, column.match.unit is None)
    ):
        if column.match.key in matcher.kind.value_keys:
            candidates.setdefault(column.match.key.name, []).append(column)
    # The best match is assigned last. One that names no unit is in the request's, unless it is an area.
    for position, title, match in sorted(
        chosen, key=lambda column: (column.match.rank, column.position), reverse=True
    ):
        known = (column.match.unit for column in fiboa if column.title == title)
        unit = match.unit or next(known, None) or (None if match.key.dimension == "area" else 1)
        candidates[match.key.name] = [Column(position, title, match._replace(unit=unit))]
    return candidates


def _polygons_of_closed_lines(parts: list[BaseGeometry]) -> list[Polygon]:
    """A boundary that was walked or driven is often saved as a line that ends where it began."""
    lines = [part for part in parts if isinstance(part, LineString)]
    if not lines or not all(line.is_closed and len(set(line.coords)) >= 3 for line in lines):
        return []
    area = shapely.build_area(shapely.node(shapely.MultiLineString(lines)))
    return [part for part in single_parts([area]) if isinstance(part, Polygon)]
