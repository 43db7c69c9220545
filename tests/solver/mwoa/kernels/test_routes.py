"""Routes, their evaluation, and the frame of a move. Harvesters drive a metre a second along the x axis."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Calendar, MatrixTravel, Plan, StraightTravel
from solver.mwoa.kernels.state import FIRST_SEQUENCE
from solver.problem import NONE
from tests.solver.mwoa.kernels.interpreter import search_state
from tests.solver.mwoa.problems import line_problem


def test_a_route_takes_its_legs_its_setups_and_its_cutting():
    search = search_state(line_problem([10, 30], [[5], [7]], setup_s=[1.0]), [[0, 1]])
    assert search.durations_s() == [60 + 2 + 12]


def test_a_leg_on_the_globe_is_that_of_the_travel():
    travel = StraightTravel.on_globe(np.array([0.0, 0.1, 9.0]), np.zeros(3), 1.5)
    search = search_state(replace(line_problem([1, 2], [[0], [0]]), travel=travel), [[0, 1]])
    true_s = travel.times_s(np.array([0, 1, 2]), np.array([1, 2, 0]), 1.0).sum()
    assert search.durations_s() == pytest.approx([true_s], abs=1e-5)


def test_a_leg_from_a_table_takes_its_direction_and_the_roads_own_time():
    travel = MatrixTravel(np.array([[0.0, 10], [20, 0]]), np.array([[0.0, 15], [15, 0]]))
    assert search_state(replace(line_problem([1], [[0]]), travel=travel), [[0]]).durations_s() == [15 + 20]


def test_an_open_end_has_no_leg():
    assert search_state(line_problem([10], [[5]], end_point=[NONE]), [[0]]).durations_s() == [15]


def test_moving_a_field_updates_both_routes_and_the_idle_count():
    search = search_state(line_problem([10, 30], [[5, 50], [7, 70]]), [[0, 1], []])
    search.call.remove(*search.arrays, 1)
    search.call.insert(*search.arrays, 1, search.call.start_node(search.whale, 1))
    assert search.routes() == [[0], [1]]
    assert (search.durations_s(), search.state.idle) == ([25, 130], 0)
    assert search.call.move_cost(search.whale) == 25 + 130 - 72


@pytest.mark.parametrize(("most_cost", "routes"), [(83.0, [[0, 1], []]), (83.1, [[0], [1]])])
def test_a_move_is_undone_unless_it_costs_less_than_allowed(most_cost, routes):
    search = search_state(line_problem([10, 30], [[5, 50], [7, 70]]), [[0, 1], []])
    search.call.remove(*search.arrays, 1)
    search.call.insert(*search.arrays, 1, search.call.start_node(search.whale, 1))
    search.call.accept_or_undo(*search.arrays, most_cost)
    assert search.routes() == routes
    assert search.state.idle == routes.count([])


def test_a_segment_is_listed_in_either_direction():
    search = search_state(line_problem([1, 2, 3, 4], np.zeros((4, 1))), [[0, 1, 2, 3]])
    size = search.call.list_segment(search.whale, FIRST_SEQUENCE, 0, 2, 1, False)
    size = search.call.list_segment(search.whale, FIRST_SEQUENCE, size, 3, -1, True)
    assert search.whale.lists[FIRST_SEQUENCE, :size].tolist() == [2, 1, 3]


def test_a_route_waits_for_ripeness_and_is_late_by_priority():
    rules = {"ready_s": [0.0, 100.0], "due_s": [40.0, 101.0], "priority": [1, 3]}
    search = search_state(line_problem([10, 30], [[5], [7]], **rules), [[0, 1]])
    route = search.whale.routes[0]
    assert (route.duration_s, route.wait_s, route.late_s) == (137, 100 - 35, 3 * 6)


def test_lateness_counts_the_night():
    problem = line_problem([0], [[15]], due_s=[10.0])
    problem = replace(problem, calendar=Calendar(np.array([0.0, 100]), np.array([10, np.inf])))
    assert search_state(problem, [[0]]).whale.routes[0].late_s == 105 - 10


@pytest.mark.parametrize(("until_s", "is_invalid"), [(25.0, False), (24.9, True)])
def test_a_route_must_end_in_its_harvesters_time(until_s, is_invalid):
    search = search_state(line_problem([10], [[5]], available_until_s=[until_s]), [[0]])
    assert search.whale.routes[0].is_invalid == is_invalid


def test_a_field_away_from_its_previous_harvester_counts_as_a_move():
    problem = replace(line_problem([10, 30], np.ones((2, 2))), previous=Plan.of_whole_fields([[0, 1], []]))
    assert search_state(problem, [[0], [1]]).raw_whale.routes["moves"].tolist() == [0, 1]


def test_only_a_plan_of_better_rank_is_kept_as_the_best():
    search = search_state(line_problem([10, 30], [[5, 5], [7, 7]]), [[0, 1], []], objective="makespan")
    for field, makespan_s in ((1, 67), (0, 67)):
        search.call.begin_move(search.whale)
        search.call.remove(*search.arrays, field)
        search.call.insert(*search.arrays, field, search.call.start_node(search.whale, 1))
        search.call.keep_if_best(*search.arrays)
        assert search.raw_whale.best_routes["duration_s"].max() == makespan_s


def test_seconds_above_the_level_cost_more_and_more():
    search = search_state(line_problem([50], [[0]]), [[0]], base_price=0.25, softness_s=10, level_s=90)
    search.state.level_s, route = 90, search.whale.routes[0]
    assert search.call.route_cost(search.state, route, 80.0) == 20
    assert search.call.route_cost(search.state, route, 100.0) == 25 + 10**2 / 20
    assert search.call.added_cost(search.state, route, 10.0) == (27.5 + 20**2 / 20) - 30


def test_the_level_lies_the_softness_below_the_long_routes():
    search = search_state(line_problem([50, 5], np.zeros((2, 2))), [[0], [1]], softness_s=10)
    # The mean excess over both routes is 10 when the long one alone exceeds the level by 20.
    assert search.call.find_level(search.whale) == 80


def test_the_longer_routes_weight_rises():
    search = search_state(line_problem([50, 5], np.zeros((2, 2))), [[0], [1]], softness_s=10)
    search.state.spirals = 1
    search.call.adapt_penalties(search.whale)
    assert search.raw_whale.routes["weight"].tolist() == pytest.approx([1.01, 0.99])


def test_the_generator_is_splitmix64():
    search = search_state(line_problem([1], [[0]]), [[0]], temperature=2.0)
    search.state.random = 0
    assert search.call.uniform(search.state) == pytest.approx(0xE220A8397B1DCDAF / 2**64, abs=1e-9)
    second = 0x6E789E6AA1B965F4 / 2**64
    assert search.call.acceptance_threshold(search.state) == pytest.approx(-2 * math.log(1 - second))
