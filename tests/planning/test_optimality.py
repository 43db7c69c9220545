from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.planning.support import SEEDED, solved, tiny_harvests, with_options
from tests.planning.support import week as week_of
from tests.planning.weeks import tiny_weeks
from tests.referee import best_possible, least_objective_s, rank_result


@pytest.mark.parametrize("use_all_harvesters", [False, True])
@pytest.mark.parametrize("objective", ["makespan", "total_time"])
@settings(SEEDED, max_examples=40)
@given(harvest=tiny_harvests())
def test_tiny_harvests_equal_brute_force(harvest, objective, use_all_harvesters):
    options = {"objective": objective, "use_all_harvesters": use_all_harvesters, "max_evaluations": 10_000}
    request = harvest | {"options": options}
    result, optimum = solved(request), best_possible(request)
    assert result[f"{objective}_s"] == pytest.approx(optimum.objective_s, rel=1e-9, abs=1e-6)
    assert result["total_time_s"] == pytest.approx(optimum.total_time_s, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("use_all_harvesters", [False, True])
@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
@settings(SEEDED, max_examples=20)
@given(harvest=tiny_harvests())
def test_even_a_first_plan_is_valid(harvest, algorithm, use_all_harvesters):
    options = {"algorithm": algorithm, "use_all_harvesters": use_all_harvesters, "max_evaluations": 1}
    request = harvest | {"options": options}
    assert solved(request)["makespan_s"] >= best_possible(request).objective_s - 1e-6


@settings(SEEDED, max_examples=120)
@given(week=tiny_weeks(sharing=False))
def test_tiny_weeks_equal_brute_force(week):
    result = solved(with_options(week, max_evaluations=10_000))
    assert rank_result(week, result) == pytest.approx(best_possible(week), rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("has_late_field", [False, True])
@settings(SEEDED, max_examples=25)
@given(harvest=tiny_harvests(), random=st.randoms(use_true_random=True))
def test_promptness_equals_brute_force(harvest, random, has_late_field):
    """Priorities alone call for it. A field that ripens late leaves it the most freedom."""
    fields = [one | {"priority": random.randint(1, 10)} for one in harvest["fields"][:5]]
    if has_late_field:
        fields[0] |= {"ready_at": "2027-07-01"}
    hours = [{"from": "08:00", "to": "12:00"}]
    options = {"promptness": random.choice([0, 0.02, 0.2, 1])}
    request = week_of(fields, harvest["harvesters"], options, working_hours=hours)
    assert rank_result(request, solved(request)) == pytest.approx(best_possible(request), rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("sharing", [False, True])
@settings(SEEDED, max_examples=40)
@given(week=tiny_weeks(sharing=False))
def test_the_bound_is_not_above_any_plan_for_the_same_fields(week, sharing):
    request = with_options(week, max_evaluations=1000, max_harvesters_per_field=3 if sharing else 1)
    result = solved(request)
    planned = Counter()
    for stop in (stop for route in result["routes"] for stop in route["stops"]):
        planned[stop["field"]] += stop["share"]
    assert result["lower_bound_s"] <= least_objective_s(request, planned) * (1 + 1e-9)
