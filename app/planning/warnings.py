"""The warnings of a result: likely errors in a valid request, and what the plan could not do as asked."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from app.planning.field_geometry import rectangle_ha
from app.planning.to_problem import PreparedProblem
from app.planning.travel import Places, straight_lines
from app.schemas.calendar import LAST_TIMESTAMP
from app.schemas.request import Harvester
from app.schemas.result import PlanWarning, Result, Route
from app.schemas.travel import DEPOT_POINT
from app.schemas.validation.error_messages import pointer_to, shown
from solver.arrays import Flags, Floats
from solver.calendar import INSTANT_S

FAR_M = 200_000
FAR_FROM_ROAD_M = 500
FAR_FROM_BOUNDARY_M = 2_000
FARMED_LATITUDES = (-60, 72)
FAST_HARVEST_KMH = 50
SIZE_TOLERANCE = 0.1
MAX_WARNINGS_OF_A_KIND = 100


def request_warnings(prepared: PreparedProblem) -> list[PlanWarning]:
    """What is valid in the request, but probably not what was meant."""
    checks = (
        _looks_like_degrees,
        _depot_looks_swapped,
        _far_from_depot,
        _far_from_boundary,
        _far_from_road,
        _repaired_boundaries,
        _sizes_differ,
        _fast_harvest_speed,
    )
    warnings = []
    for check in checks:
        found = check(prepared)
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


def _repaired_boundaries(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    geometry = prepared.geometry
    if geometry.boundaries is None:
        return
    repaired = set(np.flatnonzero(geometry.has_boundary)[geometry.boundaries.was_repaired].tolist())
    for index, row in enumerate(prepared.rows_in_request_order):
        if row in repaired:
            yield PlanWarning(
                code="boundary_repaired",
                detail=f"The boundary of field {shown(prepared.fields[row].id)} crosses or overlaps itself. "
                f"It was repaired, and then holds {geometry.area_ha[row]:.4g} ha. Check its outline.",
                pointer=pointer_to(("fields", index, "boundary")),
            )


def _sizes_differ(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    areas_ha = prepared.geometry.area_ha[prepared.rows_in_request_order].tolist()
    for index, (field, used_ha) in enumerate(zip(prepared.request.fields, areas_ha, strict=True)):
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


def _fast_harvest_speed(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    for index, harvester in enumerate(prepared.request.harvesters):
        if harvester.harvest_speed_kmh > FAST_HARVEST_KMH:
            yield PlanWarning(
                code="fast_harvest_speed",
                detail=f"Harvester {shown(harvester.id)} cuts at {harvester.harvest_speed_kmh:g} km/h, "
                "far faster than a combine can. Check the value and its unit.",
                pointer=pointer_to(("harvesters", index, "harvest_speed_kmh")),
            )


def _looks_like_degrees(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    places = prepared.places
    if places.is_gps or prepared.request.travel.mode != "straight":
        return
    could_be_degrees = 2 < np.abs(places.coordinates[DEPOT_POINT]).max() <= 180
    if could_be_degrees and 0 < _from_depot_m(places).max() < 2 and prepared.geometry.area_ha.any():
        yield PlanWarning(
            code="looks_like_degrees",
            detail="Every field is within 2 m of the depot. If x and y are degrees, call them lon and lat.",
            pointer="#/depot",
        )


def _depot_looks_swapped(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    places = prepared.places
    first, second = places.coordinates[DEPOT_POINT]
    south, north = FARMED_LATITUDES
    if _is_depot_swapped(places):
        detail = (
            f"The depot's {_coordinate_keys(places)} look swapped: it is far from the fields, and "
            f"({second:.10g}, {first:.10g}) is near them. "
            "Exchange them, unless it is the fields' that are swapped."
        )
    elif places.is_gps and south <= second <= north and not south <= first <= north:
        detail = f"No crop grows at the depot's latitude of {first:g}. Check whether lat and lon are swapped."
    else:
        return
    yield PlanWarning(code="looks_swapped", detail=detail, pointer="#/depot")


def _far_from_depot(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    places = prepared.places
    distances_m = _from_depot_m(places)
    is_swapped = _is_near(places, places.coordinates[DEPOT_POINT], places.coordinates[:, ::-1])
    is_depot_swapped = _is_depot_swapped(places)
    for point in places.in_request_order(np.flatnonzero(distances_m > FAR_M)):
        name, path = places.label(point)
        if is_swapped[point] and path[-1] == "boundary":
            fix = "Its coordinates look swapped: a boundary has the longitude first."
        elif is_swapped[point]:
            fix = f"Its {_coordinate_keys(places)} look swapped."
        else:
            own = "boundary" if path[-1] == "boundary" else "location"
            fix = f"Check its {own} and the depot's location."
        if is_swapped[point] and is_depot_swapped:
            fix += " Or else the depot's are."
        detail = f"{name} is {distances_m[point] / 1000:,.0f} km from the depot. {fix}"
        yield PlanWarning(code="far_from_depot", detail=detail, pointer=pointer_to(path))


def _far_from_boundary(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    places, boundaries = prepared.places, prepared.geometry.boundaries
    if boundaries is None:
        return
    rows = np.flatnonzero(prepared.geometry.has_boundary)
    points, middles = places.field_point[rows], np.c_[boundaries.lat, boundaries.lon]
    is_suspect = _between_m(places, places.coordinates[points], middles) > FAR_FROM_BOUNDARY_M
    row_of = dict(zip(points.tolist(), rows.tolist(), strict=True))
    for point in places.in_request_order(points[is_suspect]):
        boundary, gate = prepared.fields[row_of[point]].boundary, places.coordinates[point]
        assert boundary is not None
        corners = np.array([position[1::-1] for polygon in boundary.polygons for position in polygon[0]])
        distance_m = _between_m(places, gate, corners).min()
        if distance_m > FAR_FROM_BOUNDARY_M:
            name, path = places.label(point)
            is_swapped = _between_m(places, gate, corners[:, ::-1]).min() <= FAR_FROM_BOUNDARY_M
            swapped = "One of them looks swapped: a boundary has the longitude first."
            fix = swapped if is_swapped else "Check both."
            detail = f"{name} has its location {distance_m / 1000:,.0f} km from its boundary. {fix}"
            yield PlanWarning(code="far_from_boundary", detail=detail, pointer=pointer_to(path))


def _far_from_road(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    if prepared.snapped_m is None:
        return
    for point in prepared.places.in_request_order(np.flatnonzero(prepared.snapped_m > FAR_FROM_ROAD_M)):
        name, path = prepared.places.label(point)
        yield PlanWarning(
            code="far_from_road",
            detail=f"{name} was snapped to a road {prepared.snapped_m[point]:,.0f} m away, and that stretch "
            "is in no time or distance. Give it a location by a road, or check the OSRM map.",
            pointer=pointer_to(path),
        )


def _is_depot_swapped(places: Places) -> bool:
    """Whether swapping the depot's coordinates would bring most of the fields from far to near."""
    would_be_near = _is_near(places, places.coordinates[DEPOT_POINT, ::-1], places.coordinates)
    would_come_near = (would_be_near & (_from_depot_m(places) > FAR_M))[places.field_point]
    return bool(2 * would_come_near.sum() > len(would_come_near))


def _is_near(places: Places, one: Floats, other: Floats) -> Flags:
    """Whether each pair is within `FAR_M`. False where a latitude is out of range."""
    is_near = _between_m(places, one, other) <= FAR_M
    if places.is_gps:
        is_near &= (np.abs(one[..., 0]) <= 90) & (np.abs(other[..., 0]) <= 90)
    return is_near


def _from_depot_m(places: Places) -> Floats:
    return _between_m(places, places.coordinates[DEPOT_POINT], places.coordinates)


def _between_m(places: Places, one: Floats, other: Floats) -> Floats:
    """Straight distances, pair by pair. The two broadcast against each other."""
    coordinates = np.vstack(np.broadcast_arrays(one, other))
    origins, destinations = np.arange(len(coordinates)).reshape(2, -1)
    return straight_lines(coordinates, places.is_gps).distances_m(origins, destinations)


def _coordinate_keys(places: Places) -> str:
    return "lat and lon" if places.is_gps else "x and y"


def plan_warnings(prepared: PreparedProblem, result: Result) -> Iterator[PlanWarning]:
    """What the plan could not do as the request asks."""
    columns = {harvester.id: index for index, harvester in enumerate(prepared.harvesters)}
    for index, (harvester, route) in enumerate(zip(prepared.request.harvesters, result.routes, strict=True)):
        column = columns[harvester.id]
        if prepared.is_unavailable[column] and (detail := _unavailable_detail(prepared, harvester, route)):
            pointer = pointer_to(("harvesters", index, "available_until"))
            yield PlanWarning(code="harvester_unavailable", detail=detail, pointer=pointer)
        if harvester.start_field and not (route.stops and harvester.is_start_stop(0, route.stops[0].field)):
            pointer = pointer_to(("harvesters", index, "start_field"))
            yield PlanWarning(
                code="start_field_left", detail=_start_field_left_detail(prepared, column), pointer=pointer
            )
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
    row = [field.id for field in prepared.fields].index(str(harvester.start_field))
    if prepared.eligibility.header_fits[row, column]:
        cause = "has no time to finish it before its available_until"
    else:
        cause = "its header is too wide for that boundary"
    return (
        f"Harvester {shown(harvester.id)} stands in field {shown(harvester.start_field)}, but {cause}. "
        "It sets out from there, and the field was planned like any other."
    )
