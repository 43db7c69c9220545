"""Checks a replan against its parent, and its lists against each other."""

from collections.abc import Iterator

from app.planning.replanning.parent import Parent
from app.planning.replanning.progress import SAME_SHARE
from app.schemas.replan import ReplanRequest
from app.schemas.request import TIME_KEYS
from app.schemas.travel import PointNumbering
from app.schemas.validation.algorithm_checks import PUBLISHED_ALGORITHMS
from app.schemas.validation.error_messages import InputError, path_name, shown, unknown_id
from app.schemas.validation.place_checks import matrix_size_errors
from app.schemas.values import Path


def replan_errors(parent: Parent, replan: ReplanRequest) -> Iterator[InputError]:
    yield from _dates_without_calendar(replan) if parent.request.calendar is None else ()
    yield from _times_out_of_order(parent, replan)
    for key, ids in (("done", replan.done or []), ("remove_fields", replan.remove_fields)):
        for index, field in enumerate(ids):
            # A dispatcher may keep listing fields that an earlier replan has already dropped.
            if field not in parent.gone_fields:
                yield from unknown_id((key, index), "field of the parent", field, parent.fields)
    yield from _report_errors(parent, replan)
    yield from _outage_errors(parent, replan)
    yield from _taken_ids(parent, replan)
    yield from _matrix_errors(parent, replan)
    if replan.options.algorithm in PUBLISHED_ALGORITHMS:
        message = 'Only the algorithm "mwoa" can start from a plan. Remove options.algorithm.'
        yield InputError(("options", "algorithm"), message)


def _dates_without_calendar(replan: ReplanRequest) -> Iterator[InputError]:
    given: list[tuple[Path, object, str]] = [
        (("at",), replan.at, "Give at_s."),
        (("add_pauses",), replan.add_pauses, "Put each harvester in harvesters_out, with until_s."),
    ]
    for index, outage in enumerate(replan.harvesters_out):
        given.append((("harvesters_out", index, "until"), outage.until, "Give until_s."))
    for items, keys in TIME_KEYS.items():
        name = f"add_{items}"
        for index, item in enumerate(getattr(replan, name)):
            given += [((name, index, key), getattr(item, key), "Remove it.") for key in keys]
    for path, value, fix in given:
        if value:
            yield InputError(path, f"{path_name(path)} needs a calendar, and the parent has none. {fix}")


def _times_out_of_order(parent: Parent, replan: ReplanRequest) -> Iterator[InputError]:
    now_s, earliest_s = parent.seconds(replan.at, replan.at_s), parent.now_s
    # Times are shown to the millisecond.
    if now_s < earliest_s - 1e-3:
        key = "at" if replan.at else "at_s"
        earliest = parent.clock.text(earliest_s) if replan.at else f"{earliest_s:.10g}"
        event = "this schedule was itself replanned" if earliest_s else "the plan starts"
        yield InputError((key,), f"{key} is before {earliest}, when {event}. Give that time or a later one.")
    for index, outage in enumerate(replan.harvesters_out):
        if not outage.is_permanent and parent.seconds(outage.until, outage.until_s) < now_s:
            key = "until" if outage.until else "until_s"
            message = f"Harvester {shown(outage.harvester)}: {key} is before now. Give a later time."
            yield InputError(("harvesters_out", index, key), message)


def _report_errors(parent: Parent, replan: ReplanRequest) -> Iterator[InputError]:
    done, placed = set(replan.done or ()), set()
    shares: dict[str, float] = {}
    for index, report in enumerate(replan.in_progress or ()):
        path, field, harvester = ("in_progress", index), report.field, report.harvester
        yield from unknown_id((*path, "field"), "field of the parent", field, parent.fields)
        if field in done:
            yield InputError((*path, "field"), f"Field {shown(field)} is also in done. Keep one of the two.")
        if abs(shares.setdefault(field, report.share_done) - report.share_done) > SAME_SHARE:
            fix = "In each entry, give the part of the whole field that all its harvesters have cut."
            yield InputError(
                (*path, "share_done"), f"Field {shown(field)} has two values of share_done. {fix}"
            )
        if harvester is None:
            continue
        place = (*path, "harvester")
        yield from unknown_id(place, "harvester of the parent", harvester, parent.harvesters)
        if harvester in placed:
            yield InputError(
                place, f"Harvester {shown(harvester)} is in in_progress twice. Keep where it is now."
            )
        elif (
            harvester in parent.harvesters and field in parent.fields and not parent.can_cut(harvester, field)
        ):
            yield InputError(
                place,
                f"Harvester {shown(harvester)} may not cut field {shown(field)}, by its header, its crops, "
                "allowed_harvesters or harvest_time_s. Correct the id, or leave out the harvester.",
            )
        placed.add(harvester)


def _outage_errors(parent: Parent, replan: ReplanRequest) -> Iterator[InputError]:
    seen = set()
    for index, outage in enumerate(replan.harvesters_out):
        path = ("harvesters_out", index, "harvester")
        yield from unknown_id(path, "harvester of the parent", outage.harvester, parent.harvesters)
        if outage.harvester in seen:
            yield InputError(
                path, f"Harvester {shown(outage.harvester)} is in harvesters_out twice. Keep one."
            )
        seen.add(outage.harvester)


def _taken_ids(parent: Parent, replan: ReplanRequest) -> Iterator[InputError]:
    taken = parent.fields.keys() - replan.remove_fields
    for index, field in enumerate(replan.add_fields):
        if field.id in taken:
            fix = "Give it another id, or replace the old one by naming it in remove_fields."
            yield InputError(("add_fields", index, "id"), f"The parent has a field {shown(field.id)}. {fix}")
    for index, harvester in enumerate(replan.add_harvesters):
        if harvester.id in parent.harvesters:
            message = f"The parent has a harvester {shown(harvester.id)}. Give this one another id."
            yield InputError(("add_harvesters", index, "id"), message)


def _matrix_errors(parent: Parent, replan: ReplanRequest) -> Iterator[InputError]:
    added = len(PointNumbering(replan.add_fields, replan.add_harvesters)) - 1  # Without the depot.
    points = parent.point_count + added
    fix = (
        f"Give {points:,} rows of {points:,}: the {parent.point_count:,} points of the parent's request, "
        "then the added fields, then the added harvesters' own start and end."
    )
    if replan.travel is None:
        if added and parent.request.travel.mode == "matrix":
            yield InputError(("travel",), f"The matrix gains points, so travel.distances_m is needed. {fix}")
    elif (rows := replan.travel.distances_m) is not None:
        yield from matrix_size_errors(rows, points, fix)
