import json
import random

import pytest

from app.planning.evaluation import evaluate_plan
from app.schemas.errors import InvalidInput
from app.schemas.parsing import parse_evaluation
from tests.planning.support import (
    field,
    harvest,
    harvester,
    job,
    matrix_harvest,
    solved,
    ten_hours,
    with_options,
)
from tests.planning.weeks import random_week

SHIFT = {"start_at": "2027-07-19T08:00:00Z"}


def evaluated(request, plan):
    body = json.dumps(request | {"plan": plan}).encode()
    return json.loads(evaluate_plan(*parse_evaluation(body), None).model_dump_json())


def route(name, *stops):
    return {"harvester": name, "stops": [{"field": one} if isinstance(one, str) else one for one in stops]}


def violations_of(evaluation):
    return [(one["code"], one["harvester"], one["field"]) for one in evaluation["violations"]]


@pytest.mark.parametrize("seed", range(40))
def test_a_solved_plan_gets_its_own_times_and_no_violation(seed):
    week = random_week(seed, sharing=seed % 2, most_fields=6 if seed % 3 else 20)
    result = solved(week)
    evaluation = evaluated(week, result["routes"])
    assert evaluation["violations"] == []
    for key in (
        "routes",
        "makespan_s",
        "finish_at",
        "total_time_s",
        "distance_m",
        "spread_s",
        "mean_standing_s",
    ):
        assert evaluation[key] == result[key]
    assert [(one["field"], one["share"]) for one in evaluation["unassigned"]] == [
        (one["field"], one["share"]) for one in result["unassigned"]
    ]
    assert evaluation["shortfall"] == (
        result["shortfall"] and result["shortfall"] | {"lower_bound": None, "gap": None}
    )
    assert {one["reason"] for one in evaluation["unassigned"]} <= {"not_planned"}
    assert evaluation["lower_bound_s"] is evaluation["gap"] is evaluation["solver"] is None


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_gets_finite_times_that_add_up(seed):
    week, rng = random_week(seed, sharing=seed % 2), random.Random(seed)
    stops = [{"field": one["id"], "share": rng.choice([None, None, 0, 0.3, 2])} for one in week["fields"]]
    plan = [route(one["id"], *rng.choices(stops, k=rng.randint(0, 5))) for one in week["harvesters"]]
    for written, timed in zip(plan, evaluated(week, plan)["routes"], strict=True):
        assert [stop["field"] for stop in timed["stops"]] == [stop["field"] for stop in written["stops"]]
        assert timed["travel_s"] + timed["harvest_s"] + timed["wait_s"] == pytest.approx(
            timed["completion_s"]
        )


@pytest.mark.parametrize(
    ("field_keys", "harvester_keys", "code"),
    [
        ({"max_header_width_m": 0.5}, {}, "too_narrow"),
        ({"crop": "rye"}, {"crops": ["oats"]}, "crop"),
        ({"allowed_harvesters": ["b"]}, {}, "not_allowed"),
        ({"harvest_time_s": {"b": 1000}}, {}, "not_allowed"),
        ({}, {"available_until": "2027-07-19T08:10"}, "no_time"),
    ],
)
def test_a_broken_rule_is_named_and_the_plan_is_still_timed(field_keys, harvester_keys, code):
    fields = [field("1", 100, harvest_time_s=1000) | field_keys]
    request = harvest(fields, [harvester("a", **harvester_keys), harvester("b")]) | {"calendar": SHIFT}
    evaluation = evaluated(request, [route("a", "1")])
    assert violations_of(evaluation) == [(code, "a", "1")]
    assert evaluation["makespan_s"] == pytest.approx(1200)


def test_a_missing_road_is_timed_as_a_straight_line():
    request = matrix_harvest([[0, None], [70, 0]]) | {"fields": [field("1", 30, 40, harvest_time_s=10)]}
    evaluation = evaluated(request, [route("a", "1")])
    assert violations_of(evaluation) == [("unreachable", "a", "1")]
    assert evaluation["makespan_s"] == pytest.approx(130)


@pytest.mark.parametrize(
    ("shares", "expected"),
    [
        ({"a": None}, []),
        ({"a": 0.2, "b": None}, []),
        ({"a": 0.5}, [("shares", "a", "1")]),
        ({"a": 0.8, "b": 0.8}, [("shares", None, "1")]),
        ({"a": 0.79, "b": 0.01}, [("shares", "b", "1")]),
        ({"a": None, "b": None, "c": None}, [("shares", None, "1")]),
    ],
)
def test_shares_are_checked(shares, expected):
    fields = [field(area_ha=10, share_done=0.2, max_harvesters=2)]
    request = harvest(fields, [harvester(name) for name in "abc"])
    plan = [route(name, {"field": "1", "share": share}) for name, share in shares.items()]
    assert violations_of(evaluated(request, plan)) == expected


@pytest.mark.parametrize(
    ("shares", "standing", "expected"),
    [
        ({"a": {"1": 0.5, "2": 1}}, {"1": 0.5}, []),
        ({"a": {"1": 0.9999999, "2": 1}}, {}, []),
        ({"a": {"1": 0.5}, "b": {"2": 0.05}}, {"1": 0.5, "2": 0.95}, []),
        ({"a": {"1": 0.5, "2": 0.5}, "b": {"1": 0.25}}, {"1": 0.25, "2": 0.5}, []),
        ({"a": {"1": 0.5, "2": 0.5}}, {"1": 0.5, "2": 0.5}, [("shares", "a", "2")]),
        ({"a": {"1": 0.04, "2": 1}}, {"1": 0.96}, [("shares", "a", "1")]),
        ({"a": {"1": 1.5, "2": 1}}, {}, [("shares", "a", "1")]),
    ],
)
def test_most_area_allows_each_harvester_one_part_cut(shares, standing, expected):
    request = ten_hours([job(1, name, area_ha=10, max_harvesters=2) for name in "12"], "ab")
    plan = [
        route(name, *({"field": one, "share": share} for one, share in own.items()))
        for name, own in shares.items()
    ]
    evaluation = evaluated(request, plan)
    assert violations_of(evaluation) == expected
    assert {one["field"]: one["share"] for one in evaluation["unassigned"]} == pytest.approx(standing)
    shortfall = {"left_out": pytest.approx(10 * sum(standing.values())), "lower_bound": None, "gap": None}
    assert evaluation["shortfall"] == (shortfall if standing else None)


def test_most_fields_allows_no_part_cut():
    request = with_options(ten_hours([job(1, area_ha=10)]), when_short="most_fields")
    evaluation = evaluated(request, [route("a", {"field": "1", "share": 0.5})])
    assert (violations_of(evaluation), evaluation["unassigned"]) == ([("shares", "a", "1")], [])


def test_all_errors_of_request_and_plan_come_at_once():
    plan = [route("z", "1"), route("a", "2", {"field": "1", "shar": 1}), route("a")]
    with pytest.raises(InvalidInput) as refusal:
        evaluated(harvest([field(area_ha=-1)]), plan)
    assert {error.pointer for error in refusal.value.errors} == {
        "#/fields/0/area_ha",
        "#/plan/0/harvester",
        "#/plan/1/stops/0/field",
        "#/plan/1/stops/1/shar",
        "#/plan/2/harvester",
    }
