"""Every step of a proof is a bound by itself, so each is held against the optimum."""

import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from app.planning.to_problem import prepare_problem
from solver import Options, Problem, StraightTravel, evaluate
from solver.bounds import cluster_routes, held_karp, knapsack, prove_bound, ring_cuts
from solver.exact import best_plan
from solver.run import Run
from tests.planning.support import parsed, tiny_harvests
from tests.referee import best_possible

SEEDED = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
EVERY_GOAL = pytest.mark.parametrize(
    ("objective", "use_all_harvesters"), list(product(["makespan", "total_time"], [False, True]))
)


@pytest.fixture(autouse=True)
def _short_ascent(monkeypatch):
    monkeypatch.setattr(cluster_routes, "MOST_STEPS", 20)
    monkeypatch.setattr(held_karp, "MOST_STEPS", 20)
    monkeypatch.setattr(knapsack, "MOST_STEPS", 40)


def options_for(objective, use_all_harvesters):
    return Options(objective=objective, use_all_harvesters=use_all_harvesters, max_evaluations=10**9)


def highest_bound_s(problem, options, fields=None):
    run = Run(options, None, None)
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        for step in prove_bound(problem, run, None if fields is None else np.array(fields, dtype=np.int64)):
            assert math.isfinite(step.bound_s)
            run.bound_s = max(run.bound_s, step.bound_s)
    return run.bound_s


def random_problem(seed, most_fields, most_harvesters):
    """Grids, lines and far depots; own starts and ends; equal machines; fields that few or none can cut."""
    random = np.random.default_rng(seed)
    fields, fleet = random.integers(1, most_fields + 1), random.integers(1, most_harvesters + 1)
    points_m = random.uniform(-1, 1, (fields + 2 * fleet, 2)) * random.choice([[1, 1], [1, 0], [1, 0.05]])
    points_m = points_m.round(random.choice([0, 1, 9])) * random.choice([0, 10, 1000, 1000, 1e5])
    points_m[:fields] += random.choice([0, 0, 3000])
    spread = random.choice([0, 0.3, 1])
    cut_s = random.lognormal(0, random.choice([0, 1]), (fields, 1)) * random.lognormal(0, spread, fleet)
    cut_s *= random.lognormal(0, spread / 3, cut_s.shape) * random.choice([0, 30, 500, 1e4])
    cut_s[random.random(cut_s.shape) < random.choice([0, 0, 0.4])] = np.inf
    start_point = fields + random.integers(random.choice([1, 1, fleet]), size=fleet)
    return Problem(
        travel=StraightTravel(points_m),
        field_point=np.arange(fields),
        cut_s=cut_s,
        start_point=start_point,
        end_point=start_point + fleet * random.choice([0, 0, 1]),
        speed_m_s=5 * random.lognormal(0, spread, fleet),
        setup_s=random.choice([0, 0, 100]) * random.lognormal(0, spread, fleet),
    )


def brute_force(problem, options):
    """The least objective, and the least total time that goes with it."""
    fields = [field for field, row in enumerate(problem.cut_s) if min(row) < math.inf]
    fleet = range(problem.harvester_count)

    def route_s(harvester, own):
        ways = (
            [problem.start_point[harvester], *way, problem.end_point[harvester]] for way in permutations(own)
        )
        way_m = min(sum(math.dist(*leg) for leg in pairwise(problem.travel.points_m[way])) for way in ways)
        work_s = sum(problem.setup_s[harvester] + problem.cut_s[field, harvester] for field in own)
        return way_m / problem.speed_m_s[harvester] + work_s

    plans = []
    for takers in product(*(np.flatnonzero(problem.cut_s[field] < math.inf) for field in fields)):
        times_s = [
            route_s(one, [f for f, by in zip(fields, takers, strict=True) if by == one]) for one in fleet
        ]
        objective_s = max(times_s) if options.objective == "makespan" else sum(times_s)
        plans.append((-len(set(takers)) * options.use_all_harvesters, objective_s, sum(times_s)))
    rank, best_s, _ = min(plans)
    return best_s, min(plan[2] for plan in plans if plan[0] == rank and plan[1] <= best_s * (1 + 1e-12))


@EVERY_GOAL
@settings(SEEDED, max_examples=25)
@given(harvest=tiny_harvests())
def test_no_bound_is_above_the_referees_optimum(harvest, objective, use_all_harvesters):
    request = harvest | {"options": {"objective": objective, "use_all_harvesters": use_all_harvesters}}
    problem = prepare_problem(parsed(request)).problem
    bound_s = highest_bound_s(problem, options_for(objective, use_all_harvesters))
    assert bound_s <= best_possible(request).objective_s * (1 + 1e-13)


@EVERY_GOAL
@settings(SEEDED, max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_own_starts_and_ends_against_brute_force(seed, objective, use_all_harvesters):
    problem, options = random_problem(seed, 5, 3), options_for(objective, use_all_harvesters)
    best_s, total_s = brute_force(problem, options)
    exact = evaluate(problem, best_plan(problem, options))
    assert (exact.objective_s(objective), exact.total_time_s) == pytest.approx((best_s, total_s), rel=1e-11)
    assert highest_bound_s(problem, options) <= best_s * (1 + 1e-13)


@EVERY_GOAL
@settings(SEEDED, max_examples=40)
@given(seed=st.integers(0, 2**32), as_if_large=st.booleans())
def test_no_bound_is_above_the_exact_plan(seed, as_if_large, objective, use_all_harvesters):
    problem, options = random_problem(seed, 10, 6), options_for(objective, use_all_harvesters)
    with pytest.MonkeyPatch.context() as patch:
        if as_if_large:
            for name, value in {"MOST_RINGS": 4, "MOST_LISTED_HARVESTERS": 0, "_MOST_CELLS": 0}.items():
                patch.setattr(ring_cuts, name, value)
        bound_s = highest_bound_s(problem, options)
    assert bound_s <= evaluate(problem, best_plan(problem, options)).objective_s(objective) * (1 + 1e-13)
