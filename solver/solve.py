"""The entry point: picks the algorithm for a problem and runs it with the lower bound.

Kernels are imported where they are used, so that `import solver` does not load Numba.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Ints
from solver.evaluation import TIE_S, allowed_total_s, evaluate, left_out, rank, shares_cut
from solver.options import Options
from solver.plan import Plan
from solver.problem import Problem
from solver.run import ProgressCallback, ProofStep, Run, StopFlag
from solver.solution import Solution, meets_bound, on_the_clock, settled_bound_s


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
    from solver.exact.solve import is_tiny, settles_promptness
    from solver.mwoa import search_plans
    from solver.paper import search_random_keys

    run = _new_run(problem, options, stop, on_progress)
    if options.algorithm == "mwoa" and _is_exact(problem) and settles_promptness(problem):
        return _solve_exactly(problem, run)

    run.begin_proof(_prove(problem, problem.possible_fields, run))
    if options.algorithm != "mwoa":
        search_random_keys(problem, run)
    elif is_tiny(problem):
        _search_from_exact_plan(problem, run)
    else:
        search_plans(problem, run)
    return _reported(problem, run, run.solution())


def bound_plan(problem: Problem, plan: Plan, options: Options, stop: StopFlag) -> Solution:
    """A given plan as a solution. Its lower bound gets the budget that it would have beside a search."""
    from solver.bounds import prove_bound

    run = _new_run(problem, options, stop, None)
    run.is_bounded = lambda _: True
    run.improve(_working_objective_s(problem, options, plan), lambda: plan)
    run.begin_proof(prove_bound(_as_far_as_cut(problem, plan), run, plan.fields))
    run.prove()
    run.evaluations += 1
    run.finish("max_evaluations")
    return _reported(problem, run, run.solution())


def _new_run(
    problem: Problem, options: Options, stop: StopFlag | None, on_progress: ProgressCallback | None
) -> Run:
    from solver.bounds.left_out import least_left_out

    def report(solution: Solution) -> None:
        if on_progress is not None:
            on_progress(_reported(problem, run, solution))

    run = Run(options, stop, report if on_progress else None)
    run.is_bounded = lambda plan: left_out(problem, options, plan) == 0
    run.prove_own = lambda plan, own: _prove(_as_far_as_cut(problem, plan), plan.fields, own)
    run.prove_least_left_out = partial(least_left_out, problem, options)
    return run


def _reported(problem: Problem, run: Run, solution: Solution) -> Solution:
    """A solution as the caller gets it: on the clock, and with what it leaves out."""
    value = left_out(problem, run.options, solution.plan)
    least = run.prove_left_out() if value and solution.stopped_by else run.least_left_out
    least = value if meets_bound(value, least) else least
    return replace(
        on_the_clock(solution, problem, run.options.objective), left_out=value, least_left_out=least
    )


def _is_exact(problem: Problem) -> bool:
    """Whether the exact solver's plan, which shares no field, is the best of all plans."""
    from solver.exact import is_tiny

    return is_tiny(problem) and bool((problem.most_parts[problem.possible_fields] == 1).all())


def _solve_exactly(problem: Problem, run: Run) -> Solution:
    from solver.exact import best_plan

    options = run.options
    plan = shortest = best_plan(problem, options)
    if problem.previous is not None or np.isfinite(problem.due_s).any() or options.allows_part_cuts:
        shortest = _shortest_plan(_as_far_as_cut(problem, plan), options, plan.fields)
    objective_s = _working_objective_s(problem, options, plan)
    run.bound_s = min(_working_objective_s(problem, options, shortest), objective_s)
    run.is_bounded, run.prove_least_left_out = lambda _: True, lambda _: math.inf
    run.evaluations += 1
    run.improve(objective_s, lambda: plan)
    run.finish("optimal")
    solution = _reported(problem, run, run.solution())
    # Working time cannot tell closing time from the next morning, but this bound is known on the clock.
    bound_s = min(evaluate(problem, shortest).objective_s(options.objective), solution.objective_s)
    return replace(solution, lower_bound_s=settled_bound_s(bound_s, solution.objective_s))


def _search_from_exact_plan(problem: Problem, run: Run) -> None:
    """The search may share fields or cut more promptly. The result is never worse than the exact plan."""
    from solver.exact.solve import best_plan, settles_promptness
    from solver.mwoa import search_plans

    options = run.options
    exact = best_plan(problem, options)
    if _is_exact(problem):
        run.prove_least_left_out = lambda _: left_out(problem, options, exact)
    search_plans(problem if problem.previous else replace(problem, previous=exact, move_penalty_s=0.0), run)
    total_s = evaluate(problem, exact).total_time_s
    allowed_s = total_s if settles_promptness(problem) else allowed_total_s(options, total_s)
    allowed_s = (allowed_s + TIE_S) * problem.needs_promptness
    if rank(problem, options, exact, allowed_s).beats(rank(problem, options, run.best_plan(), allowed_s)):
        run.improve(_working_objective_s(problem, options, exact), lambda: exact)


def _prove(problem: Problem, fields: Ints, run: Run) -> Iterator[ProofStep]:
    """Bounds the plans that finish just these fields."""
    from solver.bounds import prove_bound
    from solver.exact import can_employ_all

    if not _is_exact(problem):
        yield from prove_bound(problem, run, fields)
        return
    options = run.options if can_employ_all(problem) else replace(run.options, use_all_harvesters=False)
    plan = _shortest_plan(problem, options, fields)
    if len(plan.fields) == len(fields):
        yield ProofStep(_working_objective_s(problem, options, plan), 0)


def _shortest_plan(problem: Problem, options: Options, fields: Ints) -> Plan:
    """The exact plan by the objective alone, as a bound must also hold for plans that are late."""
    from solver.exact import best_plan

    alone = replace(problem, previous=None, due_s=np.full(problem.field_count, np.inf))
    return best_plan(alone, replace(options, when_short="most_fields", promptness=0.0), fields)


def _as_far_as_cut(problem: Problem, plan: Plan) -> Problem:
    """The problem in which a field that the plan leaves part cut has only that part left."""
    shares = shares_cut(problem, plan)
    return replace(problem, share_left=np.where(shares > 0, shares, problem.share_left))


def _working_objective_s(problem: Problem, options: Options, plan: Plan) -> float:
    objective_s = evaluate(problem, plan).objective_s(options.objective)
    return float(problem.calendar.working_s(objective_s)) if options.objective == "makespan" else objective_s
