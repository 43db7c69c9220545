"""Dynamic programming over sets of fields (Held and Karp), for problems without time rules.

A set is the bits of an integer.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.evaluation import field_values
from solver.exact.knapsack import is_least
from solver.exact.routes import legs_of
from solver.jit import lean_kernel
from solver.options import Options
from solver.problem import Problem, Rule

TIE = 1e-12
"""Makespans this close differ by rounding alone."""


def best_routes_by_sets(problem: Problem, options: Options, fields: Ints) -> list[Ints]:
    """The most of `fields` that the roads allow, then the least objective, then the least total time."""
    steps_s = [_steps_s(problem, fields, harvester) for harvester in range(problem.harvester_count)]
    routes_s = np.empty((problem.harvester_count, 2 ** len(fields)))
    paths_s = np.empty((2 ** len(fields), len(fields)))
    for own_steps_s, own_routes_s in zip(steps_s, routes_s, strict=True):
        _shortest_routes(own_steps_s, paths_s, own_routes_s)

    if Rule.MISSING_ROADS in problem.rules:
        routes_s = _with_left_out(routes_s, field_values(problem, options)[fields])
    costs_s, idle, taken = _tables(routes_s)
    if options.objective == "makespan":
        _assign_sets(routes_s, False, options.use_all_harvesters, costs_s, idle, taken)
        routes_s[routes_s > costs_s[-1, -1] * (1 + TIE)] = np.inf
    _assign_sets(routes_s, True, options.use_all_harvesters, costs_s, idle, taken)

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


def _with_left_out(routes_s: Floats, values: Floats) -> Floats:
    """Adds a last harvester that takes, in no time, the fields of least value that must be left out."""
    routes_s = np.vstack([routes_s, np.zeros(routes_s.shape[1])])
    costs_s, idle, taken = _tables(routes_s)
    _assign_sets(routes_s, True, False, costs_s, idle, taken)
    set_values = (np.arange(routes_s.shape[1])[:, None] >> np.arange(len(values)) & 1) @ values
    # Reversed, a table of sets is that of their complements.
    may_be_left = is_least(np.where(costs_s[-2, ::-1] < np.inf, set_values, np.inf))
    routes_s[-1, ~may_be_left] = np.inf
    return routes_s[:-1] if may_be_left[0] else routes_s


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
    _shortest_routes(steps_s, paths_s, np.empty(2**count))
    order, left, following = [], 2**count - 1, count
    while left:
        following = int(np.argmin(paths_s[left] + steps_s[:-1, following]))
        order.append(following)
        left ^= 1 << following
    return order[::-1]


@lean_kernel
def _shortest_routes(steps_s: Floats, paths_s: Floats, routes_s: Floats) -> None:
    """One harvester's shortest route through each set, and in `paths_s` up to each last field of it.

    `steps_s` is a leg plus the work at its end. Its last row is the start, and its last column the end.
    """
    count = len(steps_s) - 1
    routes_s[0] = steps_s[count, count]
    for fields in range(1, len(routes_s)):
        route_s = np.inf
        for last in range(count):
            path_s = np.inf
            if fields >> last & 1:
                before = fields ^ 1 << last
                if before == 0:
                    path_s = steps_s[count, last]
                else:
                    for previous in range(count):
                        path_s = min(path_s, paths_s[before, previous] + steps_s[previous, last])
            paths_s[fields, last] = path_s
            route_s = min(route_s, path_s + steps_s[last, count])
        routes_s[fields] = route_s


@lean_kernel
def _assign_sets(
    routes_s: Floats, adds_up: bool, counts_idle: bool, costs_s: Floats, idle: Ints, taken: Ints
) -> None:
    """The best way for the harvesters up to each one to cut each set: fewest `idle`, then least cost.

    The cost is the sum or the longest of the routes. `taken` is the part that the last of them cuts.
    """
    harvester_count, set_count = routes_s.shape
    for fields in range(set_count):
        costs_s[0, fields], taken[0, fields] = routes_s[0, fields], fields
        idle[0, fields] = counts_idle and fields == 0
    for harvester in range(1, harvester_count):
        for fields in range(set_count - 1 if harvester == harvester_count - 1 else 0, set_count):
            best_s, fewest, choice = np.inf, harvester_count, 0
            part = fields
            while True:
                own_s, others_s = routes_s[harvester, part], costs_s[harvester - 1, fields ^ part]
                cost_s = own_s + others_s if adds_up else max(own_s, others_s)
                unused = idle[harvester - 1, fields ^ part] + (counts_idle and part == 0)
                if cost_s < np.inf and (unused < fewest or (unused == fewest and cost_s < best_s)):
                    best_s, fewest, choice = cost_s, unused, part
                if part == 0:
                    break
                part = (part - 1) & fields
            costs_s[harvester, fields], idle[harvester, fields] = best_s, fewest
            taken[harvester, fields] = choice
