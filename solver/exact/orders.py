"""Every route that one harvester could drive under the rules, timed as the timetable would."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.calendar import INSTANT_S
from solver.problem import NONE, Problem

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
