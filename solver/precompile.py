"""Compiles all kernels, or loads them from the cache. The work has two halves, for two processes."""

from dataclasses import replace

import numpy as np

from solver.options import Options
from solver.problem import Problem
from solver.run import Run
from solver.solve import solve
from solver.travel import MatrixTravel, StraightTravel


def warm_up() -> None:
    """Compiles or loads every kernel, so that no later time limit includes that."""
    warm_search()
    warm_others()


def warm_search() -> None:
    """The kernels of `mwoa`, which take longest."""
    from solver.mwoa import compile_kernels, search_plans

    problem = _sample_problem(fields=24, harvesters=2)
    compile_kernels(problem)
    search_plans(problem, Run(Options(max_evaluations=2000), None, None))


def warm_others() -> None:
    """The kernels of the timetable, the geometry, the exact solver, the bounds and the paper's algorithms."""
    from solver.bounds import prove_bound
    from solver.construction import nearest_field_plan
    from solver.swaths import compile_swaths

    compile_swaths()
    nearest_field_plan(_sample_problem(fields=3, harvesters=2))
    solve(_sample_problem(fields=3, harvesters=2), Options(max_evaluations=1))
    problem = _sample_problem(fields=24, harvesters=2)
    # A run may end before its proof reaches the last kernel, so this one has no search.
    run = Run(Options(max_evaluations=50_000), None, None)
    run.begin_proof(prove_bound(_in_two_villages(problem), run))
    run.prove()
    points = np.arange(len(problem.travel))
    roads = MatrixTravel(problem.travel.distances_m(points[:, None], points))
    next(prove_bound(replace(problem, travel=roads), run))
    solve(problem, Options(algorithm="woa", max_evaluations=2000))
    solve(problem, Options(algorithm="mwoa-paper", max_evaluations=2000))


def _in_two_villages(problem: Problem) -> Problem:
    points_m = np.random.default_rng(0).uniform(0, 1000, (len(problem.travel), 2))
    points_m[::2] += 10_000
    return replace(problem, travel=StraightTravel(points_m))


def _sample_problem(fields: int, harvesters: int) -> Problem:
    random = np.random.default_rng(0)
    return Problem(
        travel=StraightTravel(random.uniform(0, 1000, (fields + 1, 2))),
        field_point=np.arange(1, fields + 1),
        cut_s=random.uniform(100, 200, (fields, harvesters)),
        start_point=np.zeros(harvesters, dtype=np.int64),
        end_point=np.zeros(harvesters, dtype=np.int64),
        speed_m_s=np.full(harvesters, 5.0),
        setup_s=np.zeros(harvesters),
    )
