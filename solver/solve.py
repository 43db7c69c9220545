"""The entry point: picks the algorithm for a problem and runs it with the lower bound.

Kernels are imported where they are used, so that `import solver` does not load Numba.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Ints
from solver.evaluation import evaluate, rank
from solver.options import Options
from solver.plan import Plan
from solver.problem import Problem
from solver.run import ProgressCallback, ProofStep, Run, StopFlag
from solver.solution import Solution, on_the_clock, settled_bound_s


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
    from solver.exact import is_tiny
    from solver.mwoa import search_plans
    from solver.paper import search_random_keys

    clocked = partial(on_the_clock, problem=problem, objective=options.objective)
    run = Run(options, stop, None if on_progress is None else lambda best: on_progress(clocked(best)))
    if options.algorithm == "mwoa" and _is_exact(problem):
        return _solve_exactly(problem, run)
    fields = problem.possible_fields
    run.is_bounded = lambda plan: len(plan.fields) == len(fields)
    run.prove_own = lambda plan, own: _prove(problem, plan.fields, own)
    run.begin_proof(_prove(problem, fields, run))
    if options.algorithm != "mwoa":
        search_random_keys(problem, run)
    elif is_tiny(problem):
        _search_from_whole_fields(problem, run)
    else:
        search_plans(problem, run)
    return clocked(run.solution())


def bound_plan(problem: Problem, plan: Plan, options: Options, stop: StopFlag) -> Solution:
    """A given plan as a solution. Its lower bound gets the budget that it would have beside a search."""
    from solver.bounds import prove_bound

    run = Run(options, stop, None)
    run.improve(_working_objective_s(problem, options, plan), lambda: plan)
    run.begin_proof(prove_bound(problem, run, plan.fields))
    run.prove()
    run.evaluations += 1
    run.finish("max_evaluations")
    return on_the_clock(run.solution(), problem, options.objective)


def _is_exact(problem: Problem) -> bool:
    """Whether the exact solver's plan of whole fields is the best of all plans."""
    from solver.exact import is_tiny

    return is_tiny(problem) and bool((problem.most_parts[problem.possible_fields] == 1).all())


def _solve_exactly(problem: Problem, run: Run) -> Solution:
    from solver.exact import best_plan

    options = run.options
    plan = shortest = best_plan(problem, options)
    if problem.previous is not None or np.isfinite(problem.due_s).any():
        shortest = best_plan(_objective_alone(problem), options, plan.fields)
    run.bound_s = _working_objective_s(problem, options, shortest)
    run.evaluations += 1
    run.improve(_working_objective_s(problem, options, plan), lambda: plan)
    run.finish("optimal")
    solution = on_the_clock(run.solution(), problem, options.objective)
    # Working time cannot tell closing time from the next morning, but this bound is known on the clock.
    bound_s = min(evaluate(problem, shortest).objective_s(options.objective), solution.objective_s)
    return replace(solution, lower_bound_s=settled_bound_s(bound_s, solution.objective_s))


def _search_from_whole_fields(problem: Problem, run: Run) -> None:
    """The search may share fields, and the result is never worse than the best plan that does not."""
    from solver.exact import best_plan
    from solver.mwoa import search_plans

    options = run.options
    whole = best_plan(problem, options)
    search_plans(problem if problem.previous else replace(problem, previous=whole, move_penalty_s=0.0), run)
    if rank(problem, options, whole).beats(rank(problem, options, run.best_plan())):
        run.improve(_working_objective_s(problem, options, whole), lambda: whole)


def _prove(problem: Problem, fields: Ints, run: Run) -> Iterator[ProofStep]:
    """Bounds the plans that cut just these fields."""
    from solver.bounds import prove_bound
    from solver.exact import best_plan, can_employ_all

    if not _is_exact(problem):
        yield from prove_bound(problem, run, fields)
        return
    options = run.options if can_employ_all(problem) else replace(run.options, use_all_harvesters=False)
    plan = best_plan(_objective_alone(problem), options, fields)
    if len(plan.fields) == len(fields):
        yield ProofStep(_working_objective_s(problem, options, plan), 0)


def _objective_alone(problem: Problem) -> Problem:
    """The problem without due times and move penalties, as a bound must also hold for late plans."""
    return replace(problem, previous=None, due_s=np.full(problem.field_count, np.inf))


def _working_objective_s(problem: Problem, options: Options, plan: Plan) -> float:
    objective_s = evaluate(problem, plan).objective_s(options.objective)
    return float(problem.calendar.working_s(objective_s)) if options.objective == "makespan" else objective_s
