"""Where each harvester takes up the new plan, and what it must finish first."""

from typing import NamedTuple

from app.planning.replanning.parent import Parent
from app.planning.replanning.progress import Progress
from app.schemas.result import Route
from solver.problem import NONE


class Whereabouts(NamedTuple):
    point: int
    """Among the parent's points."""
    busy_s: float = 0.0
    """The working time that is left of its leg or its setup."""
    field: str | None = None
    """The field that it is then set up in."""
    coming_from: int | None = None
    """Where its leg began, if it is on one."""
    is_homebound: bool = False


def locate(parent: Parent, route: Route, planned: Progress, actual: Progress, now_s: float) -> Whereabouts:
    in_hand = actual.fields_in_hand.get(route.harvester)
    if in_hand is not None:
        is_as_planned = in_hand == planned.fields_in_hand.get(route.harvester) and (
            actual.shares_done[in_hand] == planned.shares_done[in_hand]
        )
        setup_s = _setup_left_s(parent, route, in_hand, now_s) if is_as_planned else 0.0
        return Whereabouts(parent.field_point(in_hand), setup_s, in_hand)
    start = parent.start_point(route.harvester)
    if now_s <= parent.available_from_s(route.harvester):
        return Whereabouts(start)
    if all((stop.field in planned.done) == (stop.field in actual.done) for stop in route.stops):
        return _follow_plan(parent, route, now_s)
    finished = [
        stop.field
        for stop in route.stops
        if stop.field in actual.done or actual.parts_cut[route.harvester, stop.field] == 1
    ]
    return Whereabouts(parent.field_point(finished[-1]) if finished else start)


def _follow_plan(parent: Parent, route: Route, now_s: float) -> Whereabouts:
    point, left_s = parent.start_point(route.harvester), parent.available_from_s(route.harvester)
    for stop in route.stops:
        gate = parent.field_point(stop.field)
        if now_s < stop.arrival_s:
            return _on_leg(parent, (point, gate), (left_s, stop.arrival_s), now_s)
        if now_s < stop.end_s:
            return Whereabouts(gate)
        point, left_s = gate, stop.end_s
    end = parent.end_point(route.harvester)
    if end == NONE or not (route.stops or route.travel_s):
        return Whereabouts(point)
    if now_s >= route.completion_s:
        return Whereabouts(end)
    place = _on_leg(parent, (point, end), (left_s, route.completion_s), now_s)
    return place._replace(is_homebound=place.coming_from is not None)


def _on_leg(
    parent: Parent, points: tuple[int, int], times_s: tuple[float, float], now_s: float
) -> Whereabouts:
    if parent.working_s(times_s[0], now_s) <= 0:
        return Whereabouts(points[0])
    return Whereabouts(points[1], parent.working_s(now_s, times_s[1]), coming_from=points[0])


def _setup_left_s(parent: Parent, route: Route, field: str, now_s: float) -> float:
    index = [stop.field for stop in route.stops].index(field)
    spent_s = max(parent.working_s(route.stops[index].start_s, now_s), 0.0)
    return max(parent.setup_s(route, index) - spent_s, 0.0)
