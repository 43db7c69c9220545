"""Held and Karp's spanning-forest bound, for a mixed fleet, with the ring cuts as side constraints."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from solver.arrays import Floats, Ints
from solver.bounds.assignment import next_deadline_s
from solver.bounds.distances import least_columns
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import ROUNDING, STEP_WORK, HarvesterWeights, is_affordable, step_sizes
from solver.bounds.ring_cuts import RingCuts
from solver.bounds.spanning_forest import CandidateLegs, Prices, pair_work
from solver.jit import lean_kernel
from solver.run import ProofStep, Run

MOST_FIELDS = 3000
"""It keeps a matrix of fields by fields."""
MOST_STEPS = 250
BUDGET_SHARE = 0.9
NEIGHBOURS = 6
CHECK_SHARE = 0.35
"""Of the work: for the steps that look at all legs. Only those give a bound."""
_BLOCK_ROWS = 64

# These steer the multipliers. Whatever they are, the bound holds.
BLUR = 0.01
"""Of a field's weighted work: harvesters this near the cheapest get a part of a leg."""
PENALTY_STEP, REBATE_STEP, WEIGHT_STEP, TOLL_STEP = 0.6, 0.25, 0.006, 1.0
MOMENTUM = 0.7


class Subgradient(NamedTuple):
    """How the value changes with each kind of multiplier."""

    extra_legs: Floats
    missing_crossings: Floats
    loads_s: Floats
    legs: Ints
    """The candidates in the forest."""
    drivers: Floats
    """Those legs by harvesters: who drives how much of each."""
    visits: Floats
    """Fields by harvesters: half of the legs that it drives there."""


def held_karp_bounds(
    instance: BoundInstance, multipliers: HarvesterWeights, run: Run, rings: RingCuts
) -> Iterator[ProofStep]:
    """The bound during a subgradient ascent, for as many steps as the budget allows."""
    fields, fleet = instance.field_count, instance.harvester_count
    check_work = fields**2 / 2 * pair_work(fleet)
    if not is_affordable(run, _step_work(instance, fields * NEIGHBOURS), BUDGET_SHARE):
        return
    if 5 * check_work > BUDGET_SHARE * run.proof_work_left:
        return
    legs_m, nearest = np.empty((fields, fields)), np.empty((fields, min(NEIGHBOURS + 1, fields)), np.int64)
    for block in (slice(first, first + _BLOCK_ROWS) for first in range(0, fields, _BLOCK_ROWS)):
        legs_m[block] = instance.legs_m(block)
        nearest[block] = least_columns(legs_m[block], nearest.shape[1])
        yield ProofStep(0.0, 10 * legs_m[block].size)
    ends = np.column_stack([np.arange(fields).repeat(nearest.shape[1]), nearest.ravel()])
    legs = CandidateLegs(legs_m, ends, fleet)

    forest = _Forest(instance, multipliers, rings, legs)
    value_s, unchecked_work = 0.0, np.inf
    for step_size, is_last in step_sizes(run, MOST_STEPS, BUDGET_SHARE, 2 * check_work):
        if rings.deadline_s < max(value_s, run.bound_s * 1.001) or value_s == 0:
            rings.set_deadline(next_deadline_s(run, value_s))
        prices, work = forest.prices(), _step_work(instance, len(legs.ends))
        unchecked_work += work
        if is_checked := is_last or unchecked_work * CHECK_SHARE >= (check_work + work / 2) * (
            1 - CHECK_SHARE
        ):
            yield from legs.complete(prices)
            unchecked_work, work = 0.0, 1.5 * work
        value_s, subgradient = forest.relax(prices)
        yield ProofStep(min(value_s, rings.deadline_s) if is_checked else 0.0, work)
        forest.update_multipliers(subgradient, step_size)


def _step_work(instance: BoundInstance, leg_count: int) -> float:
    return 7 * STEP_WORK + 25 * instance.work_s.size + leg_count * (70 + 2 * instance.harvester_count)


class _Forest:
    """The relaxation and its multipliers."""

    def __init__(
        self, instance: BoundInstance, multipliers: HarvesterWeights, rings: RingCuts, legs: CandidateLegs
    ) -> None:
        self._instance, self._multipliers, self._rings, self._legs = instance, multipliers, rings, legs
        self._fields = np.arange(instance.field_count)
        self._edges_m = np.append(0.0, rings.radii_m)
        self._work_s = np.where(instance.work_s < np.inf, instance.work_s, 0.0)
        self._penalty_s = np.zeros(instance.field_count)
        self._direction = np.zeros(instance.field_count)
        self._rebates = np.full(len(rings.radii_m), 0.5)
        """For each ring, the part of a crossing that is charged to its team and not to the leg."""
        self._rebates[0] = 1.0
        self._refunds_s = np.zeros_like(instance.work_s)
        """Fields by harvesters: the tolls of the legs at the field, which a stop there gets back."""
        self._usual_leg_s = 0.0

    def prices(self) -> Prices:
        instance, multipliers = self._instance, self._multipliers
        rebated_m = np.append(0.0, (self._rebates * self._rings.widths_m).cumsum())
        halves_s = (instance.work_s * multipliers.weights - self._refunds_s) / 2
        surcharge_s = halves_s - halves_s.min(axis=1, keepdims=True)
        rebate_m = np.interp(instance.depth_m, self._edges_m, rebated_m)
        return Prices(self._penalty_s, surcharge_s, multipliers.rates, rebate_m)

    def relax(self, prices: Prices) -> tuple[float, Subgradient]:
        """The cheapest forest of candidates and ways to and from it, at the present multipliers."""
        instance, multipliers, rings = self._instance, self._multipliers, self._rings
        legs, route_ends, legs_s = self._cheapest_legs(prices)
        teams = 2 * rings.teams(multipliers.rates)
        crossing_s = ((self._rebates * rings.widths_m)[:, None] * teams).sum(axis=0) * instance.pace_s_m
        stops_s = (instance.work_s * multipliers.weights - self._refunds_s).min(axis=1)
        terms_s = np.concatenate([legs_s, stops_s, -2 * self._penalty_s, multipliers.weights * crossing_s])
        value_s = terms_s.sum() - ROUNDING * (np.abs(terms_s).sum() + self._refunds_s.max(axis=1).sum())
        # A route with an open end was priced as if it drove on to the nearest start or end.
        spared_s = (2 - instance.crossings) * instance.depth_m.max() * instance.pace_s_m
        bound_s = multipliers.bound_s(float(value_s - (multipliers.weights * spared_s).sum()))
        return bound_s, self._subgradient(prices, legs, route_ends, teams, crossing_s)

    def update_multipliers(self, subgradient: Subgradient, step_size: float) -> None:
        self._direction += (1 - MOMENTUM) * (subgradient.extra_legs - self._direction)
        self._penalty_s += PENALTY_STEP * step_size * self._usual_leg_s * self._direction
        self._rebates = np.clip(self._rebates + REBATE_STEP * step_size * subgradient.missing_crossings, 0, 1)
        self._multipliers.balance(subgradient.loads_s, WEIGHT_STEP * step_size)
        legs, step_s = self._legs, TOLL_STEP * step_size * self._usual_leg_s
        legs.tolls_s[subgradient.legs] += step_s * subgradient.drivers[:, None]
        self._refunds_s[:] = 0
        _lower_tolls(legs.ends, step_s * subgradient.visits, legs.tolls_s, self._refunds_s)

    def _cheapest_legs(self, prices: Prices) -> tuple[Ints, Ints, Floats]:
        """The candidates in the forest, the fields with a leg to a start or an end, and all their costs."""
        instance, count = self._instance, self._instance.field_count
        legs, legs_s = self._legs.cheapest_forest(prices)
        way_m = (instance.depth_m - prices.rebate_m)[:, None]
        route_end_s = prices.penalty_s + (prices.surcharge_s + way_m * prices.rates).min(axis=1)

        # Each further route drops the costliest leg that is left, and uses the next cheapest route end twice.
        route_ends = route_end_s.argsort(kind="stable")
        fewest = max(instance.least_at_work, count - len(legs))
        routes = np.arange(fewest, max(min(instance.harvester_count, count), fewest) + 1)
        forests_s = np.append(0.0, legs_s.cumsum())[count - routes]
        best = routes[(forests_s + 2 * route_end_s[route_ends].cumsum()[routes - 1]).argmin()]
        route_ends = route_ends[:best].repeat(2)
        return legs[: count - best], route_ends, np.append(legs_s[: count - best], route_end_s[route_ends])

    def _subgradient(
        self, prices: Prices, legs: Ints, route_ends: Ints, teams: Floats, crossing_s: Floats
    ) -> Subgradient:
        instance, rebate_m = self._instance, prices.rebate_m
        children, parents = self._legs.ends[legs].T
        inner_m = self._legs.length_m[legs] - np.abs(rebate_m[children] - rebate_m[parents])
        drive_m = np.append(inner_m, (instance.depth_m - rebate_m)[route_ends])
        one = np.append(children, route_ends)
        costs_s = prices.surcharge_s[one] + drive_m[:, None] * prices.rates
        costs_s[: len(legs)] += prices.surcharge_s[parents] + self._legs.tolls_s[legs].sum(axis=1)
        blur_s = BLUR * (instance.work_s * self._multipliers.weights).min(axis=1)
        drivers = _nearly_cheapest(costs_s, blur_s[one] + BLUR * self._usual_leg_s)

        ends = np.append(one, parents)
        extra_legs = np.bincount(ends, minlength=instance.field_count).astype(np.float64) - 2
        leg_of_end = np.arange(len(ends)) % len(drivers)
        halves = coo_array(
            (np.full(len(ends), 0.5), (ends, leg_of_end)), (instance.field_count, len(drivers))
        )
        stops = halves @ drivers - extra_legs[:, None] / 2 * _nearly_cheapest(2 * prices.surcharge_s, blur_s)
        loads_s = (stops * self._work_s).sum(axis=0) + (drive_m[:, None] * drivers).sum(
            axis=0
        ) * instance.pace_s_m

        rates = (drivers * prices.rates).sum(axis=1)
        if not self._usual_leg_s:
            self._usual_leg_s = (rates * drive_m).mean()
        crossed = self._crossed(children, parents, route_ends, rates)
        needed = (teams * prices.rates).sum(axis=1)
        missing = (needed - crossed) / np.maximum(needed, crossed)
        return Subgradient(extra_legs, missing, loads_s + crossing_s, legs, drivers[: len(legs)], stops)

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


def _nearly_cheapest(costs_s: Floats, blur_s: Floats) -> Floats:
    """Divides each row among the harvesters within `blur_s` of its cheapest, to keep the ascent steady."""
    blur_s = np.maximum(blur_s, 1e-9)[:, None]
    parts = np.maximum(blur_s - (costs_s - costs_s.min(axis=1, keepdims=True)), 0) ** 2
    return np.asarray(parts / parts.sum(axis=1, keepdims=True))


@lean_kernel
def _lower_tolls(ends: Ints, steps_s: Floats, tolls_s: Floats, refunds_s: Floats) -> None:
    """Lowers the tolls at each field by its `steps_s`, down to 0, and adds what is left to its refunds."""
    for leg in range(len(ends)):
        for side in range(2):
            own_s, step_s, refund_s = tolls_s[leg, side], steps_s[ends[leg, side]], refunds_s[ends[leg, side]]
            for harvester in range(len(own_s)):
                own_s[harvester] = max(own_s[harvester] - step_s[harvester], 0.0)
                refund_s[harvester] += own_s[harvester]
