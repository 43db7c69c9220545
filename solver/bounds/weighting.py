"""The makespan is at least any weighted mean of the harvesters' times. This seeks the best weights."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.bounds.kernels.spread import Pieces, spread
from solver.bounds.sketch import Sketch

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
