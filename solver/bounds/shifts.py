"""When each harvester is at hand, in working time."""

from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.calendar import INSTANT_S


class Shifts:
    def __init__(self, free_s: Floats, until_s: Floats) -> None:
        self.free_s, self.until_s = free_s, until_s
        self.first_s = float(free_s.min())
        self._length_s = np.maximum(until_s + INSTANT_S - free_s, 0)

    def room_s(self, deadline_s: float) -> Floats:
        """How long each harvester can be busy before a deadline."""
        return np.asarray(np.clip(deadline_s - self.free_s, 0, self._length_s))

    def finish_s(self, weights: Floats, busy_s: float) -> float:
        """The first deadline with room for this much weighted time. The weights add up to 1."""
        if self._are_alike:
            return self.first_s + busy_s
        moments_s, rooms_s = self._turning_points
        totals_s = (rooms_s * weights).sum(axis=1)
        last = max(int(np.searchsorted(totals_s, busy_s)) - 1, 0)
        at_hand = (self.free_s <= moments_s[last]) & (moments_s[last] < self.free_s + self._length_s)
        rate = weights[at_hand].sum()
        # If nobody is left, no plan does all this, and any bound holds.
        return float(moments_s[last] + (max(busy_s - totals_s[last], 0) / rate if rate else 0.0))

    @cached_property
    def _are_alike(self) -> bool:
        return bool((self.free_s == self.first_s).all() and np.isinf(self.until_s).all())

    @cached_property
    def _turning_points(self) -> tuple[Floats, Floats]:
        moments_s = np.unique(np.r_[self.free_s, self.free_s + self._length_s])
        moments_s = moments_s[moments_s < np.inf]
        return moments_s, np.clip(moments_s[:, None] - self.free_s, 0, self._length_s)
