"""Times every set of fields for every harvester, and then shares the fields out."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.exact.subsets import share_out, time_routes
from solver.options import Options
from solver.plan import Plan
from solver.problem import NONE, Problem
from solver.travel import MatrixTravel

MOST_STEPS = 25_000_000
"""Of the kernels' inner loops: some tens of milliseconds."""
TIE = 1e-12
"""Makespans this close differ by rounding alone."""


def is_tiny(problem: Problem) -> bool:
    fields, harvesters = len(possible_fields(problem)), problem.harvester_count
    if fields > 20 or not _is_plain(problem):
        return False
    routing, sharing = harvesters * 2**fields * fields**2, 2 * max(harvesters - 2, 0) * 3**fields
    return bool(routing + sharing <= MOST_STEPS)


def _is_plain(problem: Problem) -> bool:
    return not (
        problem.has_time_rules
        or problem.previous is not None
        or problem.calendar.opens_s.any()
        or (problem.share_left != 1).any()
        or (problem.priority != 1).any()
        or (problem.max_harvesters > 1).any()
        or (problem.end_point == NONE).any()
        or (problem.start_field != NONE).any()
    )


def best_plan(problem: Problem, options: Options, fields: Ints | None = None) -> Plan:
    """As many of `fields` as the roads allow, then the least objective, then the least total time."""
    fields = possible_fields(problem) if fields is None else fields
    steps_s = [_steps_s(problem, fields, harvester) for harvester in range(problem.harvester_count)]
    routes_s = np.empty((problem.harvester_count, 2 ** len(fields)))
    paths_s = np.empty((2 ** len(fields), len(fields)))
    for own_steps_s, own_routes_s in zip(steps_s, routes_s, strict=True):
        time_routes(own_steps_s, paths_s, own_routes_s)

    if has_missing_roads(problem):
        routes_s = _with_left_out(routes_s)
    costs_s, idle, taken = _tables(routes_s)
    if options.objective == "makespan":
        share_out(routes_s, False, options.use_all_harvesters, costs_s, idle, taken)
        routes_s[routes_s > costs_s[-1, -1] * (1 + TIE)] = np.inf
    share_out(routes_s, True, options.use_all_harvesters, costs_s, idle, taken)

    routes, left = [], 2 ** len(fields) - 1
    if len(routes_s) > problem.harvester_count:
        left ^= int(taken[-1, left])
    for harvester in reversed(range(problem.harvester_count)):
        part = int(taken[harvester, left])
        left ^= part
        members = [field for field in range(len(fields)) if part >> field & 1]
        kept = np.array([*members, len(fields)])
        routes.append(fields[kept[_best_order(steps_s[harvester][np.ix_(kept, kept)])]])
    return Plan.of_whole_fields(reversed(routes))


def _with_left_out(routes_s: Floats) -> Floats:
    """Adds a last harvester that takes, in no time, the fewest fields that must be left out."""
    routes_s = np.vstack([routes_s, np.zeros(routes_s.shape[1])])
    costs_s, idle, taken = _tables(routes_s)
    share_out(routes_s, True, False, costs_s, idle, taken)
    sizes = np.array([fields.bit_count() for fields in range(routes_s.shape[1])])
    fewest = sizes[-1] - sizes[costs_s[-2] < np.inf].max()
    routes_s[-1, sizes != fewest] = np.inf
    return routes_s if fewest else routes_s[:-1]


def _tables(routes_s: Floats) -> tuple[Floats, Ints, Ints]:
    idle, taken = np.empty((2, *routes_s.shape), dtype=np.int64)
    return np.empty_like(routes_s), idle, taken


def _steps_s(problem: Problem, fields: Ints, harvester: int) -> Floats:
    origins = np.append(problem.field_point[fields], problem.start_point[harvester])
    destinations = np.append(problem.field_point[fields], problem.end_point[harvester])
    steps_s = problem.travel.times_s(origins[:, None], destinations, problem.speed_m_s[harvester])
    steps_s[:, :-1] += problem.setup_s[harvester] + problem.cut_s[fields, harvester]
    return steps_s


def _best_order(steps_s: Floats) -> list[int]:
    count = len(steps_s) - 1
    paths_s = np.empty((2**count, count))
    time_routes(steps_s, paths_s, np.empty(2**count))
    order, left, following = [], 2**count - 1, count
    while left:
        following = int(np.argmin(paths_s[left] + steps_s[:-1, following]))
        order.append(following)
        left ^= 1 << following
    return order[::-1]


def has_missing_roads(problem: Problem) -> bool:
    if not isinstance(problem.travel, MatrixTravel):
        return False
    tables = problem.travel.table_m, problem.travel.least_s
    return any(table is not None and table.max() == np.inf for table in tables)


def possible_fields(problem: Problem) -> Ints:
    return np.flatnonzero(problem.cut_s.min(axis=1) < np.inf)
