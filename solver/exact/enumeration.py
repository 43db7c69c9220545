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
from solver.timing import ROUTE_TIMES, STOP_TIMES, time_routes, timing_rules

DIGIT_BITS = 4

MOST_CELLS = 1_500_000
"""Entries of the arrays, weighted by the work on each: some tens of milliseconds."""


class Orders(NamedTuple):
    """Routes of one harvester, an entry each. Fields are numbered by their place in the given list."""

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


def can_enumerate(fields: int, harvesters: int) -> bool:
    """Whether enumeration is quick enough for this many fields and harvesters."""
    orders = sum(math.perm(fields, stops) for stops in range(fields + 1))
    return bool(harvesters * (4 * orders + (harvesters + 1) ** fields + 2000 * fields) <= MOST_CELLS)


def best_enumerated_routes(problem: Problem, options: Options, fields: Ints) -> list[Ints]:
    """Narrows all assignments down by each member of `Rank` in turn."""
    fleet, set_count = problem.harvester_count, 2 ** len(fields)
    orders = [_least_late(list_orders(problem, fields, one), set_count) for one in range(fleet)]
    members = np.arange(set_count)[:, None] >> np.arange(len(fields)) & 1

    def per_harvester(tables: list[Floats]) -> Floats:
        return np.array([table[sets] for table, sets in zip(tables, assignments, strict=True)])

    assignments = _all_assignments(len(fields), fleet)
    late_s = [_least(own, own.late_s, set_count) for own in orders]
    assignments = assignments[:, np.isfinite(per_harvester(late_s)).all(axis=0)]
    assignments = assignments[:, _is_least(-(members @ problem.priority[fields])[assignments.sum(axis=0)])]
    if options.use_all_harvesters:
        assignments = assignments[:, _is_least((assignments == 0).sum(axis=0))]
    assignments = assignments[:, _is_least(per_harvester(late_s).sum(axis=0))]

    owners = previous_owners(problem)[fields]
    moves = per_harvester([members @ (owners.any(axis=1) & ~own) for own in owners.T]).sum(axis=0)
    if options.objective == "makespan":
        objectives_s = per_harvester([_least(own, own.completion_s, set_count) for own in orders]).max(axis=0)
    else:
        objectives_s = per_harvester([_least(own, own.busy_s, set_count) for own in orders]).sum(axis=0)
    costs_s = objectives_s + problem.move_penalty_s * moves
    is_best = _is_least(costs_s)

    # The assignments that tie have one makespan for each number of moves, which their routes must keep to.
    best_s, routes = np.inf, []
    for count in np.unique(moves[is_best]):
        tied = is_best & (moves == count)
        limit_s = objectives_s[tied].max() + TIE_S if options.objective == "makespan" else np.inf
        in_time = [own.where(own.completion_s <= limit_s) for own in orders]
        total_s, stops = _least_busy(in_time, assignments[:, tied], set_count)
        if total_s < best_s - TIE_S:
            best_s, routes = total_s, [fields[own] for own in stops]
    return routes


def _least_busy(orders: list[Orders], assignments: Ints, set_count: int) -> tuple[float, list[list[int]]]:
    """The least total time, and of the plans that have it the one most like the previous plan."""
    totals_s, new_legs, shortest = np.zeros(assignments.shape[1]), np.zeros(assignments.shape[1]), []
    for own, sets in zip(orders, assignments, strict=True):
        busy_s = _least(own, own.busy_s, set_count)
        shortest.append(own.where(own.busy_s <= busy_s[own.sets] + TIE_S))
        totals_s += busy_s[sets]
        new_legs += _least(shortest[-1], shortest[-1].new_legs.astype(float), set_count)[sets]
    chosen_assignment = np.where(_is_least(totals_s), new_legs, np.inf).argmin()
    return float(totals_s[chosen_assignment]), [
        own.stops(int(np.where(own.sets == chosen, own.new_legs, np.inf).argmin()))
        for own, chosen in zip(shortest, assignments[:, chosen_assignment], strict=True)
    ]


def _all_assignments(fields: int, fleet: int) -> Ints:
    """Harvesters by assignments: the set that each harvester gets. A field may go to nobody."""
    assignments = np.zeros((fleet, 1), np.int64)
    for field in range(fields):
        choices = np.eye(fleet, fleet + 1, dtype=np.int64) << field
        assignments = (assignments[:, :, None] + choices[:, None, :]).reshape(fleet, -1)
    return assignments


def _least_late(orders: Orders, set_count: int) -> Orders:
    """For each set, only the orders that are least late."""
    return orders.where(orders.late_s <= _least(orders, orders.late_s, set_count)[orders.sets] + TIE_S)


def _least(orders: Orders, values: Floats, set_count: int) -> Floats:
    """For each set, the least value among its orders."""
    least = np.full(set_count, np.inf)
    np.minimum.at(least, orders.sets, values)
    return least


def _is_least(values: Floats | Ints) -> Flags:
    return np.asarray(values <= values.min() + TIE_S)


def list_orders(problem: Problem, fields: Ints, harvester: int) -> Orders:
    """Every route that the harvester could drive through some of `fields`, shortest first."""
    rules, count = timing_rules(problem), len(fields)
    legs_s, is_new = legs_of(problem, fields, harvester), _new_legs(problem, fields, harvester)
    cuts_s = problem.share_left[fields] * problem.cut_s[fields, harvester]
    is_start = fields == problem.start_field[harvester]
    can_follow = np.isfinite(legs_s[:, :-1] + cuts_s)
    can_follow[:-1, is_start] = False

    # A row of `paths` is the start, the stops and the end. Start and end have the number `count`.
    paths, found = np.full((1, 2), count), []
    sets, codes, new_legs = np.zeros((3, 1), np.int64)
    for length in range(count + 1):
        stops, times = paths[:, 1:-1], np.zeros(len(paths), ROUTE_TIMES)
        own_legs_s = np.ascontiguousarray(legs_s[paths[:, :-1], paths[:, 1:]], dtype=float)
        time_routes(
            rules,
            harvester,
            fields[stops],
            problem.share_left[fields][stops].astype(float),
            own_legs_s,
            cuts_s[stops],
            times,
            np.zeros(0, STOP_TIMES),
        )
        routes = Orders(
            sets, codes, times["weighted_late_s"], times["completion_s"], times["busy_s"], new_legs
        )
        is_in_time = routes.completion_s <= problem.available_until_s[harvester] + INSTANT_S
        found.append(routes.where((routes.busy_s < np.inf) & is_in_time) if length else routes)

        last = paths[:, -2]
        before, field = np.nonzero(can_follow[last] & (sets[:, None] >> np.arange(count) & 1 == 0))
        paths = np.column_stack([paths[before, :-1], field, np.full(len(field), count)])
        sets, codes = sets[before] | 1 << field, (codes[before] << DIGIT_BITS) + field + 1
        new_legs = new_legs[before] + is_new[last[before], field]
    orders = Orders(*map(np.concatenate, zip(*found, strict=True)))

    start_set = int((is_start << np.arange(count)).sum())
    can_finish = start_set > 0 and (orders.sets == start_set).any()
    return orders.where(orders.sets & start_set > 0) if can_finish else orders


def legs_of(problem: Problem, fields: Ints, harvester: int) -> Floats:
    """Driving times from each field and then the start, to each field and then the end."""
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
