"""Finds numbers in a distance matrix that were meant as "no road"."""

from collections.abc import Iterator

import numpy as np

from app.planning.to_problem import PreparedProblem
from app.planning.travel import Places, straight_lines
from app.planning.warnings.positions import FAR_M
from app.schemas.result import PlanWarning
from app.schemas.travel import MATRIX_PATH
from app.schemas.validation.error_messages import pointer_to
from solver import MatrixTravel
from solver.arrays import Flags, Floats

PLACEHOLDERS_M = (9_999, 32_767, 65_535, 99_999, 100_000)
"""The usual stand-ins for infinity that are short enough to be a real drive."""
LONGEST_DRIVE_M = 999_999
LONGEST_DETOUR_FACTOR = 3
ZERO_APART_M = 1_000


def numbers_for_no_road(prepared: PreparedProblem) -> Iterator[PlanWarning]:
    """One warning for the entries that are far too large, and one for zeros between distant places."""
    places, travel = prepared.places, prepared.problem.travel
    if prepared.request.travel.mode != "matrix" or not isinstance(travel, MatrixTravel):
        return
    table_m = travel.table_m
    is_huge, is_zero = _stands_out(table_m), table_m == 0
    np.fill_diagonal(is_zero, False)
    lines = straight_lines(places.coordinates, places.is_gps)
    for origin in np.flatnonzero((is_huge | is_zero).any(axis=1)):
        straight_m = lines.distances_m(np.full(len(table_m), origin), np.arange(len(table_m)))
        is_huge[origin] &= table_m[origin] > LONGEST_DETOUR_FACTOR * straight_m
        is_zero[origin] &= straight_m > ZERO_APART_M
    if is_huge.any():
        yield _warning(places, table_m, is_huge, "is planned as a real drive")
    if is_zero.any():
        yield _warning(places, table_m, is_zero, "is planned as no drive at all, though they lie far apart")


def _stands_out(table_m: Floats) -> Flags:
    """The entries that no combine drives, or that look like a stand-in and are over twice all the rest."""
    has_road = np.isfinite(table_m)
    longest_m = table_m.max(where=has_road, initial=0.0)
    if longest_m <= FAR_M and longest_m not in PLACEHOLDERS_M:
        return np.zeros_like(has_road)
    is_suspect = has_road & ((table_m > FAR_M) | np.isin(table_m, PLACEHOLDERS_M))
    ordinary_m = table_m.max(where=has_road & ~is_suspect, initial=0.0)
    return np.asarray(is_suspect & ((table_m > 2 * ordinary_m) | (table_m >= LONGEST_DRIVE_M)))


def _warning(places: Places, table_m: Floats, is_found: Flags, effect: str) -> PlanWarning:
    """Names the first of the entries in the request's order, and counts the others."""
    origin = places.in_request_order(np.flatnonzero(is_found.any(axis=1)))[0]
    destination = places.in_request_order(np.flatnonzero(is_found[origin]))[0]
    others = int(is_found.sum()) - 1
    more = f" So {'is 1 more entry' if others == 1 else f'are {others:,} more entries'}." if others else ""
    return PlanWarning(
        code="number_for_no_road",
        detail=f"The distance of {table_m[origin, destination]:,.0f} m "
        f"{places.leg_text(origin, destination)} {effect}.{more} Where there is no road, write null.",
        pointer=pointer_to((*MATRIX_PATH, *places.request_point[[origin, destination]].tolist())),
    )
