"""A plan's timetable, and the ranking of plans. Every time that a user sees comes from here."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags
from solver.calendar import INSTANT_S
from solver.options import Objective, Options
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem


class StopTimes(NamedTuple):
    field: int
    share: float
    arrival_s: float
    start_s: float
    end_s: float
    late_s: float


@dataclass(frozen=True, kw_only=True)
class RouteTimes:
    stops: tuple[StopTimes, ...]
    completion_s: float
    travel_s: float
    harvest_s: float
    """Setup included."""
    wait_s: float
    distance_m: float


@dataclass(frozen=True)
class Timetable:
    routes: tuple[RouteTimes, ...]

    @property
    def makespan_s(self) -> float:
        return max(route.completion_s for route in self.routes)

    @property
    def total_time_s(self) -> float:
        """Equation (1): all driving and field time."""
        return sum(route.travel_s + route.harvest_s for route in self.routes)

    def objective_s(self, objective: Objective) -> float:
        return self.makespan_s if objective == "makespan" else self.total_time_s


def evaluate(problem: Problem, plan: Plan) -> Timetable:
    if len(plan.routes) != problem.harvester_count:
        raise ValueError("a plan needs one route for each harvester")
    return Timetable(tuple(_time_route(problem, *numbered) for numbered in enumerate(plan.routes)))


def _time_route(problem: Problem, harvester: int, route: tuple[Stop, ...]) -> RouteTimes:
    """Adds up working time, and then reads the clock."""
    calendar = problem.calendar
    fields = np.array([stop.field for stop in route], dtype=np.int64)
    points = np.r_[problem.start_point[harvester], problem.field_point[fields], problem.end_point[harvester]]
    if points[-1] == NONE:
        points[-1] = points[-2]
    legs_s = problem.travel.times_s(points[:-1], points[1:], problem.speed_m_s[harvester])
    setups_s = np.full(len(route), float(problem.setup_s[harvester]))
    setups_s[:1] *= fields[:1] != problem.start_field[harvester]
    works_s = setups_s + np.array([stop.share for stop in route]) * problem.cut_s[fields, harvester]

    now_s = float(calendar.working_s(problem.available_from_s[harvester]))
    departure_s = float(calendar.beginning_s(now_s))
    moments_s = []
    ready_s = calendar.working_s(problem.ready_s[fields]).tolist()
    for leg_s, ripe_s, work_s in zip(legs_s.tolist(), ready_s, works_s.tolist(), strict=False):
        start_s = max(now_s + leg_s, ripe_s)
        moments_s += [now_s + leg_s, start_s, start_s + work_s]
        now_s = start_s + work_s
    moments_s.append(now_s + legs_s[-1])

    clock_s = calendar.ending_s(moments_s)
    clock_s[1::3] = calendar.beginning_s(moments_s[1::3])
    # What takes no time after a start in the morning must not fall back to the evening before.
    clock_s = np.maximum.accumulate(np.maximum(clock_s, departure_s))
    late_s = np.maximum(clock_s[2::3] - problem.due_s[fields], 0.0)
    times = np.c_[clock_s[:-1].reshape(-1, 3), np.where(late_s > INSTANT_S, late_s, 0.0)].tolist()

    travel_s, harvest_s = float(legs_s.sum()), float(works_s.sum())
    completion_s = float(clock_s[-1]) if route or travel_s > 0 else 0.0
    wait_s = completion_s - travel_s - harvest_s
    return RouteTimes(
        stops=tuple(StopTimes(*stop, *row) for stop, row in zip(route, times, strict=True)),
        completion_s=completion_s,
        travel_s=travel_s,
        harvest_s=harvest_s,
        wait_s=wait_s if wait_s > INSTANT_S else 0.0,
        distance_m=float(problem.travel.distances_m(points[:-1], points[1:]).sum()),
    )


TIE_S = 1e-7
"""Times this close are equal in a ranking: sums that are updated by differences drift a little."""


class Rank(NamedTuple):
    left_out: float
    idle: float
    late_s: float
    cost_s: float
    """The objective, and the penalty for moved fields."""
    total_s: float

    def beats(self, other: "Rank") -> bool:
        differences = (mine - theirs for mine, theirs in zip(self, other, strict=True))
        return next((difference < 0 for difference in differences if abs(difference) > TIE_S), False)


def rank(problem: Problem, options: Options, plan: Plan) -> Rank:
    timetable, owners = evaluate(problem, plan), previous_owners(problem)
    late_s, moves = np.zeros(problem.field_count), 0
    is_left_out = np.asarray(np.isfinite(problem.cut_s).any(axis=1))
    for harvester, route in enumerate(timetable.routes):
        for stop in route.stops:
            late_s[stop.field], is_left_out[stop.field] = max(late_s[stop.field], stop.late_s), False
            moves += bool(owners[stop.field].any() and not owners[stop.field, harvester])
    return Rank(
        left_out=float(problem.priority[is_left_out].sum()),
        idle=sum(not route for route in plan.routes) * options.use_all_harvesters,
        late_s=float((late_s * problem.priority).sum()),
        cost_s=timetable.objective_s(options.objective) + problem.move_penalty_s * moves,
        total_s=timetable.total_time_s,
    )


def previous_owners(problem: Problem) -> Flags:
    """Fields by harvesters: who has it in the previous plan."""
    owners = np.zeros(problem.cut_s.shape, dtype=np.bool_)
    for harvester, route in enumerate(problem.previous.routes if problem.previous else ()):
        owners[[stop.field for stop in route], harvester] = True
    return owners
