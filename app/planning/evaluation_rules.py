"""The hard rules that a dispatcher's own plan breaks."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from app.planning.harvest import Harvest
from app.schemas.evaluation import Violation
from app.schemas.mistakes import shown
from app.schemas.result import Reason, Result, Route
from solver import Plan, Problem, Stop, evaluate
from solver.arrays import Ints
from solver.problem import NONE

_SHARE_TOLERANCE = 1e-6
_TIME_TOLERANCE_S = 1e-3


def violations(harvest: Harvest, plan: Plan, result: Result) -> Iterator[Violation]:
    """Each route's in the request's order, and then those of the shares."""
    columns = {harvester.id: index for index, harvester in enumerate(harvest.harvesters)}
    deserters = _deserters(harvest.problem, plan)
    for route in result.routes:
        column = columns[route.harvester]
        for row, code, fault in _route_faults(
            harvest, column, plan.routes[column], route, column in deserters
        ):
            detail = f"Harvester {shown(route.harvester)} {fault}"
            yield Violation(code=code, harvester=route.harvester, field=harvest.fields[row].id, detail=detail)
    parts: dict[int, list[tuple[str, float]]] = defaultdict(list)
    for harvester, stops in zip(harvest.harvesters, plan.routes, strict=True):
        for stop in stops:
            parts[stop.field].append((harvester.id, stop.share))
    for row in harvest.rows_as_listed:
        field_id = harvest.fields[row].id
        for culprit, fault in _share_faults(harvest, row, parts[row]) if row in parts else ():
            detail = f"Field {shown(field_id)} {fault}"
            yield Violation(code="shares", harvester=culprit, field=field_id, detail=detail)


def legs_of(problem: Problem, harvester: int, stops: tuple[Stop, ...]) -> Ints:
    """A row of origins and a row of destinations."""
    points = [problem.start_point[harvester], *(problem.field_point[stop.field] for stop in stops)]
    if problem.end_point[harvester] != NONE:
        points.append(problem.end_point[harvester])
    return np.array([points[:-1], points[1:]], dtype=np.int64)


def _route_faults(
    harvest: Harvest, column: int, stops: tuple[Stop, ...], route: Route, is_deserter: bool
) -> Iterator[tuple[int, Reason, str]]:
    problem, harvester = harvest.problem, harvest.harvesters[column]
    if is_deserter:
        fault = f"stands in field {shown(harvester.start_field)}. Make that its first stop."
        yield int(problem.start_field[column]), "not_allowed", fault
    if not stops:
        return
    for row in dict.fromkeys(stop.field for stop in stops):
        yield from ((row, code, fault) for code, fault in _obstacles(harvest, row, column))
    origins, destinations = legs_of(problem, column, stops)
    for leg in np.flatnonzero(np.isinf(problem.travel.times_s(origins, destinations, 1.0))).tolist():
        origin, destination = (harvest.places.label(ends[leg]).name for ends in (origins, destinations))
        way = f"from {origin[0].lower()}{origin[1:]} to {destination[0].lower()}{destination[1:]}"
        fault = f"has no road {way}, so a straight line was timed. Change the order of its stops."
        yield stops[min(leg, len(stops) - 1)].field, "unreachable", fault
    if harvest.clock and harvester.available_until:
        limit_s = harvest.clock.seconds(harvester.available_until, ends_day=True) + _TIME_TOLERANCE_S
        if route.completion_s > limit_s:
            first = next((index for index, stop in enumerate(route.stops) if stop.end_s > limit_s), -1)
            fault = f"reaches its end at {route.completion_at}, after its available_until. Give it less work."
            yield stops[first].field, "no_time", fault


def _obstacles(harvest: Harvest, row: int, column: int) -> Iterator[tuple[Reason, str]]:
    abilities, field = harvest.abilities, harvest.fields[row]
    name, fix = f"field {shown(field.id)}", "Give the field to another."
    if not abilities.header_fits[row, column]:
        own_m, widest_m = harvest.harvesters[column].header_width_m, harvest.land.max_header_width_m[row]
        yield "too_narrow", f"has a header of {own_m:g} m, and {name} takes at most {widest_m:g} m. {fix}"
    if not abilities.takes_crop[row, column]:
        yield "crop", f"cannot cut the {shown(field.crop)} of {name}. {fix}"
    if not abilities.is_allowed[row, column]:
        yield "not_allowed", f"is not among the allowed_harvesters of {name}. {fix}"
    elif not abilities.has_time[row, column] and isinstance(field.harvest_time_s, dict):
        yield "not_allowed", f"has no harvest_time_s in {name}, so the longest there was used. {fix}"


def _deserters(problem: Problem, plan: Plan) -> set[int]:
    """Those who leave their start field, though they have time for it and nobody else in it carries on."""
    standing = {index: row for index, row in enumerate(problem.start_field.tolist()) if row != NONE}
    staying = {
        index for index, row in standing.items() if [row] == [one.field for one in plan.routes[index][:1]]
    }
    carried_on = {standing[index] for index in staying}
    leaving = {index: row for index, row in standing.items() if row not in carried_on}
    if not leaving:
        return set()
    alone = tuple(
        (Stop(leaving[index], problem.share_left[leaving[index]]),) if index in leaving else ()
        for index in range(problem.harvester_count)
    )
    routes = evaluate(problem, Plan(alone)).routes
    return {index for index in leaving if routes[index].completion_s <= problem.available_until_s[index]}


def _share_faults(
    harvest: Harvest, row: int, parts: list[tuple[str, float]]
) -> Iterator[tuple[str | None, str]]:
    problem, visits = harvest.problem, Counter(harvester for harvester, _ in parts)
    total, left = sum(share for _, share in parts), problem.share_left[row]
    if abs(total - left) > _SHARE_TOLERANCE:
        culprit = parts[0][0] if len(visits) == 1 else None
        yield culprit, f"has shares that add up to {total:.7g}. Make them {left:.7g}, which is what remains."
    if len(visits) > (most := problem.max_harvesters[row]):
        yield None, f"has {len(visits)} harvesters, and takes {most}. Send fewer, or raise max_harvesters."
    for harvester, count in visits.items():
        if count > 1:
            yield harvester, f"is visited {count} times by harvester {shown(harvester)}. Join the stops."
    for harvester, share in parts if len(visits) > 1 else ():
        if share < problem.least_share[row] - _SHARE_TOLERANCE and harvest.land.area_ha[row]:
            part_ha = share * harvest.land.area_ha[row]
            yield harvester, f"has a part of {part_ha:.4g} ha. Enlarge it, or lower options.min_split_ha."
