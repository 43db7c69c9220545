"""Why a field is on no route."""

from operator import attrgetter

import numpy as np

from app.planning.harvest import Harvest
from app.schemas.mistakes import shown
from app.schemas.request import CropField, Harvester
from app.schemas.result import Unassigned


def unassigned_fields(harvest: Harvest, planned_ids: set[str]) -> list[Unassigned]:
    """Every field has a time for some harvester, so only headers and roads can leave one out."""
    by_width = sorted(harvest.harvesters, key=attrgetter("header_width_m", "id"))
    return [
        _unreachable(harvest, row) if harvest.has_fitting_header[row] else _too_narrow(harvest, row, by_width)
        for row in harvest.rows_as_listed
        if harvest.fields[row].id not in planned_ids
    ]


def _too_narrow(harvest: Harvest, row: int, by_width: list[Harvester]) -> Unassigned:
    field, widest_m = harvest.fields[row], harvest.land.max_header_width_m[row]
    narrowest = next(harvester for harvester in by_width if _has_time(field, harvester))
    among = "" if narrowest is by_width[0] else " among those in its harvest_time_s"
    digits = 4 if field.boundary and field.max_header_width_m is None else 10
    detail = (
        f"Field {shown(field.id)} takes a header of at most {widest_m:.{digits}g} m, and the "
        f"narrowest{among} is {narrowest.header_width_m:.10g} m (harvester {shown(narrowest.id)}). "
        "Add a narrower harvester, or raise the field's max_header_width_m."
    )
    if widest_m == 0:
        detail = f"The boundary of field {shown(field.id)} encloses no area. Correct its positions."
    return Unassigned(field=field.id, reason="too_narrow", detail=detail)


def _unreachable(harvest: Harvest, row: int) -> Unassigned:
    field = harvest.fields[row]
    if np.isfinite(harvest.problem.cut_s[row]).any():
        cause = "has roads only to or from places where the routes of this plan cannot take it in"
    else:
        cause = "has no road there and back for any harvester that could cut it"
    if harvest.request.travel.mode == "matrix":
        fix = "Give its distances from and to the depot in travel.distances_m."
    else:
        fix = "Put its location on a road that is joined to the depot's."
    return Unassigned(field=field.id, reason="unreachable", detail=f"Field {shown(field.id)} {cause}. {fix}")


def _has_time(field: CropField, harvester: Harvester) -> bool:
    measured = field.harvest_time_s
    has_size = field.boundary or field.length_m or field.area_ha
    return not isinstance(measured, dict) or harvester.id in measured or bool(has_size)
