from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver import Options
from solver.mwoa import schedules
from solver.mwoa.first_plans import first_whale
from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.annealing import anneal
from tests.solver.mwoa.kernels.checking import anneal_with_checks
from tests.solver.mwoa.kernels.interpreter import Interpreter, as_kernels_see
from tests.solver.mwoa.problems import mixed_problem, scattered, search

OPTIONS = Options(max_evaluations=300)


def hot_whale(problem, options=OPTIONS, **prices):
    instance = SearchInstance(problem, options)
    whale = first_whale(instance, np.random.default_rng(0))
    replace(schedules.construction(instance), temperature=300.0, **prices).apply(whale)
    whale.states["penalty_price"], whale.states["sweep_due"] = 0.7, 40
    return instance, whale


@pytest.mark.parametrize("objective", ["makespan", "total_time"])
def test_every_move_on_plain_routes_costs_what_the_timetable_says(objective):
    options = replace(OPTIONS, objective=objective)
    instance, whale = hot_whale(scattered(0, 12, 3), options)
    checked = anneal_with_checks(instance, options, whale, 50)
    assert checked["predictions"] > 20


@pytest.mark.parametrize(
    ("when_short", "prices"),
    [
        ("most_fields", {}),
        ("most_fields", {"warps": True}),
        ("most_fields", {"standing_price": 0.05}),
        ("most_fields", {"trades_left_out": True, "left_price": 900.0, "allows_overtime": True}),
        ("most_area", {"trades_left_out": True, "left_price": 900.0}),
    ],
    ids=["true lateness", "time warp", "promptness", "prizes and overtime", "part cuts"],
)
def test_every_move_under_rules_costs_what_the_timetable_says(when_short, prices):
    checked, options = Counter(), replace(OPTIONS, when_short=when_short)
    for seed in range(8):
        problem = mixed_problem(np.random.default_rng([seed, len(prices)]), 7, 3)
        if seed % 3 == 0:
            problem = replace(problem, previous=search(problem, OPTIONS).plan, move_penalty_s=60.0)
        instance, whale = hot_whale(problem, options, **prices)
        checked += anneal_with_checks(instance, options, whale, 20)
    assert checked["moves"] > 60
    assert checked["predictions"] > 12


def test_a_wrong_prediction_is_caught():
    call = Interpreter()
    added_cost = call.added_cost
    call.replace("added_cost", lambda *given: 0.99 * added_cost(*given))
    instance, whale = hot_whale(scattered(0, 12, 3))
    with pytest.raises(AssertionError):
        anneal_with_checks(instance, OPTIONS, whale, 50, call)


@pytest.mark.parametrize("problem", [scattered(1, 9, 3), mixed_problem(np.random.default_rng(5), 8, 3)])
def test_the_interpreted_kernels_make_the_compiled_kernels_moves(problem):
    (instance, compiled), (_, interpreted) = hot_whale(problem), hot_whale(problem)
    anneal(instance.arrays, compiled, 60)
    Interpreter().anneal(as_kernels_see(instance.arrays), as_kernels_see(interpreted), 60)
    assert compiled.states["random"] == interpreted.states["random"]
    assert compiled.nodes["next"].tolist() == interpreted.nodes["next"].tolist()
