"""Which fields a harvester can get to, and get back from, where roads are missing."""

import numpy as np

from app.planning.failures import PlanningError
from app.schemas.mistakes import shown
from app.schemas.request import Harvester
from solver import MatrixTravel, Problem
from solver.arrays import Flags, Ints
from solver.problem import NONE


def bar_unreachable(problem: Problem) -> None:
    """Makes `cut_s` infinite where no chain of legs leads from a harvester's start by the field to its end.

    A leg ends at a stop, so a chain may pass only through fields which that harvester can cut.
    """
    has_road = _roads(problem)
    if has_road is None:
        return
    linked: dict[tuple[int, int, bytes], Ints] = {}
    for harvester, (start, end) in enumerate(zip(problem.start_point, problem.end_point, strict=True)):
        points = problem.field_point[np.isfinite(problem.cut_s[:, harvester])]
        alike = (start, end, points.tobytes())
        if alike not in linked:
            ahead = _reached(has_road, start, points)
            linked[alike] = ahead if end == NONE else _reached(has_road.T, end, ahead)
        problem.cut_s[~np.isin(problem.field_point, linked[alike]), harvester] = np.inf


def require_way_home(problem: Problem, harvesters: list[Harvester]) -> None:
    """A matrix without such a road is refused as a request. Roads are known only once they are fetched."""
    ends = np.where(problem.end_point == NONE, problem.start_point, problem.end_point)
    stranded = np.flatnonzero(np.isinf(problem.travel.distances_m(problem.start_point, ends)))
    if len(stranded):
        raise PlanningError(
            "roads_missing",
            f"Harvester {shown(harvesters[stranded[0]].id)} has no road from its start to its end. "
            'Move one of them, or give it "end": null.',
        )


def lacks_a_road(problem: Problem) -> bool:
    """Whether a leg is missing between the points that a plan can hold."""
    has_road = _roads(problem)
    fields = problem.field_point[np.isfinite(problem.cut_s).any(axis=1)]
    points = np.unique(np.r_[fields, problem.start_point, problem.end_point[problem.end_point != NONE]])
    return has_road is not None and not has_road[np.ix_(points, points)].all()


def _roads(problem: Problem) -> Flags | None:
    """None if no road is missing."""
    if not isinstance(problem.travel, MatrixTravel):
        return None
    has_road = np.isfinite(problem.travel.table_m)
    return None if has_road.all() else has_road


def _reached(has_road: Flags, origin: int, points: Ints) -> Ints:
    frontier, waiting = np.array([origin]), points
    while len(frontier) and len(waiting):
        is_next = has_road[np.ix_(frontier, waiting)].any(axis=0)
        frontier, waiting = waiting[is_next], waiting[~is_next]
    return np.setdiff1d(points, waiting)
