import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Options, Problem, StraightTravel, solve
from solver.matching import match_harvesters
from solver.paper.random_keys import RandomKeys, employ_idle, find_nearest_fit, lay_legs

ALGORITHMS = ["woa", "mwoa-paper"]


def random_problem(fields, harvesters, seed=0, unfit=0.0):
    random = np.random.default_rng(seed)
    cut_s = random.uniform(0, 300, (fields, harvesters))
    cut_s[random.random(cut_s.shape) < unfit] = np.inf
    return Problem(
        travel=StraightTravel(random.uniform(0, 1000, (fields + 3, 2))),
        field_point=np.arange(3, fields + 3),
        cut_s=cut_s,
        start_point=random.integers(3, size=harvesters),
        end_point=random.integers(3, size=harvesters),
        speed_m_s=random.uniform(3, 9, harvesters),
        setup_s=random.uniform(0, 60, harvesters),
    )


def routes_of(plan):
    return [[stop.field for stop in route] for route in plan.routes]


def completions_s(problem, routes):
    """The time model again, in plain Python."""
    times = []
    for harvester, route in enumerate(routes):
        points = [problem.start_point[harvester], *problem.field_point[route], problem.end_point[harvester]]
        metres = sum(itertools.starmap(math.dist, itertools.pairwise(problem.travel.points_m[points])))
        work_s = sum(problem.setup_s[harvester] + problem.cut_s[field, harvester] for field in route)
        times.append(metres / problem.speed_m_s[harvester] + work_s)
    return times


def decoded(problem, keys, use_all_harvesters=False):
    encoding = RandomKeys(problem, use_all_harvesters)
    return routes_of(encoding.plan(encoding.decode(np.array([keys])), 0))


def test_the_whole_part_is_the_harvester_and_the_fraction_the_order():
    assert decoded(random_problem(5, 3), [2.9, 0.5, 2.1, 0.0, 2.1]) == [[3, 1], [], [2, 4, 0]]


def test_the_upper_bound_belongs_to_the_last_harvester():
    problem = random_problem(2, 3)
    assert decoded(problem, RandomKeys(problem, False).upper) == [[], [], [0, 1]]


@pytest.mark.parametrize(("key", "harvester"), [(0.5, 1), (2.5, 1), (3.9, 1), (4.0, 5), (6.5, 5)])
def test_an_unfit_harvester_hands_over_to_the_nearest_fit_one(key, harvester):
    cut_s = np.array([[np.inf, 1, np.inf, np.inf, np.inf, 1, np.inf]])
    assert decoded(replace(random_problem(1, 7), cut_s=cut_s), [key])[harvester] == [0]


@pytest.mark.parametrize("pair", list(itertools.combinations(range(4), 2)))
def test_with_fewer_fields_than_harvesters_any_of_them_may_be_the_ones_that_work(pair):
    routes = decoded(random_problem(2, 4), [pair[0] + 0.5, pair[1] + 0.5], use_all_harvesters=True)
    assert [routes[harvester] for harvester in pair] == [[0], [1]]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    problem=st.builds(
        random_problem, st.integers(0, 12), st.integers(1, 7), st.integers(0, 999), st.floats(0, 1)
    ),
    options=st.builds(
        Options,
        algorithm=st.sampled_from(ALGORITHMS),
        objective=st.sampled_from(["makespan", "total_time"]),
        use_all_harvesters=st.booleans(),
        max_evaluations=st.integers(1, 900),
        time_limit_s=st.none(),
        seed=st.integers(0, 2**63),
        threads=st.just(1),
    ),
)
def test_every_plan_is_valid_and_costs_what_is_claimed(problem, options):
    solution = solve(problem, options)
    routes = routes_of(solution.plan)
    can_cut = np.isfinite(problem.cut_s)
    assert sorted(itertools.chain(*routes)) == np.flatnonzero(can_cut.any(axis=1)).tolist()
    assert all(can_cut[route, harvester].all() for harvester, route in enumerate(routes))
    combine = max if options.objective == "makespan" else sum
    assert solution.objective_s == pytest.approx(combine(completions_s(problem, routes)))
    if solution.stopped_by == "optimal":
        assert solution.gap == 0
        assert 1 <= solution.evaluations <= options.max_evaluations
    else:
        assert solution.evaluations == options.max_evaluations
    if options.use_all_harvesters:
        assert sum(map(bool, routes)) == (match_harvesters(can_cut) >= 0).sum()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(("objective", "combine"), [("makespan", max), ("total_time", sum)])
def test_three_fields_are_planned_as_well_as_by_brute_force(algorithm, objective, combine):
    problem = random_problem(3, 2)
    best_s = min(
        combine(completions_s(problem, [list(order[:cut]), list(order[cut:])]))
        for order in itertools.permutations(range(3))
        for cut in range(4)
    )
    options = Options(algorithm=algorithm, objective=objective, max_evaluations=3000)
    assert solve(problem, options).objective_s == pytest.approx(best_s)


def test_a_tie_on_makespan_goes_to_less_total_time():
    cut_s = np.array([[1e6, np.inf, np.inf], [np.inf, 9000, 10], [np.inf, 10, 9000]])
    problem = replace(random_problem(3, 3), cut_s=cut_s)
    assert routes_of(solve(problem, Options(algorithm="woa", max_evaluations=500)).plan) == [[0], [2], [1]]


def test_the_seed_and_the_algorithm_decide_the_plan_and_threads_do_not():
    problem = random_problem(30, 4)
    options = Options(algorithm="mwoa-paper", max_evaluations=2000)
    plan = solve(problem, options).plan
    assert solve(problem, replace(options, threads=4)).plan == plan
    assert solve(problem, replace(options, seed=1)).plan != plan
    assert solve(problem, replace(options, algorithm="woa")).plan != plan


@pytest.mark.parametrize(
    ("time_limit_s", "stop", "reason"), [(0, None, "time_limit"), (3600, lambda: True, "cancelled")]
)
def test_a_large_problem_stops_within_its_first_generation(time_limit_s, stop, reason):
    options = Options(algorithm="mwoa-paper", time_limit_s=time_limit_s, use_all_harvesters=True)
    solution = solve(random_problem(20_000, 500, unfit=0.5), options, stop)
    assert solution.stopped_by == reason
    assert solution.evaluations <= 5
    assert sum(map(len, solution.plan.routes)) == 20_000


def test_other_layouts_of_array_compile_nothing_more():
    problem = random_problem(6, 3)
    odd = replace(problem, cut_s=np.asfortranarray(problem.cut_s), end_point=np.zeros(3, dtype=np.int32))
    for each in (problem, odd, random_problem(1, 1), random_problem(0, 2)):
        solve(each, Options(algorithm="woa", max_evaluations=51, use_all_harvesters=each is odd))
    assert [len(kernel.signatures) for kernel in (lay_legs, employ_idle, find_nearest_fit)] == [1, 1, 1]
