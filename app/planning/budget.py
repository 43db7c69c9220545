"""How long a job may take, and how much of that the search gets."""

from app.schemas.request import ScheduleRequest

SHORTEST_DEFAULT_S = 2.0
LONGEST_DEFAULT_S = 60.0
DEFAULT_S_PER_FIELD = 0.02

# The time to turn a plan into a result and serialise it, as measured on 20,000 fields.
_RESULT_S_PER_FIELD = 25e-6
_TWINS_S_PER_FIELD = 30e-6
_RESULT_S_PER_HARVESTER = 150e-6


def time_limit_s(request: ScheduleRequest) -> float | None:
    """None when the request gives a work budget alone."""
    options = request.options
    if options.time_limit_s is not None or options.max_evaluations is not None:
        return options.time_limit_s
    return min(max(SHORTEST_DEFAULT_S, DEFAULT_S_PER_FIELD * len(request.fields)), LONGEST_DEFAULT_S)


def search_time_s(request: ScheduleRequest, preparation_s: float) -> float | None:
    limit_s = time_limit_s(request)
    if limit_s is None:
        return None
    field_s = _RESULT_S_PER_FIELD + (_TWINS_S_PER_FIELD if request.calendar else 0.0)
    result_s = field_s * len(request.fields) + _RESULT_S_PER_HARVESTER * len(request.harvesters)
    return max(limit_s - preparation_s - result_s, 0.0)
