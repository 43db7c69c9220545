"""A plan that is kept as it is, with a lower bound for its fields."""

import numpy as np

from solver import Options, Plan, Problem, Solution, evaluate
from solver.run import Run, StopFlag
from solver.solution import on_the_clock


def kept_solution(problem: Problem, plan: Plan, options: Options, stop: StopFlag) -> Solution:
    """The proof gets the part of the budget that it would have had beside a search."""
    from solver.bounds import prove_bound

    objective_s = evaluate(problem, plan).objective_s(options.objective)
    if options.objective == "makespan":
        objective_s = float(problem.calendar.working_s(objective_s))
    fields = np.unique(np.array([stop.field for route in plan.routes for stop in route], dtype=np.int64))
    run = Run(options, stop, None)
    run.improve(objective_s, lambda: plan)
    run.begin_proof(prove_bound(problem, run, fields))
    run.prove()
    run.evaluations += 1
    run.finish("max_evaluations")
    return on_the_clock(run.solution(), problem, options.objective)
