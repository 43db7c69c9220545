"""The distances of the new request, picked from the parent's points and the added ones."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from app.planning.replanning.parent import Parent
from app.schemas.raw import JsonObject
from app.schemas.replan import ReplanRequest

_FARTHEST_M = 1e9


class Point(NamedTuple):
    number: int
    """In the order of the replan's matrix."""
    short_m: float = 0.0
    """How far a harvester still has to drive to get there."""


def added_point_count(replan: ReplanRequest) -> int:
    own = (place for harvester in replan.add_harvesters for place in (harvester.start, harvester.end))
    return len(replan.add_fields) + sum(place is not None for place in own)


def new_travel(parent: Parent, replan: ReplanRequest, fields: list[str], own: list[Point]) -> JsonObject:
    """`fields` are the parent's that remain, and `own` the starts and ends of the parent's harvesters."""
    source = replan.travel or parent.request.travel
    travel = source.model_dump(exclude_unset=True, exclude={"distances_m"})
    if source.distances_m is None:
        return travel
    added = [Point(parent.point_count + index) for index in range(added_point_count(replan))]
    field_count = len(replan.add_fields)
    kept = [Point(parent.field_point(field)) for field in fields]
    points = [Point(0), *kept, *added[:field_count], *own, *added[field_count:]]
    return {"mode": "matrix"} | travel | {"distances_m": list(_rows(source.distances_m, points))}


def _rows(table_m: list[Any], points: list[Point]) -> Iterator[list[float | None]]:
    numbers = [point.number for point in points]
    for index, (origin, short_m) in enumerate(points):
        whole = list(table_m[origin])
        whole[origin] = 0
        row = [whole[number] for number in numbers]
        if short_m:
            row = [None if metres is None else min(metres + short_m, _FARTHEST_M) for metres in row]
            row[index] = 0
        yield row


def open_ways_home(document: JsonObject) -> None:
    """Where a harvester has no road straight to its end, writes in the shortest way past other points.

    The parent's plan took it there by way of its later fields, and a request must have a way for each.
    """
    rows = document.get("travel", {}).get("distances_m") or ()
    gates = {field["id"]: 1 + index for index, field in enumerate(document["fields"])}
    own = count(1 + len(document["fields"]))
    for harvester in document["harvesters"] if rows else ():
        start = next(own) if harvester.get("start") else gates.get(harvester.get("start_field"), 0)
        end = next(own) if harvester.get("end") else start if "end" in harvester else 0
        if rows[start][end] is None:
            rows[start][end] = _shortest_m(rows, start, end)


def _shortest_m(rows: Sequence[list[float | None]], start: int, end: int) -> float | None:
    """Dijkstra's algorithm."""
    waiting_m, is_settled = np.full(len(rows), np.inf), np.zeros(len(rows), dtype=np.bool_)
    waiting_m[start] = 0.0
    while np.isfinite(waiting_m[point := int(waiting_m.argmin())]):
        if point == end:
            return min(float(waiting_m[end]), _FARTHEST_M)
        is_settled[point] = True
        waiting_m = np.fmin(waiting_m, waiting_m[point] + np.array(rows[point], dtype=np.float64))
        waiting_m[is_settled] = np.inf
    return None
