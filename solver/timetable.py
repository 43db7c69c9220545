"""The times of a plan. Every time that a user sees comes from here, whoever made the plan."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.options import Objective
from solver.plan import Plan, Stop
from solver.problem import Problem


class StopTimes(NamedTuple):
    field: int
    share: float
    arrival_s: float
    start_s: float
    end_s: float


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
    fields = np.array([stop.field for stop in route], dtype=np.int64)
    points = np.r_[problem.start_point[harvester], problem.field_point[fields], problem.end_point[harvester]]
    legs_s = problem.travel.times_s(points[:-1], points[1:], problem.speed_m_s[harvester]).tolist()
    shares = np.array([stop.share for stop in route])
    works_s = (problem.setup_s[harvester] + shares * problem.cut_s[fields, harvester]).tolist()

    now_s = 0.0
    stops = []
    for stop, leg_s, work_s in zip(route, legs_s, works_s, strict=False):
        arrival_s = now_s + leg_s
        now_s = arrival_s + work_s
        stops.append(StopTimes(stop.field, stop.share, arrival_s, arrival_s, now_s))
    return RouteTimes(
        stops=tuple(stops),
        completion_s=now_s + legs_s[-1],
        travel_s=sum(legs_s),
        harvest_s=float(sum(works_s)),
        wait_s=0.0,
        distance_m=float(problem.travel.distances_m(points[:-1], points[1:]).sum()),
    )
