"""Where a plan cannot do what the request asks."""

from collections.abc import Iterator

from app.planning.harvest import Harvest
from app.schemas.mistakes import pointer_to, shown
from app.schemas.request import Harvester
from app.schemas.result import PlanWarning, Result, Route
from app.schemas.times import LAST_TIMESTAMP
from solver.calendar import INSTANT_S


def plan_warnings(harvest: Harvest, result: Result) -> Iterator[PlanWarning]:
    columns = {harvester.id: index for index, harvester in enumerate(harvest.harvesters)}
    for index, (harvester, route) in enumerate(zip(harvest.request.harvesters, result.routes, strict=True)):
        column = columns[harvester.id]
        if harvest.is_off_duty[column] and (detail := _off_duty(harvest, harvester, route)):
            pointer = pointer_to(("harvesters", index, "available_until"))
            yield PlanWarning(code="harvester_unavailable", detail=detail, pointer=pointer)
        if harvester.start_field and [stop.field for stop in route.stops[:1]] != [harvester.start_field]:
            pointer = pointer_to(("harvesters", index, "start_field"))
            yield PlanWarning(code="start_field_left", detail=_left(harvest, column), pointer=pointer)
    clock = harvest.clock
    if clock and result.makespan_s > min(harvest.calendar_ends_s, LAST_TIMESTAMP - clock.start_timestamp):
        detail = (
            f"The plan runs past {clock.text(harvest.calendar_ends_s)}, where the calendar ends. Later times "
            "ignore working hours, and no date is after the year 9999. Check the dates, sizes and speeds."
        )
        yield PlanWarning(code="beyond_calendar", detail=detail, pointer="#/calendar")


def _off_duty(harvest: Harvest, harvester: Harvester, route: Route) -> str | None:
    assert harvest.clock is not None
    assert harvester.available_until is not None
    until_s = harvest.clock.seconds(harvester.available_until, ends_day=True)
    name = f"Harvester {shown(harvester.id)}"
    if route.completion_s > max(until_s, 0) + INSTANT_S:
        return (
            f"{name} gets no field, and still reaches its end only at {route.completion_at}, after its "
            "available_until. Give it more time, or a nearer end."
        )
    if until_s < 0:
        return f"{name} gets no field, as its available_until is before the calendar's start_at."
    return None


def _left(harvest: Harvest, column: int) -> str:
    harvester, row = harvest.harvesters[column], harvest.places.start_point[column] - 1
    if harvest.abilities.header_fits[row, column]:
        cause = "has no time to finish it before its available_until"
    else:
        cause = "its header is too wide for that boundary"
    return (
        f"Harvester {shown(harvester.id)} stands in field {shown(harvester.start_field)}, but {cause}. "
        "It sets out from there, and the field was planned like any other."
    )
