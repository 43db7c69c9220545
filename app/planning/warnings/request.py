"""Runs every check for likely errors in a valid request."""

from itertools import islice

from app.planning.to_problem import PreparedProblem
from app.planning.warnings import matrix, positions, values
from app.schemas.result import PlanWarning

MAX_WARNINGS_OF_A_KIND = 100

# Each gives warnings of one code.
_CHECKS = (
    positions.looks_like_degrees,
    positions.depot_looks_swapped,
    positions.far_from_depot,
    positions.far_from_boundary,
    positions.far_from_road,
    positions.parts_far_apart,
    matrix.numbers_for_no_road,
    values.repaired_boundaries,
    values.sizes_differ,
    values.fast_harvest_speed,
    values.unmatched_crops,
    values.due_before_ready,
    values.due_too_soon,
)


def request_warnings(prepared: PreparedProblem) -> list[PlanWarning]:
    """What is valid in the request, but probably not what was meant, and the warnings of its roads."""
    warnings = []
    for check in _CHECKS:
        found = check(prepared)
        warnings += list(islice(found, MAX_WARNINGS_OF_A_KIND))
        if more := sum(1 for _ in found):
            detail = f"{more:,} more warnings of this kind are not listed."
            warnings.append(PlanWarning(code=warnings[-1].code, detail=detail))
    return [*warnings, *prepared.road_warnings]
