import random
from itertools import count
from types import SimpleNamespace

import pytest

from app.planning import planner
from tests.planning.support import example, field, harvest, parsed, solved
from tests.referee import check_result


def plan_of(result):
    return {route["harvester"]: route["stops"] for route in result["routes"]}


@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
def test_a_seed_and_a_work_budget_fix_the_plan(algorithm):
    request = example("plots-120", algorithm=algorithm, seed=7, max_evaluations=6000)
    request["harvesters"].append(request["harvesters"][0] | {"id": "copy"})
    first = solved(request)
    for threads in (1, 2, 5):
        random.Random(threads).shuffle(request["fields"])
        random.Random(threads).shuffle(request["harvesters"])
        assert plan_of(solved(request, threads, on_progress=lambda *_: None)) == plan_of(first)
    request["options"]["seed"] = 8
    assert plan_of(solved(request)) != plan_of(first)


def test_progress_carries_valid_plans_and_a_stop_keeps_the_best():
    request, reports = example("paper-60", time_limit_s=600), []
    result = solved(
        request, on_progress=lambda *report: reports.append(report), stop=lambda: len(reports) >= 2
    )
    for fraction, best in reports:
        check_result(request, best.model_dump(mode="json"))
        assert 0 <= fraction < 1
        assert best.solver.stopped_by is None
        assert result["makespan_s"] <= best.objective_s + 1e-6
    assert result["solver"]["stopped_by"] == "cancelled"


def test_a_stop_before_the_start_still_gives_a_plan():
    assert solved(example("paper-60"), stop=lambda: True)["solver"]["stopped_by"] == "cancelled"


def test_a_work_budget_cannot_outlast_the_cap_on_any_run(monkeypatch):
    clock = count(step=1000)
    monkeypatch.setattr(planner, "time", SimpleNamespace(perf_counter=lambda: next(clock)))
    solver = solved(example("paper-60", max_evaluations=10**15))["solver"]
    assert solver["stopped_by"] == "time_limit"
    assert solver["runtime_s"] >= 3600


def test_a_limit_too_short_for_a_first_plan_gives_that_plan_and_a_warning():
    result = solved(example("paper-60", time_limit_s=1e-9))
    assert [warning["code"] for warning in result["warnings"]] == ["time_limit_too_short"]
    assert result["solver"]["stopped_by"] == "time_limit"


@pytest.mark.parametrize(
    ("fields", "options", "limit_s"),
    [
        (1, {}, 2),
        (100, {}, 2),
        (500, {}, 10),
        (4000, {}, 60),
        (1, {"max_evaluations": 5}, None),
        (1, {"max_evaluations": 5, "time_limit_s": 90}, 90),
    ],
)
def test_time_limit(fields, options, limit_s):
    request = harvest([field(index, area_ha=1) for index in range(fields)]) | {"options": options}
    assert parsed(request).time_limit_s == limit_s


def test_the_search_gets_what_preparing_and_reporting_leave():
    request = parsed(example("paper-60", time_limit_s=5))
    assert 3.9 < planner._search_time_s(request, preparation_s=1) < 4
    assert planner._search_time_s(request, preparation_s=6) == 0
