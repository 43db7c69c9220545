"""Warnings about the sizes, speeds, crops and due times of a request's fields and harvesters."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache

import numpy as np

from app.planning.field_geometry import rectangle_ha
from app.planning.to_problem import PreparedProblem
from app.schemas.calendar import LAST_TIMESTAMP
from app.schemas.result import PlanWarning
from app.schemas.validation.error_messages import closest_match, pointer_to, shown
from app.schemas.values import folded_crop
from solver.calendar import INSTANT_S

FAST_HARVEST_KMH = 50
SIZE_TOLERANCE = 0.1

# By difflib's ratio, "weat" is 0.89 like "wheat", and "spring barley" 0.69 like "winter barley".
_TYPO_SIMILARITY = 0.8
# Comparing spellings is slow, so only the commonest crops are compared, and a harvester's first.
_COMPARED_CROPS = 30
_NAMED_CROPS = 5


def repaired_boundaries(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    geometry = prepared.geometry
    if geometry.boundaries is None:
        return
    repaired = set(np.flatnonzero(geometry.has_boundary)[geometry.boundaries.was_repaired].tolist())
    for index, row in enumerate(prepared.rows_in_request_order):
        if row in repaired:
            yield PlanWarning(
                code="boundary_repaired",
                detail=f"The boundary of field {shown(prepared.fields[row].id)} crosses or overlaps itself. "
                f"It was repaired, and then holds {geometry.area_ha[row]:.4g} ha. Check its outline.",
                pointer=pointer_to(("fields", index, "boundary")),
            )


def sizes_differ(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    areas_ha = prepared.geometry.area_ha[prepared.rows_in_request_order].tolist()
    for index, (field, used_ha) in enumerate(zip(prepared.request.fields, areas_ha, strict=True)):
        for key, given_ha in (("length_m", rectangle_ha(field)), ("area_ha", field.area_ha)):
            if given_ha and abs(given_ha - used_ha) > (SIZE_TOLERANCE + 1e-9) * used_ha:
                given = f"area_ha {given_ha:g}" if key == "area_ha" else f"sides that make {given_ha:g} ha"
                used = "boundary" if field.boundary else "rectangle"
                yield PlanWarning(
                    code="sizes_differ",
                    detail=f"Field {shown(field.id)} has {given}, but its {used} holds {used_ha:g} ha. "
                    f"The {used} was used; correct whichever is wrong.",
                    pointer=pointer_to(("fields", index, key)),
                )


def fast_harvest_speed(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    for index, harvester in enumerate(prepared.request.harvesters):
        if harvester.harvest_speed_kmh > FAST_HARVEST_KMH:
            yield PlanWarning(
                code="fast_harvest_speed",
                detail=f"Harvester {shown(harvester.id)} cuts at {harvester.harvest_speed_kmh:g} km/h, "
                "far faster than a combine can. Check the value and its unit.",
                pointer=pointer_to(("harvesters", index, "harvest_speed_kmh")),
            )


def unmatched_crops(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    """A harvester's crop that looks misspelt, or else a list of crops of which no field grows any."""
    named = [field.crop for field in prepared.request.fields if field.crop]
    grown = {folded_crop(crop): crop for crop in named}
    commonest = [grown[crop] for crop, _ in Counter(map(folded_crop, named)).most_common(_COMPARED_CROPS)]
    # In a replan, the fields of a harvester's crop may all be done.
    is_replan = prepared.problem.previous is not None

    @cache
    def meant_by(crop: str) -> str | None:
        return None if folded_crop(crop) in grown else _same_crop(crop, commonest)

    for index, harvester in enumerate(prepared.request.harvesters):
        if not (harvester.crops and grown):
            continue
        own = set(map(folded_crop, harvester.crops))
        name, path = f"Harvester {shown(harvester.id)}", ("harvesters", index, "crops")
        guesses = enumerate(map(meant_by, harvester.crops[:_COMPARED_CROPS]))
        typos = [(place, meant) for place, meant in guesses if meant and folded_crop(meant) not in own]
        for place, meant in typos:
            yield PlanWarning(
                code="crop_unmatched",
                detail=f"{name} lists the crop {shown(harvester.crops[place])}, which no field grows. "
                f"Did you mean {shown(meant)}?",
                pointer=pointer_to((*path, place)),
            )
        if not (typos or is_replan) and own.isdisjoint(grown):
            nearest = closest_match(harvester.crops[0], commonest)
            choice = f"The nearest is {shown(nearest)}" if nearest else f"They grow {_crop_names(commonest)}"
            yield PlanWarning(
                code="crop_unmatched",
                detail=f"{name} lists only crops that none of the fields grow: "
                f"{_crop_names(harvester.crops)}. {choice}. Add what it can cut to its crops.",
                pointer=pointer_to(path),
            )


def _same_crop(crop: str, grown: list[str]) -> str | None:
    """The grown crop that differs from `crop` only by a typo, by accents or by added words."""
    words = _plain_words(crop)
    by_words = {" ".join(_plain_words(other)): other for other in grown}
    matches = get_close_matches(" ".join(words), by_words, n=1, cutoff=_TYPO_SIMILARITY) or [
        other for other in by_words if {*words} <= {*other.split()} or {*words} >= {*other.split()}
    ]
    return by_words[matches[0]] if matches else None


def _plain_words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"\w+", "".join(one for one in letters if not unicodedata.combining(one))) or [text]


def _crop_names(crops: list[str]) -> str:
    return ", ".join(map(shown, crops[:_NAMED_CROPS])) + (" and more" if len(crops) > _NAMED_CROPS else "")


def due_before_ready(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    """A field that is due by the time it is ripe, or by the time the plan starts."""
    problem, calendar = prepared.problem, prepared.request.calendar
    if calendar is None:
        return
    # The last date that can be written has no end of its own.
    last_s = LAST_TIMESTAMP - calendar.clock.start_timestamp
    is_late = (problem.due_s <= problem.ready_s) & (problem.due_s < last_s)
    for index in np.flatnonzero(is_late[prepared.rows_in_request_order]).tolist():
        field = prepared.request.fields[index]
        if problem.ready_s[prepared.rows_in_request_order[index]] > 0:
            cause, other_key = f"is not ripe before {field.ready_at}", "ready_at"
        else:
            cause, other_key = f"the plan only starts at {calendar.start_at}", "the calendar's start_at"
        yield PlanWarning(
            code="due_before_ready",
            detail=f"Field {shown(field.id)} is due by {field.due_at}, but {cause}, so it is late in every "
            f"plan. Correct due_at or {other_key}.",
            pointer=pointer_to(("fields", index, "due_at")),
        )


def due_too_soon(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    """A field that has less working time before it is due than its fastest harvesters need to cut it."""
    problem = prepared.problem
    rows = np.array(prepared.rows_in_request_order)
    indexes = np.flatnonzero((np.isfinite(problem.due_s) & (problem.due_s > problem.ready_s))[rows])
    rows = rows[indexes]
    window_s = problem.calendar.working_s(problem.due_s[rows])
    window_s = window_s - problem.calendar.working_s(problem.ready_s[rows])
    cut_s = problem.cut_s[rows]
    able = np.isfinite(cut_s).sum(axis=1)
    sharing = np.clip(able, 1, problem.max_harvesters[rows])
    needed_s = problem.share_left[rows] * cut_s.min(axis=1) / sharing
    for at in np.flatnonzero((able > 0) & (needed_s > window_s + INSTANT_S)).tolist():
        field = prepared.fields[rows[at]]
        can_share = able[at] > sharing[at] and window_s[at] > 0
        yield PlanWarning(
            code="due_too_soon",
            detail=f"Field {shown(field.id)} takes at least {hours_text(needed_s[at])} to cut, but has only "
            f"{hours_text(window_s[at])} of working time before it is due, so it is late in every plan. "
            f"Check its dates and the working hours{', or raise its max_harvesters' if can_share else ''}.",
            pointer=pointer_to(("fields", int(indexes[at]), "due_at")),
        )


def hours_text(seconds: float) -> str:
    return f"{seconds / 3600:,.1f} h" if seconds >= 3600 else f"{seconds / 60:.3g} min"
