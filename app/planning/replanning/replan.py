"""The steps of a replan: check the body, find the progress, and derive the new request and starting plan."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from app.planning.previous_plan import PreviousPlan
from app.planning.replanning.checks import replan_errors
from app.planning.replanning.parent import Handover, Parent
from app.planning.replanning.progress import planned_progress, positions, remaining_routes, reported_progress
from app.planning.replanning.remaining_work import remaining_work
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.parsing import parse_replan, validate_request
from app.schemas.replan import ReplanRequest
from app.schemas.request import ScheduleRequest, SolveOptions
from app.schemas.validation.error_messages import raise_if_any
from app.schemas.values import JsonObject, Path

# Any key that is not listed here counts as a change, so that a new key never keeps an outdated plan.
_SEARCH_OPTIONS = {"algorithm", "time_limit_s", "max_evaluations", "target_gap", "seed"}
_PROGRESS_KEYS = {"at", "at_s", "done", "in_progress"}
_NOT_ALWAYS_A_CHANGE = _PROGRESS_KEYS | {"move_penalty_s", "remove_fields", "travel", "options"}


def derive_replan(parent: Parent, body: bytes, *, has_roads: bool = True) -> tuple[ScheduleRequest, Handover]:
    """The new request, and what to store beside it. Raises `InvalidInput`, with pointers into `body`."""
    replan = parse_replan(body)
    raise_if_any(replan_errors(parent, replan))
    now_s = max(parent.seconds(replan.at, replan.at_s), parent.now_s)
    planned = planned_progress(parent, now_s)
    actual = reported_progress(parent, planned, replan)
    document = remaining_work(parent, replan, actual, positions(parent, planned, actual, now_s), now_s)
    if not document["fields"]:
        raise _nothing_left(replan)
    keep = actual.agrees_with(planned) and not _changes_problem(parent, replan)
    routes = remaining_routes(parent, actual, set(replan.remove_fields), keep=keep)
    previous = PreviousPlan(routes, replan.move_penalty_s, keep)
    asked_ha = replan.options.min_split_ha
    if "min_split_ha" not in replan.options.model_fields_set:
        asked_ha = parent.min_split_ha
    least_ha = min([asked_ha, *_fixed_parts_ha(parent, document, previous)])
    if least_ha != document["options"].get("min_split_ha", SolveOptions().min_split_ha):
        document["options"]["min_split_ha"] = least_ha
    relocate = partial(_path_in_replan, document, replan)
    request = validate_request(document, has_roads=has_roads, relocate=relocate)
    gone = (parent.gone_fields | parent.fields.keys()) - {field.id for field in request.fields}
    return request, Handover(now_s=now_s, previous=previous, gone_fields=sorted(gone), min_split_ha=asked_ha)


def _fixed_parts_ha(parent: Parent, document: JsonObject, previous: PreviousPlan) -> Iterator[float]:
    """The areas of the parts of shared and part-cut fields that the plan must keep, however small by now."""
    if previous.keep:
        parts = [stop for stops in previous.routes.values() for stop in stops]
    else:
        left = {field["id"]: 1 - field.get("share_done", 0) for field in document["fields"]}
        starters = Counter(harvester.get("start_field") for harvester in document["harvesters"])
        known = left.keys() & parent.fields.keys()
        parts = [
            (key, left[key] / count) for key, count in starters.items() if key in known for _ in range(count)
        ]
    sharers = Counter(field_id for field_id, _ in parts)
    for field_id, share in parts:
        is_part = sharers[field_id] > 1 or (previous.keep and field_id in parent.part_cut_fields)
        if is_part and (area_ha := parent.area_ha(field_id)):
            yield share * area_ha


def _changes_problem(parent: Parent, replan: ReplanRequest) -> bool:
    """Whether the replan changes more than the progress, so that the parent's plan cannot be kept."""
    old, new = parent.request.options.model_copy(update={"min_split_ha": parent.min_split_ha}), replan.options
    return bool(
        any(getattr(replan, key) for key in replan.model_fields_set - _NOT_ALWAYS_A_CHANGE)
        or parent.fields.keys() & replan.remove_fields
        or (replan.travel is not None and replan.travel.model_dump() != parent.request.travel.model_dump())
        or any(getattr(old, key) != getattr(new, key) for key in new.model_fields_set - _SEARCH_OPTIONS)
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


def _path_in_replan(document: JsonObject, replan: ReplanRequest, path: Path) -> Path:
    """Turns a path in the new request into that of the replan's key which brought the value in."""
    lists: dict[Path, tuple[str, list[object]]] = {
        ("fields",): ("add_fields", document["fields"]),
        ("harvesters",): ("add_harvesters", document["harvesters"]),
        ("calendar", "pauses"): ("add_pauses", document["calendar"].get("pauses") or []),
    }
    for prefix, (key, items) in lists.items():
        if path == prefix:
            return (key,)
        if path[: len(prefix)] == prefix:
            index, *rest = path[len(prefix) :]
            added_index = int(index) - (len(items) - len(getattr(replan, key)))
            return (key, added_index, *rest) if added_index >= 0 else ()
    if path[:1] == ("calendar",) and replan.add_pauses:
        return ("add_pauses",)
    return path if path and path[0] in replan.model_fields_set else ()
