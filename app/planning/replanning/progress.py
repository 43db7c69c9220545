"""What has been cut by now: the parent's plan, corrected by what the dispatcher reports."""

from collections import defaultdict
from dataclasses import dataclass

from app.planning.replanning.parent import Parent
from app.schemas.replan import ReplanRequest
from app.schemas.result import Route
from solver.calendar import INSTANT_S

SAME_SHARE = 1e-6
"""A reported share this close to the plan's confirms the plan."""
_LEAST_REST = 1e-12

Routes = dict[str, list[tuple[str, float]]]
"""For each harvester, its fields and their shares."""


@dataclass(frozen=True, kw_only=True)
class Progress:
    done: set[str]
    shares_done: dict[str, float]
    """Of each field that is not done."""
    fields_in_hand: dict[str, str]
    """The field that a harvester is set up in, or setting up in."""
    parts_cut: dict[tuple[str, str], float]
    """How much of its stop a harvester has cut in a field, from 0 to 1."""

    def agrees_with(self, other: "Progress") -> bool:
        return (self.shares_done, self.fields_in_hand) == (other.shares_done, other.fields_in_hand)


def planned_progress(parent: Parent, now_s: float) -> Progress:
    parts_cut, in_hand = {}, {}
    for route in parent.routes:
        for index, stop in enumerate(route.stops):
            part = parts_cut[route.harvester, stop.field] = _part_cut(parent, route, index, now_s)
            if part < 1 and (now_s > stop.start_s or parent.starts_in(route, index)):
                in_hand[route.harvester] = stop.field
    done = {field for _, field in parts_cut} - {field for (_, field), part in parts_cut.items() if part < 1}
    shares_done = _shares_done(parent, done, parts_cut)
    return Progress(done=done, shares_done=shares_done, fields_in_hand=in_hand, parts_cut=parts_cut)


def reported_progress(parent: Parent, planned: Progress, replan: ReplanRequest) -> Progress:
    reports = replan.in_progress or []
    done = planned.done - {report.field for report in reports} if replan.done is None else set(replan.done)
    if replan.in_progress is None:
        in_hand = {owner: field for owner, field in planned.fields_in_hand.items() if field not in done}
    else:
        in_hand = {report.harvester: report.field for report in reports if report.harvester is not None}

    def is_believed(harvester: str, field: str, part: float) -> bool:
        return field not in planned.done and (part == 1 or in_hand.get(harvester) == field)

    parts_cut = {visit: part * is_believed(*visit, part) for visit, part in planned.parts_cut.items()}
    shares_done = _shares_done(parent, done, parts_cut)
    for report in reports:
        if abs(report.share_done - shares_done[report.field]) > SAME_SHARE:
            shares_done[report.field] = report.share_done
    return Progress(done=done, shares_done=shares_done, fields_in_hand=in_hand, parts_cut=parts_cut)


def remaining_routes(parent: Parent, progress: Progress, removed: set[str]) -> Routes:
    """The parent's routes without what is cut. Each field's shares add up to what is left of it."""
    routes: Routes = {}
    totals: defaultdict[str, float] = defaultdict(float)
    for route in parent.routes:
        stops = routes[route.harvester] = []
        for stop in route.stops:
            rest = stop.share * (1 - progress.parts_cut[route.harvester, stop.field])
            if rest > 0 and stop.field not in progress.done and stop.field not in removed:
                is_in_hand = progress.fields_in_hand.get(route.harvester) == stop.field
                stops.insert(0 if is_in_hand else len(stops), (stop.field, rest))
                totals[stop.field] += rest
    return {
        harvester: [
            (field, rest / totals[field] * (1 - progress.shares_done[field])) for field, rest in stops
        ]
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
