"""The cluster bound and Held-Karp's tolls against the exact plan, with villages, own yards and all rules."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from solver import MatrixTravel, StraightTravel, evaluate
from solver.bounds import cluster_routes, clusters, held_karp, knapsack, proof, spanning_forest
from solver.bounds.itineraries import all_subsets
from solver.exact import best_plan
from solver.problem import NONE
from tests.solver.bounds.test_rules import assert_bounds, every_plan
from tests.solver.bounds.test_validity import highest_bound_s, options_for
from tests.solver.mwoa.problems import mixed_problem, plain_problem

MAKESPAN = options_for("makespan", False)


@pytest.fixture(autouse=True)
def _short_ascent(monkeypatch):
    for module, steps in [(cluster_routes, 30), (held_karp, 15), (knapsack, 5)]:
        monkeypatch.setattr(module, "MOST_STEPS", steps)


def village_points(random, fields, others):
    """Other points come first. They lie in the villages or anywhere."""
    centres_m = random.uniform(0, 8000, (random.integers(2, 5), 2)) * random.choice([[1, 1], [1, 0.1]])
    points_m = centres_m[np.arange(others + fields) % len(centres_m)]
    points_m = points_m + random.uniform(-1, 1, points_m.shape) * random.choice([0, 100, 400, 400])
    if random.random() < 0.5:
        points_m[:others] = random.uniform(0, 8000, (others, 2))
    return points_m


def village_problem(seed):
    """One depot or own yards, some open ends, and harvesters that suit different fields."""
    random = np.random.default_rng(seed)
    fields, fleet = random.integers(8, 13), random.integers(1, 4)
    cut_s = random.uniform(100, 900, (fields, fleet)) * random.choice([0, 1, 1, 3])
    cut_s[:, 1:][random.random((fields, fleet - 1)) < 0.1] = np.inf
    starts = np.arange(fleet) * (random.random() < 0.6)
    return replace(
        plain_problem(village_points(random, fields, fleet), cut_s),
        field_point=fleet + np.arange(fields),
        start_point=starts,
        end_point=np.where(random.random(fleet) < 0.2, NONE, np.roll(starts, random.integers(2))),
        speed_m_s=random.uniform(3, 9, fleet),
    )


def ruled_villages(seed, fields, fleet, most_parts=1):
    random = np.random.default_rng(seed)
    problem = mixed_problem(random, fields, fleet)
    travel = StraightTravel(village_points(random, fields + 1, 1))
    if isinstance(problem.travel, MatrixTravel):
        points = np.arange(len(travel))
        table_m = travel.distances_m(points[:, None], points) * random.lognormal(0, 0.4, (len(points),) * 2)
        travel = MatrixTravel(np.where(problem.travel.table_m < np.inf, table_m, np.inf))
    elif problem.travel.is_on_globe:
        travel = StraightTravel.on_globe(*(45 + travel.points_m.T / 1e5), 1.3)
    return replace(
        problem, travel=travel, due_s=np.full(fields, np.inf), max_harvesters=np.full(fields, most_parts)
    )


def gain(problem, plan, module, name, without):
    """Holds the proof against the best plan. Says whether it is lower with `name` set to `without`."""
    best_s = problem.calendar.working_s(evaluate(problem, plan).makespan_s)
    bound_s = highest_bound_s(problem, MAKESPAN, plan.fields)
    assert bound_s <= best_s * (1 + 1e-12)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, name, without)
        return bound_s > 1.002 * highest_bound_s(problem, MAKESPAN, plan.fields)


@pytest.fixture(params=["subsets", "merged", "farthest"])
def _every_kind_of_itinerary(request, monkeypatch):
    if request.param != "subsets":
        monkeypatch.setattr(clusters, "NEIGHBOURS", 3)
        monkeypatch.setattr(cluster_routes, "MOST_SUBSET_CLUSTERS", 2 if request.param == "merged" else 0)
        monkeypatch.setattr(cluster_routes, "BAND", 1.0)


@pytest.mark.usefixtures("_every_kind_of_itinerary")
@pytest.mark.parametrize("make", [village_problem, lambda seed: ruled_villages(seed, 7, 2 + seed % 2)])
def test_the_cluster_bound_holds_and_is_sometimes_the_highest(make):
    problems = map(make, range(20))
    gains = [gain(one, best_plan(one, MAKESPAN), proof, "cluster_bounds", lambda *_: ()) for one in problems]
    assert any(gains)


@pytest.mark.parametrize("seed", range(8))
def test_the_cluster_bound_holds_for_shared_fields(seed):
    problem = replace(
        ruled_villages(seed, 3, 2, most_parts=2), start_point=np.array([0, 4]), start_field=np.full(2, NONE)
    )
    assert_bounds(problem, MAKESPAN, every_plan(problem, grid=4))


def test_tolls_hold_and_sometimes_raise_held_karp(monkeypatch):
    monkeypatch.setattr(proof, "cluster_bounds", lambda *_: ())
    monkeypatch.setattr(held_karp, "MOST_STEPS", 50)
    monkeypatch.setattr(held_karp, "NEIGHBOURS", 1)
    monkeypatch.setattr(spanning_forest, "_PAIRS_PER_STEP", 30)
    gains = 0
    for seed in range(12):
        random = np.random.default_rng(seed)
        problem = plain_problem(random.uniform(0, 1000, (13, 2)), random.uniform(200, 2000, (12, 3)))
        gains += gain(problem, best_plan(problem, MAKESPAN), held_karp, "TOLL_STEP", 0.0)
    assert gains >= 2


def test_every_set_of_clusters_is_listed_with_its_shortest_way():
    places_m = np.random.default_rng(0).uniform(0, 1000, (7, 2))
    legs_m = np.linalg.norm(places_m[:, None] - places_m, axis=2)
    path, seen = [], set()
    for level, column, drive_m in zip(
        *all_subsets(legs_m[:5, :5].copy(), legs_m[5, :5], legs_m[6, :5].copy()), strict=True
    ):
        path[level - 1 :] = [column]
        seen.add(frozenset(path))
        assert drive_m == pytest.approx(min(legs_m[[5, *way], [*way, 6]].sum() for way in permutations(path)))
    assert len(seen) == 31
