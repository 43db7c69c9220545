"""The assignment bound: each field costs its work and a share of driving. Its memory is linear."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.instance import Sketch
from solver.bounds.lagrangian import ROUNDING, STEP_WORK, Pieces, Weighting
from solver.bounds.ring_cuts import Rings
from solver.run import ProofStep, Run

ROUGH, FINE = (4, 4, 5, 5, 6, 6), range(5, 10)
"""The sharpnesses of single first steps, and of the rounds that follow."""
MOST_STEPS_EACH = 12
STRIDE = 1.5
STALL = 2e-4


def work_bound_s(sketch: Sketch, weighting: Weighting) -> float:
    """With no driving at all."""
    pieces = _whole_fields(np.zeros(sketch.field_count))
    return weighting.bound_s(weighting.price(pieces, FINE[-1]).cost_s * (1 - ROUNDING))


def share_bounds(sketch: Sketch, weighting: Weighting) -> Iterator[ProofStep]:
    """A few long strides, which bring the weights near enough to measure capacity."""
    pieces = _whole_fields(sketch.shares_m(0.0))
    for sharpness in ROUGH if sketch.is_makespan else ROUGH[:1]:
        priced = weighting.price(pieces, sharpness)
        yield ProofStep(weighting.bound_s(priced.cost_s * (1 - ROUNDING)), _step_work(sketch))
        weighting.balance(priced.loads_s, STRIDE / 2**sharpness)


def crossing_bounds(sketch: Sketch, weighting: Weighting, run: Run, rings: Rings) -> Iterator[ProofStep]:
    """Counts driving by the rings' crossings, out to the depth where the fields' shares say more."""
    value_s = 0.0
    for sharpness in FINE:
        for _ in range(MOST_STEPS_EACH):
            rings.set_deadline(next_deadline_s(run, value_s))
            radius_m, crossing_s = _crossings(sketch, weighting, rings)
            priced, previous_s = weighting.price(_whole_fields(sketch.shares_m(radius_m)), sharpness), value_s
            busy_s = priced.cost_s + (weighting.weights * crossing_s).sum()
            value_s = weighting.bound_s(busy_s * (1 - ROUNDING))
            yield ProofStep(min(value_s, rings.deadline_s), _step_work(sketch))
            if not sketch.is_makespan:
                return
            weighting.balance(priced.loads_s + crossing_s, STRIDE / 2**sharpness)
            if value_s <= rings.deadline_s and abs(value_s - previous_s) <= STALL * busy_s:
                break


def next_deadline_s(run: Run, value_s: float) -> float:
    """A makespan to refute next: a little above the bound, or halfway to a value that is far above it."""
    return max(run.bound_s * 1.004, (run.bound_s + value_s) / 2)


def _crossings(sketch: Sketch, weighting: Weighting, rings: Rings) -> tuple[float, Floats]:
    """The depth to count crossings up to, and each harvester's time for them."""
    rates = weighting.rates
    crossing_m = sketch.crossings * rings.widths_m[:, None] * rings.crews(rates * sketch.crossings)
    ring = ((crossing_m * rates).sum(axis=1).cumsum() + rates.mean() * rings.shares_m).argmax()
    return rings.radii_m[ring], crossing_m[: ring + 1].sum(axis=0) * sketch.pace_s_m


def _whole_fields(drive_m: Floats) -> Pieces:
    fields = np.arange(len(drive_m))
    return Pieces(fields, fields, drive_m, np.ones(len(drive_m)))


def _step_work(sketch: Sketch) -> int:
    return STEP_WORK + 3 * sketch.work_s.size
