"""Settles the last members of `Rank`: picks a route for each harvester, by a multiple-choice knapsack."""

from typing import NamedTuple, TypeVar

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.evaluation import TIE_S
from solver.exact.routes import Routes

ROUNDING = 1e-12
"""Sums that differ by no more than this share are equal."""

_Value = TypeVar("_Value", float, Floats)


class Choice(NamedTuple):
    """A plan. Its first three members rank it."""

    standing: float
    total_s: float
    new_legs: int
    routes: list[tuple[Routes, int]]
    """For each harvester, an entry of some routes."""


def least_totals_s(fleet: list[Routes], assignments: Ints, set_count: int) -> Floats:
    """For each assignment (a column, with a set for each harvester), its least total time."""
    tables = (own.least(own.busy_s, set_count)[sets] for own, sets in zip(fleet, assignments, strict=True))
    return np.asarray(sum(tables))


def most_prompt(fleet: list[Routes], assignments: Ints, set_count: int, allowed_s: float) -> Choice:
    """The least standing within `allowed_s` of total time, which each of the assignments must allow.

    Ties go to less total time, and then to the plan most like the previous one.
    """
    least_s = least_totals_s(fleet, assignments, set_count)
    slack_s = _padded(allowed_s) - least_s
    fronts = [_front(own, sets, slack_s, set_count) for own, sets in zip(fleet, assignments, strict=True)]
    edges = [
        np.searchsorted(front.sets, [sets, sets + 1]) for front, sets in zip(fronts, assignments, strict=True)
    ]
    # A front runs from the quickest route to the most prompt. The quickest together are a plan to beat.
    most_standing = _padded(
        np.min(sum(own.standing[first] for own, (first, _) in zip(fronts, edges, strict=True)))
    )
    least_standing = np.asarray(
        sum(own.standing[end - 1] for own, (_, end) in zip(fronts, edges, strict=True))
    )

    # A candidate is an assignment with the routes chosen so far, and its figures are bounds until the last.
    columns, new_legs, steps = np.arange(len(slack_s)), np.zeros(len(slack_s), np.int64), []
    standing, total_s = least_standing, least_s
    for front, edge in zip(fronts, edges, strict=True):
        first, end = edge[:, columns]
        parents = np.repeat(np.arange(len(columns)), end - first)
        entries = np.arange(len(parents)) + (end - np.cumsum(end - first))[parents]
        total_s = total_s[parents] + (front.busy_s[entries] - front.busy_s[first[parents]])
        standing = standing[parents] + (front.standing[entries] - front.standing[end[parents] - 1])
        kept = (total_s <= _padded(allowed_s)) & (standing <= most_standing)
        parents, entries, total_s, standing = (one[kept] for one in (parents, entries, total_s, standing))
        columns, new_legs = columns[parents], new_legs[parents] + front.new_legs[entries]
        steps.append((front, parents, entries))

    best = candidate = first_of_least(standing, total_s, new_legs)
    routes = []
    for front, parents, entries in reversed(steps):
        routes.append((front, int(entries[candidate])))
        candidate = parents[candidate]
    return Choice(float(standing[best]), float(total_s[best]), int(new_legs[best]), routes[::-1])


def first_of_least(*keys: Floats | Ints) -> int:
    """The first entry among those that are least by each key in turn."""
    entries = np.arange(len(keys[0]))
    for key in keys:
        entries = entries[is_least(key[entries])]
    return int(entries[0])


def is_least(values: Floats | Ints) -> Flags:
    return np.asarray(values <= _padded(values.min()))


def _padded(value: _Value) -> _Value:
    """The most that still equals a value of 0 or more."""
    return value * (1 + ROUNDING) + TIE_S


def _front(routes: Routes, sets: Ints, slack_s: Floats, set_count: int) -> Routes:
    """For each of `sets`, the Pareto front of busy time and standing, up to its slack above the quickest.

    Sorted by set, and then by busy time. Of equal routes, one with the fewest new legs stays.
    """
    most_slack_s = np.full(set_count, -np.inf)
    np.maximum.at(most_slack_s, sets, slack_s)
    extra_s = routes.busy_s - routes.least(routes.busy_s, set_count)[routes.sets]
    # Sorting is the slow part, so what either end of the front beats goes first.
    is_most_prompt = routes.standing <= routes.least(routes.standing, set_count)[routes.sets]
    useful_s = routes.least(np.where(is_most_prompt, extra_s, np.inf), set_count) + TIE_S
    quickest_standing = routes.least(np.where(extra_s > 0, np.inf, routes.standing), set_count)
    routes = routes.where(
        (extra_s <= np.minimum(most_slack_s, useful_s)[routes.sets])
        & (routes.standing <= _padded(quickest_standing)[routes.sets])
    )
    standing = _ranks(routes.standing)
    order = np.lexsort((routes.new_legs, standing, _ranks(routes.busy_s), routes.sets))
    # Every key of a later set is below those of an earlier one, so one running minimum serves all sets.
    keys = (standing - routes.sets * len(order))[order]
    return routes.at(order[np.r_[True, keys[1:] < np.minimum.accumulate(keys)[:-1]]])


def _ranks(values: Floats) -> Ints:
    """Whole numbers in the order of the values, and equal where those differ by rounding alone."""
    order = np.argsort(values)
    ranks = np.zeros(len(values), np.int64)
    ranks[order[1:]] = np.cumsum(values[order[1:]] > _padded(values[order[:-1]]))
    return ranks
