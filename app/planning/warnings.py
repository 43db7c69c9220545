"""What is valid in a request, but probably not what was meant."""

import math
from collections.abc import Iterator
from itertools import islice

from app.planning.sizes import area_ha, rectangle_ha
from app.schemas.mistakes import pointer_to, shown
from app.schemas.request import Location, ScheduleRequest
from app.schemas.result import PlanWarning

FAR_M = 200_000
FAST_HARVEST_KMH = 50
SIZE_TOLERANCE = 0.1
MAX_WARNINGS_OF_A_KIND = 100


def request_warnings(request: ScheduleRequest) -> list[PlanWarning]:
    warnings = []
    for check in (_looks_like_degrees, _far_from_depot, _sizes_differ, _fast_harvest_speed):
        found = check(request)
        warnings += list(islice(found, MAX_WARNINGS_OF_A_KIND))
        if more := sum(1 for _ in found):
            detail = f"{more:,} more warnings of this kind are not listed."
            warnings.append(PlanWarning(code=warnings[-1].code, detail=detail))
    return warnings


def time_limit_warning(time_limit_s: float, first_plan_s: float) -> PlanWarning:
    return PlanWarning(
        code="time_limit_too_short",
        detail=f"Preparing and making a first plan took {first_plan_s:.3g} s, so the limit of "
        f"{time_limit_s:g} s left no time to improve it. Raise time_limit_s for a better plan.",
        pointer="#/options/time_limit_s",
    )


def _looks_like_degrees(request: ScheduleRequest) -> Iterator[PlanWarning]:
    depot = request.depot
    farthest_m = max(_distance_m(depot, field.location) for field in request.fields)
    could_be_degrees = 2 < max(abs(depot.x), abs(depot.y)) <= 180
    if could_be_degrees and 0 < farthest_m < 2 and any(area_ha(field) for field in request.fields):
        yield PlanWarning(
            code="looks_like_degrees",
            detail="Every field is within 2 m of the depot. If x and y are degrees, convert them to metres.",
            pointer="#/depot",
        )


def _far_from_depot(request: ScheduleRequest) -> Iterator[PlanWarning]:
    for index, field in enumerate(request.fields):
        distance_m = _distance_m(request.depot, field.location)
        if distance_m > FAR_M:
            swapped = (
                math.hypot(field.location.y - request.depot.x, field.location.x - request.depot.y) <= FAR_M
            )
            fix = "Its x and y look swapped." if swapped else "Check its location and the depot's."
            yield PlanWarning(
                code="far_from_depot",
                detail=f"Field {shown(field.id)} is {distance_m / 1000:,.0f} km from the depot. {fix}",
                pointer=pointer_to(("fields", index, "location")),
            )


def _sizes_differ(request: ScheduleRequest) -> Iterator[PlanWarning]:
    for index, field in enumerate(request.fields):
        used_ha = rectangle_ha(field)
        if used_ha and field.area_ha and abs(field.area_ha - used_ha) > (SIZE_TOLERANCE + 1e-9) * used_ha:
            yield PlanWarning(
                code="sizes_differ",
                detail=f"Field {shown(field.id)} has area_ha {field.area_ha:g}, but its sides make "
                f"{used_ha:g} ha. The sides were used; correct whichever is wrong.",
                pointer=pointer_to(("fields", index, "area_ha")),
            )


def _fast_harvest_speed(request: ScheduleRequest) -> Iterator[PlanWarning]:
    for index, harvester in enumerate(request.harvesters):
        if harvester.harvest_speed_kmh > FAST_HARVEST_KMH:
            yield PlanWarning(
                code="fast_harvest_speed",
                detail=f"Harvester {shown(harvester.id)} cuts at {harvester.harvest_speed_kmh:g} km/h, "
                "far faster than a combine can. Check the value and its unit.",
                pointer=pointer_to(("harvesters", index, "harvest_speed_kmh")),
            )


def _distance_m(one: Location, other: Location) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)
