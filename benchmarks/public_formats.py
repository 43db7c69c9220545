"""Reads public routing instances as requests. At 3.6 km/h and with nothing to cut, seconds equal length."""

from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

Request = dict[str, Any]

TOP_SCALE = 1000
"""Metres for each unit of length in a team orienteering instance."""

_SECOND_0 = datetime(2027, 7, 1, tzinfo=UTC)
_CALENDAR = {"start_at": _SECOND_0.isoformat()}
_ORIGIN = {"x": 0, "y": 0}


def mtsp_request(tsplib: str, vehicles: int) -> Request:
    """Min-max multiple TSP, from a TSPLIB file. The first node is the depot."""
    lines = map(str.split, tsplib.partition("NODE_COORD_SECTION")[2].splitlines())
    depot, *places = [{"x": float(words[1]), "y": float(words[2])} for words in lines if len(words) == 3]
    fields = [_field(node, place) for node, place in enumerate(places, 2)]
    return {"depot": depot, "fields": fields, "harvesters": _fleet(vehicles)}


def tsptw_request(text: str) -> Request:
    """TSP with time windows: a count, a matrix that includes service times, and each node's window.

    The depot's window is dropped. As a limit on the harvester, it would turn lateness into fields left out.
    """
    words = [word for line in text.splitlines() for word in line.partition("#")[0].split()]
    count, numbers = int(words[0]), np.array(words[1:], dtype=float)
    if len(numbers) != count * (count + 2):
        raise ValueError(f"{count} nodes need {count * (count + 2)} numbers, but there are {len(numbers)}")
    matrix, windows = numbers[: count**2].reshape(count, count), numbers[count**2 :].reshape(count, 2)
    np.fill_diagonal(matrix, 0)
    return {
        "depot": _ORIGIN,
        "calendar": _CALENDAR,
        "travel": {"mode": "matrix", "distances_m": matrix.tolist()},
        "fields": [
            _field(node, _ORIGIN) | {"ready_at": _moment(ready_s), "due_at": _moment(due_s)}
            for node, (ready_s, due_s) in enumerate(windows[1:].tolist(), 1)
        ],
        "harvesters": _fleet(1),
    }


def top_request(text: str) -> Request:
    """Team orienteering: points, vehicles and the time limit, then each point's x, y and score.

    Routes run from the first point to the last. A score becomes an area.
    """
    (_, count), (_, vehicles), (_, limit), *points = [line.split(";") for line in text.split()]
    if len(points) != int(count):
        raise ValueError(f"the file announces {count} points, but has {len(points)}")
    depot, *places, end = [{"x": TOP_SCALE * float(x), "y": TOP_SCALE * float(y)} for x, y, _ in points]
    rules = {"end": end, "available_until": _moment(TOP_SCALE * float(limit))}
    return {
        "depot": depot,
        "calendar": _CALENDAR,
        "fields": [
            _field(node, place) | {"area_ha": float(points[node][2])} for node, place in enumerate(places, 1)
        ],
        "harvesters": [harvester | rules for harvester in _fleet(int(vehicles))],
        "options": {"when_short": "most_area"},
    }


def _field(node: int, place: object) -> Request:
    return {"id": str(node), "harvest_time_s": 0, "location": place}


def _fleet(vehicles: int) -> list[Request]:
    machine = {"travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6, "header_width_m": 1}
    return [{"id": str(number + 1), **machine} for number in range(vehicles)]


def _moment(seconds: float) -> str:
    return (_SECOND_0 + timedelta(seconds=seconds)).isoformat()
