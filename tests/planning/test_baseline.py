"""The saving over the nearest-field plan."""

import itertools

import pytest

from app.planning import planner
from app.planning.baseline import baseline_time_s, compare_with_nearest
from app.planning.to_problem import prepare_problem
from app.planning.to_result import build_result
from app.schemas.result import Result
from solver.construction import nearest_field_plan
from tests.planning.support import (
    example,
    field,
    harvest,
    harvester,
    job,
    matrix_harvest,
    parsed,
    solved,
    week,
)
from tests.planning.weeks import random_week
from tests.referee.driving import Farm
from tests.referee.scoring import rank_routes

# The nearest field leads east, back west and east again: 160 m, where 140 m would do.
ZIGZAG = [field(name, x, harvest_time_s=0) for name, x in (("a", 10), ("b", -20), ("c", 50))]


@pytest.mark.parametrize("objective", ["makespan", "total_time"])
def test_a_saving_worked_out_on_paper(objective):
    baseline = solved(harvest(ZIGZAG, objective=objective))["baseline"]
    assert baseline == pytest.approx({"objective_s": 160, "saving": 20 / 160})


def test_a_night_does_not_inflate_the_saving():
    calendar = {"start_at": "2027-06-10T19:57:30Z", "working_hours": [{"from": "10:00", "to": "20:00"}]}
    baseline = solved(harvest(ZIGZAG) | {"calendar": calendar})["baseline"]
    assert baseline.pop("finish_at") == "2027-06-11T10:00:10+00:00"
    assert baseline == pytest.approx({"objective_s": 160 + 14 * 3600, "saving": 20 / 160})


@pytest.mark.parametrize("seed", range(30))
def test_the_referee_times_it_alike(seed):
    request = random_week(seed, sharing=False, most_fields=12)
    result, prepared = solved(request), prepare_problem(parsed(request))
    routes = {
        one.id: [(prepared.fields[stop.field].id, stop.share) for stop in route]
        for one, route in zip(prepared.harvesters, nearest_field_plan(prepared.problem).routes, strict=True)
    }
    ours = {stop["field"] for route in result["routes"] for stop in route["stops"]}
    has_part_cut = any(entry["field"] in ours for entry in result["unassigned"])
    if not ours or has_part_cut or ours != {name for stops in routes.values() for name, _ in stops}:
        assert result["baseline"] is None
        return
    theirs_s = rank_routes(request, [routes[one["id"]] for one in request["harvesters"]]).objective_s
    assert result["baseline"]["objective_s"] == pytest.approx(theirs_s)
    ours_s = result[f"{result['objective']}_s"]
    if result["objective"] == "makespan":
        ours_s, theirs_s = map(Farm(request).clock.worked_s, (ours_s, theirs_s))
    assert ours_s == pytest.approx((1 - result["baseline"]["saving"]) * theirs_s)


def test_plans_of_different_fields_are_not_compared():
    fields = [job(1, "near", x=1), job(1, "urgent", x=2, priority=9)]
    result = solved(week(fields, [harvester(available_until="2027-06-10T09:30")]))
    assert ([one["field"] for one in result["unassigned"]], result["baseline"]) == (["near"], None)


def test_it_is_made_once_after_the_search_even_if_that_is_stopped(monkeypatch):
    calls, reports = [], []

    def counted(*arguments):
        calls.append(len(reports))
        return compare_with_nearest(*arguments)

    monkeypatch.setattr(planner, "compare_with_nearest", counted)
    result = solved(
        example("paper-60", time_limit_s=600),
        on_progress=lambda _, best: reports.append(best.baseline),
        stop=lambda: len(reports) >= 2,
    )
    assert (calls, reports) == ([2], [None, None])
    assert result["baseline"]["objective_s"] == pytest.approx(3101.5, abs=0.05)


def test_a_stop_ends_a_long_comparison(monkeypatch):
    monkeypatch.setattr(planner, "NEGLIGIBLE_S", 0)
    assert solved(example("paper-60", time_limit_s=600), stop=lambda: True)["baseline"] is None


def test_a_dispatch_that_backtracks_around_missing_roads_is_given_up():
    """Only field 1 has a road home, so each harvester tries every other field and gives it back."""
    roads = [[1 if origin == 1 or end else None for end in range(61)] for origin in range(61)]
    request = matrix_harvest(roads, [harvester(str(number)) for number in range(30)])
    prepared, looks = prepare_problem(parsed(request)), itertools.count()
    result = build_result(prepared, nearest_field_plan(prepared.problem), [])
    assert any(route.stops for route in result.routes)
    assert compare_with_nearest(prepared, result, lambda: next(looks) < 0) is None
    assert 2000 < next(looks) < 2500


def test_its_time_is_kept_back_unless_that_is_over_a_twentieth():
    fields = [field(str(number), area_ha=1) for number in range(10_000)]
    short, long = (parsed(harvest(fields, time_limit_s=limit_s)) for limit_s in (20, 60))
    assert baseline_time_s(short) is None
    assert planner._search_time_s(long, 0) - planner._search_time_s(short, 0) == pytest.approx(
        40 - baseline_time_s(long)
    )


def test_a_result_that_was_stored_without_it_is_read():
    stored = solved(harvest(ZIGZAG))
    del stored["baseline"]
    assert Result.model_validate(stored).baseline is None
