from dataclasses import replace

import numpy as np
import pytest

from solver import Calendar, Options, Stop, evaluate
from solver.exact import best_plan
from solver.mwoa import Parts, operators
from tests.solver.mwoa.problems import assert_keeps_the_rules, mixed_problem, plain_problem, scattered, search


@pytest.mark.parametrize("seed", range(40))
def test_plans_keep_every_rule_and_the_kernels_times_are_the_timetables(seed):
    random = np.random.default_rng(seed)
    problem = mixed_problem(
        random, 320 if seed < 3 else int(random.integers(1, 30)), int(random.integers(1, 7))
    )
    objective = "makespan" if seed % 4 else "total_time"
    options = Options(objective=objective, use_all_harvesters=seed % 5 == 0, max_evaluations=1500)

    first = search(problem, options)
    cut_short = np.r_[3000.0, problem.available_until_s[1:]]
    changed = replace(problem, previous=first.plan, move_penalty_s=60.0, available_until_s=cut_short)

    for case, solution in ((problem, first), (changed, search(changed, options))):
        assert_keeps_the_rules(case, solution.plan)
        reported_s = evaluate(case, solution.plan).objective_s(objective)
        working_s = case.calendar.working_s(reported_s) if objective == "makespan" else reported_s
        assert solution.objective_s == pytest.approx(working_s, abs=1e-3)


@pytest.mark.parametrize("objective", ["makespan", "total_time"])
@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_the_exact_solvers_optimum(seed, objective):
    problem, options = scattered(seed, 11, 3), Options(objective=objective, max_evaluations=20_000)
    optimum_s = evaluate(problem, best_plan(problem, options)).objective_s(objective)
    assert search(problem, options).objective_s == pytest.approx(optimum_s)


def test_harvesters_are_started_although_each_costs_a_long_drive():
    points = np.r_[[[-3000.0, 0.0]], np.random.default_rng(0).uniform(0, 1000, (150, 2))]
    solution = search(plain_problem(points, np.zeros((150, 8))), Options(max_evaluations=10_000))
    assert all(solution.plan.routes)


def test_a_large_plan_is_the_same_on_any_number_of_threads():
    problem = scattered(1, 400, 8)
    plans = [search(problem, Options(max_evaluations=6000, threads=threads)) for threads in (1, 2, 5)]
    assert plans[0].plan == plans[1].plan == plans[2].plan
    assert plans[0].evaluations == 6000


def test_a_shared_field_is_divided_so_that_both_finish_together():
    problem = plain_problem([[0, 0], [0, 0]], [[9 * 3600, 4.5 * 3600]], max_harvesters=[2])
    solution = search(problem, Options(max_evaluations=500))
    assert solution.objective_s == pytest.approx(3 * 3600, abs=1e-3)
    assert [route[0].share for route in solution.plan.routes] == pytest.approx([1 / 3, 2 / 3])


def test_when_time_runs_out_priority_decides():
    cut_s = [[60], [50], [50], [95]]
    problem = plain_problem(np.zeros((5, 2)), cut_s, priority=[4, 3, 3, 5], available_until_s=[100.0])
    (route,) = search(problem, Options(max_evaluations=1000)).plan.routes
    assert sorted(stop.field for stop in route) == [1, 2]


@pytest.mark.parametrize("operator", ["encircle", "oppose", "mutate"])
def test_each_whale_operator_runs_unless_it_is_switched_off(operator, monkeypatch):
    calls = []
    original = getattr(operators, operator)
    monkeypatch.setattr(operators, operator, lambda *given: calls.append(given) or original(*given))
    problem, options = scattered(2, 30, 4), Options(max_evaluations=130_000)

    search(problem, options, Parts(encircling=False, opposition=False, mutation=False))
    assert not calls
    search(problem, options)
    assert calls


@pytest.mark.parametrize("seed", range(6))
def test_twins_on_several_threads_keep_one_valid_plan(seed):
    random = np.random.default_rng(seed)
    problem = mixed_problem(random, 90, 4) if seed else scattered(seed, 300, 3)
    solution = search(problem, Options(time_limit_s=600, max_evaluations=8000, threads=3))
    assert_keeps_the_rules(problem, solution.plan)
    makespan_s = problem.calendar.working_s(evaluate(problem, solution.plan).makespan_s)
    assert solution.objective_s == pytest.approx(makespan_s)


def test_work_of_no_length_is_not_shared_into_a_morning_when_its_harvester_is_gone():
    problem = plain_problem(np.zeros((2, 2)), [[0, 0]], max_harvesters=[2], ready_s=[15], due_s=[30])
    nights = Calendar(np.array([0.0, 20.0]), np.array([10.0, np.inf]))
    problem = replace(problem, calendar=nights, available_until_s=np.array([15, np.inf]))
    for seed in range(8):
        assert search(problem, Options(max_evaluations=1, seed=seed)).plan.routes == ((), (Stop(0),))
