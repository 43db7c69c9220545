"""Checks the items of a request's lists: their number, their ids, field sizes and start fields."""

from collections import Counter
from collections.abc import Iterator

from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS
from app.schemas.validation.error_messages import (
    ITEM_NOUNS,
    InputError,
    closest_match,
    pointer_to,
    shown,
    unknown_id,
)
from app.schemas.validation.json_text import list_at, objects_at, positive_number, value_at
from app.schemas.values import JsonObject, Path, folded_crop, id_as_text

_SIZES = ("harvest_time_s", "boundary", "length_m", "area_ha")
_HEADER_TOLERANCE_M = 1e-9
_LIST_LIMITS = {"fields": MAX_FIELDS, "harvesters": MAX_HARVESTERS}


def overlong_lists(document: object) -> Iterator[InputError]:
    for key, limit in _LIST_LIMITS.items():
        count = len(list_at(document, key))
        if count > limit:
            yield InputError(
                (key,), f"There are {count:,} {key}, and the limit is {limit:,}. Split the request."
            )


def id_and_size_errors(document: object) -> Iterator[InputError]:
    for key in ITEM_NOUNS:
        yield from _repeated_ids(document, key)
    harvester_ids = dict.fromkeys(item_id for _, item_id in _ids(document, "harvesters"))
    for path, field in objects_at(document, "fields"):
        yield from _missing_size(path, field)
        yield from _unknown_harvesters(path, field, harvester_ids)


def _repeated_ids(document: object, key: str) -> Iterator[InputError]:
    first_paths: dict[str, Path] = {}
    for path, item_id in _ids(document, key):
        first = first_paths.setdefault(item_id, path)
        if first != path:
            yield InputError((*path, "id"), "has the same id. Give each its own.", first)


def _missing_size(path: Path, field: JsonObject) -> Iterator[InputError]:
    has_length, has_width = field.get("length_m") is not None, field.get("width_m") is not None
    if has_length != has_width:
        given, missing = ("length_m", "width_m") if has_length else ("width_m", "length_m")
        yield InputError((*path, missing), f"{missing} is missing. Add it, or replace {given} by area_ha.")
    elif all(field.get(key) in (None, {}) for key in _SIZES):
        sizes = "a boundary, length_m and width_m, area_ha or harvest_time_s"
        yield InputError(path, f"it has no size. Give {sizes}.")


def when_short_errors(document: object) -> Iterator[InputError]:
    when_short = value_at(value_at(document, "options"), "when_short")
    if when_short == "fair_shares":
        message = 'This version cannot plan for "fair_shares". Set options.when_short to "most_area".'
        yield InputError(("options", "when_short"), message)
    for path, field in objects_at(document, "fields") if when_short == "most_area" else ():
        if [key for key in _SIZES if field.get(key) is not None] == ["harvest_time_s"]:
            yield InputError(
                (*path, "area_ha"),
                'it has no area, which "most_area" needs. Add area_ha beside its harvest_time_s, or set '
                'options.when_short to "most_fields".',
            )


def _unknown_harvesters(path: Path, field: JsonObject, known: dict[str, None]) -> Iterator[InputError]:
    times = field.get("harvest_time_s")
    named: list[tuple[str, str | int, str | None]] = [
        *(("harvest_time_s", key, key) for key in (times if isinstance(times, dict) else ())),
        *(
            ("allowed_harvesters", index, id_as_text(item))
            for index, item in enumerate(list_at(field, "allowed_harvesters"))
        ),
    ]
    for key, place, harvester_id in named if known else ():
        if harvester_id is not None and harvester_id not in known:
            guess = closest_match(harvester_id, known)
            fix = f"Did you mean {shown(guess)}?" if guess else "Remove it, or add that harvester."
            message = f"{key} names {shown(harvester_id)}, but no harvester has that id. {fix}"
            yield InputError((*path, key, place), message)


def _ids(document: object, key: str) -> Iterator[tuple[Path, str]]:
    for path, item in objects_at(document, key):
        if item_id := id_as_text(item.get("id")):
            yield path, item_id


def start_field_errors(document: object) -> Iterator[InputError]:
    listed = list_at(document, "fields")
    fields = {item_id: listed[int(path[1])] for path, item_id in _ids(document, "fields")}
    default_most = positive_number(value_at(value_at(document, "options"), "max_harvesters_per_field"), 1)
    starters: Counter[str] = Counter()
    for path, harvester in objects_at(document, "harvesters"):
        field_id, place = id_as_text(harvester.get("start_field")), (*path, "start_field")
        if not field_id:
            continue
        starters[field_id] += 1
        field, name = fields.get(field_id), f"start_field is {shown(field_id)}"
        if harvester.get("start") is not None:
            yield InputError(place, "it has both start and start_field. Keep one.")
        elif field is None:
            guess = closest_match(field_id, fields)
            fix = f"Did you mean {shown(guess)}?" if guess else "Add that field, or give a start."
            yield InputError(place, f"{name}, but no field has that id. {fix}")
        elif cause := _why_cannot_cut(field, harvester):
            yield InputError(place, f"{name}, but {cause}. Change that, or give its place as start.")
        elif starters[field_id] > (most := positive_number(field.get("max_harvesters"), default_most)):
            yield InputError(
                place,
                f"{name}, which makes {starters[field_id]} harvesters in a field that takes {most}. "
                "Raise the field's max_harvesters, or give its place as start.",
            )


def _why_cannot_cut(field: JsonObject, harvester: JsonObject) -> str | None:
    """Why the harvester may not cut the field. A boundary's width is checked later, with a warning."""
    harvester_id = id_as_text(harvester.get("id"))
    crop, times = field.get("crop"), field.get("harvest_time_s")
    crops = [folded_crop(str(own)) for own in list_at(harvester, "crops")]
    if isinstance(crop, str) and harvester.get("crops") is not None and folded_crop(crop) not in crops:
        return f"its crops lack that field's {shown(crop)}"
    allowed = field.get("allowed_harvesters")
    if isinstance(allowed, list) and harvester_id not in map(id_as_text, allowed):
        return "it is not among that field's allowed_harvesters"
    has_size = any(field.get(key) is not None for key in ("boundary", "length_m", "area_ha"))
    if isinstance(times, dict) and harvester_id not in times and not has_size:
        return "that field's harvest_time_s has no time for it"
    sides = () if field.get("boundary") else ("length_m", "width_m")
    shorter_m = min((positive_number(field.get(side), float("inf")) for side in sides), default=float("inf"))
    widest_m = positive_number(field.get("max_header_width_m"), shorter_m)
    if positive_number(harvester.get("header_width_m"), 0) > widest_m + _HEADER_TOLERANCE_M:
        return f"that field takes a header of at most {widest_m:.10g} m"
    return None


def plan_id_errors(document: object) -> Iterator[InputError]:
    """Finds unknown ids in an evaluation's `plan`, and harvesters with two routes."""
    fields, harvesters = (
        {item_id: None for _, item_id in _ids(document, key)} for key in ("fields", "harvesters")
    )
    first_paths: dict[str, Path] = {}
    for path, route in objects_at(document, "plan"):
        if harvesters and (harvester := id_as_text(route.get("harvester"))):
            yield from unknown_id((*path, "harvester"), "harvester", harvester, harvesters)
            if (first := first_paths.setdefault(harvester, path)) != path:
                message = f"Harvester {shown(harvester)} has a route at {pointer_to(first)}. Join the two."
                yield InputError((*path, "harvester"), message)
        for index, stop in enumerate(list_at(route, "stops")):
            if fields and (field := id_as_text(value_at(stop, "field"))):
                yield from unknown_id((*path, "stops", index, "field"), "field", field, fields)
