"""The exact solver on problems that can be checked on paper. tests/planning holds it to the referee."""

from dataclasses import replace
from functools import reduce
from itertools import permutations, product

import numpy as np
import pytest

from solver import MatrixTravel, Options, Plan, Stop
from solver.evaluation import allowed_total_s, rank
from solver.exact.solve import best_plan, is_tiny, settles_promptness
from tests.solver.mwoa.problems import line_problem, scattered

OPTIONS = Options(max_evaluations=1)
MOST_AREA = replace(OPTIONS, when_short="most_area")


def shares(plan):
    return [{stop.field: pytest.approx(stop.share) for stop in route} for route in plan.routes]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({}, {0: 0.5}),
        ({"least_share": [0.5]}, {0: 0.5}),
        ({"least_share": [0.51]}, {}),
        ({"share_left": [0.75]}, {0: 0.5}),
        ({"share_left": [0.4]}, {0: 0.4}),
        ({"setup_s": [2.0]}, {0: 0.4}),
    ],
)
def test_a_stop_is_shortened_by_the_overtime_down_to_the_least_share(rules, expected):
    problem = line_problem([0], [[20]], available_until_s=[10.0], **rules)
    assert shares(best_plan(problem, MOST_AREA)) == [expected]


def test_the_stop_that_is_shortened_is_the_one_that_loses_least():
    problem = line_problem([0, 0], [[10], [10]], area_ha=[5.0, 2.0], available_until_s=[15.0])
    assert shares(best_plan(problem, MOST_AREA)) == [{0: 1, 1: 0.5}]
    assert shares(best_plan(replace(problem, priority=np.array([1, 3])), MOST_AREA)) == [{0: 0.5, 1: 1}]


def test_time_saved_before_a_wait_for_ripeness_is_of_no_use():
    rules = {"area_ha": [1.0, 9.0], "ready_s": [0.0, 20.0], "available_until_s": [25.0]}
    assert shares(best_plan(line_problem([0, 0], [[10], [10]], **rules), MOST_AREA)) == [{0: 1, 1: 0.5}]


def test_an_earlier_stop_is_shortened_up_to_the_ripeness_of_a_later_one():
    rules = {"area_ha": [1.0, 9.0], "ready_s": [0.0, 6.0], "available_until_s": [16.0]}
    plan = best_plan(line_problem([0, 0], [[10], [10]], **rules), MOST_AREA)
    assert plan.routes == ((Stop(0, pytest.approx(0.6)), Stop(1, 1)),)


@pytest.mark.parametrize(("options", "kept"), [(OPTIONS, 0), (MOST_AREA, 1)])
def test_where_roads_allow_one_of_two_fields_the_more_valuable_is_kept(options, kept):
    table_m = np.array([[0, 1, 9], [1, 0, np.inf], [9, np.inf, 0]])
    problem = replace(line_problem([0, 0], [[1], [1]], area_ha=[1.0, 5.0]), travel=MatrixTravel(table_m))
    assert best_plan(problem, options) == Plan.of_whole_fields([[kept]])


def test_priorities_alone_turn_a_tour_around():
    for priority, route in (([2, 1], [0, 1]), ([1, 2], [1, 0])):
        problem = line_problem([-10, 10], [[5], [5]], priority=priority)
        assert best_plan(problem, OPTIONS) == Plan.of_whole_fields([route])


def test_past_enumeration_the_plan_is_exact_but_for_promptness():
    plain = scattered(0, 11, 2)
    problem = replace(plain, priority=np.arange(1, 12))
    assert is_tiny(problem)
    assert settles_promptness(plain)
    assert not settles_promptness(problem)
    assert best_plan(problem, OPTIONS) == best_plan(plain, OPTIONS)


@pytest.mark.parametrize("routes", [[[0, 1], []], [[1, 0], []], [[], [1, 0]]])
def test_ties_in_promptness_go_to_the_previous_plan(routes):
    problem = line_problem([0, 0], [[0, 0], [0, 0]], ready_s=[5.0, 5.0])
    previous = Plan.of_whole_fields(routes)
    assert best_plan(replace(problem, previous=previous), OPTIONS) == previous


@pytest.mark.parametrize("move_penalty_s", [0.0, 60.0])
@pytest.mark.parametrize("seed", range(6))
def test_no_plan_beats_it_by_rank_within_the_allowed_total_time(seed, move_penalty_s):
    random = np.random.default_rng(seed)
    problem = replace(
        scattered(seed, 4, 2),
        ready_s=np.array([0, 0, 0, 20_000.0]),
        priority=random.integers(1, 11, 4),
        area_ha=random.uniform(1, 9, 4),
        previous=Plan.of_whole_fields([[2], [0]]),
        move_penalty_s=move_penalty_s,
    )
    options = replace(OPTIONS, promptness=0.05 * seed)
    plans = [
        Plan.of_whole_fields([order[:count], order[count:]])
        for order, count in product(permutations(range(4)), range(5))
    ]
    shortest = reduce(
        lambda one, other: other if other.beats(one) else one,
        (rank(problem, options, plan) for plan in plans),
    )
    allowed_s = allowed_total_s(options, shortest.spent_s)
    own = rank(problem, options, best_plan(problem, options), allowed_s)
    assert not any(rank(problem, options, plan, allowed_s).beats(own) for plan in plans)
