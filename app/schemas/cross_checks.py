"""The rules that span several keys.

They read the raw document and pass over what is misshapen, because Pydantic would skip them whenever a
single value is wrong, and a user should hear of every mistake at once.
"""

from collections.abc import Iterator

from app.schemas.mistakes import ITEM_NOUNS, Mistake, Path, nearest, pointer_to, shown
from app.schemas.raw import JsonObject, list_at, objects_at
from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS
from app.schemas.values import id_as_text

_SIZES = ("harvest_time_s", "boundary", "length_m", "area_ha")
_LIST_LIMITS = {"fields": MAX_FIELDS, "harvesters": MAX_HARVESTERS}


def overlong_lists(document: object) -> Iterator[Mistake]:
    for key, limit in _LIST_LIMITS.items():
        count = len(list_at(document, key))
        if count > limit:
            yield Mistake(
                (key,), f"There are {count:,} {key}, and the limit is {limit:,}. Split the request."
            )


def contradictions(document: object) -> Iterator[Mistake]:
    for key in ITEM_NOUNS:
        yield from _repeated_ids(document, key)
    harvester_ids = dict.fromkeys(item_id for _, item_id in _ids(document, "harvesters"))
    for path, field in objects_at(document, "fields"):
        yield from _missing_size(path, field)
        yield from _unknown_harvesters(path, field, harvester_ids)


def _repeated_ids(document: object, key: str) -> Iterator[Mistake]:
    first_paths: dict[str, Path] = {}
    for path, item_id in _ids(document, key):
        first = first_paths.setdefault(item_id, path)
        if first != path:
            yield Mistake((*path, "id"), f"{pointer_to(first)} has the same id. Give each its own.")


def _missing_size(path: Path, field: JsonObject) -> Iterator[Mistake]:
    has_length, has_width = field.get("length_m") is not None, field.get("width_m") is not None
    if has_length != has_width:
        given, missing = ("length_m", "width_m") if has_length else ("width_m", "length_m")
        yield Mistake((*path, missing), f"{missing} is missing. Add it, or replace {given} by area_ha.")
    elif all(field.get(key) in (None, {}) for key in _SIZES):
        sizes = "a boundary, length_m and width_m, area_ha or harvest_time_s"
        yield Mistake(path, f"it has no size. Give {sizes}.")


def _unknown_harvesters(path: Path, field: JsonObject, known: dict[str, None]) -> Iterator[Mistake]:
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
            guess = nearest(harvester_id, known)
            fix = f"Did you mean {shown(guess)}?" if guess else "Remove it, or add that harvester."
            complaint = f"{key} names {shown(harvester_id)}, but no harvester has that id. {fix}"
            yield Mistake((*path, key, place), complaint)


def _ids(document: object, key: str) -> Iterator[tuple[Path, str]]:
    for path, item in objects_at(document, key):
        if item_id := id_as_text(item.get("id")):
            yield path, item_id
