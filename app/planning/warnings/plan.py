"""Warnings about what a plan could not do as its request asks."""

from collections.abc import Iterator

import numpy as np

from app.planning.to_problem import PreparedProblem
from app.planning.warnings.values import hours_text
from app.schemas.calendar import LAST_TIMESTAMP
from app.schemas.request import Harvester
from app.schemas.result import PlanWarning, Result, Route
from app.schemas.validation.algorithm_checks import PUBLISHED_ALGORITHMS
from app.schemas.validation.error_messages import pointer_to, shown
from solver.calendar import INSTANT_S

# Sharing a field is suggested if it would save this share of the working time, held within these limits.
WORTHWHILE_SHARE = 0.15
WORTHWHILE_LIMITS_S = (600, 7_200)


def time_limit_warning(time_limit_s: float, first_plan_s: float) -> PlanWarning:
    return PlanWarning(
        code="time_limit_too_short",
        detail=f"Preparing and making a first plan took {first_plan_s:.3g} s, so the limit of "
        f"{time_limit_s:g} s left no time to improve it. Raise time_limit_s for a better plan.",
        pointer="#/options/time_limit_s",
    )


def plan_warnings(prepared: PreparedProblem, result: Result) -> Iterator[PlanWarning]:
    """What the plan could not do as the request asks."""
    for index, (harvester, route) in enumerate(zip(prepared.request.harvesters, result.routes, strict=True)):
        column = prepared.columns[harvester.id]
        if prepared.is_unavailable[column] and (detail := _unavailable_detail(prepared, harvester, route)):
            pointer = pointer_to(("harvesters", index, "available_until"))
            yield PlanWarning(code="harvester_unavailable", detail=detail, pointer=pointer)
        if harvester.start_field and not (route.stops and harvester.is_start_stop(0, route.stops[0].field)):
            pointer = pointer_to(("harvesters", index, "start_field"))
            yield PlanWarning(
                code="start_field_left", detail=_start_field_left_detail(prepared, column), pointer=pointer
            )
    yield from _field_sets_finish(prepared, result)
    clock = prepared.clock
    if clock and result.makespan_s > min(prepared.calendar_ends_s, LAST_TIMESTAMP - clock.start_timestamp):
        detail = (
            f"The plan runs past {clock.text(prepared.calendar_ends_s)}, where the calendar ends. Later "
            "times ignore working hours, and no date is after the year 9999. "
            "Check the dates, sizes and speeds."
        )
        yield PlanWarning(code="beyond_calendar", detail=detail, pointer="#/calendar")


def _unavailable_detail(prepared: PreparedProblem, harvester: Harvester, route: Route) -> str | None:
    assert prepared.clock is not None
    assert harvester.available_until is not None
    until_s = prepared.clock.seconds(harvester.available_until, ends_day=True)
    name = f"Harvester {shown(harvester.id)}"
    if route.completion_s > max(until_s, 0) + INSTANT_S:
        return (
            f"{name} gets no field, and still reaches its end only at {route.completion_at}, after its "
            "available_until. Give it more time, or a nearer end."
        )
    if until_s < 0:
        return f"{name} gets no field, as its available_until is before the calendar's start_at."
    return None


def _start_field_left_detail(prepared: PreparedProblem, column: int) -> str:
    harvester = prepared.harvesters[column]
    row = prepared.rows[str(harvester.start_field)]
    if prepared.eligibility.header_fits[row, column]:
        cause = "has no time to finish it before its available_until"
    else:
        cause = "its header is too wide for that boundary"
    return (
        f"Harvester {shown(harvester.id)} stands in field {shown(harvester.start_field)}, but {cause}. "
        "It sets out from there, and the field was planned like any other."
    )


def _field_sets_finish(prepared: PreparedProblem, result: Result) -> Iterator[PlanWarning]:
    """The field that is most of the last harvester's work, if idle harvesters could shorten it by much."""
    problem, working_s = prepared.problem, prepared.problem.calendar.working_s
    last = max(result.routes, key=lambda route: route.completion_s)
    is_published = prepared.request.options.algorithm in PUBLISHED_ALGORITHMS
    if result.objective != "makespan" or is_published or not last.stops:
        return
    spans_s = np.diff(working_s(np.array([(stop.start_s, stop.end_s) for stop in last.stops]).ravel()))[::2]
    # A field that is ripe late can set the finish whatever was cut before it.
    for at in dict.fromkeys((int(spans_s.argmax()), len(spans_s) - 1)):
        field_id, field_s = last.stops[at].field, float(spans_s[at])
        index = next(index for index, field in enumerate(prepared.request.fields) if field.id == field_id)
        row = prepared.rows_in_request_order[index]
        first_s = problem.available_from_s.min()
        began_s, ripe_s, finish_s = working_s(
            np.array([first_s, max(first_s, problem.ready_s[row]), result.makespan_s])
        )
        if 2 * field_s < finish_s - ripe_s:
            continue
        helpers, saving_s = _saving_by_sharing(prepared, result, row, field_s)
        if saving_s >= np.clip(WORTHWHILE_SHARE * (finish_s - began_s), *WORTHWHILE_LIMITS_S):
            idle = "1 harvester that could help stands"
            idle = idle if helpers == 1 else f"{helpers} harvesters that could help stand"
            yield PlanWarning(
                code="field_sets_finish",
                detail=f"Field {shown(field_id)} sets the finish: it takes {hours_text(field_s)}, while "
                f"{idle} idle. To finish sooner, raise its max_harvesters to "
                f"{problem.max_harvesters[row] + helpers}.",
                pointer=pointer_to(("fields", index, "max_harvesters")),
            )
            return


def _saving_by_sharing(
    prepared: PreparedProblem, result: Result, row: int, field_s: float
) -> tuple[int, float]:
    """How many more harvesters could share a field that takes `field_s`, and about what that would save."""
    problem, working_s = prepared.problem, prepared.problem.calendar.working_s
    by_id = {route.harvester: route for route in result.routes}
    routes = [by_id[harvester.id] for harvester in prepared.harvesters]
    field_id = prepared.fields[row].id
    is_there = np.array([any(stop.field == field_id for stop in route.stops) for route in routes])
    cutters = int(is_there.sum())
    if cutters < problem.max_harvesters[row]:
        return 0, 0.0
    free_from_s = np.maximum([route.completion_s for route in routes], problem.available_from_s)
    idle_s = working_s(np.minimum(problem.available_until_s, result.makespan_s))
    idle_s = idle_s - working_s(np.maximum(free_from_s, problem.ready_s[row])) - problem.setup_s
    distance_m = problem.travel.distances_m(
        problem.start_point, np.full(len(routes), problem.field_point[row])
    )
    idle_s -= 2 * distance_m / problem.speed_m_s
    spare_parts = int(problem.share_left[row] / problem.least_share[row]) - cutters
    could_help = np.isfinite(problem.cut_s[row]) & ~is_there & (idle_s > 0)
    idle_s = np.sort(idle_s[could_help])[::-1][: max(spare_parts, 0)]
    # If all cut equally fast and end together, each helper's idle time is spread over all of them.
    savings_s = np.cumsum(np.minimum(idle_s, field_s)) / (cutters + np.arange(1, len(idle_s) + 1))
    return (int(savings_s.argmax()) + 1, float(savings_s.max())) if len(idle_s) else (0, 0.0)
