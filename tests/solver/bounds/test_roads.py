"""The bounds and the exact plan on the globe and on tables, against brute force."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import MatrixTravel, Options, Problem, StraightTravel, evaluate, solve
from solver.bounds import cluster_routes, distances, held_karp, knapsack
from solver.exact import best_plan
from tests.solver.bounds.test_validity import EVERY_GOAL, SEEDED, highest_bound_s, options_for, random_problem


@pytest.fixture(autouse=True)
def _short_ascent(monkeypatch):
    monkeypatch.setattr(cluster_routes, "MOST_STEPS", 20)
    monkeypatch.setattr(held_karp, "MOST_STEPS", 20)
    monkeypatch.setattr(knapsack, "MOST_STEPS", 30)


def road_problem(seed, most_fields, most_harvesters):
    """On the globe, or on a table that may be asymmetric, wild, slow and full of holes."""
    problem, random = random_problem(seed, most_fields, most_harvesters), np.random.default_rng([seed, 1])
    if random.random() < 0.2:
        north, east = problem.travel.points_m.T / 1e4
        travel = StraightTravel.on_globe(north + random.choice([0, 75]), east + 180, random.choice([1, 1.4]))
        return replace(problem, travel=travel)
    points = np.arange(len(problem.travel))
    table_m = problem.travel.distances_m(points[:, None], points)
    table_m *= random.lognormal(0, random.choice([0, 0.2, 2]), table_m.shape)
    least_s = table_m / random.choice([2, 5]) * random.lognormal(0, random.choice([0, 1]), table_m.shape)
    is_missing = random.random(table_m.shape) < random.choice([0, 0.2, 0.5, 0.8])
    is_missing[points, points] = is_missing[problem.start_point, problem.end_point] = False
    table_m[is_missing] = least_s[is_missing] = np.inf
    return replace(problem, travel=MatrixTravel(table_m, least_s if random.random() < 0.5 else None))


def all_plans(problem, objective):
    """(fields, harvesters at work, objective) for each way to give out or leave out the fields."""

    @cache
    def route_s(harvester, own):
        start, end = problem.start_point[harvester], problem.end_point[harvester]
        speed_m_s = problem.speed_m_s[harvester]
        drive_s = min(
            sum(float(problem.travel.times_s(*leg, speed_m_s)) for leg in pairwise([start, *way, end]))
            for way in permutations(own)
        )
        return drive_s + sum(problem.setup_s[harvester] + problem.cut_s[field, harvester] for field in own)

    fleet = range(problem.harvester_count)
    for takers in product([None, *fleet], repeat=problem.field_count):
        owns = [tuple(field for field, taker in enumerate(takers) if taker == one) for one in fleet]
        objective_s = (max if objective == "makespan" else sum)(map(route_s, fleet, owns))
        if objective_s < math.inf:
            yield tuple(sorted(sum(owns, ()))), sum(map(bool, owns)), objective_s


def fields_of(plan):
    return sorted(stop.field for route in plan.routes for stop in route)


@EVERY_GOAL
@settings(SEEDED, max_examples=40)
@given(seed=st.integers(0, 2**32))
def test_against_brute_force(seed, objective, use_all_harvesters):
    problem, options = road_problem(seed, 5, 3), options_for(objective, use_all_harvesters)
    plans = list(all_plans(problem, objective))
    fewest, _, best_s = min((-len(own), -busy * use_all_harvesters, time_s) for own, busy, time_s in plans)
    plan = best_plan(problem, options)
    assert len(fields_of(plan)) == -fewest
    assert evaluate(problem, plan).objective_s(objective) == pytest.approx(best_s, rel=1e-11)

    for fields in (tuple(fields_of(plan)), plans[seed % len(plans)][0]):
        _, own_s = min((-busy * use_all_harvesters, time_s) for own, busy, time_s in plans if own == fields)
        assert highest_bound_s(problem, options, fields) <= own_s * (1 + 1e-13)


@EVERY_GOAL
@settings(SEEDED, max_examples=40)
@given(seed=st.integers(0, 2**32), shares_search=st.booleans())
def test_no_bound_is_above_the_exact_plan(seed, shares_search, objective, use_all_harvesters):
    problem, options = road_problem(seed, 10, 5), options_for(objective, use_all_harvesters)
    plan = best_plan(problem, options)
    with pytest.MonkeyPatch.context() as patch:
        if shares_search:
            patch.setattr(distances, "MOST_SEARCHED_CELLS", 0)
        bound_s = highest_bound_s(problem, options, fields_of(plan))
        # There may be no plan for all fields, and the proof must stay finite all the same.
        highest_bound_s(problem, options)
    assert bound_s <= evaluate(problem, plan).objective_s(objective) * (1 + 1e-13)


def ordinary_roads(fields, harvesters):
    random = np.random.default_rng(0)
    points = np.arange(fields + 1)
    table_m = StraightTravel(random.uniform(0, 8000, (fields + 1, 2))).distances_m(points[:, None], points)
    table_m *= random.uniform(1.2, 1.5, table_m.shape)
    return Problem(
        travel=MatrixTravel(table_m, table_m / random.uniform(5, 14, table_m.shape)),
        field_point=points[1:],
        cut_s=random.uniform(500, 2000, (fields, 1)) * random.uniform(0.7, 1.3, harvesters),
        start_point=np.zeros(harvesters, dtype=np.int64),
        end_point=np.zeros(harvesters, dtype=np.int64),
        speed_m_s=random.uniform(5.5, 8, harvesters),
        setup_s=np.zeros(harvesters),
    )


def test_the_bound_is_close_on_ordinary_roads():
    problem, options = ordinary_roads(12, 3), options_for("makespan", False)
    assert (
        highest_bound_s(problem, options) > 0.85 * evaluate(problem, best_plan(problem, options)).makespan_s
    )


@pytest.mark.parametrize("field_count", [6, 40])
def test_a_plan_that_leaves_fields_out_gets_its_own_bound(field_count, monkeypatch):
    problem = ordinary_roads(field_count, 2)
    plan = best_plan(problem, options_for("makespan", False), np.arange(3))
    makespan_s = evaluate(problem, plan).makespan_s

    def search(problem, run):
        run.improve(makespan_s, lambda: plan, is_complete=False)
        run.prove()
        assert run.bound_s > makespan_s
        assert run.goal_reached is None
        assert 0 < run.solution().lower_bound_s <= makespan_s
        run.finish("max_evaluations")

    monkeypatch.setattr("solver.paper.search_random_keys", search)
    solution = solve(problem, Options(algorithm="woa", max_evaluations=10_000, target_gap=1))
    assert 0.75 * makespan_s < solution.lower_bound_s <= makespan_s
