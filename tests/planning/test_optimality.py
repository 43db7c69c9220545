import pytest
from hypothesis import HealthCheck, Phase, given, settings

from tests.planning.support import solved, tiny_harvests
from tests.referee import best_possible

SEEDED = settings(
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize("use_all_harvesters", [False, True])
@pytest.mark.parametrize("objective", ["makespan", "total_time"])
@settings(SEEDED, max_examples=60)
@given(harvest=tiny_harvests())
def test_tiny_harvests_equal_brute_force(harvest, objective, use_all_harvesters):
    options = {"objective": objective, "use_all_harvesters": use_all_harvesters, "max_evaluations": 10_000}
    request = harvest | {"options": options}
    result, optimum = solved(request), best_possible(request)
    assert result[f"{objective}_s"] == pytest.approx(optimum.objective_s, rel=1e-9, abs=1e-6)
    assert result["total_time_s"] == pytest.approx(optimum.total_time_s, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("use_all_harvesters", [False, True])
@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
@settings(SEEDED, max_examples=30)
@given(harvest=tiny_harvests())
def test_even_a_first_plan_is_valid(harvest, algorithm, use_all_harvesters):
    options = {"algorithm": algorithm, "use_all_harvesters": use_all_harvesters, "max_evaluations": 1}
    request = harvest | {"options": options}
    assert solved(request)["makespan_s"] >= best_possible(request).objective_s - 1e-6
