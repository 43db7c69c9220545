"""The points of a harvest, and the travel between them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.planning.osrm import RoadTable
from app.schemas.location import GlobePoint
from app.schemas.mistakes import Path, shown
from app.schemas.request import ScheduleRequest
from solver import MatrixTravel, StraightTravel
from solver.arrays import Floats, Ints
from solver.problem import NONE
from solver.travel import Travel

DEPOT_POINT = 0

FetchRoads = Callable[[Floats], RoadTable]
"""Takes a latitude and a longitude for each point."""


class Label(NamedTuple):
    """How a message names a point, and where the request gives it."""

    name: str
    path: Path


@dataclass(frozen=True, kw_only=True, eq=False)
class Places:
    """One value for each of the problem's points: the depot, the fields by id, then own starts and ends."""

    request: ScheduleRequest
    coordinates: Floats
    """x and y, or latitude and longitude."""
    listed: Ints
    """Its place in the order of the request's matrix."""
    own_places: list[tuple[int, str]]
    """The harvesters' own starts and ends in that order, each as the harvester's index and the key."""
    start_point: Ints
    """For each harvester, by id."""
    end_point: Ints

    @property
    def is_on_globe(self) -> bool:
        return isinstance(self.request.depot, GlobePoint)

    def label(self, point: int) -> Label:
        if point == DEPOT_POINT:
            return Label("The depot", ("depot",))
        index = int(self.listed[point]) - 1
        if index >= len(self.request.fields):
            owner, key = self.own_places[index - len(self.request.fields)]
            name = f"The {key} of harvester {shown(self.request.harvesters[owner].id)}"
            return Label(name, ("harvesters", owner, key))
        field = self.request.fields[index]
        return Label(
            f"Field {shown(field.id)}", ("fields", index, "location" if field.location else "boundary")
        )

    def as_listed(self, points: Ints) -> list[int]:
        """The same points, in the request's order."""
        return sorted(points.tolist(), key=self.listed.__getitem__)


def gather_places(request: ScheduleRequest, field_order: Ints, gates: Floats) -> Places:
    fleet, first_own = request.harvesters, 1 + len(field_order)
    own = [(index, key) for index, one in enumerate(fleet) for key in ("start", "end") if getattr(one, key)]
    own_order = sorted(range(len(own)), key=lambda place: (fleet[own[place][0]].id, own[place][1]))
    points = {own[place]: first_own + rank for rank, place in enumerate(own_order)}
    gate_points = {request.fields[index].id: 1 + row for row, index in enumerate(field_order.tolist())}
    starts, ends = [], []
    for index, harvester in sorted(enumerate(fleet), key=lambda numbered: numbered[1].id):
        start = points.get((index, "start"), DEPOT_POINT)
        starts.append(gate_points[harvester.start_field] if harvester.start_field else start)
        ends.append(NONE if harvester.has_open_end else points.get((index, "end"), DEPOT_POINT))
    own_coordinates = [getattr(fleet[index], key).pair for index, key in points]
    return Places(
        request=request,
        coordinates=np.vstack([request.depot.pair, gates.reshape(-1, 2), *own_coordinates]),
        listed=np.r_[0, 1 + field_order, first_own + np.array(own_order, dtype=np.int64)],
        own_places=own,
        start_point=np.array(starts, dtype=np.int64),
        end_point=np.array(ends, dtype=np.int64),
    )


def straight_lines(coordinates: Floats, is_on_globe: bool, detour_factor: float = 1.0) -> StraightTravel:
    if is_on_globe:
        return StraightTravel.on_globe(coordinates[:, 0], coordinates[:, 1], detour_factor)
    return StraightTravel(coordinates, detour_factor)


def build_travel(places: Places, fetch_roads: FetchRoads | None) -> tuple[Travel, Floats | None]:
    """On roads, also how far each point lies from the nearest one."""
    travel = places.request.travel
    if travel.mode == "roads":
        if fetch_roads is None:
            raise ValueError("a request for roads needs a way to fetch them")
        table = fetch_roads(places.coordinates)
        return MatrixTravel(table.distances_m, table.durations_s), table.snapped_m
    if travel.distances_m is None:
        return straight_lines(places.coordinates, places.is_on_globe, travel.detour_factor), None
    table_m = np.empty((len(places.listed), len(places.listed)))
    for point, row in enumerate(places.listed):
        table_m[point] = np.array(travel.distances_m[row], dtype=np.float64)[places.listed]
    table_m[np.isnan(table_m)] = np.inf
    np.fill_diagonal(table_m, 0.0)
    return MatrixTravel(table_m), None
