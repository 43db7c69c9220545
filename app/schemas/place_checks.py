"""The rules that tie locations, boundaries and travel together. Like the others, they read raw JSON."""

from collections.abc import Iterator

from app.schemas.location import GlobePoint, PlanePoint, location_kind
from app.schemas.mistakes import Mistake, Path, subject
from app.schemas.raw import list_at, objects_at, value_at
from app.schemas.travel import MAX_POINTS

MATRIX_PATH = ("travel", "distances_m")

_KEYS = {PlanePoint: "x and y", GlobePoint: "lat and lon"}


def place_mistakes(document: object, *, has_roads: bool) -> Iterator[Mistake]:
    kind = location_kind(value_at(document, "depot"))
    for path, field in objects_at(document, "fields"):
        if field.get("boundary") is None and field.get("location") is None:
            yield Mistake((*path, "location"), "location is missing. Add it, or a boundary.")
        if field.get("boundary") is not None and kind is PlanePoint:
            fix = "Give the depot and every location as lat and lon."
            yield Mistake((*path, "boundary"), f"a boundary is in degrees, but the depot has x and y. {fix}")
    for path, location in _locations(document):
        own = location_kind(location)
        if kind and own and own is not kind:
            fix = "Use one kind of location in the whole request."
            yield Mistake(path, f"{subject(path)} has {_KEYS[own]}, but the depot has {_KEYS[kind]}. {fix}")
    yield from _travel_mistakes(document, has_roads)


def swapped_latitudes(document: object) -> Iterator[Mistake]:
    """A latitude that is out of range, but would do as the longitude."""
    for path, location in [(("depot",), value_at(document, "depot")), *_locations(document)]:
        lat, lon = value_at(location, "lat"), value_at(location, "lon")
        if isinstance(lat, int | float) and isinstance(lon, int | float) and abs(lon) <= 90 < abs(lat) <= 180:
            place = (*path, "lat")
            fix = "lat and lon look swapped: exchange them."
            yield Mistake(place, f"{subject(place)} must be from -90 to 90, not {lat}. {fix}")


def _locations(document: object) -> Iterator[tuple[Path, object]]:
    """The points that follow the depot in a matrix, in that order."""
    for index, field in enumerate(list_at(document, "fields")):
        yield ("fields", index, "location"), value_at(field, "location")


def _travel_mistakes(document: object, has_roads: bool) -> Iterator[Mistake]:
    travel = value_at(document, "travel")
    if not isinstance(travel, dict):
        return
    mode, has_matrix = travel.get("mode", "straight"), travel.get("distances_m") is not None
    if has_matrix and mode in ("straight", "roads"):
        yield Mistake(MATRIX_PATH, 'travel.distances_m needs "mode": "matrix". Set that, or remove it.')
    if mode not in ("matrix", "roads"):
        return
    if travel.get("detour_factor", 1) != 1:
        complaint = f'travel.detour_factor is for the mode "straight", and the mode is "{mode}". Remove it.'
        yield Mistake(("travel", "detour_factor"), complaint)
    points = 1 + sum(1 for _ in _locations(document))
    if points > MAX_POINTS:
        yield Mistake(
            ("travel", "mode"),
            f'The mode "{mode}" takes up to {MAX_POINTS:,} points, and the depot and fields are {points:,}. '
            'Split the request, or use "straight" with a detour_factor.',
        )
    elif mode == "roads":
        yield from _roads_mistakes(document, has_roads)
    elif not has_matrix:
        yield Mistake(MATRIX_PATH, 'travel.distances_m is missing. Add it, or use the mode "straight".')
    elif isinstance(rows := travel["distances_m"], list) and points > 1:
        yield from _matrix_size(rows, points)
        yield from _missing_roads(rows, value_at(value_at(document, "options"), "algorithm"))


def _roads_mistakes(document: object, has_roads: bool) -> Iterator[Mistake]:
    if not has_roads:
        yield Mistake(
            ("travel", "mode"),
            'The mode "roads" needs an OSRM server, and none is configured. Have the operator set '
            'HARVEST_OSRM_URL, or use "matrix", or "straight" with a detour_factor.',
        )
    if location_kind(value_at(document, "depot")) is PlanePoint:
        fix = "Give the depot and every location as lat and lon."
        yield Mistake(("depot",), f'The mode "roads" cannot find x and y on a map. {fix}')


def _matrix_size(rows: list[object], points: int) -> Iterator[Mistake]:
    fix = f"Give {points:,}: one for the depot, then one for each field as listed."
    if len(rows) != points:
        yield Mistake(MATRIX_PATH, f"travel.distances_m has {len(rows):,} rows. {fix}")
        return
    for index, row in enumerate(rows):
        if isinstance(row, list) and len(row) != points:
            path = (*MATRIX_PATH, index)
            yield Mistake(path, f"{subject(path)} has {len(row):,} distances. {fix}")


def _missing_roads(rows: list[object], algorithm: object) -> Iterator[Mistake]:
    if algorithm not in ("woa", "mwoa-paper"):
        return
    for origin, row in enumerate(rows):
        if isinstance(row, list) and None in row:
            for destination, distance in enumerate(row):
                if distance is None and destination != origin:
                    yield Mistake(
                        (*MATRIX_PATH, origin, destination),
                        f'The algorithm "{algorithm}" cannot plan around a null in travel.distances_m. '
                        'Give every distance, or set options.algorithm to "mwoa".',
                    )
                    return
