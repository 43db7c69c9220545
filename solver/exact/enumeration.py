"""The best plan of whole fields under any rules, by timing every route and ranking every assignment."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.calendar import INSTANT_S
from solver.evaluation import TIE_S, previous_owners
from solver.options import Options
from solver.problem import NONE, Problem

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


DIGIT_BITS = 4


class Orders(NamedTuple):
    """One entry for each route. Fields are numbered by their place in the list that was given."""

    sets: Ints
    """A bit for each field."""
    codes: Ints
    """A digit for each stop: its field plus 1."""
    late_s: Floats
    """Weighted by priority."""
    completion_s: Floats
    busy_s: Floats
    new_legs: Ints
    """Legs that the previous plan does not have."""

    def where(self, kept: np.ndarray) -> "Orders":
        return Orders(*(values[kept] for values in self))

    def stops(self, entry: int) -> list[int]:
        code = int(self.codes[entry])
        shifts = reversed(range(0, code.bit_length(), DIGIT_BITS))
        return [(code >> shift) % 2**DIGIT_BITS - 1 for shift in shifts]


def list_orders(problem: Problem, fields: Ints, harvester: int) -> Orders:
    """Grows all routes by one stop at a time."""
    calendar, count = problem.calendar, len(fields)
    legs_s, is_new = legs_of(problem, fields, harvester), _new_legs(problem, fields, harvester)
    is_start = fields == problem.start_field[harvester]
    work_s = (
        problem.setup_s[harvester] * ~is_start + problem.share_left[fields] * problem.cut_s[fields, harvester]
    )
    is_step = np.isfinite(legs_s[:, :-1] + work_s)
    is_step[:-1, is_start] = False
    ready_s, until_s = calendar.working_s(problem.ready_s[fields]), problem.available_until_s[harvester]

    now_s, last = calendar.working_s(problem.available_from_s[[harvester]]), np.array([count])
    zero, home_s = np.zeros(1, np.int64), legs_s[last, count]
    idle_s = np.maximum(calendar.beginning_s(now_s), calendar.ending_s(now_s + home_s)) * (home_s > 0)
    found = [Orders(zero, zero, np.zeros(1), idle_s, home_s, zero)]
    paths = Orders(zero, zero, np.zeros(1), np.zeros(1), np.zeros(1), zero)
    for _ in range(count):
        before, field = np.nonzero(is_step[last] & (paths.sets[:, None] >> np.arange(count) & 1 == 0))
        paths, last = paths.where(before), last[before]
        start_s = np.maximum(now_s[before] + legs_s[last, field], ready_s[field])
        now_s = start_s + work_s[field]
        end_s = np.maximum(calendar.beginning_s(start_s), calendar.ending_s(now_s))
        late_s = end_s - problem.due_s[fields][field]
        paths = Orders(
            sets=paths.sets | 1 << field,
            codes=(paths.codes << DIGIT_BITS) + field + 1,
            late_s=paths.late_s + np.where(late_s > INSTANT_S, late_s, 0.0) * problem.priority[fields][field],
            completion_s=np.maximum(end_s, calendar.ending_s(now_s + legs_s[field, count])),
            busy_s=paths.busy_s + legs_s[last, field] + work_s[field],
            new_legs=paths.new_legs + is_new[last, field],
        )
        last = field
        routes = paths._replace(busy_s=paths.busy_s + legs_s[last, count])
        found.append(routes.where((routes.busy_s < np.inf) & (routes.completion_s <= until_s + INSTANT_S)))

    orders = Orders(*map(np.concatenate, zip(*found, strict=True)))
    start_set = int((is_start << np.arange(count)).sum())
    can_finish = start_set > 0 and (orders.sets == start_set).any()
    return orders.where(orders.sets & start_set > 0) if can_finish else orders


def legs_of(problem: Problem, fields: Ints, harvester: int) -> Floats:
    """From each field and then the start, to each field and then the end."""
    origins = np.append(problem.field_point[fields], problem.start_point[harvester])
    destinations = np.append(problem.field_point[fields], problem.end_point[harvester])
    legs_s = problem.travel.times_s(origins[:, None], destinations, problem.speed_m_s[harvester])
    legs_s[:, destinations == NONE] = 0.0
    return legs_s


def _new_legs(problem: Problem, fields: Ints, harvester: int) -> Ints:
    numbers = {field: number for number, field in enumerate(fields.tolist())}
    route = problem.previous.routes[harvester] if problem.previous else ()
    is_new = np.ones((len(fields) + 1, len(fields)), np.int64)
    for leg in pairwise([len(fields), *(numbers[stop.field] for stop in route if stop.field in numbers)]):
        is_new[leg] = 0
    return is_new
