"""The way in: hands a problem to the algorithm that the options name."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from solver.arrays import Ints
from solver.options import Algorithm, Options
from solver.plan import Plan
from solver.problem import Problem
from solver.run import ProgressCallback, ProofStep, Run, StopFlag
from solver.solution import Solution, on_the_clock
from solver.timetable import evaluate
from solver.travel import MatrixTravel, StraightTravel


def solve(
    problem: Problem,
    options: Options,
    stop: StopFlag | None = None,
    on_progress: ProgressCallback | None = None,
) -> Solution:
    """Searches until the budget is used, the plan is proven good enough or `stop()` is true.

    `stop` is asked many times a second, and `on_progress` gets the best plan so far up to four times a
    second, both on the calling thread. Call `warm_up` first, or compiling counts against the time limit.
    """
    clocked = partial(on_the_clock, problem=problem, objective=options.objective)
    run = Run(options, stop, on_progress and (lambda solution: on_progress(clocked(solution))))
    _search(problem, run)
    return clocked(run.solution())


def _search(problem: Problem, run: Run) -> None:
    # Imported here, as Numba takes a second to load and `evaluate` does without it.
    from solver.exact import best_plan, is_tiny, possible_fields
    from solver.mwoa import search_plans
    from solver.paper import search_random_keys

    options = run.options
    if options.algorithm == "mwoa" and is_tiny(problem):
        plan = best_plan(problem, options)
        run.bound_s = evaluate(problem, plan).objective_s(options.objective)
        run.evaluations += 1
        run.improve(run.bound_s, lambda: plan)
        run.finish("optimal")
        return
    fields = possible_fields(problem)
    run.is_bounded = lambda plan: len({stop.field for route in plan.routes for stop in route}) == len(fields)
    run.prove_own = partial(_prove_own, problem)
    run.begin_proof(_prove(problem, fields, run))
    search = search_plans if options.algorithm == "mwoa" else search_random_keys
    search(problem, run)


def _prove_own(problem: Problem, plan: Plan, run: Run) -> Iterator[ProofStep]:
    fields = np.array([stop.field for route in plan.routes for stop in route], dtype=np.int64)
    return _prove(problem, np.unique(fields), run)


def _prove(problem: Problem, fields: Ints, run: Run) -> Iterator[ProofStep]:
    """Bounds the plans that cut just these fields."""
    from solver.bounds import prove_bound
    from solver.exact import best_plan, has_missing_roads, is_tiny

    if not is_tiny(problem):
        yield from prove_bound(problem, run, fields)
        return
    # With missing roads, a search may put fewer harvesters to work than the best plan does.
    options = replace(run.options, use_all_harvesters=False) if has_missing_roads(problem) else run.options
    plan = best_plan(problem, options, fields)
    if sum(map(len, plan.routes)) == len(fields):
        yield ProofStep(evaluate(problem, plan).objective_s(options.objective), 0)


def warm_up() -> None:
    """Compiles every kernel, or loads it from the cache."""
    from solver.bounds import prove_bound
    from solver.mwoa import compile_kernels
    from solver.swaths import compile_swaths

    compile_swaths()
    solve(_sample_problem(fields=3, harvesters=2), Options(max_evaluations=1))
    problem = _sample_problem(fields=24, harvesters=2)
    # A run may end before its proof reaches the last kernel, so this one has no search.
    run = Run(Options(max_evaluations=10**9), None, None)
    run.begin_proof(prove_bound(problem, run))
    run.prove()
    points = np.arange(len(problem.travel))
    roads = MatrixTravel(problem.travel.distances_m(points[:, None], points))
    next(prove_bound(replace(problem, travel=roads), run))
    compile_kernels(problem)
    for algorithm in get_args(Algorithm):
        solve(problem, Options(algorithm=algorithm, max_evaluations=2000))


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
