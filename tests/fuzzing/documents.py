"""Valid bodies that use every key between them, and the ends of each key's range."""

import copy

from tests.fuzzing.mutations import places

_SPEEDS = {"travel_speed_kmh": 20, "harvest_speed_kmh": 6, "header_width_m": 5}
_RING = [[11.0, 52.0], [11.004, 52.0], [11.004, 52.003], [11.001, 52.002], [11.0, 52.0]]


def planar(count=5):
    sizes = [
        {"length_m": 300, "width_m": 80, "speed_factor": 0.8},
        {"area_ha": 9, "max_harvesters": 2, "share_done": 0.25},
        {"harvest_time_s": 900, "max_header_width_m": 6},
        {"harvest_time_s": {"a": 700}, "area_ha": 1, "metadata": {"owner": ["x"]}},
        {"area_ha": 2},
    ]
    fields = [
        {"id": str(n), "location": {"x": 370 * n % 1900, "y": 810 * n % 1300}, **sizes[n % len(sizes)]}
        for n in range(count)
    ]
    harvesters = [
        {"id": "a", **_SPEEDS, "turn_time_s": 20, "setup_time_s": 300, "field_efficiency": 0.8},
        {"id": "b", **_SPEEDS, "start": {"x": 50, "y": 50}, "end": None},
    ]
    options = {
        **{"objective": "makespan", "use_all_harvesters": False, "max_evaluations": 300, "seed": 1},
        **{"target_gap": 0, "max_harvesters_per_field": 1, "min_split_ha": 0.5},
    }
    return {
        **{"name": "A harvest", "depot": {"x": 0, "y": 0}, "fields": fields, "harvesters": harvesters},
        **{"travel": {"detour_factor": 1.2}, "options": options},
    }


def matrix(count=5):
    points = range(count + 2)
    rows = [[None if (a, b) == (2, 3) else 100 * abs(a - b) + a for b in points] for a in points]
    return planar(count) | {"travel": {"mode": "matrix", "distances_m": rows}}


def week(count=5):
    request = planar(count)
    request["depot"] = {"lat": 52.01, "lon": 11.01}
    for n, field in enumerate(request["fields"]):
        field["location"] = {"lat": 52 + n % 7 / 100, "lon": 11 + n % 4 / 100}
    fields, (first, second) = request["fields"], request["harvesters"]
    fields[0] = {"id": "0", "boundary": {"type": "Polygon", "coordinates": [_RING]}, "speed_factor": 1}
    fields[1] |= {"crop": "wheat", "ready_at": "2027-07-20", "due_at": "2027-07-21T12:00", "priority": 3}
    fields[2] |= {"allowed_harvesters": ["b"], "due_at": "2027-07-19"}
    first |= {"crops": ["Wheat"], "start_field": "4", "available_until": "2027-07-30"}
    second |= {"start": {"lat": 52.1, "lon": 11.1}, "available_from": "2027-07-19T11:00"}
    request["calendar"] = {
        "start_at": "2027-07-19T08:00",
        "timezone": "Europe/Berlin",
        "working_hours": [{"from": "10:00", "to": "20:00"}],
        "pauses": [{"from": "2027-07-20T15:00", "to": "2027-07-21T13:00"}],
    }
    return request


def plain(count, algorithm):
    """What the paper's algorithms take."""
    request = planar(count)
    request["fields"] = [field for field in request["fields"] if "share_done" not in field]
    request["harvesters"][1] = {"id": "b", **_SPEEDS}
    request["options"]["algorithm"] = algorithm
    return request


def with_plan(request):
    stops = [{"field": "0"}, {"field": "1", "share": 0.5}, {"field": "3"}]
    others = [{"field": "1", "share": 0.25}, {"field": "2"}]
    return request | {"plan": [{"harvester": "a", "stops": stops}, {"harvester": "b", "stops": others}]}


def replan(parent):
    changes = {
        "at_s": 9000,
        "done": ["4"],
        "in_progress": [{"field": "0", "harvester": "a", "share_done": 0.5}],
        "harvesters_out": [{"harvester": "b", "until_s": 20_000}],
        "add_fields": [{"id": "new", "area_ha": 3, "location": parent["depot"]}],
        "remove_fields": ["3"],
        "add_harvesters": [{"id": "c", **_SPEEDS}],
        "options": {"seed": 2},
        "move_penalty_s": 60,
    }
    if "calendar" in parent:
        del changes["at_s"], changes["done"], changes["in_progress"]
        rain = {"from": "2027-07-19T15:00", "to": "2027-07-19T17:00"}
        changes |= {"at": "2027-07-19T12:00", "add_pauses": [rain]}
    if "distances_m" in parent["travel"]:
        changes["travel"] = matrix(len(parent["fields"]) + 1)["travel"]
    return changes


_TINY = 5e-324
_TIMES = [
    "1970-01-01",
    "1971-01-01",
    "2027-03-28T02:30",
    "2027-07-19T08:00:00.001",
    "2037-01-01",
    "2199-12-31",
]
_EXTREMES = {
    "x y": [-1e9, 1e9, _TINY, 0],
    "lat": [-90, 90, -52, 0],
    "lon": [-180, 180, -169, 0],
    "length_m width_m area_ha max_header_width_m min_split_ha": [_TINY, 1e-9, 1e6],
    "harvest_time_s a turn_time_s setup_time_s at_s until_s move_penalty_s": [0, _TINY, 1e-9, 1e9],
    "travel_speed_kmh harvest_speed_kmh header_width_m": [0.01, 1000],
    "field_efficiency speed_factor": [0.001, 1],
    "share_done share target_gap": [0, _TINY, 1 - 1e-16, 1],
    "max_harvesters max_harvesters_per_field": [2, 10**6],
    "detour_factor": [1, 100],
    "priority": [1, 10],
    "seed": [2**63 - 1],
    "max_evaluations": [1],
    "objective": ["total_time"],
    "use_all_harvesters": [True],
    "allowed_harvesters crops stops working_hours": [[]],
    "timezone": ["Pacific/Kiritimati", "Australia/Lord_Howe", "UTC"],
    "start_at ready_at due_at available_from available_until at": _TIMES,
    "from to": ["00:00", "10:01", "19:59", "24:00", *_TIMES],
}
_EXTREMES_BY_KEY = {key: ends for keys, ends in _EXTREMES.items() for key in keys.split()}


def stretched(document, rng):
    """With a few values, or all values of a few keys, at the ends of their ranges. Most stay valid."""
    document = copy.deepcopy(document)
    found = [(container, key) for container, key in places(document) if key in _EXTREMES_BY_KEY]
    for _, chosen in (few := rng.sample(found, min(len(found), rng.choice((1, 3, 8))))):
        value, is_everywhere = rng.choice(_EXTREMES_BY_KEY[chosen]), rng.random() < 0.4
        for container, key in found if is_everywhere else few:
            if key == chosen:
                container[key] = value
    for row in document.get("travel", {}).get("distances_m", ()):
        row[rng.randrange(len(row))] = rng.choice((None, 0, _TINY, 1e9))
    return document
