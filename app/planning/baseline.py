"""What a plan saves over sending each harvester to the nearest field."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from app.planning.harvest import Harvest
from app.schemas.result import Baseline, Result
from solver import evaluate
from solver.arrays import Floats, Ints
from solver.nearest import nearest_field_plan
from solver.solution import gap
from solver.travel import Travel

# A choice takes one or two looks at the legs. Around missing roads the dispatch may backtrack for hours.
_LOOKS_PER_CHOICE = 4
_SPARE_LOOKS = 2_000


def compare_with_nearest(harvest: Harvest, result: Result, give_up: Callable[[], bool]) -> Baseline | None:
    """None if the two plans hold different fields, or once `give_up()` is true."""
    problem = harvest.problem
    looks = _LOOKS_PER_CHOICE * (problem.field_count + problem.harvester_count) + _SPARE_LOOKS
    try:
        plan = nearest_field_plan(
            replace(problem, travel=cast(Travel, _WatchedTravel(problem.travel, looks, give_up)))
        )
    except _GaveUpError:
        return None
    their_fields = {harvest.fields[stop.field].id for route in plan.routes for stop in route}
    our_fields = {stop.field for route in result.routes for stop in route.stops}
    if not our_fields or our_fields != their_fields:
        return None

    objective_s = evaluate(problem, plan).objective_s(result.objective)
    ours_s, theirs_s, finish_at = result.objective_s, objective_s, None
    if result.objective == "makespan":
        ours_s, theirs_s = problem.calendar.working_s([ours_s, theirs_s]).tolist()
        finish_at = harvest.clock.text(objective_s) if harvest.clock else None
    if theirs_s == 0 < ours_s:
        return None
    return Baseline(objective_s=objective_s, finish_at=finish_at, saving=gap(ours_s, theirs_s))


class _GaveUpError(Exception):
    pass


class _WatchedTravel:
    """Ends the dispatch from within, as it looks at the legs before each choice."""

    def __init__(self, travel: Travel, looks: int, give_up: Callable[[], bool]) -> None:
        self._travel, self._looks_left, self._give_up = travel, looks, give_up

    def __len__(self) -> int:
        return len(self._travel)

    def times_s(self, origins: Ints, destinations: Ints, speed_m_s: float | Floats) -> Floats:
        self._looks_left -= 1
        if self._looks_left < 0 or self._give_up():
            raise _GaveUpError
        return self._travel.times_s(origins, destinations, speed_m_s)
