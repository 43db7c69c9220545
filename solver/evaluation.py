"""A plan's timetable, and the ranking of plans. Every time that a user sees comes from here."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.calendar import INSTANT_S
from solver.options import Objective, Options
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem

if TYPE_CHECKING:
    from solver.timing import TimingRules

TIE_S = 1e-7
"""Times this close are equal in a ranking: sums that are updated by differences drift a little."""
_TIE_SHARE = 1e-13
WHOLE = 1 - 1e-9
"""With this share of its rest cut, a field is finished."""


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
    standing: float = 0.0
    """What promptness minimises; see `Rank`."""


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
    shares = np.array([stop.share for stop in route], dtype=float)
    cuts_s = shares * problem.cut_s[fields, harvester]
    totals, stops = np.zeros(1, ROUTE_TIMES), np.zeros(len(route), STOP_TIMES)
    time_routes(rules, harvester, fields[None], shares[None], legs_s[None], cuts_s[None], totals, stops)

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
        standing=float(totals["standing"][0]),
    )


class Rank(NamedTuple):
    """The key by which every part of the solver compares plans. Smaller is better, member by member."""

    left_out: float
    """The `field_values` of what could be cut, and is not."""
    idle: float
    """Harvesters without a field, under `use_all_harvesters`."""
    late_s: float
    """Weighted by priority."""
    cost_s: float
    """The objective, plus the penalty for moved fields."""
    total_s: float
    """The total time, but no less than what promptness may spend; see `allowed_total_s`."""
    standing: float = 0.0
    """Priority times hectares times seconds from ripeness to the end of cutting, where promptness applies."""
    spent_s: float = 0.0
    """The total time itself."""

    def beats(self, other: "Rank") -> bool:
        for member in range(len(self)):
            mine, theirs = self[member], other[member]
            if abs(mine - theirs) > TIE_S + _TIE_SHARE * min(mine, theirs):
                return mine < theirs
        return False


WORST = Rank(*[np.inf] * len(Rank._fields))


def rank(problem: Problem, options: Options, plan: Plan, allowed_total_s: float = 0.0) -> Rank:
    """A plan's rank, from its timetable. Up to `allowed_total_s`, promptness counts before total time."""
    timetable, owners = evaluate(problem, plan), previous_owners(problem)
    late_s, moves = np.zeros(problem.field_count), 0
    for harvester, route in enumerate(timetable.routes):
        for stop in route.stops:
            late_s[stop.field] = max(late_s[stop.field], stop.late_s)
            moves += bool(owners[stop.field].any() and not owners[stop.field, harvester])
    return Rank(
        left_out=left_out(problem, options, plan),
        idle=sum(not route for route in plan.routes) * options.use_all_harvesters,
        late_s=float((late_s * problem.priority).sum()),
        cost_s=timetable.objective_s(options.objective) + problem.move_penalty_s * moves,
        total_s=max(timetable.total_time_s, allowed_total_s),
        standing=sum(route.standing for route in timetable.routes),
        spent_s=timetable.total_time_s,
    )


def allowed_total_s(options: Options, least_total_s: float) -> float:
    """The total time that promptness may spend. If that time is the objective, it only breaks ties."""
    return least_total_s * (1 + options.promptness * (options.objective == "makespan"))


def field_values(problem: Problem, options: Options) -> Floats:
    """For each field, what it costs to leave all of its rest standing."""
    if options.when_short == "most_fields":
        return problem.priority.astype(float)
    # A field with no area must still be worth more than no field.
    return np.asarray(problem.priority * np.maximum(problem.area_ha * problem.share_left, 1e-4))


def shares_cut(problem: Problem, plan: Plan) -> Floats:
    """For each field, the share of the whole field that the plan cuts: exactly `share_left` if finished."""
    shares = np.zeros(problem.field_count)
    for route in plan.routes:
        for stop in route:
            shares[stop.field] += stop.share
    return np.where(shares >= WHOLE * problem.share_left, problem.share_left, shares)


def left_out(problem: Problem, options: Options, plan: Plan) -> float:
    """The first member of a plan's `Rank`."""
    standing_shares = 1 - shares_cut(problem, plan) / problem.share_left
    return float((field_values(problem, options) * standing_shares)[problem.possible_fields].sum())


def mean_standing_s(problem: Problem, timetable: Timetable) -> float:
    """The time from ripeness to the end of cutting, averaged over the hectares cut. 0 if there are none."""
    stops = [stop for route in timetable.routes for stop in route.stops]
    fields = np.array([stop.field for stop in stops], dtype=np.int64)
    areas_ha = problem.area_ha[fields] * [stop.share for stop in stops]
    waits_s = [stop.end_s for stop in stops] - problem.ready_s[fields]
    return float(areas_ha @ waits_s / areas_ha.sum()) if areas_ha.any() else 0.0


def previous_owners(problem: Problem) -> Flags:
    """Fields by harvesters: true where the previous plan gives the field to the harvester."""
    owners = np.zeros(problem.cut_s.shape, dtype=np.bool_)
    for harvester, route in enumerate(problem.previous.routes if problem.previous else ()):
        owners[[stop.field for stop in route], harvester] = True
    return owners
