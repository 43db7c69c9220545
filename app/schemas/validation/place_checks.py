"""Checks that locations, boundaries and `travel` agree with each other."""

from collections.abc import Iterator
from functools import reduce
from operator import getitem
from typing import Any

from app.schemas.geometry import GlobePoint, PlanePoint, location_kind
from app.schemas.travel import MATRIX_PATH, MAX_POINTS, PointNumbering
from app.schemas.validation.algorithm_checks import missing_road_errors
from app.schemas.validation.error_messages import InputError, path_name, shown
from app.schemas.validation.json_text import list_at, objects_at, value_at
from app.schemas.values import Path

_KEYS = {PlanePoint: "x and y", GlobePoint: "lat and lon"}


def place_errors(document: object, points: PointNumbering, *, has_roads: bool) -> Iterator[InputError]:
    kind = location_kind(value_at(document, "depot"))
    for path, field in objects_at(document, "fields"):
        if field.get("boundary") is None and field.get("location") is None:
            yield InputError((*path, "location"), "location is missing. Add it, or a boundary.")
        if field.get("boundary") is not None and kind is PlanePoint:
            fix = "Give the depot and every location as lat and lon."
            yield InputError(
                (*path, "boundary"), f"a boundary is in degrees, but the depot has x and y. {fix}"
            )
    for path, location in _locations(document, points):
        own = location_kind(location)
        if kind and own and own is not kind:
            fix = "Use one kind of location in the whole request."
            yield InputError(
                path, f"{path_name(path)} has {_KEYS[own]}, but the depot has {_KEYS[kind]}. {fix}"
            )
    yield from _travel_errors(document, points, has_roads)


def swapped_latitudes(document: object, points: PointNumbering) -> Iterator[InputError]:
    """Finds latitudes that are out of range, but would be valid as the longitude."""
    for path, location in _locations(document, points):
        lat, lon = value_at(location, "lat"), value_at(location, "lon")
        if isinstance(lat, int | float) and isinstance(lon, int | float) and abs(lon) <= 90 < abs(lat) <= 180:
            place = (*path, "lat")
            fix = "lat and lon look swapped: exchange them."
            yield InputError(place, f"{path_name(place)} must be from -90 to 90, not {lat}. {fix}")


def _locations(document: Any, points: PointNumbering) -> Iterator[tuple[Path, object]]:
    for path in points.paths:
        holder = reduce(getitem, path[:-1], document)
        yield path, value_at(holder, str(path[-1]))


def _travel_errors(document: object, points: PointNumbering, has_roads: bool) -> Iterator[InputError]:
    travel = value_at(document, "travel")
    if not isinstance(travel, dict):
        return
    mode, has_matrix = travel.get("mode", "straight"), travel.get("distances_m") is not None
    if has_matrix and mode in ("straight", "roads"):
        yield InputError(MATRIX_PATH, 'travel.distances_m needs "mode": "matrix". Set that, or remove it.')
    if mode not in ("matrix", "roads"):
        return
    if travel.get("detour_factor", 1) != 1:
        message = f'travel.detour_factor is for the mode "straight", and the mode is "{mode}". Remove it.'
        yield InputError(("travel", "detour_factor"), message)
    if len(points) > MAX_POINTS:
        yield InputError(
            ("travel", "mode"),
            f'The mode "{mode}" takes up to {MAX_POINTS:,} points, and the request has {len(points):,}. '
            'Split the request, or use "straight" with a detour_factor.',
        )
    elif mode == "roads":
        yield from _roads_errors(document, has_roads)
    elif not has_matrix:
        yield InputError(MATRIX_PATH, 'travel.distances_m is missing. Add it, or use the mode "straight".')
    elif isinstance(rows := travel["distances_m"], list) and len(points) > 1:
        has_own = any(path[0] == "harvesters" for path in points.paths)
        own = ", then one for each harvester's own start and end" if has_own else ""
        fix = f"Give {len(points):,}: one for the depot, then one for each field as listed{own}."
        yield from matrix_size_errors(rows, len(points), fix)
        if len(rows) == len(points):
            yield from _no_road_to_end(document, rows, points)
        yield from missing_road_errors(document, rows)


def _roads_errors(document: object, has_roads: bool) -> Iterator[InputError]:
    if not has_roads:
        yield InputError(
            ("travel", "mode"),
            'The mode "roads" needs an OSRM server, and none is configured. Have the operator set '
            'HARVEST_OSRM_URL, or use "matrix", or "straight" with a detour_factor.',
        )
    if location_kind(value_at(document, "depot")) is PlanePoint:
        fix = "Give the depot and every location as lat and lon."
        yield InputError(("depot",), f'The mode "roads" cannot find x and y on a map. {fix}')


def matrix_size_errors(rows: list[object], size: int, fix: str) -> Iterator[InputError]:
    if len(rows) != size:
        yield InputError(MATRIX_PATH, f"travel.distances_m has {len(rows):,} rows. {fix}")
        return
    for index, row in enumerate(rows):
        if isinstance(row, list) and len(row) != size:
            path = (*MATRIX_PATH, index)
            yield InputError(path, f"{path_name(path)} has {len(row):,} distances. {fix}")


def _no_road_to_end(document: object, rows: list[object], points: PointNumbering) -> Iterator[InputError]:
    for harvester, start, end in zip(
        list_at(document, "harvesters"), points.starts, points.ends, strict=True
    ):
        row = rows[start]
        if (
            end is not None
            and start != end
            and isinstance(row, list)
            and len(row) == len(rows)
            and row[end] is None
        ):
            yield InputError(
                (*MATRIX_PATH, start, end),
                f"Harvester {shown(harvester.get('id'))} has no road from its start to its end. "
                'Give that distance, another end, or "end": null.',
            )
