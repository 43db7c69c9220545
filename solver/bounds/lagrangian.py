"""The Lagrangian relaxation that the bounds share, and the step sizes of its subgradient ascent.

The makespan is at least any weighted mean of the harvesters' times. With the weights fixed, each piece of
work goes to the harvester for which its weighted time is least.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.instance import Sketch
from solver.jit import lean_kernel
from solver.run import Run

ROUNDING = 2e-11
"""The share of a long sum's terms that is taken off it: several times what rounding can add."""
_LIGHTEST = 1e-9
_SAMPLE = 500


class Priced(NamedTuple):
    cost_s: float
    loads_s: Floats
    rates: Floats
    """For each piece, the weighted time of a metre."""


class Weighting:
    """For the total time, every weight is 1 and stays so."""

    def __init__(self, sketch: Sketch) -> None:
        self._sketch = sketch
        self.weights: Floats = np.ones(sketch.harvester_count)
        if sketch.is_makespan:
            self._set(1 / _slowness(sketch))

    @property
    def rates(self) -> Floats:
        """For each harvester, the weighted time of a metre."""
        return self.weights * self._sketch.pace_s_m

    def price(self, pieces: Pieces, sharpness: int) -> Priced:
        sketch, fleet = self._sketch, len(self.weights)
        loads_s, rates, scratch = np.zeros(fleet), np.empty(len(pieces.first)), np.empty((2, fleet))
        cost_s = spread(
            pieces, sketch.work_s, sketch.pace_s_m, self.weights, sharpness, loads_s, rates, scratch
        )
        return Priced(cost_s, loads_s, rates)

    def bound_s(self, busy_s: float) -> float:
        """The least objective of a plan whose harvesters are busy for this much weighted time."""
        return self._sketch.shifts.finish_s(self.weights, busy_s) if self._sketch.is_makespan else busy_s

    def balance(self, loads_s: Floats, step: float) -> None:
        """Makes the harvesters dearer that have more to do than they have room for."""
        if not self._sketch.is_makespan:
            return
        room_s = self._sketch.shifts.room_s(self.bound_s((self.weights * loads_s).sum()))
        if room_s.max() > 0:
            self._set(self.weights * np.clip(1 + (loads_s - room_s) / room_s.max(), 0.2, 5) ** step)

    def _set(self, weights: Floats) -> None:
        weights = np.maximum(weights, _LIGHTEST * weights.max())
        self.weights = weights / weights.sum()


def _slowness(sketch: Sketch) -> Floats:
    """How much longer each harvester takes than the quickest, on a sample of the fields that it can cut."""
    work_s = sketch.work_s[:: 1 + sketch.field_count // _SAMPLE]
    can_cut = work_s < np.inf
    own_s = np.where(can_cut, work_s, 0).sum(axis=0) + sketch.pace_s_m
    quickest_s = (can_cut * work_s.min(axis=1, keepdims=True)).sum(axis=0) + sketch.pace_s_m.min()
    return np.asarray(own_s / quickest_s)


class Pieces(NamedTuple):
    """Half the work of two fields, which may be the same, and a drive. Each counts `amount` times."""

    first: Ints
    second: Ints
    drive_m: Floats
    amount: Floats


@lean_kernel
def spread(
    pieces: Pieces,
    work_s: Floats,
    pace_s_m: Floats,
    weights: Floats,
    sharpness: int,
    loads_s: Floats,
    rates: Floats,
    scratch: Floats,
) -> float:
    """The least weighted time of all pieces. Adds to `loads_s`, and sets each piece's weighted pace.

    Those two only steer the multipliers. To keep them steady, harvesters that are nearly the cheapest get a
    part too: in proportion to their weighted time to the power of -2 ** `sharpness`.
    """
    times_s, parts = scratch[0], scratch[1]
    within = 1 + 12 / (1 << sharpness)
    total_s = 0.0
    for piece in range(len(pieces.first)):
        first, second, drive_m = pieces.first[piece], pieces.second[piece], pieces.drive_m[piece]
        least_s = np.inf
        for harvester in range(len(weights)):
            time_s = (work_s[first, harvester] + work_s[second, harvester]) / 2
            times_s[harvester] = time_s + drive_m * pace_s_m[harvester]
            least_s = min(least_s, weights[harvester] * times_s[harvester])
        total_s += pieces.amount[piece] * least_s

        whole = 0.0
        for harvester in range(len(weights)):
            cost_s = weights[harvester] * times_s[harvester]
            part = 1.0 if cost_s == least_s else 0.0
            if least_s < cost_s < least_s * within:
                part = least_s / cost_s
                for _ in range(sharpness):
                    part *= part
            parts[harvester] = part
            whole += part
        rate, scale = 0.0, 1 / whole
        for harvester in range(len(weights)):
            if parts[harvester] > 0:
                loads_s[harvester] += pieces.amount[piece] * scale * parts[harvester] * times_s[harvester]
                rate += parts[harvester] * weights[harvester] * pace_s_m[harvester]
        rates[piece] = rate * scale
    return total_s


STEP_WORK = 50_000
"""What a step costs in Python, whatever the size."""
LONGEST_STEP = 20_000_000
"""In work. The stop flag is read between steps."""
FEWEST_STEPS = 25
LAST_STRIDE = 0.015


def is_affordable(run: Run, step_work: float, budget_share: float) -> bool:
    return step_work <= min(LONGEST_STEP, budget_share * run.proof_work_left / FEWEST_STEPS)


def strides(run: Run, most_steps: int, budget_share: float) -> Iterator[float]:
    """They shrink from 1, and end with the steps or with the share of the budget."""
    budget = max(run.proof_work_left, 1.0)
    for step in range(most_steps):
        progress = max(step / most_steps, (1 - run.proof_work_left / budget) / budget_share)
        if progress >= 1:
            return
        yield LAST_STRIDE**progress
