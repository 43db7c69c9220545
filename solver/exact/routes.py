"""Every route that one harvester could drive through some of a few fields, with its figures."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints, Records
from solver.calendar import INSTANT_S
from solver.evaluation import TIE_S, field_values
from solver.options import Options
from solver.plan import Stop
from solver.problem import NONE, Problem
from solver.timing import ROUTE_TIMES, STOP_TIMES, time_routes, timing_rules

DIGIT_BITS = 4


class Routes(NamedTuple):
    """Routes of one harvester, an entry each. Fields are numbered by their place in the given list."""

    sets: Ints
    """A bit for each field."""
    codes: Ints
    """A digit for each stop: its field plus 1."""
    new_legs: Ints
    """Legs that the previous plan does not have."""
    part_cut: Ints
    """The field that it leaves part cut, or NONE."""
    part_share: Floats
    """The share of that whole field which it cuts."""
    left_out: Floats
    """The value of the rest of that field."""
    late_s: Floats
    """Weighted by priority."""
    completion_s: Floats
    busy_s: Floats
    standing: Floats

    def where(self, kept: Flags) -> "Routes":
        return self if kept.all() else self.at(np.flatnonzero(kept))

    def at(self, entries: Ints) -> "Routes":
        return Routes._make(values[entries] for values in self)

    def least(self, values: Floats, set_count: int) -> Floats:
        """For each set, the least value among its routes."""
        least = np.full(set_count, np.inf)
        np.minimum.at(least, self.sets, values)
        return least

    def with_least(self, values: Floats, set_count: int) -> "Routes":
        """For each set, only the routes that have its least value."""
        return self.where(values <= self.least(values, set_count)[self.sets] + TIE_S)


class _Paths(NamedTuple):
    """Routes of equal length before they are timed. The last three members are those of `Routes`."""

    points: Ints
    """A row is the start, the stops and the end. Start and end are numbered after the last field."""
    sets: Ints
    codes: Ints
    new_legs: Ints


class RouteLister:
    """Lists the routes through some of `fields`, for one harvester at a time."""

    def __init__(self, problem: Problem, options: Options, fields: Ints) -> None:
        self._problem, self._fields, self._rules = problem, fields, timing_rules(problem)
        self._allows_part_cuts = options.allows_part_cuts
        self._shares = problem.share_left[fields].astype(float)
        self._values = field_values(problem, options)[fields]

    def routes(self, harvester: int) -> Routes:
        """Those that end in time, if need be by a part cut. A part cut that is never best may be missing."""
        problem, fields, count = self._problem, self._fields, len(self._fields)
        legs_s, is_new = legs_of(problem, fields, harvester), _new_legs(problem, fields, harvester)
        is_start = fields == problem.start_field[harvester]
        can_follow = np.isfinite(legs_s[:, :-1] + problem.cut_s[fields, harvester])
        can_follow[:-1, is_start] = False

        paths, found = _Paths(np.full((1, 2), count), *np.zeros((3, 1), np.int64)), []
        for length in range(count + 1):
            points, sets, codes, new_legs = paths
            times = self._times(harvester, legs_s, points, self._shares[points[:, 1:-1]])
            zeros = np.zeros(len(sets))
            whole = Routes(sets, codes, new_legs, np.full(len(sets), NONE), zeros, zeros, *_figures(times))
            is_in_time = self._is_in_time(harvester, times) | (length == 0)
            found.append(whole.where(is_in_time))
            if self._allows_part_cuts and not is_in_time.all():
                found += self._part_cuts(harvester, legs_s, points, whole, is_in_time)
            if length < count:
                last = points[:, -2]
                before, field = np.nonzero(can_follow[last] & (sets[:, None] >> np.arange(count) & 1 == 0))
                paths = _Paths(
                    np.column_stack([points[before, :-1], field, np.full(len(field), count)]),
                    sets[before] | 1 << field,
                    (codes[before] << DIGIT_BITS) + field + 1,
                    new_legs[before] + is_new[last[before], field],
                )
        routes = Routes(*map(np.concatenate, zip(*found, strict=True)))

        start_set = int((is_start << np.arange(count)).sum())
        can_finish = start_set > 0 and ((routes.sets == start_set) & (routes.part_cut == NONE)).any()
        return routes.where(routes.sets & start_set > 0) if can_finish else routes

    def stops(self, routes: Routes, entry: int) -> tuple[Stop, ...]:
        """One of the routes, with the problem's own numbers for its fields."""
        code, shares = int(routes.codes[entry]), self._shares.copy()
        if routes.part_cut[entry] != NONE:
            shares[routes.part_cut[entry]] = routes.part_share[entry]
        shifts = reversed(range(0, code.bit_length(), DIGIT_BITS))
        numbers = [(code >> shift) % 2**DIGIT_BITS - 1 for shift in shifts]
        return tuple(Stop(int(self._fields[number]), float(shares[number])) for number in numbers)

    def _part_cuts(
        self, harvester: int, legs_s: Floats, points: Ints, whole: Routes, is_in_time: Flags
    ) -> list[Routes]:
        """The routes of `whole` that end in time once one stop is shorter by just their overtime."""
        problem, calendar = self._problem, self._problem.calendar
        cuts_s, least_shares = problem.cut_s[self._fields, harvester], problem.least_share[self._fields]
        spare_s = (self._shares - least_shares) * np.where(cuts_s < np.inf, cuts_s, 0.0)
        spare_s[spare_s > 0] += INSTANT_S / 2
        least_left_out = np.full(2 ** len(self._fields), np.inf)
        least_left_out[whole.sets[is_in_time]] = 0.0

        rows = np.flatnonzero((least_left_out[whole.sets] > 0) & (whole.busy_s < np.inf))
        until_s = calendar.working_s(problem.available_until_s[harvester])
        overtime_s = calendar.working_s(whole.completion_s[rows]) - until_s
        may_fit, found = (overtime_s > 0) & (overtime_s <= spare_s.max()), []
        for position in reversed(range(points.shape[1] - 2)):
            rows, overtime_s = rows[may_fit], overtime_s[may_fit]
            if len(rows) == 0:
                break
            tried = np.flatnonzero(overtime_s <= spare_s[points[rows, 1 + position]])
            field = points[rows[tried], 1 + position]
            share = np.maximum(self._shares[field] - overtime_s[tried] / cuts_s[field], least_shares[field])
            left_out = self._values[field] * (1 - share / self._shares[field])
            is_worth = left_out <= least_left_out[whole.sets[rows[tried]]] + TIE_S
            tried, field, share, left_out = (one[is_worth] for one in (tried, field, share, left_out))

            own_points, labels = points[rows[tried]], (one[rows[tried]] for one in whole[:3])
            shares = self._shares[own_points[:, 1:-1]]
            shares[:, position] = share
            times = self._times(harvester, legs_s, own_points, shares)
            may_fit = np.ones(len(rows), np.bool_)
            # Where a later wait for ripeness takes up the time saved, it does so for any earlier stop too.
            may_fit[tried] = self._is_in_time(harvester, times)
            found.append(
                Routes._make((*labels, field, share, left_out, *_figures(times))).where(may_fit[tried])
            )
            np.minimum.at(least_left_out, found[-1].sets, found[-1].left_out)
        return [one.where(one.left_out <= least_left_out[one.sets] + TIE_S) for one in found]

    def _times(self, harvester: int, legs_s: Floats, points: Ints, shares: Floats) -> Records:
        fields, times = self._fields[points[:, 1:-1]], np.zeros(len(points), ROUTE_TIMES)
        own_legs_s = np.ascontiguousarray(legs_s[points[:, :-1], points[:, 1:]], dtype=float)
        cuts_s = shares * self._problem.cut_s[:, harvester][fields]
        time_routes(
            self._rules, harvester, fields, shares, own_legs_s, cuts_s, times, np.zeros(0, STOP_TIMES)
        )
        return times

    def _is_in_time(self, harvester: int, times: Records) -> Flags:
        until_s = self._problem.available_until_s[harvester] + INSTANT_S
        return np.asarray((times["busy_s"] < np.inf) & (times["completion_s"] <= until_s))


def _figures(times: Records) -> tuple[Floats, Floats, Floats, Floats]:
    """The last members of `Routes`."""
    return times["weighted_late_s"], times["completion_s"], times["busy_s"], times["standing"]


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
