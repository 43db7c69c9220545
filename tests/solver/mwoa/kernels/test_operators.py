"""Each move on a problem small enough to check on paper. Harvesters drive a metre a second."""

import math

import numpy as np
import pytest

from solver.mwoa.kernels import shared_moves
from solver.mwoa.kernels.insertion_with_rules import EVERYWHERE
from solver.mwoa.kernels.state import REMOVED
from solver.mwoa.whale import copy_plan, new_whale
from solver.timing import NOWHERE
from tests.solver.mwoa.kernels.interpreter import as_kernels_see, search_state
from tests.solver.mwoa.problems import line_problem, plain_problem

SQUARE = [[0, 0], [100, 1], [100, 100], [0, 101]]


def list_as_removed(search, fields):
    search.whale.lists[REMOVED, : len(fields)] = fields
    search.state.removed = len(fields)


@pytest.mark.parametrize("seed", range(8))
def test_a_ruin_removes_the_seed_and_no_more_fields_than_asked(seed):
    search = search_state(line_problem(range(1, 11), np.zeros((10, 1))), [list(range(10))])
    search.state.random = seed
    search.call.ruin_around(*search.arrays, 5, 4)
    search.call.order_removed(*search.arrays)
    removed = search.whale.lists[REMOVED, : search.state.removed].tolist()
    assert 5 in removed
    assert len(removed) <= 4
    assert sorted(search.routes()[0] + removed) == list(range(10))


def test_a_field_goes_to_the_route_where_it_costs_least():
    search = search_state(line_problem([10, 20, -10], [[1, 1], [5, 9], [1, 1]]), [[0], [2]])
    list_as_removed(search, [1])
    assert search.call.recreate(*search.arrays, 100.0)
    assert sorted(search.routes()[0]) == [0, 1]
    assert search.state.predicted_cost == 20 + 5


def test_insertion_gives_up_when_the_move_cannot_be_accepted():
    search = search_state(line_problem([10, 20], [[1], [5]]), [[0]])
    list_as_removed(search, [1])
    assert not search.call.recreate(*search.arrays, 25.0)


def test_a_field_that_is_due_goes_first():
    search = search_state(line_problem([10, -10], [[5], [5]], due_s=[np.inf, 15.0]), [[0]])
    cost, after = search.call.cheapest_place(*search.arrays, 1, 1, math.inf, EVERYWHERE, False)
    assert (cost, after) == (25, search.call.start_node(search.whale, 0))


def test_a_field_fills_a_wait_without_delaying_the_end():
    problem = line_problem([10, 5], [[5], [50]], ready_s=[100.0, 0.0], available_until_s=[115.0])
    search = search_state(problem, [[0]])
    list_as_removed(search, [1])
    assert search.call.recreate_with_rules(*search.arrays, 51.0, False)
    assert (search.routes(), search.durations_s()) == ([[1, 0]], [115])


def test_repair_drops_what_does_not_fit_and_inserts_what_does():
    problem = line_problem([10, 10, 10], [[50], [500], [20]], available_until_s=[100.0], priority=[1, 4, 1])
    search = search_state(problem, [[0, 1]])
    search.call.edit_route(search.whale, 0)
    assert search.call.repair(*search.arrays, np.arange(3))
    assert (sorted(search.routes()[0]), search.state.left_out) == ([0, 2], 4)


def test_a_shared_field_is_sized_so_that_its_harvesters_finish_together():
    search = search_state(line_problem([0], [[90, 45]], max_harvesters=[2]), [[], []], objective="makespan")
    assert search.call.share_field(*search.arrays, 0)
    assert search.durations_s() == pytest.approx([30, 30])
    search.call.clear_field(*search.arrays, 0)
    assert search.routes() == [[], []]


def test_two_opt_uncrosses_a_route():
    search = search_state(plain_problem(SQUARE, np.zeros((3, 1))), [[1, 0, 2]])
    search.call.two_opt_sweep(*search.arrays)
    assert search.routes() in ([[0, 1, 2]], [[2, 1, 0]])


def test_an_exchange_of_tails_keeps_each_route_on_its_side():
    search = search_state(line_problem([10, 90, -10, -90], np.zeros((4, 2))), [[0, 3], [2, 1]])
    search.call.two_opt_sweep(*search.arrays)
    assert sum(search.durations_s()) == 4 * 90


def test_a_swap_gives_each_field_to_the_harvester_that_suits_it():
    search = search_state(line_problem([10, 10], [[50, 5], [5, 50]]), [[0], [1]])
    assert search.call.swap_with_neighbour(*search.arrays, 0)
    assert (search.routes(), search.state.predicted_cost) == ([[1], [0]], -90)


def test_dispatch_gives_the_nearest_field_to_whoever_is_free_first():
    search = search_state(line_problem([10, 11, -20, -21], [[99, 99], [1, 1], [1, 1], [1, 1]]), [[], []])
    owners = np.array([NOWHERE, NOWHERE, NOWHERE, 0], np.uint32)
    search.call.dispatch(*search.arrays, search.instance.least_work, owners)
    assert search.routes() == [[0, 3], [1, 2]]


def test_routes_from_another_thread_are_merged_unless_frozen_there():
    problem = line_problem([1, 2, 3, 4], np.zeros((4, 2)))
    own, other = search_state(problem, [[0, 1], [2, 3]]), search_state(problem, [[1, 0], [3, 2]])
    other.whale.routes[1].frozen = True
    own.call.merge_routes(own.whale, other.whale)
    assert own.routes() == [[1, 0], [2, 3]]


def test_a_replica_applies_a_published_move_and_drops_its_own_that_collides():
    search = search_state(line_problem([10, 10], [[50, 5], [5, 50]]), [[0], [1]])
    call, first, second = search.call, search.raw_whale, new_whale(search.instance, np.random.default_rng(1))
    copy_plan(first, second)
    shared = {
        "move_log": np.zeros(shared_moves.FIRST_ENTRY + 64, np.int64),
        "shared_nodes": first.nodes.copy(),
        "shared_routes": first.routes.copy(),
    }
    one, other = (as_kernels_see(whale._replace(**shared)) for whale in (first, second))
    assert call.swap_with_neighbour(search.arrays[0], one, 0)
    assert not call.swap_with_neighbour(search.arrays[0], other, 0)
    call.sync_with_replicas(search.arrays[0], other)
    assert second.nodes["harvester"][:2].tolist() == [1, 0]
    assert second.routes["duration_s"].tolist() == [25, 25]


def test_annealing_finds_the_best_split_of_two_sides():
    problem = line_problem([10, 20, -10, -20], np.ones((4, 2)))
    search = search_state(problem, [[0, 1, 2, 3], []], objective="makespan", softness_s=1.0, base_price=0.25)
    search.call.anneal(*search.arrays, 60)
    assert search.raw_whale.best_routes["duration_s"].tolist() == [42, 42]
