"""The knapsack bound: with few fields for each harvester, it matters that each goes whole to one of them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import STEP_WORK, is_affordable, step_sizes
from solver.jit import inline, lean_kernel
from solver.run import ProofStep, Run

MOST_FIELDS_EACH = 20
MOST_STEPS = 150
BUDGET_SHARE = 0.5
HEADROOM = 1.15
"""The grid of deadlines ends this far above the bound so far."""
TICKS_PER_FIELD, MOST_TICKS = 200, 2000
STEP_SIZE, MOMENTUM = 0.06, 0.7
MOST_STALLED_STEPS = 30
"""Steps in a row that may fail to raise the bound."""
_SLACK = 1e-9


class Items(NamedTuple):
    """Harvesters by fields, each row in the order of that harvester's round trips. Times are whole ticks."""

    field: Ints
    work: Ints
    work_and_trip: Ints


def knapsack_bounds(instance: BoundInstance, weights: Floats, run: Run) -> Iterator[ProofStep]:
    """Bounds the makespan, where no field may be shared.

    Each field has a prize. If the harvesters' best knapsacks before a deadline do not add up to all the
    prizes, no plan meets that deadline.
    """
    fields_each = instance.field_count / instance.harvester_count
    # Each field of a route loses up to a tick to rounding.
    ticks = min(int(TICKS_PER_FIELD * max(fields_each, 4)), MOST_TICKS)
    work = STEP_WORK / 2 + instance.work_s.size * ticks / 2
    first_s = instance.availability.first_s
    if fields_each > MOST_FIELDS_EACH or run.bound_s <= first_s or not is_affordable(run, work, BUDGET_SHARE):
        return
    tick_s = HEADROOM * (run.bound_s - first_s) / ticks
    items, table = _items(instance, tick_s, ticks), np.empty((instance.field_count + 2, ticks))
    prizes = ((instance.work_s + instance.trips_s(slice(None)) / max(fields_each, 1)) * weights).min(axis=1)
    direction, stalled = np.zeros(instance.field_count), 0
    for step_size, _ in step_sizes(run, MOST_STEPS, BUDGET_SHARE):
        aim = min(int((run.bound_s - first_s) / tick_s) + 1, ticks - 1)
        collected, takers = np.zeros(ticks), np.zeros(instance.field_count)
        _solve_knapsacks(items, prizes, aim, collected, takers, table)
        too_soon = int((collected < prizes.sum() * (1 - _SLACK)).sum())
        bound_s = first_s + too_soon * tick_s
        stalled = 0 if bound_s > run.bound_s else stalled + 1
        yield ProofStep(bound_s, work)
        if stalled == MOST_STALLED_STEPS:
            return
        direction += (1 - MOMENTUM) * (1 - takers - direction)
        prizes = prizes * np.exp(STEP_SIZE * step_size * np.maximum(direction, -5))


def _items(instance: BoundInstance, tick_s: float, ticks: int) -> Items:
    trips_s = (
        instance.trips_s(slice(None)) + (instance.availability.free_s - instance.availability.first_s)
    ).T
    order = np.ascontiguousarray(trips_s.argsort(axis=1, kind="stable"))
    work, work_and_trip = (
        np.minimum(np.take_along_axis(times_s, order, axis=1) / tick_s * (1 - _SLACK), ticks)
        for times_s in (instance.work_s.T, instance.work_s.T + trips_s)
    )
    return Items(order, work.astype(np.int64, order="C"), work_and_trip.astype(np.int64, order="C"))


@lean_kernel
def _solve_knapsacks(
    items: Items, prizes: Floats, aim: int, collected: Floats, takers: Floats, table: Floats
) -> None:
    """Adds each harvester's best by each tick to `collected`, and its choice for tick `aim` to `takers`.

    Row r of `table` is the best of the first r fields with no driving. One more row is scratch space.
    """
    count, ticks = len(prizes), len(collected)
    best = table[count + 1]
    for harvester in range(len(items.field)):
        for tick in range(ticks):
            table[0, tick] = best[tick] = 0.0
        farthest = -1
        for rank in range(count):
            prize, before, after = prizes[items.field[harvester, rank]], table[rank], table[rank + 1]
            work, alone = items.work[harvester, rank], items.work_and_trip[harvester, rank]
            if alone <= aim and prize + before[aim - alone] > best[aim]:
                farthest = rank
            _offer(best[alone:], best[alone:], before, prize)
            _offer(after[work:], before[work:], before, prize)
            for tick in range(work):
                after[tick] = before[tick]
        for tick in range(ticks):
            collected[tick] += best[tick]

        if farthest >= 0:
            takers[items.field[harvester, farthest]] += 1
            left = aim - items.work_and_trip[harvester, farthest]
            for rank in range(farthest - 1, -1, -1):
                if table[rank + 1, left] > table[rank, left]:
                    takers[items.field[harvester, rank]] += 1
                    left -= items.work[harvester, rank]


@inline
def _offer(result: Floats, without: Floats, rest: Floats, prize: float) -> None:
    for tick in range(len(result)):
        result[tick] = max(without[tick], rest[tick] + prize)
