from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver import Options
from solver.mwoa.first_plans import first_whale
from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.annealing import anneal
from solver.mwoa.parameters import construction_settings
from tests.solver.mwoa.kernels.checking import anneal_with_checks
from tests.solver.mwoa.kernels.interpreter import Interpreter, as_kernels_see
from tests.solver.mwoa.problems import mixed_problem, scattered, search

OPTIONS = Options(max_evaluations=300)


def hot_whale(problem, options=OPTIONS):
    instance = SearchInstance(problem, options)
    whale = first_whale(instance, np.random.default_rng(0))
    settings = replace(construction_settings(instance), temperature=300.0, splits=instance.nodes.can_split)
    settings.apply(whale)
    return instance, whale


@pytest.mark.parametrize("objective", ["makespan", "total_time"])
def test_every_move_on_plain_routes_costs_what_the_timetable_says(objective):
    options = replace(OPTIONS, objective=objective)
    instance, whale = hot_whale(scattered(0, 12, 3), options)
    checked = anneal_with_checks(instance, options, whale, 80)
    assert checked["predictions"] > 20


def test_every_move_under_rules_costs_what_the_timetable_says():
    checked = Counter()
    for seed in range(24):
        problem = mixed_problem(np.random.default_rng(seed), 7, 3)
        if seed % 3 == 0:
            problem = replace(problem, previous=search(problem, OPTIONS).plan, move_penalty_s=60.0)
        instance, whale = hot_whale(problem)
        checked += anneal_with_checks(instance, OPTIONS, whale, 55)
    assert checked["moves"] > 400
    assert checked["predictions"] > 100


def test_a_wrong_prediction_is_caught():
    call = Interpreter()
    added_cost = call.added_cost
    call.replace("added_cost", lambda *given: 0.99 * added_cost(*given))
    instance, whale = hot_whale(scattered(0, 12, 3))
    with pytest.raises(AssertionError):
        anneal_with_checks(instance, OPTIONS, whale, 80, call)


@pytest.mark.parametrize("problem", [scattered(1, 9, 3), mixed_problem(np.random.default_rng(5), 8, 3)])
def test_the_interpreted_kernels_make_the_compiled_kernels_moves(problem):
    (instance, compiled), (_, interpreted) = hot_whale(problem), hot_whale(problem)
    anneal(instance.arrays, compiled, 60)
    Interpreter().anneal(as_kernels_see(instance.arrays), as_kernels_see(interpreted), 60)
    assert compiled.states["random"] == interpreted.states["random"]
    assert compiled.nodes["next"].tolist() == interpreted.nodes["next"].tolist()
