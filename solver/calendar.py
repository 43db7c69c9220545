"""Converts between the clock and working time, which leaves out nights and pauses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats

INSTANT_S = 1e-6
"""Times this close are the same instant, so that rounding cannot push work past closing time."""


@dataclass(frozen=True, eq=False)
class Calendar:
    """The spans of the clock in which the whole fleet works. The last one never closes.

    Working time counts the seconds inside them. It maps to the clock in order, so a plan that ends sooner in
    one ends sooner in the other, and the search can ignore nights.
    """

    opens_s: Floats
    closes_s: Floats

    def __post_init__(self) -> None:
        edges_s = np.c_[self.opens_s, self.closes_s].ravel()
        if len(edges_s) == 0 or edges_s[0] < 0 or edges_s[-1] != np.inf or not (np.diff(edges_s) > 0).all():
            raise ValueError("spans must lie apart and in order from second 0, and the last must never close")

    @classmethod
    def always(cls) -> "Calendar":
        return cls(np.zeros(1), np.full(1, np.inf))

    @cached_property
    def worked_s(self) -> Floats:
        """The working time at which each span opens."""
        return np.asarray(np.r_[0.0, np.cumsum(self.closes_s - self.opens_s)[:-1]])

    def working_s(self, clock_s: ArrayLike) -> Floats:
        span = np.maximum(np.searchsorted(self.opens_s, np.asarray(clock_s), side="right") - 1, 0)
        inside_s = np.clip(np.asarray(clock_s), self.opens_s[span], self.closes_s[span]) - self.opens_s[span]
        return np.asarray(self.worked_s[span] + inside_s)

    def ending_s(self, working_s: ArrayLike) -> Floats:
        """The clock when work ends: at closing time rather than the next morning."""
        span = np.maximum(np.searchsorted(self.worked_s, np.asarray(working_s) - INSTANT_S) - 1, 0)
        clock_s = self.opens_s[span] + (np.asarray(working_s) - self.worked_s[span])
        return np.asarray(np.minimum(clock_s, self.closes_s[span]))

    def beginning_s(self, working_s: ArrayLike) -> Floats:
        """The clock when work begins: the next morning rather than at closing time."""
        span = np.searchsorted(self.worked_s, np.asarray(working_s) + INSTANT_S, side="right") - 1
        return np.asarray(self.opens_s[span] + np.maximum(np.asarray(working_s) - self.worked_s[span], 0.0))
