"""A plan's timetable, and the ranking of plans. Every time that a user sees comes from here."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.arrays import Flags
from solver.calendar import INSTANT_S
from solver.options import Objective, Options
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem

if TYPE_CHECKING:
    from solver.timing import TimingRules

TIE_S = 1e-7
"""Times this close are equal in a ranking: sums that are updated by differences drift a little."""


class StopTimes(NamedTuple):
    """One stop on the clock. `start_s` is when setup begins."""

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
    """The times of every route of a plan, in the order of the harvesters."""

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
    """Times a plan as it is, whether or not it keeps the rules."""
    from solver.timing import timing_rules

    if len(plan.routes) != problem.harvester_count:
        raise ValueError("a plan needs one route for each harvester")
    rules = timing_rules(problem)
    return Timetable(tuple(_time_route(problem, rules, *numbered) for numbered in enumerate(plan.routes)))


def _time_route(
    problem: Problem, rules: "TimingRules", harvester: int, route: tuple[Stop, ...]
) -> RouteTimes:
    from solver.timing import ROUTE_TIMES, STOP_TIMES, time_routes

    fields = np.array([stop.field for stop in route], dtype=np.int64)
    points = np.r_[problem.start_point[harvester], problem.field_point[fields], problem.end_point[harvester]]
    if points[-1] == NONE:
        points[-1] = points[-2]
    legs_s = problem.travel.times_s(points[:-1], points[1:], problem.speed_m_s[harvester]).astype(float)
    cuts_s = np.array([stop.share for stop in route], dtype=float) * problem.cut_s[fields, harvester]
    totals, stops = np.zeros(1, ROUTE_TIMES), np.zeros(len(route), STOP_TIMES)
    time_routes(rules, harvester, fields[None], legs_s[None], cuts_s[None], totals, stops)

    completion_s = float(totals["completion_s"][0])
    travel_s, harvest_s = float(legs_s.sum()), float(stops["work_s"].sum())
    wait_s = completion_s - travel_s - harvest_s
    times = stops[list(StopTimes._fields[2:])].tolist()
    return RouteTimes(
        stops=tuple(StopTimes(*stop, *row) for stop, row in zip(route, times, strict=True)),
        completion_s=completion_s,
        travel_s=travel_s,
        harvest_s=harvest_s,
        wait_s=wait_s if wait_s > INSTANT_S else 0.0,
        distance_m=float(problem.travel.distances_m(points[:-1], points[1:]).sum()),
    )


class Rank(NamedTuple):
    """The key by which every part of the solver compares plans. Smaller is better, member by member."""

    left_out: float
    """The priority of the fields that could be cut, and are not."""
    idle: float
    """Harvesters without a field, under `use_all_harvesters`."""
    late_s: float
    """Weighted by priority."""
    cost_s: float
    """The objective, plus the penalty for moved fields."""
    total_s: float

    def beats(self, other: "Rank") -> bool:
        for member in range(len(self)):
            if abs(self[member] - other[member]) > TIE_S:
                return self[member] < other[member]
        return False


WORST = Rank(*[np.inf] * len(Rank._fields))


def rank(problem: Problem, options: Options, plan: Plan) -> Rank:
    """A plan's rank, from its timetable."""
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
    """Fields by harvesters: true where the previous plan gives the field to the harvester."""
    owners = np.zeros(problem.cut_s.shape, dtype=np.bool_)
    for harvester, route in enumerate(problem.previous.routes if problem.previous else ()):
        owners[[stop.field for stop in route], harvester] = True
    return owners
