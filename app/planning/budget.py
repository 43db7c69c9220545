"""How much of a job's time the search gets, and how much the comparison with the nearest-field plan."""

from app.schemas.location import GlobePoint
from app.schemas.request import LONGEST_DEFAULT_S, ScheduleRequest

# The time to turn a plan into a result and serialise it, as measured on 20,000 fields.
_RESULT_S_PER_FIELD = 25e-6
_TWINS_S_PER_FIELD = 30e-6
_RESULT_S_PER_HARVESTER = 150e-6

# The time of the nearest-field plan, which looks at all standing fields for each choice.
_BASELINE_S_PER_FIELD = 40e-6
_BASELINE_S_PER_HARVESTER = 250e-6
_BASELINE_S_PER_PAIR = 16e-9
_GLOBE_FACTOR = 1.4
_WAY_HOME_FACTOR = 1.8

BASELINE_SHARE = 0.05
BRIEF_S = 0.25
"""So short that neither a time limit's tolerance nor a cancel is troubled by it."""


def search_time_s(request: ScheduleRequest, preparation_s: float) -> float | None:
    limit_s = request.time_limit_s
    if limit_s is None:
        return None
    field_s = _RESULT_S_PER_FIELD + (_TWINS_S_PER_FIELD if request.calendar else 0.0)
    result_s = field_s * len(request.fields) + _RESULT_S_PER_HARVESTER * len(request.harvesters)
    baseline_s = min(baseline_time_s(request) or 0.0, BASELINE_SHARE * limit_s)
    return max(limit_s - preparation_s - result_s - baseline_s, 0.0)


def baseline_time_s(request: ScheduleRequest) -> float | None:
    """An estimate from the request alone, or None if the job cannot afford it."""
    fields = len(request.fields)
    time_s = fields * (_BASELINE_S_PER_FIELD + _BASELINE_S_PER_PAIR * fields)
    if isinstance(request.depot, GlobePoint):
        time_s *= _GLOBE_FACTOR
    if any(harvester.available_until for harvester in request.harvesters):
        time_s *= _WAY_HOME_FACTOR
    time_s += _BASELINE_S_PER_HARVESTER * len(request.harvesters)
    limit_s = request.time_limit_s or max(request.expected_s, LONGEST_DEFAULT_S)
    return time_s if time_s <= max(BASELINE_SHARE * limit_s, BRIEF_S) else None
