import math

import numpy as np
import pytest

from benchmarks.paper.comparison import sign, verdict
from benchmarks.paper.experiments import plan_harvests
from benchmarks.paper.functions import FUNCTIONS

AT_2_AND_MINUS_3 = {
    "Sphere": 13,
    "Sumsquare": 22,
    "Schwefel 2.21": 3,
    "Schwefel 2.22": 11,
    "Rosenbrock": 4901,
    "Rastrigin": 13,
    "Ackley": 20 - 20 * math.exp(-0.2 * math.sqrt(6.5)),
    "Levy": 5,
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_have_their_values_and_their_minimum_can_be_moved(name):
    function = FUNCTIONS[name]
    points = np.array([[2.0, -3.0], [function.optimum] * 2])
    assert function.fitness()(points) == pytest.approx([AT_2_AND_MINUS_3[name], 0], abs=1e-12)
    optimum = function.random_optimum(2, seed=0)
    moved = points - function.optimum + optimum
    assert function.fitness(optimum)(moved) == pytest.approx([AT_2_AND_MINUS_3[name], 0], abs=1e-9)


@pytest.mark.parametrize(
    ("measured", "published", "expected"),
    [(1e-20, 0, "agrees"), (5, 1, "agrees"), (25, 0, "worse"), (1e-3, 1, "better")],
)
def test_verdicts(measured, published, expected):
    assert verdict(measured, published) == expected


def test_signs():
    low, high = [1, 2, 3, 4, 5, 6], [2, 4, 6, 8, 10, 12]
    assert [sign(low, high), sign(high, low), sign(low, low), sign(low[:5], high[:5])] == list("+-==")


def test_a_harvest_case_records_each_run_and_a_falling_curve():
    row = plan_harvests(3, "paper-60", 1000, "woa", "keys")
    curve_s = [best_s for _, best_s in row["curve"]]
    assert curve_s == sorted(curve_s, reverse=True)
    assert curve_s[-1] == pytest.approx(np.mean(row["values"]), abs=0.1)
    assert max(row["completions_s"].values()) == np.median(row["values"])
