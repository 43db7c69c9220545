"""A lower bound on what must be left out when not everything fits."""

import math

import numpy as np

from solver.arrays import Floats
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import LAST_STEP_SIZE, ROUNDING, STEP_WORK
from solver.calendar import INSTANT_S
from solver.evaluation import WHOLE, field_values
from solver.options import Options
from solver.problem import Problem
from solver.sharing import least_parts

MOST_MOMENTS = 12
MOST_STEPS = 300
STEP_SIZE, MOMENTUM = 0.3, 0.6
_SETUP_WORK_PER_CELL, _STEP_WORK_PER_CELL = 30, 4


def least_left_out(problem: Problem, options: Options, most_work: float) -> float:
    """No plan has a smaller `Rank.left_out`. `most_work` is counted as a `ProofStep` counts it.

    Rounding is allowed for, so under part cuts the best plan may be above it by a billionth of all values.
    """
    fields = problem.possible_fields
    if len(fields) == 0:
        return 0.0
    values = field_values(problem, options)[fields]
    instance = BoundInstance(problem, options, fields, options.allows_part_cuts)
    # A harvester that starts in a field may get less than its least part.
    least = np.where(problem.starting_counts > 0, 0.0, least_parts(problem))[fields]
    shares = _most_shares(instance, least, options.allows_part_cuts)

    # What a harvester with no end to its shift can cut takes nobody else's time.
    is_free = (shares[:, np.isinf(instance.availability.until_s)] > 0).any(axis=1)
    rows = np.flatnonzero(shares.any(axis=1) & ~is_free)
    most_cut = values[is_free].sum()
    if len(rows):
        prices = _TimePrices(instance.only(rows), values[rows], shares[rows])
        saved = prices.most_cut(most_work - _SETUP_WORK_PER_CELL * shares.size)
        if not options.allows_part_cuts and (instance.most_parts[rows] == 1).all():
            saved = min(saved, np.sort(values[rows])[::-1][: prices.most_stops()].sum())
        most_cut += saved
    left_out = max(float(values.sum() * WHOLE - most_cut), 0.0)
    return left_out if options.allows_part_cuts else float(math.ceil(left_out))


def _most_shares(instance: BoundInstance, least: Floats, part_cuts: bool) -> Floats:
    """Fields by harvesters: the most of the field's rest that is cut if that harvester has a stop there."""
    shares = (instance.work_s < np.inf).astype(float)
    until_s = instance.availability.until_s + INSTANT_S
    for block in instance.blocks():
        setups_s, can_cut = instance.setups_s(block), shares[block] > 0
        spare_s = until_s - np.where(can_cut, instance.earliest_returns_s(block), 0.0) - setups_s
        cut_s = np.where(can_cut, instance.work_s[block] - setups_s, 0.0)
        alone = np.divide(spare_s, cut_s, out=(spare_s >= 0) * 1.0, where=(spare_s < cut_s) & (cut_s > 0))
        alone *= can_cut & (alone >= least[block, None] * WHOLE)
        is_in_team = np.arange(instance.harvester_count)[::-1] < instance.most_parts[block, None]
        together = np.minimum(np.sort(alone, axis=1).sum(axis=1, where=is_in_team, keepdims=True), 1.0)
        most = np.where(instance.most_parts[block, None] > 1, together * (alone > 0), alone)
        shares[block] = most if part_cuts else most >= WHOLE
    return shares


class _TimePrices:
    """The Lagrangian relaxation of the harvesters' time, from the start and from moments of ripeness on.

    Each second has a price. No plan cuts more than the price of all the time, plus what each field is worth
    above the price of the time that it takes.
    """

    def __init__(self, instance: BoundInstance, values: Floats, shares: Floats) -> None:
        self._values = values[:, None] * shares
        moments_s = np.unique(instance.ready_s[instance.ready_s > instance.availability.first_s])
        moments_s = moments_s[
            np.unique(np.linspace(0, len(moments_s) - 1, MOST_MOMENTS).astype(int))[: len(moments_s)]
        ]
        self._period = np.searchsorted(moments_s, instance.ready_s, side="right")
        """For each field, how many of the moments it does not ripen before."""

        radius_m, late = float(instance.depth_m.min()), instance.after(0.0)
        setups_s = instance.setups_s(slice(None))
        # Every stop pays its whole setup and drive. For a shared field, one stop's part of them is enough.
        stops = np.where(instance.most_parts[:, None] > 1, shares, shares > 0)
        work_s = np.where(shares > 0, instance.work_s - setups_s, 0.0) * shares + stops * setups_s
        self._times_s, self._late_times_s = (
            work_s + stops * part.shares_m(radius_m)[:, None] * instance.pace_s_m for part in (instance, late)
        )
        free_s, until_s = instance.availability.free_s, instance.availability.until_s
        crossings = np.vstack([instance.crossings, *[late.crossings] * len(moments_s)])
        begins_s = np.maximum(np.append(0.0, moments_s)[:, None], free_s)
        rooms_s = until_s + INSTANT_S - begins_s - crossings * radius_m * instance.pace_s_m
        self._rooms_s = np.where(shares.any(axis=0), np.maximum(rooms_s, INSTANT_S), INSTANT_S)

    def most_cut(self, most_work: float) -> float:
        """The least upper bound on the value cut that a subgradient descent finds."""
        step_work = 2 * STEP_WORK + _STEP_WORK_PER_CELL * self._values.size + 50 * len(self._values)
        steps = int(np.clip(most_work / step_work, 1, MOST_STEPS))
        best = float(self._values.max(axis=1).sum())
        pace = self._values.sum(axis=0) / np.maximum(self._times_s.sum(axis=0), INSTANT_S)
        first = np.tile(np.maximum(pace, 1e-9 * pace.max()), (len(self._rooms_s), 1))
        # From one moment alone is often the best of all, and a descent would only come near it.
        alone = np.eye(len(first))[: max(steps // 2, 1), :, None]
        bounds = [self._relax(first * (own + 1e-13))[0] for own in alone]
        prices, direction = first * (alone[np.argmin(bounds)] + 0.05), np.zeros_like(first)
        for step in range(steps - len(alone)):
            bound, scale, loads_s = self._relax(prices)
            bounds.append(bound)
            direction += (1 - MOMENTUM) * (np.clip(loads_s / self._rooms_s - 1, -1, 1) - direction)
            prices *= (scale or 1.0) * np.exp(STEP_SIZE * LAST_STEP_SIZE ** (step / steps) * direction)
        return min(best, *bounds) * (1 + ROUNDING)

    def most_stops(self) -> int:
        """How many whole fields fit if every harvester takes its own quickest."""
        times_s = np.sort(np.where(self._values > 0, self._times_s, np.inf), axis=0)
        return int((times_s.cumsum(axis=0) <= self._rooms_s[0] * (1 + ROUNDING)).sum())

    def _relax(self, prices: Floats) -> tuple[float, float, Floats]:
        """The bound at a good multiple of the prices, the multiple, and the time used from each moment."""
        fields, fleet = np.arange(len(self._values)), prices.shape[1]
        costs = self._times_s * prices[0]
        if len(prices) > 1:
            costs += (
                self._late_times_s * np.vstack([np.zeros(fleet), prices[1:].cumsum(axis=0)])[self._period]
            )
        budget = float((prices * self._rooms_s).sum())

        # The best multiple is the value for money of the first field that a fractional knapsack cannot hold.
        worth = self._values / np.maximum(costs, 1e-12 * budget)
        takers = worth.argmax(axis=1)
        order = np.argsort(-worth[fields, takers], kind="stable")
        held = int(np.searchsorted(costs[fields, takers][order].cumsum(), budget))
        scale = float(worth[order[held], takers[order[held]]]) if held < len(order) else 0.0
        bound = scale * budget + np.maximum((self._values - scale * costs).max(axis=1), 0).sum()

        taken = order[: held + 1]
        takers, loads_s = takers[taken], np.zeros_like(prices)
        np.add.at(loads_s, (self._period[taken], takers), self._late_times_s[taken, takers])
        loads_s = loads_s[::-1].cumsum(axis=0)[::-1]
        loads_s[0] = np.bincount(takers, self._times_s[taken, takers], fleet)
        return float(bound), scale, loads_s
