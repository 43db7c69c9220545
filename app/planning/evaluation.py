"""Times a dispatcher's own plan, and lists the hard rules that it breaks."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from app.planning.roads.osrm import fetch_road_table
from app.planning.to_problem import PreparedProblem, prepare_problem, unrestricted_cut_s
from app.planning.to_result import build_result, part_cut_text, shortfall, standing_shares
from app.planning.travel import straight_lines
from app.planning.warnings import plan_warnings, request_warnings
from app.schemas.errors import ErrorDetail, InvalidInput, PlanningError
from app.schemas.evaluation import Evaluation, PlannedRoute, Violation
from app.schemas.request import ScheduleRequest
from app.schemas.result import Reason, Result, Route, Unassigned
from app.schemas.validation.error_messages import shown
from solver import MatrixTravel, Plan, Problem, Stop, evaluate
from solver.arrays import Floats, Ints
from solver.matching import match_harvesters
from solver.problem import NONE
from solver.travel import Travel

_SHARE_TOLERANCE = 1e-6
_TIME_TOLERANCE_S = 1e-3


def evaluate_plan(request: ScheduleRequest, routes: list[PlannedRoute], osrm_url: str | None) -> Evaluation:
    """Raises `PlanningError` if the OSRM server fails."""
    prepared = _prepare(request, osrm_url)
    plan = _as_plan(prepared, routes)
    lenient = replace(
        prepared.problem, cut_s=_lenient_cut_s(prepared, plan), travel=_lenient_travel(prepared, plan)
    )
    result = build_result(replace(prepared, problem=lenient), plan, request_warnings(prepared))
    # `start_field_left` explains a choice of the search, and here the dispatcher chose.
    result.warnings += [one for one in plan_warnings(prepared, result) if one.code != "start_field_left"]
    standing, planned = standing_shares(prepared, plan, _SHARE_TOLERANCE), set(plan.fields.tolist())
    result.unassigned = [
        _not_planned(prepared, row, share, row in planned) for row, share in standing.items()
    ]
    result.shortfall = shortfall(prepared, plan, standing)
    part_cuts = standing.keys() & planned
    return Evaluation(**dict(result), violations=list(_violations(prepared, plan, result, part_cuts)))


def _not_planned(prepared: PreparedProblem, row: int, share: float, is_part_cut: bool) -> Unassigned:
    field_id = prepared.fields[row].id
    text = part_cut_text(prepared, row, share) if is_part_cut else f"Field {shown(field_id)} is on no route"
    return Unassigned(field=field_id, share=share, reason="not_planned", detail=f"{text}.")


def _prepare(request: ScheduleRequest, osrm_url: str | None) -> PreparedProblem:
    fetch_roads = partial(fetch_road_table, osrm_url, stop=lambda: False) if osrm_url else None
    try:
        return prepare_problem(request, fetch_roads)
    except PlanningError as error:
        if error.code != "roads_missing":
            raise
        raise InvalidInput([ErrorDetail(pointer="#/harvesters", detail=error.detail)]) from None


def _as_plan(prepared: PreparedProblem, routes: list[PlannedRoute]) -> Plan:
    rows, rest = prepared.rows, prepared.problem.share_left.tolist()
    open_stops: Counter[int] = Counter()
    for route in routes:
        for stop in route.stops:
            rest[rows[stop.field]] -= stop.share or 0.0
            open_stops[rows[stop.field]] += stop.share is None

    def as_stop(row: int, share: float | None) -> Stop:
        return Stop(row, max(rest[row], 0.0) / open_stops[row] if share is None else share)

    stops = {
        one.harvester: tuple(as_stop(rows[stop.field], stop.share) for stop in one.stops) for one in routes
    }
    return Plan(tuple(stops.get(harvester.id, ()) for harvester in prepared.harvesters))


def _lenient_cut_s(prepared: PreparedProblem, plan: Plan) -> Floats:
    """Cutting times as if every harvester were eligible. One with no time gets the field's longest."""
    cut_s = prepared.problem.cut_s
    if all(
        np.isfinite(cut_s[stop.field, index]) for index, route in enumerate(plan.routes) for stop in route
    ):
        return cut_s
    cut_s = unrestricted_cut_s(prepared.fields, prepared.harvesters, prepared.geometry)
    is_known = np.isfinite(cut_s)
    return np.where(is_known, cut_s, cut_s.max(axis=1, where=is_known, initial=0.0, keepdims=True))


def _lenient_travel(prepared: PreparedProblem, plan: Plan) -> Travel:
    """The travel, with a straight line for each leg of the plan that has no road."""
    travel, places = prepared.problem.travel, prepared.places
    if not isinstance(travel, MatrixTravel):
        return travel
    legs = np.hstack([_legs(prepared.problem, *numbered) for numbered in enumerate(plan.routes)])
    origins, destinations = legs[:, np.isinf(travel.times_s(legs[0], legs[1], 1.0))]
    if len(origins) == 0:
        return travel
    table_m, least_s = travel.table_m.copy(), None if travel.least_s is None else travel.least_s.copy()
    lines = straight_lines(places.coordinates, places.is_gps)
    table_m[origins, destinations] = lines.distances_m(origins, destinations)
    if least_s is not None:
        least_s[origins, destinations] = 0.0
    return MatrixTravel(table_m, least_s)


def _violations(
    prepared: PreparedProblem, plan: Plan, result: Result, part_cuts: set[int]
) -> Iterator[Violation]:
    """Those of each route in the request's order, and then those of the shares."""
    leaving = _leaving_start_field(prepared, plan)
    for route in result.routes:
        column = prepared.columns[route.harvester]
        found = _route_violations(prepared, column, plan.routes[column], route, column in leaving)
        for row, code, message in found:
            detail = f"Harvester {shown(route.harvester)} {message}"
            yield Violation(
                code=code, harvester=route.harvester, field=prepared.fields[row].id, detail=detail
            )
    parts: dict[int, list[tuple[str, float]]] = defaultdict(list)
    for harvester, stops in zip(prepared.harvesters, plan.routes, strict=True):
        for stop in stops:
            parts[stop.field].append((harvester.id, stop.share))
    rows = [row for row in prepared.rows_in_request_order if row in parts]
    allowed = _allowed_part_cuts(plan, [row for row in rows if row in part_cuts])
    for row in rows:
        field_id = prepared.fields[row].id
        for harvester_id, message in _share_violations(
            prepared, row, parts[row], row in part_cuts, row in allowed
        ):
            detail = f"Field {shown(field_id)} {message}"
            yield Violation(code="shares", harvester=harvester_id, field=field_id, detail=detail)


def _legs(problem: Problem, harvester: int, stops: tuple[Stop, ...]) -> Ints:
    """A route's legs, as a row of origins and a row of destinations."""
    points = [problem.start_point[harvester], *(problem.field_point[stop.field] for stop in stops)]
    if problem.end_point[harvester] != NONE:
        points.append(problem.end_point[harvester])
    return np.array([points[:-1], points[1:]], dtype=np.int64)


def _route_violations(
    prepared: PreparedProblem, column: int, stops: tuple[Stop, ...], route: Route, leaves_start_field: bool
) -> Iterator[tuple[int, Reason, str]]:
    problem, harvester = prepared.problem, prepared.harvesters[column]
    if leaves_start_field:
        message = f"stands in field {shown(harvester.start_field)}. Make that its first stop."
        yield int(problem.start_field[column]), "not_allowed", message
    if not stops:
        return
    for row in dict.fromkeys(stop.field for stop in stops):
        yield from ((row, code, message) for code, message in _eligibility_violations(prepared, row, column))
    origins, destinations = _legs(problem, column, stops)
    for leg in np.flatnonzero(np.isinf(problem.travel.times_s(origins, destinations, 1.0))).tolist():
        way = prepared.places.leg_text(origins[leg], destinations[leg])
        message = f"has no road {way}, so a straight line was timed. Change the order of its stops."
        yield stops[min(leg, len(stops) - 1)].field, "unreachable", message
    if prepared.clock and harvester.available_until:
        limit_s = prepared.clock.seconds(harvester.available_until, ends_day=True) + _TIME_TOLERANCE_S
        if route.completion_s > limit_s:
            first = next((index for index, stop in enumerate(route.stops) if stop.end_s > limit_s), -1)
            message = (
                f"reaches its end at {route.completion_at}, after its available_until. Give it less work."
            )
            yield stops[first].field, "no_time", message


def _eligibility_violations(prepared: PreparedProblem, row: int, column: int) -> Iterator[tuple[Reason, str]]:
    eligibility, field = prepared.eligibility, prepared.fields[row]
    name, fix = f"field {shown(field.id)}", "Give the field to another."
    if not eligibility.header_fits[row, column]:
        own_m, widest_m = (
            prepared.harvesters[column].header_width_m,
            prepared.geometry.max_header_width_m[row],
        )
        yield "too_narrow", f"has a header of {own_m:g} m, and {name} takes at most {widest_m:g} m. {fix}"
    if not eligibility.takes_crop[row, column]:
        yield "crop", f"cannot cut the {shown(field.crop)} of {name}. {fix}"
    if not eligibility.is_allowed[row, column]:
        yield "not_allowed", f"is not among the allowed_harvesters of {name}. {fix}"
    elif not eligibility.has_time[row, column] and isinstance(field.harvest_time_s, dict):
        yield "not_allowed", f"has no harvest_time_s in {name}, so the longest there was used. {fix}"


def _leaving_start_field(prepared: PreparedProblem, plan: Plan) -> set[int]:
    """The harvesters that skip a start field which they have time for and nobody else in it continues."""
    problem = prepared.problem
    standing = {index: row for index, row in enumerate(problem.start_field.tolist()) if row != NONE}
    continued = {
        route[0].field
        for index, route in enumerate(plan.routes)
        if index in standing
        and route
        and prepared.harvesters[index].is_start_stop(0, prepared.fields[route[0].field].id)
    }
    leaving = {index: row for index, row in standing.items() if row not in continued}
    if not leaving:
        return set()
    alone = tuple(
        (Stop(leaving[index], problem.share_left[leaving[index]]),) if index in leaving else ()
        for index in range(problem.harvester_count)
    )
    routes = evaluate(problem, Plan(alone)).routes
    return {index for index in leaving if routes[index].completion_s <= problem.available_until_s[index]}


def _allowed_part_cuts(plan: Plan, rows: list[int]) -> set[int]:
    """As many of these part-cut fields as can each be put down to a harvester of its own that cuts in it."""
    if not rows:
        return set()
    is_cutting = np.array([np.isin(rows, [stop.field for stop in route]) for route in plan.routes])
    return {rows[index] for index in match_harvesters(is_cutting.T) if index >= 0}


def _share_violations(
    prepared: PreparedProblem,
    row: int,
    parts: list[tuple[str, float]],
    is_part_cut: bool,
    may_be_part_cut: bool,
) -> Iterator[tuple[str | None, str]]:
    problem, visits = prepared.problem, Counter(harvester for harvester, _ in parts)
    total, left = sum(share for _, share in parts), problem.share_left[row]
    if abs(total - left) > _SHARE_TOLERANCE and not may_be_part_cut:
        limit = ", and each harvester may leave only one field part cut" if is_part_cut else ""
        yield (
            parts[0][0] if len(visits) == 1 else None,
            f"has shares that add up to {total:.7g}{limit}. Make them {left:.7g}, which is what remains.",
        )
    if len(visits) > (most := problem.max_harvesters[row]):
        yield None, f"has {len(visits)} harvesters, and takes {most}. Send fewer, or raise max_harvesters."
    for harvester, count in visits.items():
        if count > 1:
            yield harvester, f"is visited {count} times by harvester {shown(harvester)}. Join the stops."
    for harvester, share in parts if len(visits) > 1 or is_part_cut else ():
        if share < problem.least_share[row] - _SHARE_TOLERANCE and prepared.geometry.area_ha[row]:
            part_ha = share * prepared.geometry.area_ha[row]
            yield harvester, f"has a part of {part_ha:.4g} ha. Enlarge it, or lower options.min_split_ha."
