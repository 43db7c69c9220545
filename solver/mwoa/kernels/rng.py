"""Random numbers from a whale's own generator (SplitMix64), so that threads cannot change their order."""

import math

import numpy as np

from solver.arrays import Record
from solver.jit import inline


@inline
def uniform(state: Record) -> float:
    """In [0, 1). It skips SplitMix64's last shift, which changes only the low bits."""
    state.random += np.uint64(0x9E3779B97F4A7C15)
    bits = state.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(state: Record, limit: int) -> int:
    """A whole number from 0 up to, and not including, `limit`."""
    return int(uniform(state) * limit)


@inline
def acceptance_threshold(state: Record) -> float:
    """The most that simulated annealing lets a move cost. Drawn first, so that a move can give up early."""
    return float(-state.temperature * state.reheat * math.log(1.0 - uniform(state)))
