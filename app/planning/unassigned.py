"""Why a field is on no route."""

import numpy as np

from app.planning.harvest import Harvest
from app.schemas.mistakes import shown
from app.schemas.result import Reason, Unassigned
from solver.arrays import Flags

_NAMED_HARVESTERS = 3


def unassigned_fields(harvest: Harvest, planned_ids: set[str]) -> list[Unassigned]:
    widths_m = np.array([harvester.header_width_m for harvester in harvest.harvesters])
    unassigned = []
    for row in harvest.rows_as_listed:
        if (field_id := harvest.fields[row].id) not in planned_ids:
            abilities = harvest.abilities
            fitting = abilities.has_time[row] & abilities.header_fits[row]
            if fitting.any():
                reason, detail = _why_not(harvest, row, fitting)
            else:
                narrowest = int(np.where(abilities.has_time[row], widths_m, np.inf).argmin())
                is_among_some = bool(widths_m[narrowest] > widths_m.min())
                reason, detail = "too_narrow", _too_narrow(harvest, row, narrowest, is_among_some)
            unassigned.append(Unassigned(field=field_id, reason=reason, detail=detail))
    return unassigned


def _why_not(harvest: Harvest, row: int, fitting: Flags) -> tuple[Reason, str]:
    """Each rule narrows the fleet down, and the one that leaves nobody is the reason."""
    field, abilities = harvest.fields[row], harvest.abilities
    name = f"Field {shown(field.id)}"
    suited = fitting & abilities.takes_crop[row]
    if not suited.any():
        among = "" if fitting.all() else f" that could work it ({_names(harvest, fitting)})"
        return "crop", (
            f"{name} grows {shown(field.crop)}, which is in the crops of no harvester{among}. "
            "Check the spelling, or add the crop to a harvester."
        )
    able = suited & abilities.is_allowed[row]
    if not able.any():
        return "not_allowed", (
            f"{name} allows none of the harvesters that suit its width and crop ({_names(harvest, suited)}). "
            "Add one to its allowed_harvesters."
        )
    is_free = np.isfinite(harvest.problem.cut_s[row]) & np.isinf(harvest.problem.available_until_s)
    if not harvest.can_reach[row] or is_free.any():
        return "unreachable", _unreachable(harvest, row)
    ripening = f" is ready at {field.ready_at}, and" if field.ready_at else ""
    return "no_time", (
        f"{name}{ripening} does not fit before the available_until of any harvester that could cut it "
        f"({_names(harvest, able)}). Give one more time, let more share it, or raise its priority."
    )


def _names(harvest: Harvest, chosen: Flags) -> str:
    columns = np.flatnonzero(chosen)
    names = ", ".join(shown(harvest.harvesters[column].id) for column in columns[:_NAMED_HARVESTERS])
    more = len(columns) - _NAMED_HARVESTERS
    return f"{names} and {more} more" if more > 0 else names


def _too_narrow(harvest: Harvest, row: int, column: int, is_among_some: bool) -> str:
    field, widest_m = harvest.fields[row], harvest.land.max_header_width_m[row]
    if widest_m == 0:
        return f"The boundary of field {shown(field.id)} encloses no area. Correct its positions."
    narrowest = harvest.harvesters[column]
    among = " among those in its harvest_time_s" if is_among_some else ""
    digits = 4 if field.boundary and field.max_header_width_m is None else 10
    return (
        f"Field {shown(field.id)} takes a header of at most {widest_m:.{digits}g} m, and the "
        f"narrowest{among} is {narrowest.header_width_m:.10g} m (harvester {shown(narrowest.id)}). "
        "Add a narrower harvester, or raise the field's max_header_width_m."
    )


def _unreachable(harvest: Harvest, row: int) -> str:
    if harvest.can_reach[row]:
        cause = "has roads only to or from places where the routes of this plan cannot take it in"
    else:
        cause = "has no road there and back for any harvester that could cut it"
    if harvest.request.travel.mode == "matrix":
        fix = "Give its distances from and to the depot in travel.distances_m."
    else:
        fix = "Put its location on a road that is joined to the depot's."
    return f"Field {shown(harvest.fields[row].id)} {cause}. {fix}"
