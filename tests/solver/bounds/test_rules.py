"""The bounds and the exact plan under every rule, against plans that the timetable judges."""

import math
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from solver import Calendar, Options, Plan, Stop, evaluate, solve
from solver.evaluation import allowed_total_s
from solver.exact import best_plan, is_tiny, rank
from solver.problem import NONE
from tests.solver.bounds.test_validity import EVERY_GOAL, _short_ascent, highest_bound_s, options_for  # noqa: F401
from tests.solver.mwoa.problems import assert_keeps_the_rules, mixed_problem, plain_problem, search

NIGHTS = Calendar(np.array([0.0, 1000.0]), np.array([100.0, np.inf]))


def ruled_problem(seed, fields, harvesters, shares=False):
    random = np.random.default_rng(seed)
    problem = mixed_problem(random, random.integers(1, fields + 1), random.integers(1, harvesters + 1))
    changes = {"cut_s": problem.cut_s * random.choice([0.05, 1, 1])}
    if not shares:
        changes["max_harvesters"] = np.ones(problem.field_count, np.int64)
    if random.random() < 0.4:
        owners = random.integers(problem.harvester_count + 1, size=problem.field_count)
        routes = (np.flatnonzero(owners == one) for one in range(problem.harvester_count))
        changes |= {"previous": Plan.of_whole_fields(routes), "move_penalty_s": random.choice([0, 60, 2000])}
    return replace(problem, **changes)


def every_plan(problem, grid=1):
    """All plans that keep the rules and have shares in steps of 1 / `grid`."""
    fleet = range(problem.harvester_count)

    @np.errstate(invalid="ignore")  # a route may have no road, and so never end
    def fits(one, route):
        times = evaluate(problem, Plan(tuple(route if other == one else () for other in fleet))).routes[one]
        return times.completion_s <= min(problem.available_until_s[one] + 1e-6, 1e15)

    @cache
    def orders(one, stops):
        held = problem.start_field[one]
        must_hold = held != NONE and fits(one, (Stop(held, problem.share_left[held]),))
        if must_hold and held not in [stop.field for stop in stops]:
            return []
        routes = (route for route in permutations(stops) if held not in [stop.field for stop in route[1:]])
        return [route for route in routes if not route or fits(one, route)]

    def splits(field):
        for steps in product(range(grid + 1), repeat=len(fleet)):
            shares = [step / grid * problem.share_left[field] for step in steps]
            parts = [share for share in shares if share]
            is_allowed = len(parts) < 2 or min(parts) >= problem.least_share[field]
            if sum(steps) in (0, grid) and len(parts) <= problem.max_harvesters[field] and is_allowed:
                yield shares

    for deal in product(*map(splits, range(problem.field_count))):
        stops = (tuple(Stop(field, own[one]) for field, own in enumerate(deal) if own[one]) for one in fleet)
        yield from map(Plan, product(*map(orders, fleet, stops)))


def fields_of(plan):
    return {stop.field for route in plan.routes for stop in route}


def assert_bounds(problem, options, plans):
    """Bounds the largest set of fields that some plan cuts, so that there is always a value to stay under."""
    plans = list(plans)
    fields = max(map(fields_of, plans), key=len)
    rivals = [plan for plan in plans if fields_of(plan) == fields]
    best_s = min(evaluate(problem, plan).objective_s(options.objective) for plan in rivals)
    assert best_s < math.inf
    if options.objective == "makespan":
        best_s = problem.calendar.working_s(best_s)
    assert highest_bound_s(problem, options, sorted(fields)) <= best_s * (1 + 1e-12)


@EVERY_GOAL
@pytest.mark.parametrize("seed", range(12))
def test_the_exact_plan_is_first_of_all_plans(seed, objective, use_all_harvesters):
    options = options_for(objective, use_all_harvesters)
    problem = ruled_problem([seed, len(objective), use_all_harvesters], 4, 3)
    ranks = {plan: rank(problem, options, plan) for plan in every_plan(problem)}
    solution = solve(problem, options)
    held = pytest.approx(ranks[solution.plan][:4], rel=1e-13, abs=1e-7)
    allowed_s = allowed_total_s(options, min(one.spent_s for one in ranks.values() if one[:4] == held))
    ranks = {plan: one._replace(total_s=max(one.total_s, allowed_s)) for plan, one in ranks.items()}
    own = ranks[solution.plan]
    assert not any(other.beats(own) for other in ranks.values())
    rivals = [
        evaluate(problem, plan).objective_s(objective)
        for plan, other in ranks.items()
        if fields_of(plan) == fields_of(solution.plan) and other.idle == own.idle
    ]
    assert solution.lower_bound_s == pytest.approx(min(rivals))
    assert solution.stopped_by == "optimal"


@pytest.mark.parametrize("objective", ["makespan", "total_time"])
@pytest.mark.parametrize("seed", range(40))
def test_no_bound_is_above_the_shortest_plan(seed, objective):
    problem, options = ruled_problem(seed, 7, 3), options_for(objective, False)
    problem = replace(problem, previous=None, due_s=np.full(problem.field_count, np.inf))
    assert is_tiny(problem)
    assert_bounds(problem, options, [best_plan(problem, options)])


@pytest.mark.parametrize("objective", ["makespan", "total_time"])
@pytest.mark.parametrize("seed", range(10))
def test_no_bound_is_above_a_grid_of_shares(seed, objective):
    problem = ruled_problem(seed, 3, 2, shares=True)
    problem = replace(problem, max_harvesters=np.full(problem.field_count, 2))
    assert_bounds(problem, options_for(objective, False), every_plan(problem, grid=4))


@EVERY_GOAL
@pytest.mark.parametrize("seed", range(10))
def test_a_solution_agrees_with_its_timetable(seed, objective, use_all_harvesters):
    problem = ruled_problem([seed, len(objective), use_all_harvesters], 5 + seed % 2 * 20, 4, shares=True)
    options = Options(objective=objective, use_all_harvesters=use_all_harvesters, max_evaluations=1500)
    solution = solve(problem, options)
    assert_keeps_the_rules(problem, solution.plan)
    assert solution.objective_s == evaluate(problem, solution.plan).objective_s(objective)
    assert 0 <= solution.lower_bound_s <= solution.objective_s == solution.history[-1][1]
    assert 0 <= solution.gap <= 1
    assert_bounds(problem, options, [solution.plan, search(problem, options).plan])
    if is_tiny(problem):
        assert not rank(problem, options, best_plan(problem, options)).beats(
            rank(problem, options, solution.plan)
        )


def test_a_field_shared_by_two_machines_is_proven():
    problem = plain_problem([[0, 0], [0, 0]], [[9 * 3600, 4.5 * 3600]], max_harvesters=[2])
    solution = solve(problem, Options(max_evaluations=5000))
    assert (solution.objective_s, solution.gap) == (pytest.approx(3 * 3600), 0)
    assert solution.stopped_by == "optimal"


def test_work_of_no_length_goes_before_closing_time():
    problem = replace(plain_problem([[0, 0]] * 3, [[100], [0]]), calendar=NIGHTS)
    solution = solve(problem, Options(max_evaluations=1))
    assert (solution.plan, solution.objective_s) == (Plan.of_whole_fields([[1, 0]]), 100)


def test_a_night_does_not_inflate_the_gap():
    problem = plain_problem([[0, 0]] * 3, [[60, 90], [60, 90]])
    previous = Plan.of_whole_fields([[0, 1], []])
    problem = replace(problem, calendar=NIGHTS, previous=previous, move_penalty_s=1e4)
    solution = solve(problem, Options(max_evaluations=1))
    assert (solution.objective_s, solution.lower_bound_s, solution.gap) == (1020, 90, 0.25)


@pytest.mark.parametrize("routes", [[[0, 1], [2, 3]], [[3, 0], [2, 1]], [[2, 1], [3, 0]]])
def test_a_tie_keeps_the_previous_plan(routes):
    previous = Plan.of_whole_fields(routes)
    problem = replace(plain_problem([[0, 0]] + [[5, 5]] * 4, [[60, 60]] * 4), previous=previous)
    assert solve(problem, Options(max_evaluations=1)).plan == previous


@pytest.mark.parametrize(
    ("rules", "best_s"),
    [
        ({"available_from_s": [1000, 2000]}, 3000),
        ({"available_from_s": [0, 1e6]}, 3000),
        ({"available_until_s": [500, np.inf]}, 2500),
        ({"ready_s": [0] * 20 + [5000] * 10}, 5500),
    ],
)
def test_the_bound_counts_when_work_can_be_done(rules, best_s):
    problem = plain_problem([[0, 0]] * 31, [[100, 100]] * 30, **rules)
    assert highest_bound_s(problem, options_for("makespan", False)) == pytest.approx(best_s)
