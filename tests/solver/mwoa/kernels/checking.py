"""The checking mode: a search in which every move's cost must be the one that the timetable gives."""

import math
from collections import Counter

import numpy as np
import pytest

from solver import evaluate
from solver.evaluation import previous_owners, rank
from solver.mwoa.whale import Snapshot
from tests.solver.mwoa.kernels.interpreter import Interpreter, as_kernels_see


def anneal_with_checks(instance, options, whale, steps, call=None):
    """Raises AssertionError at the first wrong cost. Returns how many moves and predictions it checked."""
    call, checked = call or Interpreter(), Counter()
    begin_move, accept_or_undo = call.begin_move, call.accept_or_undo
    cost_before = math.nan

    def checked_begin_move(view):
        nonlocal cost_before
        cost_before = _timetable_cost(instance, options, whale)
        begin_move(view)

    def checked_accept_or_undo(arrays, view, most_cost):
        state = view.states[0]
        if most_cost > -math.inf and (not state.has_rules or call.evaluate_edited_routes(arrays, view)):
            true_cost = _timetable_cost(instance, options, whale) - cost_before
            # Insertion chooses by chords, and work of no length waits microseconds for the morning.
            expected = pytest.approx(true_cost, abs=1e-3 + 1e-9 * abs(cost_before))
            assert call.move_cost(view) == expected
            checked["moves"] += 1
            if not math.isnan(state.predicted_cost):
                assert state.predicted_cost == expected
                checked["predictions"] += 1
        return accept_or_undo(arrays, view, most_cost)

    call.replace("begin_move", checked_begin_move)
    call.replace("accept_or_undo", checked_accept_or_undo)
    call.anneal(as_kernels_see(instance.arrays), as_kernels_see(whale), steps)
    return checked


def _timetable_cost(instance, options, whale):
    """The cost of docs/method.md, from the whale's prices and none of its times."""
    problem, state = instance.problem, whale.states[0]
    plan = instance.plan(Snapshot.current(whale).route_lists(instance))
    routes = evaluate(problem, plan).routes
    busy_s = np.array([route.travel_s + route.harvest_s for route in routes])
    completions_s = problem.calendar.working_s([route.completion_s for route in routes])
    excess_s = np.maximum(completions_s - state["level_s"], 0)
    costs = state["base_price"] * busy_s + excess_s * (state["slope"] + state["stiffness"] * excess_s)
    owners = previous_owners(problem)
    moves = sum(
        owners[stop.field].any() and not owners[stop.field, harvester]
        for harvester, route in enumerate(plan.routes)
        for stop in route
    )
    late_s = rank(problem, options, plan).late_s
    return whale.routes["weight"] @ costs + state["late_price"] * late_s + state["move_price"] * moves
