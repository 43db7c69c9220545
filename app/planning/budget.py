"""How much of a job's time the search gets."""

from app.schemas.request import ScheduleRequest

# The time to turn a plan into a result and serialise it, as measured on 20,000 fields.
_RESULT_S_PER_FIELD = 25e-6
_TWINS_S_PER_FIELD = 30e-6
_RESULT_S_PER_HARVESTER = 150e-6


def search_time_s(request: ScheduleRequest, preparation_s: float) -> float | None:
    limit_s = request.time_limit_s
    if limit_s is None:
        return None
    field_s = _RESULT_S_PER_FIELD + (_TWINS_S_PER_FIELD if request.calendar else 0.0)
    result_s = field_s * len(request.fields) + _RESULT_S_PER_HARVESTER * len(request.harvesters)
    return max(limit_s - preparation_s - result_s, 0.0)
