"""The rules that tie locations, boundaries and travel together. Like the others, they read raw JSON."""

from collections.abc import Iterator

from app.schemas.fleet_checks import PUBLISHED_ALGORITHMS
from app.schemas.location import GlobePoint, PlanePoint, location_kind
from app.schemas.mistakes import Mistake, Path, shown, subject
from app.schemas.raw import list_at, objects_at, value_at
from app.schemas.travel import MAX_POINTS
from app.schemas.values import id_as_text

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
    for path, harvester in objects_at(document, "harvesters"):
        for key in ("start", "end"):
            if harvester.get(key) is not None:
                yield (*path, key), harvester[key]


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
            f'The mode "{mode}" takes up to {MAX_POINTS:,} points, and the request has {points:,}. '
            'Split the request, or use "straight" with a detour_factor.',
        )
    elif mode == "roads":
        yield from _roads_mistakes(document, has_roads)
    elif not has_matrix:
        yield Mistake(MATRIX_PATH, 'travel.distances_m is missing. Add it, or use the mode "straight".')
    elif isinstance(rows := travel["distances_m"], list) and points > 1:
        yield from _matrix_size(rows, points, has_own_places=points > 1 + len(list_at(document, "fields")))
        yield from _no_way_home(document, rows, points)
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


def _matrix_size(rows: list[object], points: int, *, has_own_places: bool) -> Iterator[Mistake]:
    own = ", then one for each harvester's own start and end" if has_own_places else ""
    fix = f"Give {points:,}: one for the depot, then one for each field as listed{own}."
    if len(rows) != points:
        yield Mistake(MATRIX_PATH, f"travel.distances_m has {len(rows):,} rows. {fix}")
        return
    for index, row in enumerate(rows):
        if isinstance(row, list) and len(row) != points:
            path = (*MATRIX_PATH, index)
            yield Mistake(path, f"{subject(path)} has {len(row):,} distances. {fix}")


def _no_way_home(document: object, rows: list[object], size: int) -> Iterator[Mistake]:
    points = {path: point for point, (path, _) in enumerate(_locations(document), start=1)}
    gates = {
        id_as_text(field.get("id")): points[*path, "location"]
        for path, field in objects_at(document, "fields")
    }
    gates.pop(None, None)
    for path, harvester in objects_at(document, "harvesters") if len(rows) == size else ():
        start = points.get((*path, "start"), gates.get(id_as_text(harvester.get("start_field")), 0))
        end = start if harvester.get("end", {}) is None else points.get((*path, "end"), 0)
        row = rows[start]
        if start != end and isinstance(row, list) and len(row) == size and row[end] is None:
            yield Mistake(
                (*MATRIX_PATH, start, end),
                f"Harvester {shown(harvester.get('id'))} has no road from its start to its end. "
                'Give that distance, another end, or "end": null.',
            )


def _missing_roads(rows: list[object], algorithm: object) -> Iterator[Mistake]:
    if algorithm not in PUBLISHED_ALGORITHMS:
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
