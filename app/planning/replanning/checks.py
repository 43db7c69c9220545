"""Where a replan contradicts its parent, or itself."""

from collections.abc import Iterator

from app.planning.replanning.matrix import added_point_count
from app.planning.replanning.parent import Parent
from app.planning.replanning.progress import SAME_SHARE
from app.schemas.evaluation_parsing import unknown_id
from app.schemas.mistakes import Mistake, Path, shown, subject
from app.schemas.replan import ReplanRequest

_TIME_KEYS = {"add_fields": ("ready_at", "due_at"), "add_harvesters": ("available_from", "available_until")}


def replan_mistakes(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    yield from _dates_without_calendar(parent, replan) if parent.request.calendar is None else ()
    yield from _times_out_of_order(parent, replan)
    for key, ids in (("done", replan.done or []), ("remove_fields", replan.remove_fields)):
        for index, field in enumerate(ids):
            # A dispatcher's list of finished fields only grows, while each replan drops those that it knows.
            if field not in parent.gone_fields:
                yield from unknown_id((key, index), "field of the parent", field, parent.fields)
    yield from _wrong_reports(parent, replan)
    yield from _wrong_outages(parent, replan)
    yield from _taken_ids(parent, replan)
    yield from _wrong_matrix(parent, replan)
    if replan.options.algorithm != "mwoa":
        complaint = 'Only the algorithm "mwoa" can start from a plan. Remove options.algorithm.'
        yield Mistake(("options", "algorithm"), complaint)


def _dates_without_calendar(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    given: list[tuple[Path, object, str]] = [
        (("at",), replan.at, "Give at_s."),
        (("add_pauses",), replan.add_pauses, "Put each harvester in harvesters_out, with until_s."),
    ]
    for index, outage in enumerate(replan.harvesters_out):
        given.append((("harvesters_out", index, "until"), outage.until, "Give until_s."))
    for name, keys in _TIME_KEYS.items():
        for index, item in enumerate(getattr(replan, name)):
            given += [((name, index, key), getattr(item, key), "Remove it.") for key in keys]
    for path, value, fix in given:
        if value:
            yield Mistake(path, f"{subject(path)} needs a calendar, and the parent has none. {fix}")


def _times_out_of_order(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    now_s, earliest_s = parent.seconds(replan.at, replan.at_s), parent.now_s
    # Times are shown to the millisecond.
    if now_s < earliest_s - 1e-3:
        key = "at" if replan.at else "at_s"
        earliest = parent.clock.text(earliest_s) if replan.at else f"{earliest_s:.10g}"
        event = "this schedule was itself replanned" if earliest_s else "the plan starts"
        yield Mistake((key,), f"{key} is before {earliest}, when {event}. Give that time or a later one.")
    for index, outage in enumerate(replan.harvesters_out):
        if not outage.is_for_good and parent.seconds(outage.until, outage.until_s) < now_s:
            key = "until" if outage.until else "until_s"
            complaint = f"Harvester {shown(outage.harvester)}: {key} is before now. Give a later time."
            yield Mistake(("harvesters_out", index, key), complaint)


def _wrong_reports(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    done, placed = set(replan.done or ()), set()
    shares: dict[str, float] = {}
    for index, report in enumerate(replan.in_progress or ()):
        path, field, harvester = ("in_progress", index), report.field, report.harvester
        yield from unknown_id((*path, "field"), "field of the parent", field, parent.fields)
        if field in done:
            yield Mistake((*path, "field"), f"Field {shown(field)} is also in done. Keep one of the two.")
        if abs(shares.setdefault(field, report.share_done) - report.share_done) > SAME_SHARE:
            fix = "In each entry, give the part of the whole field that all its harvesters have cut."
            yield Mistake((*path, "share_done"), f"Field {shown(field)} has two values of share_done. {fix}")
        if harvester is None:
            continue
        place = (*path, "harvester")
        yield from unknown_id(place, "harvester of the parent", harvester, parent.harvesters)
        if harvester in placed:
            yield Mistake(
                place, f"Harvester {shown(harvester)} is in in_progress twice. Keep where it is now."
            )
        elif (
            harvester in parent.harvesters and field in parent.fields and not parent.can_cut(harvester, field)
        ):
            yield Mistake(
                place,
                f"Harvester {shown(harvester)} may not cut field {shown(field)}, by its header, its crops, "
                "allowed_harvesters or harvest_time_s. Correct the id, or leave out the harvester.",
            )
        placed.add(harvester)


def _wrong_outages(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    seen = set()
    for index, outage in enumerate(replan.harvesters_out):
        path = ("harvesters_out", index, "harvester")
        yield from unknown_id(path, "harvester of the parent", outage.harvester, parent.harvesters)
        if outage.harvester in seen:
            yield Mistake(path, f"Harvester {shown(outage.harvester)} is in harvesters_out twice. Keep one.")
        seen.add(outage.harvester)


def _taken_ids(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    taken = parent.fields.keys() - replan.remove_fields
    for index, field in enumerate(replan.add_fields):
        if field.id in taken:
            fix = "Give it another id, or replace the old one by naming it in remove_fields."
            yield Mistake(("add_fields", index, "id"), f"The parent has a field {shown(field.id)}. {fix}")
    for index, harvester in enumerate(replan.add_harvesters):
        if harvester.id in parent.harvesters:
            complaint = f"The parent has a harvester {shown(harvester.id)}. Give this one another id."
            yield Mistake(("add_harvesters", index, "id"), complaint)


def _wrong_matrix(parent: Parent, replan: ReplanRequest) -> Iterator[Mistake]:
    added = added_point_count(replan)
    points = parent.point_count + added
    fix = (
        f"Give {points:,} rows of {points:,}: the {parent.point_count:,} points of the parent's request, "
        "then the added fields, then the added harvesters' own start and end."
    )
    if replan.travel is None:
        if added and parent.request.travel.mode == "matrix":
            yield Mistake(("travel",), f"The matrix gains points, so travel.distances_m is needed. {fix}")
    elif (rows := replan.travel.distances_m) is not None:
        if len(rows) != points:
            yield Mistake(("travel", "distances_m"), f"travel.distances_m has {len(rows):,} rows. {fix}")
        for index, row in enumerate(rows if len(rows) == points else ()):
            if len(row) != points:
                path = ("travel", "distances_m", index)
                yield Mistake(path, f"{subject(path)} has {len(row):,} distances. {fix}")
