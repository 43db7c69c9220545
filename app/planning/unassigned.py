"""Why a field is on no route."""

from operator import attrgetter

from app.planning.sizes import area_ha, max_header_width_m
from app.schemas.mistakes import shown
from app.schemas.request import CropField, Harvester, ScheduleRequest
from app.schemas.result import Unassigned


def unassigned_fields(request: ScheduleRequest, planned_ids: set[str]) -> list[Unassigned]:
    """Every field has a time for some harvester, so only the header check can leave one out."""
    by_width = sorted(request.harvesters, key=attrgetter("header_width_m", "id"))
    return [_too_narrow(field, by_width) for field in request.fields if field.id not in planned_ids]


def _too_narrow(field: CropField, by_width: list[Harvester]) -> Unassigned:
    narrowest = next(harvester for harvester in by_width if _has_time(field, harvester))
    among = "" if narrowest is by_width[0] else " among those in its harvest_time_s"
    detail = (
        f"Field {shown(field.id)} takes a header of at most {max_header_width_m(field):.10g} m, and the "
        f"narrowest{among} is {narrowest.header_width_m:.10g} m (harvester {shown(narrowest.id)}). "
        "Add a narrower harvester, or raise the field's max_header_width_m."
    )
    return Unassigned(field=field.id, reason="too_narrow", detail=detail)


def _has_time(field: CropField, harvester: Harvester) -> bool:
    measured = field.harvest_time_s
    return not isinstance(measured, dict) or harvester.id in measured or area_ha(field) > 0
