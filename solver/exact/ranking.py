"""Which of two plans is better, by their timetables."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags
from solver.options import Options
from solver.plan import Plan
from solver.problem import Problem
from solver.timetable import evaluate

TIE_S = 1e-7


class Rank(NamedTuple):
    left_out: float
    idle: float
    late_s: float
    cost_s: float
    """The objective, and the penalty for moved fields."""
    total_s: float

    def beats(self, other: "Rank") -> bool:
        differences = (mine - theirs for mine, theirs in zip(self, other, strict=True))
        return next((difference < 0 for difference in differences if abs(difference) > TIE_S), False)


def rank(problem: Problem, options: Options, plan: Plan) -> Rank:
    timetable, owners = evaluate(problem, plan), previous_owners(problem)
    late_s, moves = np.zeros(problem.field_count), 0
    is_left_out = np.asarray(np.isfinite(problem.cut_s).any(axis=1))
    for harvester, route in enumerate(timetable.routes):
        for stop in route.stops:
            late_s[stop.field], is_left_out[stop.field] = max(late_s[stop.field], stop.late_s), False
            moves += bool(owners[stop.field].any() and not owners[stop.field, harvester])
    return Rank(
        left_out=float(problem.priority[is_left_out].sum()),
        idle=sum(not route for route in plan.routes) * options.use_all_harvesters,
        late_s=float((late_s * problem.priority).sum()),
        cost_s=timetable.objective_s(options.objective) + problem.move_penalty_s * moves,
        total_s=timetable.total_time_s,
    )


def previous_owners(problem: Problem) -> Flags:
    """Fields by harvesters: who has it in the previous plan."""
    owners = np.zeros(problem.cut_s.shape, dtype=np.bool_)
    for harvester, route in enumerate(problem.previous.routes if problem.previous else ()):
        owners[[stop.field for stop in route], harvester] = True
    return owners
