"""The rules about start fields, and about what the published algorithms cannot plan. They read raw JSON."""

from collections import Counter
from collections.abc import Iterator

from app.schemas.mistakes import Mistake, Path, nearest, shown, subject
from app.schemas.raw import JsonObject, list_at, objects_at, value_at
from app.schemas.time_checks import WINDOWS
from app.schemas.values import folded_crop, id_as_text

PUBLISHED_ALGORITHMS = ("woa", "mwoa-paper")

_HEADER_TOLERANCE_M = 1e-9


def fleet_mistakes(document: object) -> Iterator[Mistake]:
    yield from _start_field_mistakes(document)
    algorithm = value_at(value_at(document, "options"), "algorithm")
    if algorithm in PUBLISHED_ALGORITHMS:
        named: set[str | int] = set()
        for path in _beyond_the_paper(document):
            if path[-1] not in named:
                named.add(path[-1])
                fix = 'Remove that key everywhere, or set options.algorithm to "mwoa".'
                yield Mistake(path, f'The algorithm "{algorithm}" cannot honour {subject(path)}. {fix}')


def _beyond_the_paper(document: object) -> Iterator[Path]:
    if _number(value_at(value_at(document, "options"), "max_harvesters_per_field"), 1) > 1:
        yield "options", "max_harvesters_per_field"
    for path, field in objects_at(document, "fields"):
        yield from ((*path, key) for key in WINDOWS["fields"] if field.get(key) is not None)
        if _number(field.get("max_harvesters"), 1) > 1:
            yield (*path, "max_harvesters")
    for path, harvester in objects_at(document, "harvesters"):
        keys = (*WINDOWS["harvesters"], "start_field")
        yield from ((*path, key) for key in keys if harvester.get(key) is not None)


def _start_field_mistakes(document: object) -> Iterator[Mistake]:
    fields = {
        field_id: field
        for _, field in objects_at(document, "fields")
        if (field_id := id_as_text(field.get("id")))
    }
    default_most = _number(value_at(value_at(document, "options"), "max_harvesters_per_field"), 1)
    standing: Counter[str] = Counter()
    for path, harvester in objects_at(document, "harvesters"):
        field_id, place = id_as_text(harvester.get("start_field")), (*path, "start_field")
        if not field_id:
            continue
        standing[field_id] += 1
        field, name = fields.get(field_id), f"start_field is {shown(field_id)}"
        if harvester.get("start") is not None:
            yield Mistake(place, "it has both start and start_field. Keep one.")
        elif field is None:
            guess = nearest(field_id, fields)
            fix = f"Did you mean {shown(guess)}?" if guess else "Add that field, or give a start."
            yield Mistake(place, f"{name}, but no field has that id. {fix}")
        elif obstacle := _obstacle(field, harvester):
            yield Mistake(place, f"{name}, but {obstacle}. Change that, or give its place as start.")
        elif standing[field_id] > (most := _number(field.get("max_harvesters"), default_most)):
            yield Mistake(
                place,
                f"{name}, which makes {standing[field_id]} harvesters in a field that takes {most}. "
                "Raise the field's max_harvesters, or give its place as start.",
            )


def _obstacle(field: JsonObject, harvester: JsonObject) -> str | None:
    """The width of a boundary is known only once it is measured, and then gives a warning."""
    harvester_id, crop, times = (
        id_as_text(harvester.get("id")),
        field.get("crop"),
        field.get("harvest_time_s"),
    )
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
    shorter_m = min((_number(field.get(side), float("inf")) for side in sides), default=float("inf"))
    widest_m = _number(field.get("max_header_width_m"), shorter_m)
    if _number(harvester.get("header_width_m"), 0) > widest_m + _HEADER_TOLERANCE_M:
        return f"that field takes a header of at most {widest_m:.10g} m"
    return None


def _number(value: object, default: float) -> float:
    """The default also stands in for a value that is refused anyway."""
    is_valid = isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1e9
    return value if is_valid and isinstance(value, int | float) else default
