"""What is valid in a request, but probably not what was meant."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from app.planning import place_warnings
from app.planning.harvest import Harvest
from app.planning.land import rectangle_ha
from app.schemas.mistakes import pointer_to, shown
from app.schemas.result import PlanWarning

FAST_HARVEST_KMH = 50
SIZE_TOLERANCE = 0.1
MAX_WARNINGS_OF_A_KIND = 100


def request_warnings(harvest: Harvest) -> list[PlanWarning]:
    checks = (
        place_warnings.looks_like_degrees,
        place_warnings.depot_looks_swapped,
        place_warnings.far_from_depot,
        place_warnings.far_from_boundary,
        place_warnings.far_from_road,
        _repaired_boundaries,
        _sizes_differ,
        _fast_harvest_speed,
    )
    warnings = []
    for check in checks:
        found = check(harvest)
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


def _repaired_boundaries(harvest: Harvest) -> Iterator[PlanWarning]:
    land = harvest.land
    if land.survey is None:
        return
    repaired = set(np.flatnonzero(land.has_boundary)[land.survey.was_repaired].tolist())
    for index, row in enumerate(harvest.rows_as_listed):
        if row in repaired:
            yield PlanWarning(
                code="boundary_repaired",
                detail=f"The boundary of field {shown(harvest.fields[row].id)} crosses or overlaps itself. "
                f"It was repaired, and then holds {land.area_ha[row]:.4g} ha. Check its outline.",
                pointer=pointer_to(("fields", index, "boundary")),
            )


def _sizes_differ(harvest: Harvest) -> Iterator[PlanWarning]:
    areas_ha = harvest.land.area_ha[harvest.rows_as_listed].tolist()
    for index, (field, used_ha) in enumerate(zip(harvest.request.fields, areas_ha, strict=True)):
        for key, given_ha in (("length_m", rectangle_ha(field)), ("area_ha", field.area_ha)):
            if given_ha and abs(given_ha - used_ha) > (SIZE_TOLERANCE + 1e-9) * used_ha:
                given = f"area_ha {given_ha:g}" if key == "area_ha" else f"sides that make {given_ha:g} ha"
                used = "boundary" if field.boundary else "rectangle"
                yield PlanWarning(
                    code="sizes_differ",
                    detail=f"Field {shown(field.id)} has {given}, but its {used} holds {used_ha:g} ha. "
                    f"The {used} was used; correct whichever is wrong.",
                    pointer=pointer_to(("fields", index, key)),
                )


def _fast_harvest_speed(harvest: Harvest) -> Iterator[PlanWarning]:
    for index, harvester in enumerate(harvest.request.harvesters):
        if harvester.harvest_speed_kmh > FAST_HARVEST_KMH:
            yield PlanWarning(
                code="fast_harvest_speed",
                detail=f"Harvester {shown(harvester.id)} cuts at {harvester.harvest_speed_kmh:g} km/h, "
                "far faster than a combine can. Check the value and its unit.",
                pointer=pointer_to(("harvesters", index, "harvest_speed_kmh")),
            )
