"""Writes the request for the remaining work, given what is cut and where each harvester is.

Fields, harvesters and the request itself are copied whole and then changed, so a new key needs no code here.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from app.planning.replanning.parent import Parent
from app.planning.replanning.progress import Position, Progress
from app.planning.to_problem import KMH_PER_M_S
from app.schemas.replan import Outage, ReplanRequest
from app.schemas.request import Harvester
from app.schemas.travel import DEPOT_POINT, PointNumbering
from app.schemas.values import JsonObject, Path
from solver import Calendar

_SHORT_OF_END_M = 0.001
"""A harvester that starts at its end has no completion time, so one on its last leg starts just before it."""
_MAX_DISTANCE_M = 1e9
_NOT_COPIED = {"fields", "harvesters", "calendar", "options", "travel", "callback_url"}


class _SourcePoint(NamedTuple):
    """Where a point of the new matrix takes its distances from."""

    number: int
    """In the replan's matrix: the parent's points, then the added ones."""
    short_m: float = 0.0
    """How far a harvester still has to drive to get there."""


def remaining_work(
    parent: Parent, replan: ReplanRequest, progress: Progress, positions: dict[str, Position], now_s: float
) -> JsonObject:
    """The new request as unvalidated JSON. Added fields and harvesters come last in their lists."""
    gone = progress.done | set(replan.remove_fields)
    outages = {outage.harvester: outage for outage in replan.harvesters_out}
    calendar = parent.calendar_with(replan.add_pauses)
    working_time = parent.working_time(calendar)
    fleet, starts = [], []
    for key, harvester in parent.harvesters.items():
        position = positions[key]
        if position.field in gone:
            position = position._replace(field=None, busy_s=0.0)
        described, start = _restart(parent, harvester, position, outages.get(key), now_s, working_time)
        fleet.append(described)
        starts.append(start)

    added = replan.model_dump(exclude_unset=True, include={"add_fields", "add_harvesters"})
    fleet += [_not_before(parent, harvester, now_s) for harvester in added.get("add_harvesters", ())]
    options = parent.request.options.model_dump(exclude_unset=True, exclude={"algorithm"})
    options |= replan.options.model_dump(exclude_unset=True)
    fields = {key: _remaining_field(parent, key, progress, now_s) for key in parent.fields if key not in gone}
    _raise_max_harvesters(fields, fleet, options.get("max_harvesters_per_field", 1))
    _reassign_interrupted_fields(parent, replan, progress, fields)
    document: JsonObject = parent.request.model_dump(exclude_unset=True, exclude=_NOT_COPIED) | {
        "fields": [*fields.values(), *added.get("add_fields", ())],
        "harvesters": fleet,
        "calendar": calendar.model_dump(exclude_unset=True),
        "options": options,
    }
    source = replan.travel or parent.request.travel
    travel = source.model_dump(exclude_unset=True, exclude={"distances_m"})
    if source.distances_m is not None:
        points = PointNumbering(document["fields"], fleet)
        sources = _source_points(parent, replan, points, starts)
        rows = list(_matrix_rows(source.distances_m, sources))
        _add_roads_to_ends(rows, points)
        travel = {"mode": "matrix"} | travel | {"distances_m": rows}
    return document | {"travel": travel} if travel else document


def _remaining_field(parent: Parent, field_id: str, progress: Progress, now_s: float) -> JsonObject:
    field, share_done = parent.fields[field_id], progress.shares_done[field_id]
    described = field.model_dump(exclude_unset=True)
    if share_done != field.share_done:
        described["share_done"] = share_done
    if share_done > field.share_done and field.ready_at and parent.clock.seconds(field.ready_at) > now_s:
        # It is being cut, so it was ripe sooner than expected.
        del described["ready_at"]
    return described


def _raise_max_harvesters(fields: dict[str, JsonObject], fleet: list[JsonObject], default: int) -> None:
    """Makes each field's `max_harvesters` at least the number of harvesters that start in it."""
    for field_id, count in Counter(harvester.get("start_field") for harvester in fleet).items():
        if field_id in fields and count > (fields[field_id].get("max_harvesters") or default):
            fields[field_id]["max_harvesters"] = count


def _reassign_interrupted_fields(
    parent: Parent, replan: ReplanRequest, progress: Progress, fields: dict[str, JsonObject]
) -> None:
    """Takes a harvester that is out for a while off its current field, if another is sure to fit it in."""
    out = {outage.harvester for outage in replan.harvesters_out}
    unlimited = [key for key, one in parent.harvesters.items() if key not in out and not one.available_until]
    fleet = [*parent.harvesters, *(harvester.id for harvester in replan.add_harvesters)]
    for outage in replan.harvesters_out:
        field_id = progress.current_fields.get(outage.harvester)
        if outage.is_permanent or field_id not in fields or parent.has_missing_roads:
            continue
        if any(parent.can_cut(other, field_id) for other in unlimited):
            allowed = fields[field_id].get("allowed_harvesters") or fleet
            fields[field_id]["allowed_harvesters"] = [other for other in allowed if other != outage.harvester]


def _restart(
    parent: Parent,
    harvester: Harvester,
    position: Position,
    outage: Outage | None,
    now_s: float,
    calendar: Calendar,
) -> tuple[JsonObject, _SourcePoint]:
    """The harvester for the new request, with where and when it is free, and the point of its `start`.

    `calendar` has the added pauses, which also delay the leg or setup that must be finished first.
    """
    described = harvester.model_dump(exclude_unset=True, exclude={"start", "start_field"})
    free_s = max(now_s, parent.available_from_s(harvester.id))
    if outage is not None:
        position = Position(position.point if position.coming_from is None else position.coming_from)
        free_s = max(free_s, parent.seconds(outage.until, outage.until_s))
    elif position.field is not None and position.field != harvester.start_field:
        # It is reported at work, whatever its available_from says.
        free_s, described["available_from"] = now_s, None

    start, busy_s = _SourcePoint(position.point), position.busy_s
    if position.field is not None:
        described["start_field"] = position.field
    elif position.is_on_last_leg and position.coming_from is not None:
        described["start"] = parent.location_short_of(position.point, position.coming_from, _SHORT_OF_END_M)
        start = _SourcePoint(position.point, _SHORT_OF_END_M)
        busy_s -= _SHORT_OF_END_M / (harvester.travel_speed_kmh / KMH_PER_M_S)
    elif position.point != DEPOT_POINT:
        described["start"] = parent.location(position.point)
    if busy_s > 0:
        free_s = float(calendar.ending_s(calendar.working_s(now_s) + busy_s))

    if outage is not None and outage.is_permanent:
        # The setup keeps out even a field whose cutting time is 0.
        setup_s = max(harvester.setup_time_s, 1)
        now = parent.text(now_s)
        described |= {"end": None, "available_from": now, "available_until": now, "setup_time_s": setup_s}
        return described, start
    return _not_before(parent, described, free_s), start


def _not_before(parent: Parent, harvester: JsonObject, free_s: float) -> JsonObject:
    """Delays `available_from` to `free_s`, and `available_until` with it, as the two must be in order."""
    begins, ends = harvester.get("available_from"), harvester.get("available_until")
    if begins is None or parent.clock.seconds(begins) < free_s:
        begins = parent.text(free_s)
    begins_s = parent.clock.seconds(begins)
    if ends is not None and parent.clock.seconds(ends, ends_day=True) < begins_s:
        harvester = harvester | {"available_until": parent.text(begins_s)}
    return harvester | {"available_from": begins}


def _source_points(
    parent: Parent, replan: ReplanRequest, points: PointNumbering, starts: list[_SourcePoint]
) -> list[_SourcePoint]:
    """For each of the new request's `points`. `starts` has those of the parent's harvesters."""
    added = PointNumbering(replan.add_fields, replan.add_harvesters)
    field_ids = list(points.by_field_id)
    kept = {
        "fields": sum(path[0] == "fields" for path in points.paths) - len(replan.add_fields),
        "harvesters": len(starts),
    }

    def source(path: Path) -> _SourcePoint:
        match path:
            case (str(items), int(index), key) if index >= kept[items]:
                # The added points follow the parent's, without a second depot.
                return _SourcePoint(parent.point_count - 1 + added.by_path[items, index - kept[items], key])
            case ("fields", int(index), _):
                return _SourcePoint(parent.field_point(field_ids[index]))
            case ("harvesters", int(index), "start"):
                return starts[index]
        return _SourcePoint(parent.points.by_path[path])

    return [source(path) for path in points.paths]


def _matrix_rows(table_m: list[Any], points: list[_SourcePoint]) -> Iterator[list[float | None]]:
    numbers = [point.number for point in points]
    for index, (origin, short_m) in enumerate(points):
        whole = list(table_m[origin])
        whole[origin] = 0
        row = [whole[number] for number in numbers]
        if short_m:
            row = [None if metres is None else min(metres + short_m, _MAX_DISTANCE_M) for metres in row]
            row[index] = 0
        yield row


def _add_roads_to_ends(rows: list[list[float | None]], points: PointNumbering) -> None:
    """Where a harvester has no direct road to its end, writes in the shortest path through other points.

    A request needs that road, but the parent's plan may have led there only by way of later fields.
    """
    legs = zip(points.starts, points.ends, strict=True)
    if missing := [(start, end) for start, end in legs if end is not None and rows[start][end] is None]:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        # None becomes NaN. By default, a distance of 0 would mean no road.
        graph = csgraph_from_dense(np.array(rows, dtype=np.float64), null_value=np.nan)
        shortest_m = dijkstra(graph, indices=[start for start, _ in missing])
        for (start, end), distances_m in zip(missing, shortest_m, strict=True):
            if np.isfinite(distances_m[end]):
                rows[start][end] = min(float(distances_m[end]), _MAX_DISTANCE_M)
