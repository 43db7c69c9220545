"""The best plan that shares no field under any rules, by timing every route and ranking every assignment."""

import math

import numpy as np

from solver.arrays import Floats, Ints
from solver.evaluation import TIE_S, allowed_total_s, field_values, previous_owners
from solver.exact.knapsack import first_of_least, is_least, least_totals_s, most_prompt
from solver.exact.routes import RouteLister, Routes
from solver.options import Options
from solver.plan import Plan
from solver.problem import Problem

MOST_CELLS = 1_500_000
"""Entries of the arrays, weighted by the work on each: some tens of milliseconds."""


def can_enumerate(fields: int, harvesters: int) -> bool:
    """Whether enumeration is quick enough for this many fields and harvesters."""
    orders = sum(math.perm(fields, stops) for stops in range(fields + 1))
    return bool(harvesters * (4 * orders + (harvesters + 1) ** fields + 2000 * fields) <= MOST_CELLS)


def best_enumerated_plan(problem: Problem, options: Options, fields: Ints) -> Plan:
    """Narrows all assignments down by each member of `Rank` in turn."""
    lister, set_count = RouteLister(problem, options, fields), 2 ** len(fields)
    fleet = []
    for harvester in range(problem.harvester_count):
        own = lister.routes(harvester)
        own = own.with_least(own.left_out, set_count) if options.allows_part_cuts else own
        fleet.append(own.with_least(own.late_s, set_count))
    members = np.arange(set_count)[:, None] >> np.arange(len(fields)) & 1

    def per_harvester(tables: list[Floats]) -> Floats:
        return np.array([table[sets] for table, sets in zip(tables, assignments, strict=True)])

    def least(figure: str) -> Floats:
        return per_harvester([own.least(getattr(own, figure), set_count) for own in fleet])

    assignments = _all_assignments(len(fields), len(fleet))
    unassigned_values = (1 - members) @ field_values(problem, options)[fields]
    left_out = unassigned_values[assignments.sum(axis=0)] + least("left_out").sum(axis=0)
    assignments = assignments[:, is_least(left_out)]
    if options.use_all_harvesters:
        assignments = assignments[:, is_least((assignments == 0).sum(axis=0))]
    assignments = assignments[:, is_least(least("late_s").sum(axis=0))]

    owners = previous_owners(problem)[fields]
    moves = per_harvester([members @ (owners.any(axis=1) & ~own) for own in owners.T]).sum(axis=0)
    is_makespan = options.objective == "makespan"
    objectives_s = least("completion_s").max(axis=0) if is_makespan else least("busy_s").sum(axis=0)
    is_best = is_least(objectives_s + problem.move_penalty_s * moves)

    # The assignments that tie have one makespan for each number of moves, which their routes must keep to.
    groups = []
    for count in np.unique(moves[is_best]):
        tied = is_best & (moves == count)
        limit_s = objectives_s[tied].max() + TIE_S if is_makespan else np.inf
        groups.append(([own.where(own.completion_s <= limit_s) for own in fleet], assignments[:, tied]))
    routes = _best_of_ties(groups, options, set_count)
    return Plan(tuple(lister.stops(own, entry) for own, entry in routes))


def _best_of_ties(
    groups: list[tuple[list[Routes], Ints]], options: Options, set_count: int
) -> list[tuple[Routes, int]]:
    """Each group is the routes of each harvester, and the assignments that tie with those."""
    totals_s = [least_totals_s(fleet, assignments, set_count) for fleet, assignments in groups]
    allowed_s = allowed_total_s(options, min(own_s.min() for own_s in totals_s))
    choices = [
        most_prompt(fleet, assignments[:, is_allowed], set_count, allowed_s)
        for (fleet, assignments), own_s in zip(groups, totals_s, strict=True)
        if (is_allowed := own_s <= allowed_s + TIE_S).any()
    ]
    return choices[first_of_least(*np.array([choice[:3] for choice in choices]).T)].routes


def _all_assignments(fields: int, fleet: int) -> Ints:
    """Harvesters by assignments: the set that each harvester gets. A field may go to nobody."""
    assignments = np.zeros((fleet, 1), np.int64)
    for field in range(fields):
        choices = np.eye(fleet, fleet + 1, dtype=np.int64) << field
        assignments = (assignments[:, :, None] + choices[:, None, :]).reshape(fleet, -1)
    return assignments
