"""The referee is itself checked against a plan that was worked out without any code."""

import subprocess
import sys
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from tests.referee import best_possible, check_result
from tests.referee.rules import most_harvesters_at_work

ONE_M_S = {"travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6}
REQUEST = {
    "depot": {"x": 0, "y": 0},
    "fields": [
        {"id": 1, "location": {"x": 30, "y": 0}, "length_m": 50, "width_m": 4},
        {"id": 2, "location": {"x": 30, "y": 40}, "harvest_time_s": 20},
        {"id": 3, "location": {"x": 0, "y": 0}, "length_m": 50, "width_m": 1},
    ],
    "harvesters": [{"id": "a", "header_width_m": 2, **ONE_M_S}, {"id": "b", "header_width_m": 5, **ONE_M_S}],
}
STOP_KEYS = ("field", "arrival_s", "start_s", "end_s", "share", "late_s")
ROUTE_KEYS = (
    "harvester",
    "completion_s",
    "travel_s",
    "harvest_s",
    "wait_s",
    "distance_m",
    "area_ha",
    "stops",
)
TOTALS = {"makespan_s": 240, "total_time_s": 240, "distance_m": 120, "spread_s": 0, "gap": 0.5}
# Field 1 has 0.02 ha, and field 2 counts as 1 ha.
TOTALS["mean_standing_s"] = (0.02 * 130 + 190) / 1.02


@pytest.fixture
def result():
    visits = [("1", 30, 30, 130, 1, 0), ("2", 170, 170, 190, 1, 0)]
    stops = [dict(zip(STOP_KEYS, visit, strict=True)) for visit in visits]
    routes = [("a", 240, 120, 120, 0, 120, 0.02, stops), ("b", 0, 0, 0, 0, 0, 0, [])]
    return TOTALS | {
        "objective": "makespan",
        "lower_bound_s": 120,
        "routes": [dict(zip(ROUTE_KEYS, route, strict=True)) for route in routes],
        "unassigned": [{"field": "3", "share": 1, "reason": "too_narrow", "detail": "It is 1 m wide."}],
        "shortfall": None,
        "solver": {"algorithm": "mwoa", "seed": 0, "evaluations": 9, "runtime_s": 1, "history": [[0.5, 240]]},
    }


@pytest.mark.parametrize(
    "path",
    [(key,) for key in TOTALS]
    + [("routes", route, key) for route in (0, 1) for key in ROUTE_KEYS[1:-1]]
    + [("routes", 0, "stops", 1, key) for key in STOP_KEYS[1:]],
    ids=str,
)
def test_any_figure_that_is_off_by_a_thousandth_is_caught(result, path):
    check_result(REQUEST, result)
    reduce(getitem, path[:-1], result)[path[-1]] += 0.001
    with pytest.raises(AssertionError, match=path[-1]):
        check_result(REQUEST, result)


def plan_the_narrow_field(result):
    result["routes"][1]["stops"].append(result["unassigned"].pop() | {"share": 1})


def leave_out_a_field(result):
    stop = result["routes"][0]["stops"].pop()
    result["unassigned"].append(result["unassigned"][0] | {"field": stop["field"]})


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda result: result["routes"].reverse(), "in its order"),
        (lambda result: result["routes"][0]["stops"].pop(), "once"),
        (lambda result: result["routes"][1].update(stops=result["routes"][0]["stops"]), "once"),
        (lambda result: result["routes"][0]["stops"].reverse(), "arrival_s"),
        (plan_the_narrow_field, "cannot take"),
        (lambda result: result["unassigned"][0].update(reason="crop"), "wrong reason"),
        (leave_out_a_field, "could take it"),
        (lambda result: result.update(lower_bound_s=241), "lower bound"),
        (lambda result: result["solver"]["history"].append([0.9, 239]), "history"),
    ],
)
def test_an_invalid_plan_is_caught(result, tamper, message):
    tamper(result)
    with pytest.raises(AssertionError, match=message):
        check_result(REQUEST, result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"use_all_harvesters": True}, "idle"),
        ({"objective": "total_time"}, "objective"),
        ({"algorithm": "woa"}, "algorithm"),
        ({"seed": 1}, "seed"),
        ({"max_evaluations": 8}, "budget"),
    ],
)
def test_an_ignored_option_is_caught(result, options, message):
    with pytest.raises(AssertionError, match=message):
        check_result(REQUEST | {"options": options}, result)


@pytest.mark.parametrize(
    ("options", "optimum"),
    [
        ({}, (160, 280)),
        ({"objective": "total_time"}, (240, 240)),
        ({"objective": "total_time", "use_all_harvesters": True}, (280, 280)),
    ],
)
def test_brute_force(options, optimum):
    assert best_possible(REQUEST | {"options": options}) == pytest.approx((1, 0, *optimum, 0))


def test_the_matching_moves_a_harvester_to_make_room():
    assert most_harvesters_at_work(REQUEST | {"fields": REQUEST["fields"][::-1]}) == 2


def test_the_referee_loads_nothing_of_the_product():
    script = "import sys, tests.referee; sys.exit(bool({'app', 'solver', 'numpy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2]).returncode == 0
