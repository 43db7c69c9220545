"""Finds a field's id, name, crop and size among the attributes of a map's layer."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from app.formats.errors import UnreadableFile, listed, quoted
from app.formats.features import Feature, Layer
from app.formats.findings import Findings
from app.formats.ids import as_text
from app.formats.options import HECTARES_PER_UNIT, ImportOptions
from app.formats.records import Record
from app.formats.tables.cells import Cell
from app.formats.tables.columns import FIELD_COLUMNS, recognise
from app.formats.tables.numbers import read_number
from app.formats.tables.units import Dimension, unit_size

_TEXT_KEYS = ("id", "name", "crop")
_DIMENSIONS: dict[str, Dimension] = {
    "area_ha": "area",
    "length_m": "length",
    "width_m": "length",
    "harvest_time_s": "time",
    "max_header_width_m": "length",
}
_FIBOA = {"crop:name": "crop", "crop:name_en": "crop", "crop:code": "crop", "metrics:area": "area_ha"}
_WITH_UNIT = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]")
_ROW_NUMBER = re.compile(r"(ogc_)?fid|o(bject)?id|gid", re.IGNORECASE)
_LIKE_AN_ID = re.compile(r"(?!crop|farm).*(ident|_id|uuid|guid|flik|tunnus)|id_.*", re.IGNORECASE)


class _Column(NamedTuple):
    heading: str
    unit: float | None = None
    """Its size in the request's unit."""


def check_columns(layers: Sequence[Layer], options: ImportOptions) -> None:
    headings = list(dict.fromkeys(heading for layer in layers for heading in _headings(layer)))
    for key, wanted in options.columns.items():
        if key not in (keys := (*_TEXT_KEYS, *_DIMENSIONS)):
            cause = f"{quoted(key)} cannot come from a map's attributes. Choose from {listed(keys)}."
            raise UnreadableFile(cause, parameter="columns")
        if _named_column(key, wanted, headings) is None:
            known = listed(map(quoted, headings), 40) or "none"
            cause = f"No attribute is named {quoted(wanted)}. Correct `columns`; the file has {known}."
            raise UnreadableFile(cause, parameter="columns")


class Attributes:
    def __init__(self, layer: Layer, options: ImportOptions, findings: Findings) -> None:
        self._layer, self._options, self._findings = layer, options, findings
        self._columns = _columns(_headings(layer), options)
        self._id_heading = self._choose_id()

    def record(self, feature: Feature) -> Record:
        own_id = as_text(feature.attributes.get(self._id_heading)) if self._id_heading else None
        name = self._text(feature, "name")
        name = name or feature.name if "name" in self._options.columns else feature.name or name
        keys: dict[str, object] = {"crop": self._text(feature, "crop")}
        # These say more than a boundary does. The other sizes say less.
        for key in ("harvest_time_s", "max_header_width_m"):
            if key in self._options.columns or key in feature.attributes:
                keys[key] = self._number(feature, key)
        metadata = {
            heading: value
            for heading, value in feature.attributes.items()
            if value not in (None, "") and heading not in ("id", "name", *keys)
        }
        return Record(feature.place, own_id or feature.id, name, keys=keys, metadata=metadata)

    def sizes(self, feature: Feature) -> dict[str, float]:
        """Of a feature that has no boundary."""
        keys = ("area_ha", "length_m", "width_m", "harvest_time_s")
        sizes = {key: size for key in keys if (size := self._number(feature, key))}
        if "length_m" in sizes and "width_m" in sizes:
            return sizes
        return {key: size for key, size in sizes.items() if key not in ("length_m", "width_m")}

    def _choose_id(self) -> str | None:
        """None stands for the format's own id."""
        headings = [
            column.heading for column in self._columns["id"] if not _ROW_NUMBER.fullmatch(column.heading)
        ]
        if headings and ("id" in self._options.columns or headings[0].lower() == "id"):
            return headings[0]
        own_ids = [feature.id for feature in self._layer]
        only_counts = any(own_ids == [str(n + first) for n in range(len(own_ids))] for first in (0, 1))
        if all(own_ids) and not only_counts:
            return None
        if headings:
            return next(filter(self._is_unique, headings), headings[0])
        for pattern in (_LIKE_AN_ID, _ROW_NUMBER):
            for heading in filter(self._is_unique, filter(pattern.fullmatch, _headings(self._layer))):
                detail = f"The ids are those of the attribute {quoted(heading)}. Name another with `columns`."
                self._findings.warn("ids_inferred", detail)
                return heading
        return None

    def _is_unique(self, heading: str) -> bool:
        values = {as_text(feature.attributes.get(heading)) for feature in self._layer}
        return len(values - {None}) == len(self._layer)

    def _filled(self, feature: Feature, key: str) -> list[_Column]:
        return [column for column in self._columns[key] if as_text(feature.attributes.get(column.heading))]

    def _text(self, feature: Feature, key: str) -> str | None:
        return next(
            (as_text(feature.attributes[column.heading]) for column in self._filled(feature, key)), None
        )

    def _number(self, feature: Feature, key: str) -> float | None:
        columns = self._filled(feature, key)
        if not columns:
            return None
        heading, unit = next((column for column in columns if column.unit), columns[0])
        value = feature.attributes[heading]
        number = read_number(Cell(str(value).strip()))
        stated = unit_size(number.unit, _DIMENSIONS[key]) if number else None
        if number is None or (number.unit and not stated):
            raise UnreadableFile(
                f"{quoted(heading)} is {quoted(value)}. Write a number.", place=feature.place
            )
        if number.is_ambiguous and "," in str(value):
            cause = (
                f"{quoted(heading)} is {quoted(value)}, which can be read two ways. Write it with no comma."
            )
            raise UnreadableFile(cause, place=feature.place)
        amount = number.readings.get(".", number.readings.get(",", 0))
        return round(amount * (stated or unit or self._unit(key, heading, feature.place)), 9)

    def _unit(self, key: str, heading: str, place: str) -> float:
        if key == "area_ha" and self._options.area_unit:
            return HECTARES_PER_UNIT[self._options.area_unit]
        if key == "area_ha":
            cause = f"The area {quoted(heading)} has no unit. Name it with `area_unit`, as in area_unit=ha."
            raise UnreadableFile(cause, place=place, parameter="area_unit")
        if key in self._options.columns:
            return 1
        example = f"columns={key}:{heading} ({key.rpartition('_')[2]})"
        cause = f"{quoted(heading)} has no unit. Name it with `columns`, as in {example}."
        raise UnreadableFile(cause, place=place, parameter="columns")


def _headings(layer: Layer) -> list[str]:
    return list(dict.fromkeys(heading for feature in layer for heading in feature.attributes))


def _columns(headings: list[str], options: ImportOptions) -> defaultdict[str, list[_Column]]:
    """The attributes that may hold each key, the likeliest first."""
    columns: defaultdict[str, list[_Column]] = defaultdict(list)
    for heading, key in _FIBOA.items():
        if heading in headings:
            columns[key].append(_Column(heading, HECTARES_PER_UNIT["m2"] if key == "area_ha" else None))
    known = [(found, heading) for heading in headings if (found := recognise(heading, FIELD_COLUMNS))]
    for found, heading in sorted(known, key=lambda pair: (pair[1].lower() != pair[0].key, pair[0].rank)):
        columns[found.key].append(_Column(heading, found.unit))
    for key, wanted in options.columns.items():
        if column := _named_column(key, wanted, headings):
            unit = next((usual.unit for usual in columns[key] if usual.heading == column.heading), None)
            columns[key] = [_Column(column.heading, column.unit or unit)]
    return columns


def _named_column(key: str, wanted: str, headings: list[str]) -> _Column | None:
    names = [wanted]
    unit = None
    if key in _DIMENSIONS and (parts := _WITH_UNIT.fullmatch(wanted)):
        unit = unit_size(parts[2], _DIMENSIONS[key])
        names += [parts[1]] if unit else []
    matches = (heading for name in names for heading in headings if heading.strip().lower() == name.lower())
    return next((_Column(heading, unit) for heading in matches), None)
