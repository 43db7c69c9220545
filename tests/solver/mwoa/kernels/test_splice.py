"""Time warp, overtime and part cuts, and the cost of a change that is not made yet."""

import math

import numpy as np
import pytest

from tests.solver.mwoa.kernels.interpreter import search_state
from tests.solver.mwoa.problems import line_problem

# At the depot, so only work counts. In the order 0, 1, 2 they end at 30, 40 and 50.
CUTS_S, DUE_S = [[30], [10], [10], [5]], [10.0 + 20, 35.0, 45.0, np.inf]


def splice_cost(search, after, first, following, count=1):
    return search.call.splice_cost(*search.arrays, after, first, count, following, math.inf)


def test_time_warp_charges_a_delay_once_where_lateness_counts_it_at_every_stop():
    problem = line_problem(np.zeros(4), CUTS_S, due_s=DUE_S)
    late, warped = (
        search_state(problem, [[0, 1, 2]], warps=warps).whale.routes[0] for warps in (False, True)
    )
    assert (late.late_s, late.violation_s, late.duration_s) == (5 + 5, 0, 50)
    assert (warped.late_s, warped.violation_s, warped.duration_s) == (0, 5, 45)


@pytest.mark.parametrize(("warps", "added_s"), [(False, 5 + 5), (True, 5)])
def test_an_insertion_costs_its_work_and_the_delay_of_later_stops(warps, added_s):
    search = search_state(line_problem(np.zeros(4), CUTS_S, due_s=DUE_S), [[0, 1, 2]], warps=warps)
    assert splice_cost(search, after=0, first=3, following=1) == 5 + added_s


def test_a_shorter_field_in_place_of_another_saves_the_lateness_after_it():
    search = search_state(line_problem(np.zeros(4), CUTS_S, due_s=DUE_S), [[0, 1, 2]])
    start = search.call.start_node(search.whale, 0)
    assert splice_cost(search, after=start, first=3, following=1) == -25 - (5 + 5)


@pytest.mark.parametrize(("allows_overtime", "cost"), [(False, math.inf), (True, 30 + 10)])
def test_overtime_is_forbidden_or_has_its_price(allows_overtime, cost):
    problem = line_problem([0, 0], [[30], [30]], available_until_s=[50.0])
    search = search_state(problem, [[0]], allows_overtime=allows_overtime)
    assert splice_cost(search, after=0, first=1, following=search.call.end_node(search.whale, 0)) == cost


def test_overtime_comes_off_the_field_that_yields_least_in_that_time():
    problem = line_problem([0, 0], [[40], [40]], area_ha=[2.0, 8.0], available_until_s=[70.0])
    route = search_state(problem, [[0, 1]], when_short="most_area").whale.routes[0]
    assert (route.part_cut_node, route.uncut_s, route.uncut_value, route.duration_s) == (0, 10, 0.5, 70)


def test_a_stop_before_a_wait_is_not_the_one_to_shorten():
    rules = {"area_ha": [2.0, 8.0], "available_until_s": [70.0], "ready_s": [0.0, 40.0]}
    search = search_state(line_problem([0, 0], [[40], [40]], **rules), [[0, 1]], when_short="most_area")
    assert search.whale.routes[0].part_cut_node == 1


def test_or_opt_moves_two_fields_that_only_pay_together():
    problem = line_problem([100, 101, 102, -5], np.zeros((4, 2)), due_s=np.full(4, 1e6))
    search = search_state(problem, [[0], [1, 2, 3]])
    assert any(search.call.relocate_segment(*search.arrays, 1) for _ in range(20))
    for _ in range(20):
        search.call.relocate_segment(*search.arrays, 1)
    assert sum(search.durations_s()) == 2 * 102 + 2 * 5


def test_a_swap_puts_the_field_that_is_due_on_the_faster_harvester():
    problem = line_problem([0, 0], [[10, 50], [10, 50]], due_s=[np.inf, 10.0])
    search = search_state(problem, [[0], [1]])
    assert search.call.swap_under_rules(*search.arrays, 0)
    assert (search.routes(), search.state.predicted_cost) == ([[1], [0]], -40)


@pytest.mark.parametrize(("is_feasible", "rises"), [(True, False), (False, True)])
def test_the_penalty_rises_while_plans_break_their_limit(is_feasible, rises):
    search = search_state(line_problem([0], [[1]]), [[0]], feasible_share=0.3)
    search.state.is_feasible = is_feasible
    search.call.adapt_penalty_price(search.state)
    assert (search.state.penalty_price > 1) == rises
