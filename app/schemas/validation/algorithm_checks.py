"""Refuses a request that has rules which the published algorithms, `woa` and `mwoa-paper`, cannot honour."""

from collections.abc import Iterable, Iterator

from pydantic import BaseModel

from app.schemas.request import TIME_KEYS, CropField, Harvester, ScheduleRequest, SolveOptions
from app.schemas.travel import MATRIX_PATH
from app.schemas.validation.error_messages import InputError, path_name
from app.schemas.validation.json_text import objects_at, positive_number, value_at
from app.schemas.values import Path

PUBLISHED_ALGORITHMS = ("woa", "mwoa-paper")

# Any other key counts as a rule, so that a new key is refused rather than ignored.
_HONOURED_KEYS = {
    *("name", "depot", "fields", "harvesters", "calendar", "travel", "options", "callback_url", "metadata"),
    *("id", "location", "harvest_time_s", "boundary", "length_m", "width_m", "area_ha"),
    *("max_header_width_m", "speed_factor", "crop", "allowed_harvesters", "priority", "share_done"),
    *("travel_speed_kmh", "harvest_speed_kmh", "header_width_m", "turn_time_s", "setup_time_s"),
    *("field_efficiency", "crops", "start", "end", "objective", "algorithm", "use_all_harvesters"),
    *("time_limit_s", "max_evaluations", "target_gap", "seed", "min_split_ha"),
}
_SHARING_KEYS = ("max_harvesters", "max_harvesters_per_field")


def unsupported_rule_errors(document: object) -> Iterator[InputError]:
    """One error for each key, at its first use."""
    if (algorithm := _published_algorithm(document)) is None:
        return
    named: set[str | int] = set()
    for path in _rule_paths(document):
        if path[-1] not in named:
            named.add(path[-1])
            fix = 'Remove that key everywhere, or set options.algorithm to "mwoa".'
            yield InputError(path, f'The algorithm "{algorithm}" cannot honour {path_name(path)}. {fix}')


def missing_road_errors(document: object, rows: list[object]) -> Iterator[InputError]:
    """One error, at the first null off the matrix's diagonal."""
    if (algorithm := _published_algorithm(document)) is None:
        return
    for origin, row in enumerate(rows):
        for destination, distance in enumerate(row if isinstance(row, list) and None in row else ()):
            if distance is None and destination != origin:
                yield InputError(
                    (*MATRIX_PATH, origin, destination),
                    f'The algorithm "{algorithm}" cannot plan around a null in travel.distances_m. '
                    'Give every distance, or set options.algorithm to "mwoa".',
                )
                return


def _published_algorithm(document: object) -> object:
    algorithm = value_at(value_at(document, "options"), "algorithm")
    return algorithm if algorithm in PUBLISHED_ALGORITHMS else None


def _rule_paths(document: object) -> Iterator[Path]:
    parts: list[tuple[type[BaseModel], list[str], Iterable[tuple[Path, object]]]] = [
        (ScheduleRequest, [], [((), document)]),
        (SolveOptions, [], [(("options",), value_at(document, "options"))]),
        (CropField, TIME_KEYS["fields"], objects_at(document, "fields")),
        (Harvester, TIME_KEYS["harvesters"], objects_at(document, "harvesters")),
    ]
    for model, time_keys, items in parts:
        keys = [key for key in dict.fromkeys([*time_keys, *model.model_fields]) if key not in _HONOURED_KEYS]
        for path, item in items:
            for key in keys:
                value, default = value_at(item, key), model.model_fields[key].default
                if positive_number(value, 1) > 1 if key in _SHARING_KEYS else value not in (None, default):
                    yield (*path, key)
