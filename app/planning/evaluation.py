"""Times a dispatcher's own plan, however many rules it breaks."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from app.planning.abilities import unbarred_cut_s
from app.planning.evaluation_rules import legs_of, violations
from app.planning.failures import PlanningError
from app.planning.harvest import Harvest, prepare_harvest
from app.planning.osrm import fetch_road_table
from app.planning.places import straight_lines
from app.planning.plan_warnings import plan_warnings
from app.planning.results import build_result
from app.planning.warnings import request_warnings
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.evaluation import Evaluation, PlannedRoute
from app.schemas.mistakes import shown
from app.schemas.request import ScheduleRequest
from app.schemas.result import Unassigned
from solver import MatrixTravel, Plan, Stop
from solver.arrays import Floats
from solver.travel import Travel


def evaluate_plan(request: ScheduleRequest, routes: list[PlannedRoute], osrm_url: str | None) -> Evaluation:
    """Raises `PlanningError` if the OSRM server fails."""
    harvest = _prepare(request, osrm_url)
    plan = _as_plan(harvest, routes)
    lenient = replace(harvest.problem, cut_s=_any_cut_s(harvest, plan), travel=_any_travel(harvest, plan))
    result = build_result(replace(harvest, problem=lenient), plan, request_warnings(harvest))
    # That warning gives the search's reason, and here the choice was the dispatcher's.
    result.warnings += [one for one in plan_warnings(harvest, result) if one.code != "start_field_left"]
    result.unassigned = [
        Unassigned(field=one.field, reason="not_planned", detail=f"Field {shown(one.field)} is on no route.")
        for one in result.unassigned
    ]
    return Evaluation(**dict(result), violations=list(violations(harvest, plan, result)))


def _prepare(request: ScheduleRequest, osrm_url: str | None) -> Harvest:
    fetch_roads = partial(fetch_road_table, osrm_url, stop=lambda: False) if osrm_url else None
    try:
        return prepare_harvest(request, fetch_roads)
    except PlanningError as error:
        if error.code != "roads_missing":
            raise
        raise InvalidInput([ErrorDetail(pointer="#/harvesters", detail=error.detail)]) from None


def _as_plan(harvest: Harvest, routes: list[PlannedRoute]) -> Plan:
    rows = {field.id: row for row, field in enumerate(harvest.fields)}
    rest = harvest.problem.share_left.tolist()
    takers: Counter[int] = Counter()
    for route in routes:
        for stop in route.stops:
            rest[rows[stop.field]] -= stop.share or 0.0
            takers[rows[stop.field]] += stop.share is None

    def as_stop(row: int, share: float | None) -> Stop:
        return Stop(row, max(rest[row], 0.0) / takers[row] if share is None else share)

    stops = {
        one.harvester: tuple(as_stop(rows[stop.field], stop.share) for stop in one.stops) for one in routes
    }
    return Plan(tuple(stops.get(harvester.id, ()) for harvester in harvest.harvesters))


def _any_cut_s(harvest: Harvest, plan: Plan) -> Floats:
    """As if every harvester were fit for every field. One with no time takes the longest that is known."""
    cut_s = harvest.problem.cut_s
    if all(
        np.isfinite(cut_s[stop.field, index]) for index, route in enumerate(plan.routes) for stop in route
    ):
        return cut_s
    cut_s = unbarred_cut_s(harvest.fields, harvest.harvesters, harvest.land)
    is_known = np.isfinite(cut_s)
    return np.where(is_known, cut_s, cut_s.max(axis=1, where=is_known, initial=0.0, keepdims=True))


def _any_travel(harvest: Harvest, plan: Plan) -> Travel:
    """With a straight line for each leg of the plan that has no road."""
    travel, places = harvest.problem.travel, harvest.places
    if not isinstance(travel, MatrixTravel):
        return travel
    legs = np.hstack([legs_of(harvest.problem, *numbered) for numbered in enumerate(plan.routes)])
    origins, destinations = legs[:, np.isinf(travel.times_s(legs[0], legs[1], 1.0))]
    if len(origins) == 0:
        return travel
    table_m, least_s = travel.table_m.copy(), None if travel.least_s is None else travel.least_s.copy()
    lines = straight_lines(places.coordinates, places.is_on_globe)
    table_m[origins, destinations] = lines.distances_m(origins, destinations)
    if least_s is not None:
        least_s[origins, destinations] = 0.0
    return MatrixTravel(table_m, least_s)
