"""What a search reports, while it runs and when it ends."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solver.evaluation import evaluate
from solver.options import Objective
from solver.plan import Plan
from solver.problem import Problem

StopReason = Literal["time_limit", "max_evaluations", "cancelled", "optimal", "target_gap"]

ROUNDING = 1e-10
"""A bound within this share of the objective meets it."""


def settled_bound_s(bound_s: float, objective_s: float) -> float:
    """The bound, or the objective itself if the two differ by rounding alone."""
    return objective_s if math.isclose(bound_s, objective_s, rel_tol=ROUNDING) else bound_s


def meets_bound(left_out: float, least_left_out: float) -> bool:
    """Whether a plan leaves out no more than it must. The bound is lowered a little against rounding."""
    return least_left_out >= left_out * (1 - 1e-6)


def gap(bound_s: float, objective_s: float) -> float:
    """The share of the objective that a better plan could save at most."""
    return 1 - settled_bound_s(bound_s, objective_s) / objective_s if objective_s else 0.0


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A plan with its objective and its lower bound. Makespans are on the clock, nights included."""

    plan: Plan
    objective_s: float
    lower_bound_s: float
    """No plan for the same fields has a smaller objective."""
    gap: float
    """1 - bound / objective, with both in working time."""
    fraction: float
    """The share of the budget that is used."""
    evaluations: int
    runtime_s: float
    stopped_by: StopReason | None
    """None while the search runs."""
    history: tuple[tuple[float, float], ...]
    """(runtime_s, objective_s) of the improvements, thinned out to a few hundred."""
    left_out: float = 0.0
    """What the plan leaves standing of the fields that could be cut, as `Options.when_short` counts it."""
    least_left_out: float = 0.0
    """No plan leaves less."""


def on_the_clock(solution: Solution, problem: Problem, objective: Objective) -> Solution:
    """Converts a solution in working time. A final one takes its objective from the timetable."""
    times_s = np.array([solution.lower_bound_s, *(value_s for _, value_s in solution.history)])
    if objective == "makespan":
        times_s = np.where(times_s > 0, problem.calendar.ending_s(times_s), 0.0)
    if solution.stopped_by is not None:
        times_s[-1] = evaluate(problem, solution.plan).objective_s(objective)
    bound_s, *values_s = times_s.tolist()
    return replace(
        solution,
        objective_s=values_s[-1],
        lower_bound_s=settled_bound_s(bound_s, values_s[-1]),
        history=tuple(zip((runtime_s for runtime_s, _ in solution.history), values_s, strict=True)),
    )
