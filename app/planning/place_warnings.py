"""Positions that are valid, but probably not where the fields are."""

from collections.abc import Iterator

import numpy as np

from app.planning.harvest import Harvest
from app.planning.places import DEPOT_POINT, Places, straight_lines
from app.schemas.mistakes import pointer_to
from app.schemas.result import PlanWarning
from solver.arrays import Flags, Floats

FAR_M = 200_000
FAR_FROM_ROAD_M = 500
FAR_FROM_BOUNDARY_M = 2_000
FARMED_LATITUDES = (-60, 72)


def looks_like_degrees(harvest: Harvest) -> Iterator[PlanWarning]:
    places = harvest.places
    if places.is_on_globe or harvest.request.travel.mode != "straight":
        return
    could_be_degrees = 2 < np.abs(places.coordinates[DEPOT_POINT]).max() <= 180
    if could_be_degrees and 0 < _from_depot_m(places).max() < 2 and harvest.land.area_ha.any():
        yield PlanWarning(
            code="looks_like_degrees",
            detail="Every field is within 2 m of the depot. If x and y are degrees, call them lon and lat.",
            pointer="#/depot",
        )


def depot_looks_swapped(harvest: Harvest) -> Iterator[PlanWarning]:
    places = harvest.places
    first, second = places.coordinates[DEPOT_POINT]
    south, north = FARMED_LATITUDES
    if _is_depot_swapped(places):
        detail = (
            f"The depot's {_keys(places)} look swapped: it is far from the fields, and ({second:.10g}, "
            f"{first:.10g}) is near them. Exchange them, unless it is the fields' that are swapped."
        )
    elif places.is_on_globe and south <= second <= north and not south <= first <= north:
        detail = f"No crop grows at the depot's latitude of {first:g}. Check whether lat and lon are swapped."
    else:
        return
    yield PlanWarning(code="looks_swapped", detail=detail, pointer="#/depot")


def far_from_depot(harvest: Harvest) -> Iterator[PlanWarning]:
    places = harvest.places
    distances_m = _from_depot_m(places)
    is_swapped = _is_near(places, places.coordinates[DEPOT_POINT], places.coordinates[:, ::-1])
    is_depot_swapped = _is_depot_swapped(places)
    for point in places.as_listed(np.flatnonzero(distances_m > FAR_M)):
        name, path = places.label(point)
        if is_swapped[point] and path[-1] == "boundary":
            fix = "Its coordinates look swapped: a boundary has the longitude first."
        elif is_swapped[point]:
            fix = f"Its {_keys(places)} look swapped."
        else:
            own = "boundary" if path[-1] == "boundary" else "location"
            fix = f"Check its {own} and the depot's location."
        if is_swapped[point] and is_depot_swapped:
            fix += " Or else the depot's are."
        detail = f"{name} is {distances_m[point] / 1000:,.0f} km from the depot. {fix}"
        yield PlanWarning(code="far_from_depot", detail=detail, pointer=pointer_to(path))


def far_from_boundary(harvest: Harvest) -> Iterator[PlanWarning]:
    places, survey = harvest.places, harvest.land.survey
    if survey is None:
        return
    inner = np.full_like(places.coordinates, np.nan)
    points = harvest.problem.field_point[harvest.land.has_boundary]
    inner[points] = np.c_[survey.lat, survey.lon]
    is_suspect = _between_m(places, places.coordinates[points], inner[points]) > FAR_FROM_BOUNDARY_M
    boundaries = dict(
        zip(harvest.problem.field_point.tolist(), (f.boundary for f in harvest.fields), strict=True)
    )
    for point in places.as_listed(points[is_suspect]):
        boundary, gate = boundaries[point], places.coordinates[point]
        assert boundary is not None
        corners = np.array([position[1::-1] for polygon in boundary.polygons for position in polygon[0]])
        distance_m = _between_m(places, gate, corners).min()
        if distance_m > FAR_FROM_BOUNDARY_M:
            name, path = places.label(point)
            is_swapped = _between_m(places, gate, corners[:, ::-1]).min() <= FAR_FROM_BOUNDARY_M
            fix = (
                "One of them looks swapped: a boundary has the longitude first."
                if is_swapped
                else "Check both."
            )
            detail = f"{name} has its location {distance_m / 1000:,.0f} km from its boundary. {fix}"
            yield PlanWarning(code="far_from_boundary", detail=detail, pointer=pointer_to(path))


def far_from_road(harvest: Harvest) -> Iterator[PlanWarning]:
    if harvest.snapped_m is None:
        return
    for point in harvest.places.as_listed(np.flatnonzero(harvest.snapped_m > FAR_FROM_ROAD_M)):
        name, path = harvest.places.label(point)
        yield PlanWarning(
            code="far_from_road",
            detail=f"{name} was snapped to a road {harvest.snapped_m[point]:,.0f} m away, and that stretch "
            "is in no time or distance. Give it a location by a road, or check the OSRM map.",
            pointer=pointer_to(path),
        )


def _is_depot_swapped(places: Places) -> bool:
    """Swapping its coordinates would bring most of the fields from far to near."""
    would_be_near = _is_near(places, places.coordinates[DEPOT_POINT, ::-1], places.coordinates)
    field_count = len(places.request.fields)
    would_come_near = (would_be_near & (_from_depot_m(places) > FAR_M))[1 : 1 + field_count]
    return bool(2 * would_come_near.sum() > field_count)


def _is_near(places: Places, one: Floats, other: Floats) -> Flags:
    """Never for a pair that has no valid latitude."""
    is_near = _between_m(places, one, other) <= FAR_M
    if places.is_on_globe:
        is_near &= (np.abs(one[..., 0]) <= 90) & (np.abs(other[..., 0]) <= 90)
    return is_near


def _from_depot_m(places: Places) -> Floats:
    return _between_m(places, places.coordinates[DEPOT_POINT], places.coordinates)


def _between_m(places: Places, one: Floats, other: Floats) -> Floats:
    """Straight distances, pair by pair. The two broadcast against each other."""
    coordinates = np.vstack(np.broadcast_arrays(one, other))
    origins, destinations = np.arange(len(coordinates)).reshape(2, -1)
    return straight_lines(coordinates, places.is_on_globe).distances_m(origins, destinations)


def _keys(places: Places) -> str:
    return "lat and lon" if places.is_on_globe else "x and y"
