"""From records to the fields and harvesters of a request."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyproj
import shapely
from pydantic import BaseModel, ValidationError
from shapely.geometry.base import BaseGeometry

from app.formats.errors import UnreadableFile, clean_text, listed, quoted, refuse_all
from app.formats.ids import as_text, unique_ids
from app.formats.records import Record
from app.schemas.imports import FileWarning, ImportedFields, ImportedHarvesters
from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS, CropField, Harvester

_MAX_METADATA_DEPTH = 16
_EARTH = pyproj.Geod(ellps="WGS84")


def assemble_fields(records: Sequence[Record], warnings: Iterable[FileWarning] = ()) -> ImportedFields:
    fields, all_warnings = _assemble(records, list(warnings), "field", CropField, MAX_FIELDS)
    if dated := [index for index, field in enumerate(fields) if "ready_at" in field or "due_at" in field]:
        detail = (
            f"Fields with a ready_at or due_at: {len(dated):,}. A request that holds them needs a calendar "
            "with a start_at."
        )
        all_warnings.append(FileWarning(code="needs_calendar", detail=detail, pointer=f"#/fields/{dated[0]}"))
    return ImportedFields(fields=fields, warnings=all_warnings)


def assemble_harvesters(
    records: Sequence[Record], warnings: Iterable[FileWarning] = ()
) -> ImportedHarvesters:
    harvesters, all_warnings = _assemble(records, list(warnings), "harvester", Harvester, MAX_HARVESTERS)
    return ImportedHarvesters(harvesters=harvesters, warnings=all_warnings)


def area_ha(geometry: BaseGeometry) -> float:
    """On the ellipsoid, whichever way the rings run, and even if they cross themselves."""
    west, _, east, _ = geometry.bounds
    if east - west > 180:
        geometry = shapely.transform(geometry, lambda points: points + (points < 0) * [360, 0])
    total_m2 = 0.0
    for polygon in shapely.get_parts(shapely.make_valid(geometry, method="structure", keep_collapsed=False)):
        rings = (shapely.get_coordinates(ring).T for ring in shapely.get_rings(polygon))
        areas_m2 = [abs(_EARTH.polygon_area_perimeter(*ring)[0]) for ring in rings]
        total_m2 += sum(areas_m2[:1]) - sum(areas_m2[1:])
    return total_m2 / 1e4


def _assemble(
    records: Sequence[Record], warnings: list[FileWarning], noun: str, model: type[BaseModel], most: int
) -> tuple[list[dict[str, Any]], list[FileWarning]]:
    if not records:
        reasons = listed((warning.detail.rstrip(".") for warning in warnings), 3)
        raise UnreadableFile(f"The file holds no {noun}s. {reasons or 'Check that it is the right one'}.")
    if len(records) > most:
        raise UnreadableFile(
            f"The file holds {len(records):,} {noun}s, and a request takes {most:,}. Split it."
        )
    ids, id_warnings = unique_ids(records, noun)
    items = [_item(record, own) for record, own in zip(records, ids, strict=True)]
    refuse_all(
        refusal
        for record, item in zip(records, items, strict=True)
        for refusal in _refusals(model, item, f"{record.place} ({noun} {quoted(item['id'])})")
    )
    return items, warnings + id_warnings


def _item(record: Record, own_id: str) -> dict[str, Any]:
    item: dict[str, Any] = {"id": own_id, "name": as_text(record.name), "location": record.location}
    if record.geometry is not None:
        item["boundary"] = json.loads(shapely.to_geojson(shapely.force_2d(record.geometry)))
        if (hectares := round(area_ha(record.geometry), 6)) > 0:
            item["area_ha"] = hectares
    for key, value in record.keys.items():
        if value is not None:
            item[key] = _as_json(value)
    item["metadata"] = _as_json(record.metadata) or None
    return {key: value for key, value in item.items() if value is not None}


def _as_json(value: object, depth: int = 0) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, dict) and depth < _MAX_METADATA_DEPTH:
        return {clean_text(str(key)): _as_json(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple) and depth < _MAX_METADATA_DEPTH:
        return [_as_json(item, depth + 1) for item in value]
    return clean_text(str(value))


def _refusals(model: type[BaseModel], item: dict[str, Any], place: str) -> Iterator[UnreadableFile]:
    """What a request would refuse is refused here, where its place in the file is still known."""
    try:
        model.model_validate(item)
    except ValidationError as error:
        for finding in error.errors():
            key = ".".join(part for part in finding["loc"] if isinstance(part, str))
            value = f" is {finding['input']:g}" if isinstance(finding["input"], int | float) else ""
            yield UnreadableFile(f"{key}{value}: {finding['msg']}. Correct the file.", place=place)
