"""The assignment bound: each field costs its work and a share of driving. Its memory is linear."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.kernels.spread import Pieces
from solver.bounds.rings import Rings
from solver.bounds.sketch import Sketch
from solver.bounds.weighting import ROUNDING, Weighting
from solver.run import ProofStep, Run

SHARPNESSES = range(3, 10)
MOST_STEPS_EACH = 12
STALL = 2e-4
STEP_WORK = 50_000
"""What a step costs in Python, whatever the size."""


def work_bound_s(sketch: Sketch, weighting: Weighting) -> float:
    """With no driving at all."""
    pieces = _whole_fields(np.zeros(sketch.field_count))
    return weighting.price(pieces, SHARPNESSES[-1]).cost_s * (1 - ROUNDING)


def assignment_bounds(
    sketch: Sketch, weighting: Weighting, run: Run, rings: Rings | None = None
) -> Iterator[ProofStep]:
    """Leaves `weighting` at the best weights that it found.

    With `rings`, driving is counted by their crossings out to the depth where the fields' shares say more.
    """
    best_s, best_weights = -np.inf, weighting.weights
    pieces = _whole_fields(sketch.shares_m(0.0))
    for sharpness in SHARPNESSES if rings is None else SHARPNESSES[2:]:
        previous_s = -np.inf
        for _ in range(MOST_STEPS_EACH):
            crossing_s, deadline_s = np.zeros(sketch.harvester_count), np.inf
            if rings is not None:
                rings.set_deadline(next_deadline_s(run, previous_s))
                radius_m, crossing_s = _crossings(sketch, weighting, rings)
                pieces, deadline_s = _whole_fields(sketch.shares_m(radius_m)), rings.deadline_s
            priced = weighting.price(pieces, sharpness)
            value_s = (priced.cost_s + (weighting.weights * crossing_s).sum()) * (1 - ROUNDING)
            bound_s = min(value_s, deadline_s)
            if bound_s > best_s:
                best_s, best_weights = bound_s, weighting.weights
            yield ProofStep(bound_s, STEP_WORK + 5 * sketch.work_s.size)
            if not sketch.is_makespan:
                return
            weighting.balance(priced.loads_s + crossing_s, 1.5 / 2**sharpness)
            if value_s <= deadline_s and abs(value_s - previous_s) <= STALL * value_s:
                break
            previous_s = value_s
    weighting.weights = best_weights


def next_deadline_s(run: Run, value_s: float) -> float:
    """A makespan to refute next: a little above the bound, or halfway to a value that is far above it."""
    return max(run.bound_s * 1.004, (run.bound_s + value_s) / 2)


def _crossings(sketch: Sketch, weighting: Weighting, rings: Rings) -> tuple[float, Floats]:
    """The depth to count crossings up to, and each harvester's time for them."""
    rates = weighting.rates
    crossing_m = 2 * rings.widths_m[:, None] * rings.crews(rates)
    ring = ((crossing_m * rates).sum(axis=1).cumsum() + rates.mean() * rings.shares_m).argmax()
    return rings.radii_m[ring], crossing_m[: ring + 1].sum(axis=0) * sketch.pace_s_m


def _whole_fields(drive_m: Floats) -> Pieces:
    fields = np.arange(len(drive_m))
    return Pieces(fields, fields, drive_m, np.ones(len(drive_m)))
