"""Turns a map's layers into tables: attributes are the columns, and each feature that is a field an item."""

import copy
import re
from collections.abc import Iterable, Iterator

import shapely
from pydantic import TypeAdapter, ValidationError
from shapely import LineString, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry, BaseMultipartGeometry

from app.formats.importers.column_names import Column, Match, NameMatcher
from app.formats.importers.coordinates import coordinate_system
from app.formats.importers.records import Feature, Layer
from app.formats.importers.registry import Key
from app.formats.importers.report import Report, UnreadableFile, listed, quoted
from app.formats.importers.table import Item, Table
from app.formats.importers.values.cells import Cell, as_text
from app.formats.importers.values.quantities import read_number, unit_size
from app.formats.options import ImportOptions

_FIBOA_KEYS = {"crop:name": "crop", "crop:name_en": "crop", "crop:code": "crop", "metrics:area": "area_ha"}
# Every other attribute stays in `metadata` even when it gives a key, because programs read it there.
_NOT_IN_METADATA = ("id", "name", "crop", "harvest_time_s", "max_header_width_m")
_ROW_NUMBER = re.compile(r"(ogc_)?fid|o(bject)?id|gid", re.IGNORECASE)
_LIKE_AN_ID = re.compile(r"(?!crop|farm).*(ident|_id|uuid|guid|flik|tunnus)|id_.*", re.IGNORECASE)


def layer_tables(
    layers: list[Layer], matcher: NameMatcher, options: ImportOptions, report: Report
) -> Iterator["LayerTable"]:
    titles = _attribute_names(feature for layer in layers for feature in layer)
    allowed = [key.name for key in matcher.kind.value_keys]
    found = {match.key.name for title in titles for match in matcher.chosen_matches(title)}
    for key, wanted in options.columns.items():
        if key not in allowed:
            cause = f"{quoted(key)} cannot come from a map's attributes. Choose from {', '.join(allowed)}."
            raise UnreadableFile(cause, parameter="columns")
        if key not in found:
            known = listed(map(quoted, titles), 40) or "none"
            cause = f"No attribute is named {quoted(wanted)}. Correct `columns`; the file has {known}."
            raise UnreadableFile(cause, parameter="columns")
    return (LayerTable(layer, matcher, options, report) for layer in layers)


class LayerTable(Table[Feature]):
    """Features need not all have the same attributes, so each key has a list of columns to try in turn."""

    def __init__(self, layer: Layer, matcher: NameMatcher, options: ImportOptions, report: Report) -> None:
        self._titles = _attribute_names(layer)
        self._candidates = _match_attributes(self._titles, matcher)
        columns = {key: candidates[0] for key, candidates in self._candidates.items()}
        super().__init__(matcher.kind, options, report, layer, columns)
        self._id_title = self._choose_id()
        self.unassign("id", *(key for keys in self.kind.sizes if not self.has(*keys) for key in keys))
        self._size_keys = [key for keys in self.kind.sizes for key in keys]
        self._other_keys = [key for key in self.columns if key not in self._size_keys]
        for key in self._other_keys:
            self._unassign_if_unreadable(self.kind.keys[key])

    def place(self, record: Feature) -> str:
        return record.place

    def column_for(self, record: Feature, key: str) -> Column | None:
        candidates = self._candidates[key] if key in self.columns else []
        return next((column for column in candidates if as_text(record.attributes.get(column.title))), None)

    def cell_in(self, record: Feature, column: Column) -> Cell:
        cell = Cell(as_text(record.attributes.get(column.title)) or "")
        # Programs write maps, so a point is always a decimal point.
        number = read_number(cell) if column.match.key.dimension and "," not in cell.text else None
        return cell._replace(number=number.readings.get(".")) if number else cell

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
        item = Item(record.place, values, metadata=metadata)
        try:
            return item if self._locate(record, item) else None
        except UnreadableFile as refusal:
            # An error that a query parameter settles would be repeated for every feature.
            if refusal.errors[0].pointer != "#":
                raise
            self.report.refuse(refusal)
            return None

    def _locate(self, feature: Feature, item: Item) -> bool:
        """Gives the item a boundary, or else a location and a size. False if the feature has neither."""
        system, place = coordinate_system(feature.crs), feature.place
        parts = list(_single_parts(feature.shapes))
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
        values = self.values(feature, self._size_keys)
        return {key: values[key] for keys in self.kind.sizes if all(map(values.get, keys)) for key in keys}

    def _unassign_if_unreadable(self, key: Key) -> None:
        """Maps carry many attributes with other meanings, and are hard to edit, so this only warns."""
        has_certain_name = self.columns[key.name].title == key.name and self.columns[key.name].match.unit
        if key.is_label or has_certain_name or key.name in self.options.columns:
            return
        trial = copy.copy(self)
        trial.report = Report()
        adapter = TypeAdapter[object](self.kind.model.model_fields[key.name].rebuild_annotation())
        for feature in self.records:
            try:
                if (value := trial.value(feature, key.name)) is not None:
                    adapter.validate_python(value)
            except ValidationError as error:
                trial.refuse(feature, f"{quoted(value)}: {error.errors()[0]['msg']}.")
            if cause := next(iter(trial.report.errors), None):
                kept = f"Column {self.title(key.name)} was kept as metadata, and not used as {key.name}."
                self.report.warn("column_not_used", f"{kept} {cause}")
                self.unassign(key.name)
                return

    def _choose_id(self) -> str | None:
        """The attribute that holds the ids, or None to use the format's own."""
        titles = [
            column.title
            for column in self._candidates.get("id", [])
            if not _ROW_NUMBER.fullmatch(column.title)
        ]
        if titles and ("id" in self.options.columns or titles[0].lower() == "id"):
            return titles[0]
        own_ids = [feature.id for feature in self.records]
        are_row_numbers = any(own_ids == [str(n + first) for n in range(len(own_ids))] for first in (0, 1))
        if all(own_ids) and not are_row_numbers:
            return None
        if titles:
            return next(filter(self._is_unique, titles), titles[0])
        for pattern in (_LIKE_AN_ID, _ROW_NUMBER):
            for title in filter(self._is_unique, filter(pattern.fullmatch, self._titles)):
                detail = f"The ids are those of the attribute {quoted(title)}. Name another with `columns`."
                self.report.warn("ids_inferred", detail)
                return title
        return None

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
    usual.sort(key=lambda column: (column.title.lower() != column.match.key.name, column.match.rank))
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
    for column in sorted(fiboa + usual, key=lambda column: column.match.unit is None):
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


def _single_parts(shapes: Iterable[BaseGeometry]) -> Iterator[BaseGeometry]:
    for shape in shapes:
        if isinstance(shape, BaseMultipartGeometry):
            yield from _single_parts(shape.geoms)
        elif not shape.is_empty:
            yield shape


def _polygons_of_closed_lines(parts: list[BaseGeometry]) -> list[Polygon]:
    """A boundary that was walked or driven is often saved as a line that ends where it began."""
    lines = [part for part in parts if isinstance(part, LineString)]
    if not lines or not all(line.is_closed and len(set(line.coords)) >= 3 for line in lines):
        return []
    area = shapely.build_area(shapely.node(shapely.MultiLineString(lines)))
    return [part for part in _single_parts([area]) if isinstance(part, Polygon)]
