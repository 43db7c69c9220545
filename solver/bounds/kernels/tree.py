"""Prim's spanning tree, over legs that each choose their own harvester."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling import lean_kernel


class Prices(NamedTuple):
    """A leg costs its ends' penalties, and for one harvester their surcharges and its rate for the drive."""

    penalty_s: Floats
    surcharge_s: Floats
    """Fields by harvesters, 0 or more."""
    rates: Floats
    rebate_m: Floats
    """The difference between its ends is taken off a leg's length."""


@lean_kernel
def span(legs_m: Floats, prices: Prices, parent: Ints, cost_s: Floats, waiting: Ints) -> None:
    """Sets each field's `parent` and the cost of the leg to it. `waiting` is room to work in.

    The cost is infinite for field 0, which is the root, and where no harvester can drive the leg.
    """
    penalty_s, surcharge_s, rates, rebate_m = prices
    lowest_rate, highest_rate = np.inf, 0.0
    for harvester in range(len(rates)):
        lowest_rate, highest_rate = min(lowest_rate, rates[harvester]), max(highest_rate, rates[harvester])
    for field in range(len(parent)):
        parent[field], cost_s[field], waiting[field] = 0, np.inf, len(parent) - 1 - field

    newest = 0
    for count in range(len(parent) - 1, 0, -1):
        closest, closest_s = 0, np.inf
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
        newest = waiting[closest]
        waiting[closest] = waiting[count - 1]
