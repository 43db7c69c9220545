"""The cheapest spanning forest of the fields, when each leg takes the harvester for which it is cheapest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.jit import lean_kernel, routine
from solver.run import ProofStep

_PAIRS_PER_STEP = 400_000


class Prices(NamedTuple):
    """A leg costs its ends' penalties, and for one harvester their surcharges and its rate for the drive."""

    penalty_s: Floats
    surcharge_s: Floats
    """Fields by harvesters, 0 or more."""
    rates: Floats
    rebate_m: Floats
    """The difference between its ends is taken off a leg's length."""


class CandidateLegs:
    """The legs among which a forest is sought. `complete` adds those that the cheapest of all needs.

    A harvester pays `tolls_s` (legs by ends by harvesters) for a candidate, on top of the prices.
    """

    def __init__(self, legs_m: Floats, ends: Ints, harvester_count: int) -> None:
        """Takes over the matrix `legs_m`, in which a leg is infinite once it is a candidate."""
        self._others_m = legs_m
        self.ends: Ints = np.empty((0, 2), dtype=np.int64)
        self.length_m: Floats = np.empty(0)
        self.tolls_s: Floats = np.empty((0, 2, harvester_count))
        self._add(ends)

    def complete(self, prices: Prices) -> Iterator[ProofStep]:
        """Afterwards no forest of any legs is cheaper at these prices than the candidates' best."""
        count, fleet = prices.surcharge_s.shape
        parent, cost_s, waiting = np.zeros(count, np.int64), np.full(count, np.inf), np.arange(count)
        rows = 1 + _PAIRS_PER_STEP // count
        for left in range(count - 1, 0, -rows):
            last = max(left - rows, 0)
            _grow_tree(self._others_m, prices, parent, cost_s, waiting, left, last)
            yield ProofStep(0.0, (left**2 - last**2) / 2 * pair_work(fleet))
        # The best tree of all legs lies within the candidates and the best tree of the others.
        children = np.flatnonzero(cost_s < np.inf)
        ends = np.column_stack([children, parent[children]])
        known_s = self._costs_s(prices)
        used = _cheapest_forest(np.vstack([self.ends, ends]), np.append(known_s, cost_s[children]), count)
        self._add(ends[used[used >= len(known_s)] - len(known_s)])

    def cheapest_forest(self, prices: Prices) -> tuple[Ints, Floats]:
        """Its legs and their costs, the cheapest first."""
        costs_s = self._costs_s(prices)
        used = _cheapest_forest(self.ends, costs_s, len(prices.penalty_s))
        return used, costs_s[used]

    def _costs_s(self, prices: Prices) -> Floats:
        costs_s = np.empty(len(self.ends))
        _price_legs(self.ends, self.length_m, self.tolls_s, prices, costs_s)
        return costs_s

    def _add(self, ends: Ints) -> None:
        count = len(self._others_m)
        keys = np.unique(ends.min(axis=1) * count + ends.max(axis=1))
        ends = np.column_stack(np.divmod(keys, count))
        one, other = (ends := ends[ends[:, 0] != ends[:, 1]]).T
        self.ends = np.ascontiguousarray(np.vstack([self.ends, ends]))
        self.length_m = np.append(self.length_m, self._others_m[one, other])
        self.tolls_s = np.concatenate([self.tolls_s, np.zeros((len(ends), *self.tolls_s.shape[1:]))])
        self._others_m[one, other] = self._others_m[other, one] = np.inf


def pair_work(harvester_count: int) -> float:
    """What `complete` spends on each pair of fields."""
    return 4 + harvester_count / 6


def _cheapest_forest(ends: Ints, costs_s: Floats, count: int) -> Ints:
    order = costs_s.argsort(kind="stable")[: (costs_s < np.inf).sum()]
    is_used = np.zeros(len(order), dtype=np.bool_)
    _kruskal(ends, order, np.arange(count), is_used)
    return order[is_used]


@lean_kernel
def _kruskal(ends: Ints, order: Ints, parent: Ints, is_used: Flags) -> None:
    for place in range(len(order)):
        one, other = _root(parent, ends[order[place], 0]), _root(parent, ends[order[place], 1])
        parent[one], is_used[place] = other, one != other


@routine
def _root(parent: Ints, field: int) -> int:
    while parent[field] != field:
        parent[field] = parent[parent[field]]
        field = parent[field]
    return field


@lean_kernel
def _price_legs(ends: Ints, length_m: Floats, tolls_s: Floats, prices: Prices, costs_s: Floats) -> None:
    penalty_s, surcharge_s, rates, rebate_m = prices
    for leg in range(len(ends)):
        one, other = ends[leg, 0], ends[leg, 1]
        drive_m, least_s = length_m[leg] - abs(rebate_m[one] - rebate_m[other]), np.inf
        for harvester in range(len(rates)):
            cost_s = surcharge_s[one, harvester] + surcharge_s[other, harvester] + rates[harvester] * drive_m
            least_s = min(least_s, cost_s + tolls_s[leg, 0, harvester] + tolls_s[leg, 1, harvester])
        costs_s[leg] = least_s + penalty_s[one] + penalty_s[other]


@lean_kernel
def _grow_tree(
    legs_m: Floats, prices: Prices, parent: Ints, cost_s: Floats, waiting: Ints, left: int, last: int
) -> None:
    """Goes on with Prim's algorithm, from `left` fields outside the tree until there are `last`.

    Those are the first in `waiting`, and the next is the newest of the tree. Sets each field's `parent` and
    the cost of the leg to it, which stays infinite where a new tree begins.
    """
    penalty_s, surcharge_s, rates, rebate_m = prices
    lowest_rate, highest_rate = np.inf, 0.0
    for harvester in range(len(rates)):
        lowest_rate, highest_rate = min(lowest_rate, rates[harvester]), max(highest_rate, rates[harvester])

    for count in range(left, last, -1):
        newest, closest, closest_s = waiting[count], 0, np.inf
        for place in range(count):
            field = waiting[place]
            drive_m = legs_m[newest, field] - abs(rebate_m[newest] - rebate_m[field])
            ends_s = penalty_s[newest] + penalty_s[field]
            # Most legs are too long at any rate, and need no look at the harvesters.
            if ends_s + min(lowest_rate * drive_m, highest_rate * drive_m) < cost_s[field]:
                leg_s = np.inf
                for harvester in range(len(rates)):
                    extra_s = surcharge_s[newest, harvester] + surcharge_s[field, harvester]
                    leg_s = min(leg_s, extra_s + rates[harvester] * drive_m)
                if ends_s + leg_s < cost_s[field]:
                    parent[field], cost_s[field] = newest, ends_s + leg_s
            if cost_s[field] < closest_s:
                closest, closest_s = place, cost_s[field]
        waiting[closest], waiting[count - 1] = waiting[count - 1], waiting[closest]
