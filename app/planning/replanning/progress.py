"""What is cut and where each harvester is at a given time: the parent's plan, corrected by reports."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from app.planning.replanning.parent import Parent
from app.schemas.replan import ReplanRequest
from app.schemas.result import Route
from solver.calendar import INSTANT_S
from solver.problem import NONE

SAME_SHARE = 1e-6
"""A reported share this close to the plan's confirms the plan."""
_LEAST_REST = 1e-12

Routes = dict[str, list[tuple[str, float]]]
"""For each harvester, its fields and their shares."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far the cutting is at one moment."""

    done: set[str]
    shares_done: dict[str, float]
    """The share that is cut of each field that is not done."""
    current_fields: dict[str, str]
    """By harvester id: the field in which it is setting up or cutting."""
    parts_cut: dict[tuple[str, str], float]
    """By harvester id and field id: how much of that stop is cut, from 0 to 1."""

    def agrees_with(self, other: "Progress") -> bool:
        return (self.shares_done, self.current_fields) == (other.shares_done, other.current_fields)


def planned_progress(parent: Parent, now_s: float) -> Progress:
    """The progress if the parent's plan was followed up to now."""
    parts_cut, current = {}, {}
    for route in parent.routes:
        for index, stop in enumerate(route.stops):
            part = parts_cut[route.harvester, stop.field] = _part_cut(parent, route, index, now_s)
            if part < 1 and (now_s > stop.start_s or parent.starts_in(route, index)):
                current[route.harvester] = stop.field
    unfinished = parent.part_cut_fields | {field for (_, field), part in parts_cut.items() if part < 1}
    done = {field for _, field in parts_cut} - unfinished
    shares_done = _shares_done(parent, done, parts_cut)
    return Progress(done=done, shares_done=shares_done, current_fields=current, parts_cut=parts_cut)


def reported_progress(parent: Parent, planned: Progress, replan: ReplanRequest) -> Progress:
    """The planned progress, corrected by the replan's `done` and `in_progress`."""
    reports = replan.in_progress or []
    done = planned.done - {report.field for report in reports} if replan.done is None else set(replan.done)
    if replan.in_progress is None:
        current = {
            harvester: field for harvester, field in planned.current_fields.items() if field not in done
        }
    else:
        current = {report.harvester: report.field for report in reports if report.harvester is not None}

    def still_holds(harvester: str, field: str, part: float) -> bool:
        return field not in planned.done and (part == 1 or current.get(harvester) == field)

    parts_cut = {visit: part * still_holds(*visit, part) for visit, part in planned.parts_cut.items()}
    shares_done = _shares_done(parent, done, parts_cut)
    for report in reports:
        if abs(report.share_done - shares_done[report.field]) > SAME_SHARE:
            shares_done[report.field] = report.share_done
    return Progress(done=done, shares_done=shares_done, current_fields=current, parts_cut=parts_cut)


def remaining_routes(parent: Parent, progress: Progress, removed: set[str], *, keep: bool) -> Routes:
    """The parent's routes without what is cut. Each field's shares add up to what is left of it.

    Only a plan to `keep` still has its part cuts. A search finds its own.
    """
    routes: Routes = {}
    totals: defaultdict[str, float] = defaultdict(float)
    for route in parent.routes:
        stops = routes[route.harvester] = []
        for stop in route.stops:
            rest = stop.share * (1 - progress.parts_cut[route.harvester, stop.field])
            if rest > 0 and stop.field not in progress.done and stop.field not in removed:
                is_current = progress.current_fields.get(route.harvester) == stop.field
                stops.insert(0 if is_current else len(stops), (stop.field, rest))
                totals[stop.field] += rest
    shares = {field: 1 - progress.shares_done[field] for field in totals}
    if keep:
        shares |= {field: totals[field] for field in parent.part_cut_fields & totals.keys()}
    return {
        harvester: [(field, rest / totals[field] * shares[field]) for field, rest in stops]
        for harvester, stops in routes.items()
    }


def _part_cut(parent: Parent, route: Route, index: int, now_s: float) -> float:
    stop = route.stops[index]
    if now_s >= stop.end_s - INSTANT_S:
        return 1.0
    cutting_s = parent.working_s(stop.start_s, stop.end_s) - parent.setup_s(route, index)
    left_s = parent.working_s(now_s, stop.end_s)
    return 1 - left_s / cutting_s if left_s < cutting_s - INSTANT_S else 0.0


def _shares_done(parent: Parent, done: set[str], parts_cut: dict[tuple[str, str], float]) -> dict[str, float]:
    shares = {field.id: field.share_done for field in parent.request.fields}
    for route in parent.routes:
        for stop in route.stops:
            shares[stop.field] += stop.share * parts_cut[route.harvester, stop.field]
    return {field: min(share, 1 - _LEAST_REST) for field, share in shares.items() if field not in done}


class Position(NamedTuple):
    """Where a harvester takes up the new plan, and what it must finish first."""

    point: int
    """One of the parent's points: where it is, or where its leg ends."""
    busy_s: float = 0.0
    """The working time that is left of its leg or its setup."""
    field: str | None = None
    """The field that it is then set up in."""
    coming_from: int | None = None
    """Where its leg began, if it is on one."""
    is_on_last_leg: bool = False


def positions(parent: Parent, planned: Progress, actual: Progress, now_s: float) -> dict[str, Position]:
    return {route.harvester: _position(parent, route, planned, actual, now_s) for route in parent.routes}


def _position(parent: Parent, route: Route, planned: Progress, actual: Progress, now_s: float) -> Position:
    current = actual.current_fields.get(route.harvester)
    if current is not None:
        is_as_planned = current == planned.current_fields.get(route.harvester) and (
            actual.shares_done[current] == planned.shares_done[current]
        )
        setup_s = _setup_left_s(parent, route, current, now_s) if is_as_planned else 0.0
        return Position(parent.field_point(current), setup_s, current)
    start = parent.start_point(route.harvester)
    if now_s <= parent.available_from_s(route.harvester):
        return Position(start)
    if all((stop.field in planned.done) == (stop.field in actual.done) for stop in route.stops):
        return _follow_plan(parent, route, now_s)
    finished = [
        stop.field
        for stop in route.stops
        if stop.field in actual.done or actual.parts_cut[route.harvester, stop.field] == 1
    ]
    return Position(parent.field_point(finished[-1]) if finished else start)


def _follow_plan(parent: Parent, route: Route, now_s: float) -> Position:
    point, departure_s = parent.start_point(route.harvester), parent.available_from_s(route.harvester)
    for stop in route.stops:
        gate = parent.field_point(stop.field)
        if now_s < stop.arrival_s:
            return _on_leg(parent, (point, gate), (departure_s, stop.arrival_s), now_s)
        if now_s < stop.end_s:
            return Position(gate)
        point, departure_s = gate, stop.end_s
    end = parent.end_point(route.harvester)
    if end == NONE or not (route.stops or route.travel_s):
        return Position(point)
    if now_s >= route.completion_s:
        return Position(end)
    position = _on_leg(parent, (point, end), (departure_s, route.completion_s), now_s)
    return position._replace(is_on_last_leg=position.coming_from is not None)


def _on_leg(parent: Parent, points: tuple[int, int], times_s: tuple[float, float], now_s: float) -> Position:
    if parent.working_s(times_s[0], now_s) <= 0:
        return Position(points[0])
    return Position(points[1], parent.working_s(now_s, times_s[1]), coming_from=points[0])


def _setup_left_s(parent: Parent, route: Route, field: str, now_s: float) -> float:
    index = [stop.field for stop in route.stops].index(field)
    spent_s = max(parent.working_s(route.stops[index].start_s, now_s), 0.0)
    return max(parent.setup_s(route, index) - spent_s, 0.0)
