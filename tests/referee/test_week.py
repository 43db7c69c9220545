"""The referee against a plan that was worked out without any code, over the night when clocks go back."""

from copy import deepcopy
from functools import reduce
from operator import getitem

import pytest

from tests.referee import best_possible, check_result, least_objective_s, rank_result
from tests.referee.clock import Clock

HOUR_S = 3600
MACHINE = {"travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6, "header_width_m": 1, "setup_time_s": 600}
GATE = {"location": {"x": 3600, "y": 0}}
REQUEST = {
    "depot": {"x": 0, "y": 0},
    "calendar": {
        "start_at": "2026-10-24T08:00",
        "timezone": "Europe/Paris",
        "working_hours": [{"from": "10:00", "to": "20:00"}],
        "pauses": [{"from": "2026-10-25T11:00", "to": "2026-10-25T11:00Z"}],
    },
    "fields": [
        {"id": "big", "harvest_time_s": 72_000, "area_ha": 4, "share_done": 0.25, "max_harvesters": 2, **GATE}
        | {"crop": "Wheat", "due_at": "2026-10-25T10:00", "priority": 3},
        {"id": "green", "length_m": 900, "width_m": 1, "speed_factor": 0.5, **GATE}
        | {"ready_at": "2026-10-25T13:00", "allowed_harvesters": ["a"]},
        {"id": "maize", "harvest_time_s": 60, "crop": "maize", "priority": 2, **GATE},
        {"id": "long", "harvest_time_s": 50_000, "allowed_harvesters": ["b"], **GATE},
    ],
    "harvesters": [
        {"id": "a", "crops": ["wheat"], "start": {"x": 1800, "y": 0}, "end": None, **MACHINE}
        | {"available_from": "2026-10-24T11:00"},
        {"id": "b", "crops": ["WHEAT"], "start_field": "big", "available_until": "2026-10-25", **MACHINE},
        {"id": "c", "crops": ["rye"], "start": {"x": 0, "y": 900}, **MACHINE},
    ],
    "options": {"min_split_ha": 1},
}
WALL = {
    0: "24T08:00:00+02:00",
    7200: "24T10:00:00+02:00",
    8100: "24T10:15:00+02:00",
    12_600: "24T11:30:00+02:00",
    25_200: "24T15:00:00+02:00",
    28_800: "24T16:00:00+02:00",
    106_800: "25T12:40:00+01:00",
    108_000: "25T13:00:00+01:00",
    110_400: "25T13:40:00+01:00",
}


def moments(**moments_s):
    dates = {f"{name}_at": f"2026-10-{WALL[moment_s]}" for name, moment_s in moments_s.items()}
    return dates | {f"{name}_s": moment_s for name, moment_s in moments_s.items()}


def stop(field, arrival, start, end, share, late_s=0):
    return {"field": field, "share": share, "late_s": late_s} | moments(arrival=arrival, start=start, end=end)


def route(harvester, completion, travel_s, harvest_s, wait_s, area_ha, *stops):
    times = {"travel_s": travel_s, "harvest_s": harvest_s, "wait_s": wait_s} | moments(completion=completion)
    return {"harvester": harvester, "distance_m": travel_s, "area_ha": area_ha, "stops": [*stops]} | times


STOPS_OF_A = [stop("big", 12_600, 12_600, 106_800, 0.5, 9600), stop("green", 106_800, 108_000, 110_400, 1)]
RESULT = {
    "objective": "makespan",
    "makespan_s": 110_400,
    "finish_at": "2026-10-25T13:40:00+01:00",
    "total_time_s": 63_300,
    "distance_m": 6300,
    "spread_s": 81_600,
    "lower_bound_s": 30_000,
    "gap": 0.5,
    "mean_standing_s": (2 * 106_800 + 1 * 25_200 + 0.09 * 2400) / 3.09,
    "shortfall": {"left_out": 1, "lower_bound": 0.25, "gap": 0.75},
    "routes": [
        route("a", 110_400, 1800, 39_000, 69_600, 2.09, *STOPS_OF_A),
        route("b", 28_800, 3600, 18_000, 7200, 1, stop("big", 0, 7200, 25_200, 0.25)),
        route("c", 8100, 900, 0, 7200, 0),
    ],
    "unassigned": [
        {"field": "maize", "share": 1, "reason": "crop", "detail": "No harvester cuts maize."},
        {"field": "long", "share": 1, "reason": "no_time", "detail": "Harvester b leaves on Sunday."},
    ],
    "solver": {"algorithm": "mwoa", "seed": 0, "evaluations": 9, "runtime_s": 1, "history": [[1, 110_400]]},
}


def changed(document, path, value):
    document = deepcopy(document)
    *parents, key = (int(part) if part.isdigit() else part for part in path.split("/"))
    reduce(getitem, parents, document)[key] = value
    return document


def test_the_plan_passes_and_is_ranked():
    check_result(REQUEST, RESULT)
    standing = 3 * (2 * 106_800 + 1 * 25_200) + 0.09 * 2400
    assert rank_result(REQUEST, RESULT) == pytest.approx((3, 3 * 9600, 110_400, 63_300, standing))


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("calendar/timezone", "Africa/Johannesburg", "late_s"),
        ("calendar/working_hours/0/to", "20:01", "end_s"),
        ("calendar/working_hours/0/from", "09:59", "end_s"),
        ("calendar/pauses", [], "end_s"),
        ("fields/0/due_at", "2026-10-25", "late_s"),
        ("fields/0/share_done", 0.2, "add up"),
        ("fields/0/max_harvesters", 1, "over 1 harvester"),
        ("fields/0/crop", "rye", "cannot take"),
        ("fields/1/ready_at", "2026-10-25T13:01", "start_s"),
        ("fields/1/speed_factor", 1, "end_s"),
        ("fields/1/allowed_harvesters", ["b"], "cannot take"),
        ("fields/2/crop", "RYE", "harvester c could take it"),
        ("fields/3/harvest_time_s", 46_200, "harvester b could take it as stop 2"),
        ("harvesters/0/start", {"x": 0, "y": 0}, "arrival_s"),
        ("harvesters/0/end", {"x": 0, "y": 0}, "completion_s"),
        ("harvesters/0/available_from", "2026-10-24", "arrival_s"),
        ("harvesters/0/start_field", "green", "start_field"),
        ("harvesters/1/start_field", None, "arrival_s"),
        ("harvesters/1/available_until", "2026-10-24T15:59", "available_until"),
        ("harvesters/2/end", None, "completion_s"),
        ("options/min_split_ha", 1.01, "min_split_ha"),
    ],
)
def test_a_plan_that_ignores_a_key_is_caught(path, value, message):
    with pytest.raises(AssertionError, match=message):
        check_result(changed(REQUEST, path, value), RESULT)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("gap", 1 - 30_000 / 110_400, "gap"),
        ("lower_bound_s", 110_401, "lower bound"),
        ("mean_standing_s", 77_000, "mean_standing_s"),
        ("shortfall", None, "no shortfall"),
        ("shortfall/left_out", 3, "left_out"),
        ("shortfall/lower_bound", 1.5, "lower_bound"),
        ("shortfall/gap", 0, "gap"),
        ("unassigned/1/share", 0.5, "share"),
        ("finish_at", None, "finish_at is missing"),
        ("finish_at", "2026-10-25T14:40:00+02:00", "zone"),
        ("routes/0/completion_at", "2026-10-25T13:40:00+02:00", "completion_at"),
        ("routes/0/stops/1/arrival_at", "2026-10-25T12:40:01+01:00", "arrival_at"),
        ("routes/0/stops/1/start_at", "2026-10-25T12:40:00+01:00", "start_at"),
        ("routes/0/stops/1/end_at", "2026-10-25T13:00:00+01:00", "end_at"),
        ("routes/0/wait_s", 1200, "wait_s"),
        ("routes/1/area_ha", 4, "area_ha"),
        ("routes/1/stops/0/start_s", 0, "start_s"),
        ("routes/2/completion_s", 0, "completion_s"),
        ("unassigned/0/reason", "no_time", "wrong reason"),
        ("unassigned/1/reason", "not_allowed", "wrong reason"),
        ("unassigned/1/reason", "unreachable", "wrong reason"),
    ],
)
def test_a_wrong_figure_is_caught(path, value, message):
    with pytest.raises(AssertionError, match=message):
        check_result(REQUEST, changed(RESULT, path, value))


def test_a_matrix_lists_own_starts_and_ends_after_the_fields():
    rows = [[None] * 7 for _ in range(7)]
    rows[5][1], rows[1][2], rows[1][0], rows[6][0], rows[1][4], rows[4][0] = 1800, 0, 3600, 900, 0, 3600
    request = REQUEST | {"travel": {"mode": "matrix", "distances_m": rows}}
    check_result(request, RESULT)
    rows[5], rows[6] = rows[6], rows[5]
    with pytest.raises(AssertionError, match="no road"):
        check_result(request, RESULT)


@pytest.mark.parametrize(
    ("start_at", "hours", "work_h", "ends_h"),
    [
        ("2026-06-10T08:00", ("10:00", "20:00"), 13, 29),
        ("2026-06-10T08:00", ("10:00", "20:00"), 10, 12),
        ("2026-06-10T01:00", ("22:00", "06:00"), 6, 22),
        ("2026-03-28T22:00", ("22:00", "06:00"), 8, 24),
        ("2026-10-24T22:00", ("22:00", "06:00"), 9, 9),
    ],
)
def test_the_clock_walks_through_nights_and_clock_changes(start_at, hours, work_h, ends_h):
    spans = [{"from": hours[0], "to": hours[1]}]
    clock = Clock({"calendar": {"start_at": start_at, "timezone": "Europe/Paris", "working_hours": spans}})
    assert clock.after(0, work_h * HOUR_S) == ends_h * HOUR_S
    assert clock.worked_s(ends_h * HOUR_S) == work_h * HOUR_S


def test_brute_force_ranks_by_priority_then_lateness_then_the_objective():
    fields = [
        {"id": "urgent", "harvest_time_s": 600, "due_at": "2026-06-10T00:20", "priority": 2},
        {"id": "green", "harvest_time_s": 600, "ready_at": "2026-06-10T00:05", "due_at": "2026-06-10T00:10"},
        {"id": "plain", "harvest_time_s": 700},
    ]
    request = {
        "depot": GATE["location"],
        "calendar": {"start_at": "2026-06-10T00:00Z"},
        "fields": [field | GATE for field in fields],
        "harvesters": [MACHINE | {"id": "a", "setup_time_s": 0, "available_until": "2026-06-10T00:30"}],
    }
    assert best_possible(request) == (1, 0, 1300, 1300, 2 * 600 + 1300)
    assert best_possible(changed(request, "fields/1/priority", 2)) == (
        1,
        2 * 600,
        1200,
        1200,
        2 * 600 + 2 * 900,
    )
    assert least_objective_s(request, ["urgent", "green"]) == 1200
