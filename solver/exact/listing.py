"""The best plan of whole fields under any rules: every order of every set, and every way to deal them out."""

import math

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.exact.orders import Orders, list_orders
from solver.exact.ranking import TIE_S, previous_owners
from solver.options import Options
from solver.problem import Problem

MOST_CELLS = 1_500_000
"""Entries of the arrays, weighted by the work on each: some tens of milliseconds."""


def can_list(fields: int, harvesters: int) -> bool:
    orders = sum(math.perm(fields, stops) for stops in range(fields + 1))
    return bool(harvesters * (4 * orders + (harvesters + 1) ** fields + 2000 * fields) <= MOST_CELLS)


def best_listed_routes(problem: Problem, options: Options, fields: Ints) -> list[Ints]:
    fleet, set_count = problem.harvester_count, 2 ** len(fields)
    orders = [_least_late(list_orders(problem, fields, one), set_count) for one in range(fleet)]
    members = np.arange(set_count)[:, None] >> np.arange(len(fields)) & 1

    def dealt(tables: list[Floats]) -> Floats:
        return np.array([table[sets] for table, sets in zip(tables, deals, strict=True)])

    deals = _all_deals(len(fields), fleet)
    late_s = [_least(own, own.late_s, set_count) for own in orders]
    deals = deals[:, np.isfinite(dealt(late_s)).all(axis=0)]
    deals = deals[:, _is_least(-(members @ problem.priority[fields])[deals.sum(axis=0)])]
    if options.use_all_harvesters:
        deals = deals[:, _is_least((deals == 0).sum(axis=0))]
    deals = deals[:, _is_least(dealt(late_s).sum(axis=0))]

    owners = previous_owners(problem)[fields]
    moves = dealt([members @ (owners.any(axis=1) & ~own) for own in owners.T]).sum(axis=0)
    if options.objective == "makespan":
        objectives_s = dealt([_least(own, own.completion_s, set_count) for own in orders]).max(axis=0)
    else:
        objectives_s = dealt([_least(own, own.busy_s, set_count) for own in orders]).sum(axis=0)
    costs_s = objectives_s + problem.move_penalty_s * moves
    is_best = _is_least(costs_s)

    # The deals that tie have one makespan for each number of moves, which their routes must keep to.
    best_s, routes = np.inf, []
    for count in np.unique(moves[is_best]):
        tied = is_best & (moves == count)
        limit_s = objectives_s[tied].max() + TIE_S if options.objective == "makespan" else np.inf
        in_time = [own.where(own.completion_s <= limit_s) for own in orders]
        total_s, stops = _least_busy(in_time, deals[:, tied], set_count)
        if total_s < best_s - TIE_S:
            best_s, routes = total_s, [fields[own] for own in stops]
    return routes


def _least_busy(orders: list[Orders], deals: Ints, set_count: int) -> tuple[float, list[list[int]]]:
    """The least total time, and of the plans that have it the one most like the previous plan."""
    totals_s, new_legs, shortest = np.zeros(deals.shape[1]), np.zeros(deals.shape[1]), []
    for own, sets in zip(orders, deals, strict=True):
        busy_s = _least(own, own.busy_s, set_count)
        shortest.append(own.where(own.busy_s <= busy_s[own.sets] + TIE_S))
        totals_s += busy_s[sets]
        new_legs += _least(shortest[-1], shortest[-1].new_legs.astype(float), set_count)[sets]
    deal = np.where(_is_least(totals_s), new_legs, np.inf).argmin()
    return float(totals_s[deal]), [
        own.stops(int(np.where(own.sets == chosen, own.new_legs, np.inf).argmin()))
        for own, chosen in zip(shortest, deals[:, deal], strict=True)
    ]


def _all_deals(fields: int, fleet: int) -> Ints:
    """Harvesters by deals: the set that each one gets. A field may go to nobody."""
    deals = np.zeros((fleet, 1), np.int64)
    for field in range(fields):
        gifts = np.eye(fleet, fleet + 1, dtype=np.int64) << field
        deals = (deals[:, :, None] + gifts[:, None, :]).reshape(fleet, -1)
    return deals


def _least_late(orders: Orders, set_count: int) -> Orders:
    return orders.where(orders.late_s <= _least(orders, orders.late_s, set_count)[orders.sets] + TIE_S)


def _least(orders: Orders, values: Floats, set_count: int) -> Floats:
    """For each set, the least value among its orders."""
    least = np.full(set_count, np.inf)
    np.minimum.at(least, orders.sets, values)
    return least


def _is_least(values: Floats | Ints) -> Flags:
    return np.asarray(values <= values.min() + TIE_S)
