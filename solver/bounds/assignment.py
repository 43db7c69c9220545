"""The assignment bound: each field costs its work and a share of the driving, on its cheapest harvester."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import ROUNDING, STEP_WORK, HarvesterWeights, Pieces
from solver.bounds.ring_cuts import RingCuts
from solver.run import ProofStep, Run

ROUGH, FINE = (4, 4, 5, 5, 6, 6), range(5, 10)
"""The sharpnesses of single first steps, and of the rounds that follow."""
MOST_STEPS_EACH = 12
STEP_SIZE = 1.5
STALL = 2e-4


def work_bound_s(instance: BoundInstance, multipliers: HarvesterWeights) -> float:
    """The bound from the work alone, with no driving."""
    pieces = _whole_fields(np.zeros(instance.field_count))
    return multipliers.bound_s(multipliers.price(pieces, FINE[-1]).cost_s * (1 - ROUNDING))


def share_bounds(instance: BoundInstance, multipliers: HarvesterWeights) -> Iterator[ProofStep]:
    """The bound with each field's share of driving, over a few long subgradient steps."""
    pieces = _whole_fields(instance.shares_m(0.0))
    for sharpness in ROUGH if instance.is_makespan else ROUGH[:1]:
        priced = multipliers.price(pieces, sharpness)
        yield ProofStep(multipliers.bound_s(priced.cost_s * (1 - ROUNDING)), _step_work(instance))
        multipliers.balance(priced.loads_s, STEP_SIZE / 2**sharpness)


def crossing_bounds(
    instance: BoundInstance, multipliers: HarvesterWeights, run: Run, rings: RingCuts
) -> Iterator[ProofStep]:
    """The bound with the ring cuts, counted out to the depth where the fields' shares say more."""
    value_s = 0.0
    for sharpness in FINE:
        for _ in range(MOST_STEPS_EACH):
            rings.set_deadline(next_deadline_s(run, value_s))
            radius_m, crossing_s = _crossings(instance, multipliers, rings)
            priced, previous_s = (
                multipliers.price(_whole_fields(instance.shares_m(radius_m)), sharpness),
                value_s,
            )
            busy_s = priced.cost_s + (multipliers.weights * crossing_s).sum()
            value_s = multipliers.bound_s(busy_s * (1 - ROUNDING))
            yield ProofStep(min(value_s, rings.deadline_s), _step_work(instance))
            if not instance.is_makespan:
                return
            multipliers.balance(priced.loads_s + crossing_s, STEP_SIZE / 2**sharpness)
            if value_s <= rings.deadline_s and abs(value_s - previous_s) <= STALL * busy_s:
                break


def next_deadline_s(run: Run, value_s: float) -> float:
    """The makespan to rule out next: a little above the bound, or halfway to a value far above it."""
    return max(run.bound_s * 1.004, (run.bound_s + value_s) / 2)


def _crossings(
    instance: BoundInstance, multipliers: HarvesterWeights, rings: RingCuts
) -> tuple[float, Floats]:
    """The depth to count crossings up to, and each harvester's time for them."""
    rates = multipliers.rates
    crossing_m = instance.crossings * rings.widths_m[:, None] * rings.teams(rates * instance.crossings)
    ring = ((crossing_m * rates).sum(axis=1).cumsum() + rates.mean() * rings.shares_m).argmax()
    return rings.radii_m[ring], crossing_m[: ring + 1].sum(axis=0) * instance.pace_s_m


def _whole_fields(drive_m: Floats) -> Pieces:
    fields = np.arange(len(drive_m))
    return Pieces(fields, fields, drive_m, np.ones(len(drive_m)))


def _step_work(instance: BoundInstance) -> int:
    return STEP_WORK + 3 * instance.work_s.size
