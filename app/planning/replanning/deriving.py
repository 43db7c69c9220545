"""Writes the request for the remaining work."""

import json
import re
from collections import Counter
from collections.abc import Iterator

from app.planning.previous import PreviousPlan
from app.planning.replanning.checks import replan_mistakes
from app.planning.replanning.fleet import not_before, restart
from app.planning.replanning.matrix import new_travel, open_ways_home
from app.planning.replanning.parent import Handover, Parent
from app.planning.replanning.progress import Progress, planned_progress, remaining_routes, reported_progress
from app.planning.replanning.whereabouts import locate
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.parsing import parse_request
from app.schemas.raw import JsonObject
from app.schemas.replan import ReplanRequest
from app.schemas.replan_parsing import parse_replan, refusal
from app.schemas.request import ScheduleRequest, SolveOptions

_RULE_OPTIONS = {"objective", "use_all_harvesters", "max_harvesters_per_field", "min_split_ha"}
"""The other options only steer the search, so they are no cause to give up a plan."""


def derive_replan(parent: Parent, body: bytes, *, has_roads: bool = True) -> tuple[ScheduleRequest, Handover]:
    """Raises `InvalidInput`, with pointers into `body`."""
    replan = parse_replan(body)
    if (invalid := refusal(replan_mistakes(parent, replan))).errors:
        raise invalid
    now_s = max(parent.seconds(replan.at, replan.at_s), parent.now_s)
    planned = planned_progress(parent, now_s)
    actual = reported_progress(parent, planned, replan)
    document = _remaining_work(parent, replan, planned, actual, now_s)
    if not document["fields"]:
        raise _nothing_left(replan)
    previous = PreviousPlan(
        remaining_routes(parent, actual, set(replan.remove_fields)),
        replan.move_penalty_s,
        keep=actual.agrees_with(planned) and not _changes_terms(parent, replan),
    )
    asked_ha = replan.options.min_split_ha
    if "min_split_ha" not in replan.options.model_fields_set:
        asked_ha = parent.min_split_ha
    least_ha = min([asked_ha, *_fixed_parts_ha(parent, document, previous)])
    if least_ha != document["options"].get("min_split_ha", SolveOptions().min_split_ha):
        document["options"]["min_split_ha"] = least_ha
    open_ways_home(document)
    try:
        request = parse_request(json.dumps(document).encode(), has_roads=has_roads)
    except InvalidInput as invalid:
        raise InvalidInput(_in_replan(error, document, replan) for error in invalid.errors) from None
    gone = (parent.gone_fields | parent.fields.keys()) - {field.id for field in request.fields}
    return request, Handover(now_s=now_s, previous=previous, gone_fields=sorted(gone), min_split_ha=asked_ha)


def _remaining_work(
    parent: Parent, replan: ReplanRequest, planned: Progress, actual: Progress, now_s: float
) -> JsonObject:
    gone = actual.done | set(replan.remove_fields)
    outages = {outage.harvester: outage for outage in replan.harvesters_out}
    calendar = parent.calendar_with(replan.add_pauses)
    working_time = parent.working_time(calendar)
    restarts = []
    for route in parent.routes:
        place = locate(parent, route, planned, actual, now_s)
        if place.field in gone:
            place = place._replace(field=None, busy_s=0.0)
        harvester = parent.harvesters[route.harvester]
        restarts.append(restart(parent, harvester, place, outages.get(harvester.id), now_s, working_time))

    added = replan.model_dump(exclude_unset=True, include={"add_fields", "add_harvesters"})
    fleet = [one.harvester for one in restarts]
    fleet += [not_before(parent, harvester, now_s) for harvester in added.get("add_harvesters", ())]
    options = parent.request.options.model_dump(exclude_unset=True, exclude={"algorithm"})
    options |= replan.options.model_dump(exclude_unset=True)
    fields = {key: _rest_of(parent, key, actual, now_s) for key in parent.fields if key not in gone}
    _seat_all_who_stand(fields, fleet, options.get("max_harvesters_per_field", 1))
    _pass_on_abandoned(parent, replan, actual, fields)
    own_points = [point for one in restarts for point in one.own_points]
    travel = new_travel(parent, replan, list(fields), own_points)
    return parent.request.model_dump(exclude_unset=True, include={"name", "depot", "metadata"}) | {
        "fields": [*fields.values(), *added.get("add_fields", ())],
        "harvesters": fleet,
        "calendar": calendar.model_dump(exclude_unset=True),
        "options": options,
        **({"travel": travel} if travel else {}),
    }


def _rest_of(parent: Parent, field_id: str, progress: Progress, now_s: float) -> JsonObject:
    field, share_done = parent.fields[field_id], progress.shares_done[field_id]
    described = field.model_dump(exclude_unset=True)
    if share_done != field.share_done:
        described["share_done"] = share_done
    if share_done > field.share_done and field.ready_at and parent.clock.seconds(field.ready_at) > now_s:
        # It is being cut, so it was ripe sooner than expected.
        del described["ready_at"]
    return described


def _seat_all_who_stand(fields: dict[str, JsonObject], fleet: list[JsonObject], default: int) -> None:
    for field_id, standing in Counter(harvester.get("start_field") for harvester in fleet).items():
        if field_id in fields and standing > (fields[field_id].get("max_harvesters") or default):
            fields[field_id]["max_harvesters"] = standing


def _fixed_parts_ha(parent: Parent, document: JsonObject, previous: PreviousPlan) -> Iterator[float]:
    """The parts of shared fields that the plan must hold, however small they have become."""
    if previous.keep:
        parts = [stop for stops in previous.routes.values() for stop in stops]
    else:
        left = {field["id"]: 1 - field.get("share_done", 0) for field in document["fields"]}
        standing = Counter(harvester.get("start_field") for harvester in document["harvesters"])
        known = left.keys() & parent.fields.keys()
        parts = [
            (key, left[key] / count) for key, count in standing.items() if key in known for _ in range(count)
        ]
    sharers = Counter(field_id for field_id, _ in parts)
    for field_id, share in parts:
        if sharers[field_id] > 1 and (area_ha := parent.area_ha(field_id)):
            yield share * area_ha


def _pass_on_abandoned(
    parent: Parent, replan: ReplanRequest, progress: Progress, fields: dict[str, JsonObject]
) -> None:
    """Bars one that is out for a while from the field that it was in, if another is sure to fit it in."""
    out = {outage.harvester for outage in replan.harvesters_out}
    steady = [key for key, one in parent.harvesters.items() if key not in out and not one.available_until]
    fleet = [*parent.harvesters, *(harvester.id for harvester in replan.add_harvesters)]
    for outage in replan.harvesters_out:
        field_id = progress.fields_in_hand.get(outage.harvester)
        if outage.is_for_good or field_id not in fields or parent.has_missing_roads:
            continue
        if any(parent.can_cut(other, field_id) for other in steady):
            allowed = fields[field_id].get("allowed_harvesters") or fleet
            fields[field_id]["allowed_harvesters"] = [other for other in allowed if other != outage.harvester]


def _changes_terms(parent: Parent, replan: ReplanRequest) -> bool:
    old, new = parent.request.options.model_copy(update={"min_split_ha": parent.min_split_ha}), replan.options
    return bool(
        replan.harvesters_out
        or replan.add_fields
        or parent.fields.keys() & replan.remove_fields
        or replan.add_harvesters
        or replan.add_pauses
        or (replan.travel is not None and replan.travel.model_dump() != parent.request.travel.model_dump())
        or any(getattr(old, key) != getattr(new, key) for key in _RULE_OPTIONS & new.model_fields_set)
    )


def _nothing_left(replan: ReplanRequest) -> InvalidInput:
    key = (
        "remove_fields" if replan.remove_fields else "done" if replan.done else "at" if replan.at else "at_s"
    )
    detail = (
        "Every field is finished or removed, so nothing is left to plan. If work is behind the plan, list "
        "the finished fields in done; for new work, give add_fields."
    )
    return InvalidInput([ErrorDetail(pointer=f"#/{key}", detail=detail)])


def _in_replan(error: ErrorDetail, document: JsonObject, replan: ReplanRequest) -> ErrorDetail:
    """Points at the key of the replan that brought in the mistake. Added items stand last in their lists."""
    lists = {
        "fields": ("add_fields", document["fields"]),
        "harvesters": ("add_harvesters", document["harvesters"]),
        "calendar/pauses": ("add_pauses", document["calendar"].get("pauses") or []),
    }

    def moved(pointer: str) -> str:
        for name, (key, items) in lists.items():
            if found := re.fullmatch(rf"#/{name}(?:/([0-9]+)(/.*)?)?", pointer):
                index = int(found[1] or -1) - (len(items) - len(getattr(replan, key)))
                if index >= 0:
                    return f"#/{key}/{index}{found[2] or ''}"
                return "#" if found[1] else f"#/{key}"
        if pointer.startswith("#/calendar") and replan.add_pauses:
            return "#/add_pauses"
        return pointer if pointer.split("/")[1:2] in [[key] for key in replan.model_fields_set] else "#"

    detail = re.sub(
        r"#/(?:fields|harvesters)/[0-9]+(?= has the same id)", lambda at: moved(at[0]), error.detail
    )
    return ErrorDetail(pointer=moved(error.pointer), detail=detail)
