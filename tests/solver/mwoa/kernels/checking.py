"""The checking mode: a search in which every move's cost must be the one that the timetable gives."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver import Calendar, Plan, evaluate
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
    routes, own = evaluate(problem, plan).routes, rank(problem, options, plan)
    busy_s = np.array([route.travel_s + route.harvest_s for route in routes])
    completions_s = problem.calendar.working_s([route.completion_s for route in routes])
    late_s, violation_s = own.late_s, 0.0
    if state["warps"]:
        warped = np.array([_warped(problem, *numbered) for numbered in enumerate(plan.routes)])
        completions_s, late_s, violation_s = (
            np.where(completions_s > 0, warped[:, 0], 0),
            0.0,
            warped[:, 1].sum(),
        )
    overtimes_s = np.maximum(completions_s - problem.calendar.working_s(problem.available_until_s), 0)
    violation_s += overtimes_s[[bool(route) for route in plan.routes]].sum()

    excess_s = np.maximum(completions_s - state["level_s"], 0)
    costs = state["base_price"] * busy_s + excess_s * (state["slope"] + state["stiffness"] * excess_s)
    owners = previous_owners(problem)
    moves = sum(
        owners[stop.field].any() and not owners[stop.field, harvester]
        for harvester, route in enumerate(plan.routes)
        for stop in route
    )
    return (
        whale.routes["weight"] @ costs
        + state["late_price"] * late_s
        + state["penalty_price"] * violation_s
        + state["move_price"] * moves
        + state["standing_price"] * own.standing
        + state["left_price"] * own.left_out * state["trades_left_out"]
    )


def _warped(problem, harvester, route):
    """A route's end and its time warp, in working time, from the timetable's legs and work."""
    working_s = problem.calendar.working_s
    plain = replace(
        problem,
        calendar=Calendar.always(),
        ready_s=0 * problem.ready_s,
        available_from_s=0 * problem.available_from_s,
    )
    routes = tuple(route if one == harvester else () for one in range(problem.harvester_count))
    times = evaluate(plain, Plan(routes)).routes[harvester]
    now_s, warp_s, left_s = float(working_s(problem.available_from_s[harvester])), 0.0, 0.0
    for stop in times.stops:
        soonest_end_s = working_s(problem.ready_s[stop.field]) + stop.end_s - stop.start_s
        now_s, due_s = max(now_s + stop.end_s - left_s, soonest_end_s), working_s(problem.due_s[stop.field])
        warp_s += max(now_s - due_s, 0)
        now_s, left_s = min(now_s, max(due_s, soonest_end_s)), stop.end_s
    return now_s + times.completion_s - left_s, warp_s
