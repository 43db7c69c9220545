"""What each phase of the search must reach, on problems too large for the exact solver."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Options, evaluate, solve
from solver.evaluation import mean_standing_s, rank
from tests.solver.mwoa.problems import line_problem, mixed_problem, plain_problem, scattered

DAY_S = 86_400.0


@pytest.mark.parametrize("seed", range(4))
def test_tight_windows_around_one_tour_are_all_met(seed):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 100, (61, 2))
    ends_s = np.hypot(*np.diff(points, axis=0).T).cumsum()
    windows = {
        "ready_s": np.maximum(ends_s - random.uniform(0, 150, 60), 0),
        "due_s": ends_s + random.uniform(0, 9, 60),
    }
    problem, options = plain_problem(points, np.zeros((60, 1)), **windows), Options(max_evaluations=60_000)
    assert rank(problem, options, solve(problem, options).plan).late_s == 0


def test_a_near_cluster_gives_way_to_a_far_one_that_is_worth_more():
    places_m, areas_ha = [*[-300] * 12, *[480] * 12], [*[1.0] * 12, *[1.5] * 12]
    problem = line_problem(places_m, np.zeros((24, 1)), area_ha=areas_ha, available_until_s=[1000.0])
    solution = solve(problem, Options(max_evaluations=5000, when_short="most_area"))
    assert solution.plan.fields.tolist() == list(range(12, 24))


def test_each_harvester_uses_its_last_hours_on_part_of_a_field():
    rules = {"area_ha": np.full(30, 8.0), "available_until_s": np.full(3, 10 * 3600.0)}
    problem = line_problem(np.zeros(30), np.full((30, 3), 4 * 3600), **rules)
    solution = solve(problem, Options(max_evaluations=500, when_short="most_area"))
    for route in solution.plan.routes:
        assert sorted(stop.share for stop in route) == pytest.approx([0.5, 1, 1])
    assert solution.left_out == solution.least_left_out == pytest.approx(240 - 60)


@pytest.mark.parametrize("promptness", [0.02, 0.2])
def test_ripe_fields_are_cut_at_once_though_a_late_one_sets_the_makespan(promptness):
    problem = replace(scattered(3, 40, 4), ready_s=np.r_[10 * DAY_S, np.zeros(39)])
    least, prompt = (
        evaluate(problem, solve(problem, Options(max_evaluations=30_000, promptness=share)).plan)
        for share in (0.0, promptness)
    )
    assert prompt.makespan_s == pytest.approx(least.makespan_s)
    assert prompt.total_time_s <= (1 + promptness) * least.total_time_s + 1e-3
    assert max(stop.end_s for route in prompt.routes for stop in route.stops if stop.field) < DAY_S
    assert mean_standing_s(problem, prompt) < 0.9 * mean_standing_s(problem, least)


@pytest.mark.parametrize("seed", range(12))
def test_with_one_work_budget_allowing_shared_fields_is_never_worse(seed):
    problem = mixed_problem(np.random.default_rng(seed), 25, 4) if seed % 2 else scattered(seed, 40, 5)
    options = Options(max_evaluations=1500, seed=seed)
    whole, shared = (replace(problem, max_harvesters=np.full(problem.field_count, most)) for most in (1, 3))
    ranks = [rank(shared, options, solve(one, options).plan)[:4] for one in (shared, whole)]
    assert np.round(ranks[0], 5).tolist() <= np.round(ranks[1], 5).tolist()


def test_progress_never_falls_between_the_two_passes_of_a_work_budget(monkeypatch):
    monkeypatch.setattr("solver.run.PROGRESS_INTERVAL_S", 0.0)
    problem, fractions = replace(scattered(0, 40, 5), max_harvesters=np.full(40, 2)), []
    solution = solve(
        problem, Options(max_evaluations=20_000), None, lambda best: fractions.append(best.fraction)
    )
    assert fractions == sorted(fractions)
    assert fractions[0] < 0.5 < fractions[-1]
    assert solution.evaluations == 20_000


def test_the_populations_plan_is_the_same_on_any_number_of_threads():
    problem = scattered(5, 30, 4)
    one, three = (solve(problem, Options(max_evaluations=60_000, threads=threads)) for threads in (1, 3))
    assert one.plan == three.plan
