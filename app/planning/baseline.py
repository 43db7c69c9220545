"""Compares a plan with the nearest-field plan, and estimates how long that comparison takes."""

from collections.abc import Callable
from itertools import count

from app.planning.to_problem import PreparedProblem
from app.planning.to_result import standing_shares
from app.schemas.geometry import GlobePoint
from app.schemas.request import LONGEST_DEFAULT_S, ScheduleRequest
from app.schemas.result import Baseline, Result
from solver import evaluate
from solver.solution import gap

# The time of the nearest-field plan, which looks at all standing fields for each choice.
_BASELINE_S_PER_FIELD = 40e-6
_BASELINE_S_PER_HARVESTER = 250e-6
_BASELINE_S_PER_PAIR = 16e-9
_GPS_FACTOR = 1.4
_DEADLINE_FACTOR = 1.8

# Around missing roads the dispatch may backtrack for hours, so its choices are capped.
_CHOICES_PER_ITEM = 4
_SPARE_CHOICES = 2_000

BASELINE_SHARE = 0.05
"""The share of the time limit that the comparison may take."""
NEGLIGIBLE_S = 0.25
"""A comparison this short always runs, as it fits into the tolerance of a time limit or a cancel."""


def baseline_time_s(request: ScheduleRequest) -> float | None:
    """Estimates the comparison's time from the request. None if the job cannot afford it."""
    fields = len(request.fields)
    time_s = fields * (_BASELINE_S_PER_FIELD + _BASELINE_S_PER_PAIR * fields)
    if isinstance(request.depot, GlobePoint):
        time_s *= _GPS_FACTOR
    if any(harvester.available_until for harvester in request.harvesters):
        time_s *= _DEADLINE_FACTOR
    time_s += _BASELINE_S_PER_HARVESTER * len(request.harvesters)
    limit_s = request.time_limit_s or max(request.expected_s, LONGEST_DEFAULT_S)
    return time_s if time_s <= max(BASELINE_SHARE * limit_s, NEGLIGIBLE_S) else None


def compare_with_nearest(
    prepared: PreparedProblem, result: Result, give_up: Callable[[], bool]
) -> Baseline | None:
    """None if the two plans cut different shares of any field, or once `give_up()` is true."""
    from solver.construction import nearest_field_plan

    problem, choices = prepared.problem, count()
    most_choices = _CHOICES_PER_ITEM * (problem.field_count + problem.harvester_count) + _SPARE_CHOICES

    def before_choice() -> None:
        if next(choices) >= most_choices or give_up():
            raise _GaveUpError

    try:
        plan = nearest_field_plan(problem, before_choice)
    except _GaveUpError:
        return None
    they_leave = {prepared.fields[row].id: share for row, share in standing_shares(prepared, plan).items()}
    if not any(plan.routes) or they_leave != {entry.field: entry.share for entry in result.unassigned}:
        return None

    objective_s = evaluate(problem, plan).objective_s(result.objective)
    ours_s, theirs_s, finish_at = result.objective_s, objective_s, None
    if result.objective == "makespan":
        ours_s, theirs_s = problem.calendar.working_s([ours_s, theirs_s]).tolist()
        finish_at = prepared.clock.text(objective_s) if prepared.clock else None
    if theirs_s == 0 < ours_s:
        return None
    return Baseline(objective_s=objective_s, finish_at=finish_at, saving=gap(ours_s, theirs_s))


class _GaveUpError(Exception):
    pass
