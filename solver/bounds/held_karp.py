"""Held and Karp's spanning-forest bound, for a mixed fleet, with the ring cuts as side constraints."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.assignment import next_deadline_s
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import ROUNDING, STEP_WORK, HarvesterWeights, Pieces, is_affordable, step_sizes
from solver.bounds.ring_cuts import RingCuts
from solver.jit import lean_kernel
from solver.run import ProofStep, Run

MOST_FIELDS = 1500
"""It keeps a matrix of fields by fields."""
MOST_STEPS = 200
BUDGET_SHARE = 0.7
_BLOCK_ROWS = 64

# These steer the multipliers. Whatever they are, the bound holds.
SHARPNESS = 8
PENALTY_STEP, REBATE_STEP, WEIGHT_STEP = 0.6, 0.25, 1.5 / 2**SHARPNESS
MOMENTUM = 0.7


class Prices(NamedTuple):
    """A leg costs its ends' penalties, and for one harvester their surcharges and its rate for the drive."""

    penalty_s: Floats
    surcharge_s: Floats
    """Fields by harvesters, 0 or more."""
    rates: Floats
    rebate_m: Floats
    """The difference between its ends is taken off a leg's length."""


class Subgradient(NamedTuple):
    """How the value changes with each kind of multiplier."""

    extra_legs: Floats
    missing_crossings: Floats
    loads_s: Floats


def held_karp_bounds(
    instance: BoundInstance, multipliers: HarvesterWeights, run: Run, rings: RingCuts
) -> Iterator[ProofStep]:
    """The bound after each subgradient step, for as many steps as the budget allows."""
    fields = instance.field_count
    work = 3 * STEP_WORK + fields**2 * (3 + instance.harvester_count / 10) + 20 * instance.work_s.size
    if fields > MOST_FIELDS or not is_affordable(run, work, BUDGET_SHARE):
        return
    legs_m = np.empty((fields, fields))
    for block in (slice(first, first + _BLOCK_ROWS) for first in range(0, fields, _BLOCK_ROWS)):
        legs_m[block] = instance.legs_m(block)
        yield ProofStep(0.0, 5 * legs_m[block].size)

    forest = _Forest(instance, multipliers, rings, legs_m)
    value_s = 0.0
    for step_size in step_sizes(run, MOST_STEPS, BUDGET_SHARE):
        if rings.deadline_s < max(value_s, run.bound_s * 1.001) or value_s == 0:
            rings.set_deadline(next_deadline_s(run, value_s))
        value_s, subgradient = forest.relax()
        yield ProofStep(min(value_s, rings.deadline_s), work)
        forest.update_multipliers(subgradient, step_size)


class _Forest:
    """The relaxation and its multipliers."""

    def __init__(
        self, instance: BoundInstance, multipliers: HarvesterWeights, rings: RingCuts, legs_m: Floats
    ) -> None:
        self._instance, self._multipliers, self._rings = instance, multipliers, rings
        self._legs_m = legs_m
        self._fields = np.arange(instance.field_count)
        self._edges_m = np.append(0.0, rings.radii_m)
        self._penalty_s = np.zeros(instance.field_count)
        self._direction = np.zeros(instance.field_count)
        self._rebates = np.full(len(rings.radii_m), 0.5)
        """For each ring, the part of a crossing that is charged to its team and not to the leg."""
        self._rebates[0] = 1.0
        self._usual_leg_s = 0.0

    def relax(self) -> tuple[float, Subgradient]:
        """The cheapest forest and ways to and from it, at the present multipliers."""
        instance, multipliers, rings = self._instance, self._multipliers, self._rings
        rebated_m = self._rebates * rings.widths_m
        rebate_m = np.interp(instance.depth_m, self._edges_m, np.append(0.0, rebated_m.cumsum()))
        halves_s = instance.work_s * (multipliers.weights / 2)
        surcharge_s = halves_s - halves_s.min(axis=1, keepdims=True)
        children, parents, route_ends = self._cheapest_legs(
            Prices(self._penalty_s, surcharge_s, multipliers.rates, rebate_m)
        )

        leg_counts = np.bincount(np.concatenate([children, parents, route_ends]), minlength=len(rebate_m))
        extra_legs = leg_counts.astype(np.float64) - 2
        inner_m = self._legs_m[children, parents] - np.abs(rebate_m[children] - rebate_m[parents])
        # A leg to the depot has half of one field's work, so it is half a piece of twice the length.
        pieces = Pieces(
            np.concatenate([children, route_ends, self._fields]),
            np.concatenate([parents, route_ends, self._fields]),
            np.concatenate([inner_m, 2 * (instance.depth_m - rebate_m)[route_ends], np.zeros(len(rebate_m))]),
            np.concatenate([np.ones(len(children)), np.full(len(route_ends), 0.5), -extra_legs / 2]),
        )
        priced = multipliers.price(pieces, SHARPNESS)
        teams = 2 * rings.teams(multipliers.rates)
        crossing_s = (rebated_m[:, None] * teams).sum(axis=0) * instance.pace_s_m
        terms_s = np.append(
            self._penalty_s * extra_legs, [priced.cost_s, (multipliers.weights * crossing_s).sum()]
        )
        value_s = terms_s.sum() - ROUNDING * (np.abs(terms_s).sum() + np.abs(self._penalty_s).sum())

        rates = priced.rates[: len(children) + len(route_ends)]
        if not self._usual_leg_s:
            self._usual_leg_s = (rates * pieces.drive_m[: len(rates)]).mean()
        crossed = self._crossed(children, parents, route_ends, rates)
        needed = (teams * multipliers.rates).sum(axis=1)
        missing = (needed - crossed) / np.maximum(needed, crossed)
        # A route with an open end was priced as if it drove on to the nearest start or end.
        spared_s = (2 - instance.crossings) * instance.depth_m.max() * instance.pace_s_m
        bound_s = multipliers.bound_s(float(value_s - (multipliers.weights * spared_s).sum()))
        return bound_s, Subgradient(extra_legs, missing, priced.loads_s + crossing_s)

    def update_multipliers(self, subgradient: Subgradient, step_size: float) -> None:
        self._direction += (1 - MOMENTUM) * (subgradient.extra_legs - self._direction)
        self._penalty_s += PENALTY_STEP * step_size * self._usual_leg_s * self._direction
        self._rebates = np.clip(self._rebates + REBATE_STEP * step_size * subgradient.missing_crossings, 0, 1)
        self._multipliers.balance(subgradient.loads_s, WEIGHT_STEP * step_size)

    def _cheapest_legs(self, prices: Prices) -> tuple[Ints, Ints, Ints]:
        """The two ends of the legs between fields, and the fields with a leg to a start or an end."""
        instance, count = self._instance, self._instance.field_count
        (parent, waiting), cost_s = np.empty((2, count), dtype=np.int64), np.empty(count)
        _spanning_tree(self._legs_m, prices, parent, cost_s, waiting)
        way_m = (instance.depth_m - prices.rebate_m)[:, None]
        route_end_s = prices.penalty_s + (prices.surcharge_s + way_m * prices.rates).min(axis=1)

        # Each further route drops the costliest leg that is left, and uses the next cheapest route end twice.
        children, route_ends = cost_s.argsort(kind="stable"), route_end_s.argsort(kind="stable")
        routes = np.arange(instance.least_at_work, min(instance.harvester_count, count) + 1)
        forests_s = np.append(0.0, cost_s[children].cumsum())[count - routes]
        best = routes[(forests_s + 2 * route_end_s[route_ends].cumsum()[routes - 1]).argmin()]
        children = children[: count - best]
        return children, parent[children], route_ends[:best].repeat(2)

    def _crossed(self, children: Ints, parents: Ints, route_ends: Ints, rates: Floats) -> Floats:
        """For each ring, the sum of the rates of the legs that cross it, in whole or in part."""
        depth_m = self._instance.depth_m
        one_m = np.concatenate([depth_m[children], depth_m[route_ends]])
        other_m = np.concatenate([depth_m[parents], np.zeros(len(route_ends))])
        ends_m = np.concatenate([np.maximum(one_m, other_m), np.minimum(one_m, other_m)])
        signed, widths_m = np.concatenate([rates, -rates]), self._rings.widths_m
        ring = np.searchsorted(self._rings.radii_m, ends_m)
        within = (ends_m - self._edges_m[ring]) / np.maximum(widths_m[ring], 1e-300)
        ending = np.bincount(ring, signed, len(widths_m))
        return np.asarray(ending.sum() - ending.cumsum() + np.bincount(ring, signed * within, len(widths_m)))


@lean_kernel
def _spanning_tree(legs_m: Floats, prices: Prices, parent: Ints, cost_s: Floats, waiting: Ints) -> None:
    """Prim's spanning tree, in which each leg takes its cheapest harvester.

    Sets each field's `parent` and the cost of the leg to it. The cost is infinite for field 0, which is the
    root, and where no harvester can drive the leg. `waiting` is scratch space.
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
