"""Decides whether a problem is small enough to solve exactly, and by which method."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.calendar import INSTANT_S
from solver.exact.enumeration import best_listed_routes, can_list, legs_of
from solver.exact.subsets import share_out, time_routes
from solver.options import Options
from solver.plan import Plan, Stop
from solver.problem import NONE, Problem
from solver.sharing import most_parts, standing_counts
from solver.travel import MatrixTravel

MOST_STEPS = 25_000_000
"""Of the kernels' inner loops: some tens of milliseconds."""
TIE = 1e-12
"""Makespans this close differ by rounding alone."""


def is_tiny(problem: Problem) -> bool:
    """Whether `best_plan` can take it. Harvesters that stand in one field share it, so they rule that out."""
    fields, harvesters = len(possible_fields(problem)), problem.harvester_count
    if fields > 20 or (standing_counts(problem) > 1).any():
        return False
    if not _only_sets_matter(problem):
        return can_list(fields, harvesters)
    routing, sharing = harvesters * 2**fields * fields**2, 2 * max(harvesters - 2, 0) * 3**fields
    return bool(routing + sharing <= MOST_STEPS)


def best_plan(problem: Problem, options: Options, fields: Ints | None = None) -> Plan:
    """The first by `Rank` of all plans that share no field, and cut none but `fields`."""
    fields = possible_fields(problem) if fields is None else fields
    best_routes = _best_routes_by_sets if _only_sets_matter(problem) else best_listed_routes
    routes = (own.tolist() for own in best_routes(problem, options, fields))
    shares = problem.share_left.tolist()
    return Plan(tuple(tuple(Stop(field, shares[field]) for field in route) for route in routes))


def _only_sets_matter(problem: Problem) -> bool:
    """Whether the shortest route through a set of fields is the best, and all fields count the same."""
    calendar = problem.calendar
    has_nights = len(calendar.opens_s) > 1 or calendar.opens_s[0] > 0
    return not (
        problem.has_time_rules
        or problem.previous is not None
        or (problem.start_field != NONE).any()
        # Work of no length at closing time waits for the morning.
        or (has_nights and (problem.cut_s + problem.setup_s <= INSTANT_S).any())
        or (len(np.unique(problem.priority)) > 1 and has_missing_roads(problem))
    )


def _best_routes_by_sets(problem: Problem, options: Options, fields: Ints) -> list[Ints]:
    """As many of `fields` as the roads allow, then the least objective, then the least total time."""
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
    return routes[::-1]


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
    steps_s = legs_of(problem, fields, harvester)
    steps_s[:, :-1] += (
        problem.setup_s[harvester] + problem.share_left[fields] * problem.cut_s[fields, harvester]
    )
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


def can_employ_all(problem: Problem) -> bool:
    """Whether `use_all_harvesters` surely puts as many to work, each on its own field, as a matching does."""
    return not (
        has_missing_roads(problem)
        or problem.has_time_rules
        or problem.previous is not None
        or (problem.start_field != NONE).any()
        or (most_parts(problem) > 1).any()
    )


def has_missing_roads(problem: Problem) -> bool:
    if not isinstance(problem.travel, MatrixTravel):
        return False
    tables = problem.travel.table_m, problem.travel.least_s
    return any(table is not None and table.max() == np.inf for table in tables)


def possible_fields(problem: Problem) -> Ints:
    return np.flatnonzero(problem.cut_s.min(axis=1) < np.inf)
