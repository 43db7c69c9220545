"""The points of a problem, the travel between them, and the fields that missing roads cut off."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.planning.roads import FetchRoads, RoadTable
from app.schemas.errors import PlanningError
from app.schemas.geometry import GlobePoint
from app.schemas.request import CropField, Harvester, ScheduleRequest
from app.schemas.travel import DEPOT_POINT, PointNumbering
from app.schemas.validation.error_messages import shown
from app.schemas.values import Path
from solver import MatrixTravel, Problem, StraightTravel
from solver.arrays import Flags, Floats, Ints
from solver.problem import NONE
from solver.travel import Travel


class Label(NamedTuple):
    """How a message names a point, and where the request gives it."""

    name: str
    path: Path


@dataclass(frozen=True, kw_only=True, eq=False)
class Places:
    """The problem's points. They are numbered like the request's, but with the lists sorted by id."""

    request: ScheduleRequest
    request_points: PointNumbering
    request_point: Ints
    """For each of the problem's points, its number in `request_points`."""
    coordinates: Floats
    """For each of the problem's points: x and y, or latitude and longitude."""
    field_point: Ints
    start_point: Ints
    end_point: Ints

    @property
    def is_gps(self) -> bool:
        return isinstance(self.request.depot, GlobePoint)

    def label(self, point: int) -> Label:
        match path := self.request_points.paths[self.request_point[point]]:
            case ("fields", int(index), _):
                field = self.request.fields[index]
                key = "location" if field.location else "boundary"
                return Label(f"Field {shown(field.id)}", ("fields", index, key))
            case ("harvesters", int(index), str(key)):
                return Label(f"The {key} of harvester {shown(self.request.harvesters[index].id)}", path)
        return Label("The depot", path)

    def leg_text(self, origin: int, destination: int) -> str:
        """How a message names a leg, in the middle of a sentence."""
        start, end = (self.label(point).name for point in (origin, destination))
        return f"from {start[0].lower()}{start[1:]} to {end[0].lower()}{end[1:]}"

    def in_request_order(self, points: Ints) -> list[int]:
        return sorted(points.tolist(), key=self.request_point.__getitem__)


def number_places(
    request: ScheduleRequest, fields: list[CropField], harvesters: list[Harvester], gates: Floats
) -> Places:
    """`fields`, `harvesters` and the fields' `gates` are in the problem's order."""
    points = PointNumbering(fields, harvesters)
    request_points = PointNumbering(request.fields, request.harvesters)
    request_index = {harvester.id: index for index, harvester in enumerate(request.harvesters)}
    request_point = np.full(len(points), DEPOT_POINT)
    coordinates = np.full((len(points), 2), request.depot.pair, dtype=np.float64)
    field_point = np.array([points.by_field_id[field.id] for field in fields], dtype=np.int64)
    request_point[field_point] = [request_points.by_field_id[field.id] for field in fields]
    coordinates[field_point] = gates
    for point, path in enumerate(points.paths):
        match path:
            case ("harvesters", int(index), str(key)):
                harvester = harvesters[index]
                request_point[point] = request_points.by_path["harvesters", request_index[harvester.id], key]
                coordinates[point] = getattr(harvester, key).pair
    return Places(
        request=request,
        request_points=request_points,
        request_point=request_point,
        coordinates=coordinates,
        field_point=field_point,
        start_point=np.array(points.starts, dtype=np.int64),
        end_point=np.array([NONE if end is None else end for end in points.ends], dtype=np.int64),
    )


def straight_lines(coordinates: Floats, is_gps: bool, detour_factor: float = 1.0) -> StraightTravel:
    if is_gps:
        return StraightTravel.on_globe(coordinates[:, 0], coordinates[:, 1], detour_factor)
    return StraightTravel(coordinates, detour_factor)


def build_travel(places: Places, fetch_roads: FetchRoads | None) -> tuple[Travel, RoadTable | None]:
    """The solver's travel and, for the mode `roads`, the table that it was made from."""
    travel = places.request.travel
    if travel.mode == "roads":
        if fetch_roads is None:
            raise ValueError("a request for roads needs a way to fetch them")
        table = fetch_roads(places.coordinates)
        return MatrixTravel(table.distances_m, table.durations_s), table
    if travel.distances_m is None:
        return straight_lines(places.coordinates, places.is_gps, travel.detour_factor), None
    table_m = np.empty((len(places.request_point), len(places.request_point)))
    for point, row in enumerate(places.request_point):
        table_m[point] = np.array(travel.distances_m[row], dtype=np.float64)[places.request_point]
    table_m[np.isnan(table_m)] = np.inf
    np.fill_diagonal(table_m, 0.0)
    return MatrixTravel(table_m), None


def exclude_unreachable(problem: Problem) -> None:
    """Makes `cut_s` infinite where no chain of legs leads from a harvester's start by the field to its end.

    A leg ends at a stop, so a chain may pass only through fields which that harvester can cut.
    """
    has_road = _road_flags(problem)
    if has_road is None:
        return
    reachable: dict[tuple[int, int, bytes], Ints] = {}
    for harvester, (start, end) in enumerate(zip(problem.start_point, problem.end_point, strict=True)):
        points = problem.field_point[np.isfinite(problem.cut_s[:, harvester])]
        key = (start, end, points.tobytes())
        if key not in reachable:
            from_start = _reached(has_road, start, points)
            reachable[key] = from_start if end == NONE else _reached(has_road.T, end, from_start)
        problem.cut_s[~np.isin(problem.field_point, reachable[key]), harvester] = np.inf


def require_road_to_end(problem: Problem, harvesters: list[Harvester]) -> None:
    """Fails the job if a harvester cannot drive from start to end. For a matrix, parsing checks that."""
    ends = np.where(problem.end_point == NONE, problem.start_point, problem.end_point)
    stranded = np.flatnonzero(np.isinf(problem.travel.distances_m(problem.start_point, ends)))
    if len(stranded):
        raise PlanningError(
            "roads_missing",
            f"Harvester {shown(harvesters[stranded[0]].id)} has no road from its start to its end. "
            'Move one of them, or give it "end": null.',
        )


def has_missing_road(problem: Problem) -> bool:
    """Whether a road is missing between any two points that a plan can use."""
    has_road = _road_flags(problem)
    fields = problem.field_point[problem.possible_fields]
    points = np.unique(np.r_[fields, problem.start_point, problem.end_point[problem.end_point != NONE]])
    return has_road is not None and not has_road[np.ix_(points, points)].all()


def _road_flags(problem: Problem) -> Flags | None:
    """Origins by destinations: whether there is a road. None if no road is missing."""
    if not isinstance(problem.travel, MatrixTravel):
        return None
    has_road = np.isfinite(problem.travel.table_m)
    return None if has_road.all() else has_road


def _reached(has_road: Flags, origin: int, points: Ints) -> Ints:
    """Those of `points` that roads lead to from `origin`, passing only through `points`.

    On a nearly full table of 3,000 points this takes 3 ms, and SciPy's `breadth_first_order` with its
    conversion over 500 ms.
    """
    frontier, unreached = np.array([origin]), points
    while len(frontier) and len(unreached):
        is_next = has_road[np.ix_(frontier, unreached)].any(axis=0)
        frontier, unreached = unreached[is_next], unreached[~is_next]
    return np.setdiff1d(points, unreached)
