"""The way in: hands a problem to the algorithm that the options name."""

from typing import get_args

import numpy as np

from solver.options import Algorithm, Options
from solver.problem import Problem
from solver.run import ProgressCallback, Run, StopFlag
from solver.solution import Solution
from solver.timetable import evaluate
from solver.travel import StraightTravel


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
    # Imported here, as Numba takes a second to load and `evaluate` does without it.
    from solver.bounds import prove_bound
    from solver.exact import best_plan, is_tiny
    from solver.mwoa import search_plans
    from solver.paper import search_random_keys

    run = Run(options, stop, on_progress)
    if is_tiny(problem):
        plan = best_plan(problem, options)
        run.bound_s = evaluate(problem, plan).objective_s(options.objective)
        if options.algorithm == "mwoa":
            run.evaluations += 1
            run.improve(run.bound_s, lambda: plan)
            run.finish("optimal")
            return run.solution()
    else:
        run.begin_proof(prove_bound(problem, run))
    search = search_plans if options.algorithm == "mwoa" else search_random_keys
    search(problem, run)
    return run.solution()


def warm_up() -> None:
    """Compiles every kernel, or loads it from the cache."""
    from solver.bounds import prove_bound
    from solver.mwoa import compile_kernels

    solve(_sample_problem(fields=3, harvesters=2), Options(max_evaluations=1))
    problem = _sample_problem(fields=24, harvesters=2)
    # A run may end before its proof reaches the last kernel, so this one has no search.
    run = Run(Options(max_evaluations=10**9), None, None)
    run.begin_proof(prove_bound(problem, run))
    run.prove()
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
