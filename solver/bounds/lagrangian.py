"""The Lagrangian relaxation that the bounds share, and the step sizes of its subgradient ascent.

The makespan is at least any weighted mean of the harvesters' times. With the weights fixed, each piece of
work goes to the harvester for which its weighted time is least.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.instance import BoundInstance
from solver.jit import lean_kernel
from solver.run import Run

ROUNDING = 2e-11
"""The share of a long sum's terms that is taken off it: several times what rounding can add."""
_LIGHTEST = 1e-9
_SAMPLE = 500

STEP_WORK = 50_000
"""What a step costs in Python, whatever the size."""
LONGEST_STEP = 20_000_000
"""In units of work. The stop flag is read between steps."""
FEWEST_STEPS = 25
LAST_STEP_SIZE = 0.015


class Pieces(NamedTuple):
    """Half the work of two fields, which may be the same, and a drive. Each counts `amount` times."""

    first: Ints
    second: Ints
    drive_m: Floats
    amount: Floats


class Priced(NamedTuple):
    """The least weighted time of some pieces, and each harvester's load at it."""

    cost_s: float
    loads_s: Floats
    rates: Floats
    """For each piece, the weighted time of a metre."""


class HarvesterWeights:
    """The Lagrange multipliers: a weight for each harvester. For the total time, all are 1 and stay so."""

    def __init__(self, instance: BoundInstance) -> None:
        self._instance = instance
        self.weights: Floats = np.ones(instance.harvester_count)
        if instance.is_makespan:
            self._set(1 / _slowness(instance))

    @property
    def rates(self) -> Floats:
        """For each harvester, the weighted time of a metre."""
        return self.weights * self._instance.pace_s_m

    def price(self, pieces: Pieces, sharpness: int) -> Priced:
        """Gives each piece to its cheapest harvester."""
        instance, fleet = self._instance, len(self.weights)
        loads_s, rates, scratch = np.zeros(fleet), np.empty(len(pieces.first)), np.empty((2, fleet))
        cost_s = _assign_pieces(
            pieces, instance.work_s, instance.pace_s_m, self.weights, sharpness, loads_s, rates, scratch
        )
        return Priced(cost_s, loads_s, rates)

    def bound_s(self, busy_s: float) -> float:
        """The least objective of a plan whose harvesters are busy for this much weighted time."""
        return (
            self._instance.availability.finish_s(self.weights, busy_s)
            if self._instance.is_makespan
            else busy_s
        )

    def balance(self, loads_s: Floats, step: float) -> None:
        """A subgradient step: raises the weights of the harvesters that have more work than time."""
        if not self._instance.is_makespan:
            return
        room_s = self._instance.availability.room_s(self.bound_s((self.weights * loads_s).sum()))
        if room_s.max() > 0:
            self._set(self.weights * np.clip(1 + (loads_s - room_s) / room_s.max(), 0.2, 5) ** step)

    def _set(self, weights: Floats) -> None:
        weights = np.maximum(weights, _LIGHTEST * weights.max())
        self.weights = weights / weights.sum()


def _slowness(instance: BoundInstance) -> Floats:
    """How much longer each harvester takes than the quickest, on a sample of the fields that it can cut."""
    work_s = instance.work_s[:: 1 + instance.field_count // _SAMPLE]
    can_cut = work_s < np.inf
    own_s = np.where(can_cut, work_s, 0).sum(axis=0) + instance.pace_s_m
    quickest_s = (can_cut * work_s.min(axis=1, keepdims=True)).sum(axis=0) + instance.pace_s_m.min()
    return np.asarray(own_s / quickest_s)


@lean_kernel
def _assign_pieces(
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


def is_affordable(run: Run, step_work: float, budget_share: float) -> bool:
    """Whether the proof's budget has room for enough steps of this size to be of use."""
    return step_work <= min(LONGEST_STEP, budget_share * run.proof_work_left / FEWEST_STEPS)


def step_sizes(
    run: Run, most_steps: int, budget_share: float, last_work: float = 0.0
) -> Iterator[tuple[float, bool]]:
    """Subgradient step sizes, and whether each is the last.

    They shrink from 1, and end with the steps, or when `last_work` is left of the share of the budget.
    """
    budget = run.proof_work_left
    allowed = max(budget_share * budget - last_work, 1.0)
    for step in range(1, most_steps + 1):
        progress = min(max(step / most_steps, (budget - run.proof_work_left) / allowed), 1.0)
        yield LAST_STEP_SIZE**progress, progress == 1
        if progress == 1:
            return
