"""Warnings about places that are probably not where they were meant to be."""

from collections.abc import Iterator

import numpy as np

from app.planning.to_problem import PreparedProblem
from app.planning.travel import Places, straight_lines
from app.schemas.geometry import FAR_APART_M, Boundary
from app.schemas.result import PlanWarning
from app.schemas.travel import DEPOT_POINT
from app.schemas.validation.error_messages import pointer_to, shown
from solver.arrays import Flags, Floats
from solver.travel import MEAN_RADIUS_M

FAR_M = 200_000
FAR_FROM_ROAD_M = 500
FAR_FROM_BOUNDARY_M = 2_000
FARMED_LATITUDES = (-60, 72)


def looks_like_degrees(prepared: PreparedProblem) -> Iterator[PlanWarning]:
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


def depot_looks_swapped(prepared: PreparedProblem) -> Iterator[PlanWarning]:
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


def far_from_depot(prepared: PreparedProblem) -> Iterator[PlanWarning]:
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


def far_from_boundary(prepared: PreparedProblem) -> Iterator[PlanWarning]:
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


def far_from_road(prepared: PreparedProblem) -> Iterator[PlanWarning]:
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


def parts_far_apart(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    for index, field in enumerate(prepared.request.fields):
        if field.boundary and (apart_m := _parts_apart_m(field.boundary)):
            apart_km = round(apart_m / 1000, 1)
            yield PlanWarning(
                code="parts_far_apart",
                detail=f"Field {shown(field.id)} has parts that are {apart_km:,g} km apart, and the drive "
                "between them is in no time or distance. Make each part a field of its own.",
                pointer=pointer_to(("fields", index, "boundary")),
            )


def _parts_apart_m(boundary: Boundary) -> float | None:
    """How far apart the middles of a boundary's groups of parts are. None if it has only one group.

    Parts within `FAR_APART_M` of each other are in one group.
    """
    outlines = [polygon[0] for polygon in boundary.polygons]
    if len(outlines) == 1:
        return None
    degrees = np.array([position[:2] for outline in outlines for position in outline])
    offsets = (degrees - degrees[0] + 180) % 360 - 180
    points_m = np.radians(offsets) * MEAN_RADIUS_M * [np.cos(np.radians(degrees[0, 1])), 1]
    if np.hypot(*np.ptp(points_m, axis=0)) <= FAR_APART_M:
        return None

    import shapely

    part_of_point = np.repeat(np.arange(len(outlines)), [len(outline) for outline in outlines])
    hulls = shapely.convex_hull(shapely.multipoints(points_m, indices=part_of_point))
    groups = shapely.get_parts(shapely.union_all(shapely.buffer(hulls, FAR_APART_M / 2, quad_segs=4)))
    middles = shapely.centroid(groups)
    return float(shapely.distance(middles[shapely.area(groups).argmax()], middles).max()) or None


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
