"""The swaths of one field, at one width and in one direction.

A strip is the band that one pass covers, and a chain is a stretch of ring within one strip. The header
touches crop along every chain, and between two chains wherever the strip's lower edge lies in the crop.
"""

from typing import NamedTuple

from solver.arrays import Flags, Floats, Ints
from solver.compiling import inline, routine

_GAP_M = 1e-6


class Turned(NamedTuple):
    """One field's rings, turned so that the swaths run along the first axis."""

    along_m: Floats
    across_m: Floats
    ends_ring: Flags


class Chains(NamedTuple):
    """Room to work in: for each strip, a linked list of chains in the order of their `low_m`."""

    first: Ints
    following: Ints
    low_m: Floats
    high_m: Floats
    winding: Ints
    """How often the chain crosses its strip's lower edge upwards, less how often downwards."""


@routine
def sweep(
    turned: Turned, points: int, edge_m: float, step_m: float, strips: int, chains: Chains
) -> tuple[float, float, int]:
    """The metres driven, the turns and the work done. Strips go from `edge_m` in steps of either sign."""
    for strip in range(strips):
        chains.first[strip] = -1
    count = work = strip = winding = 0
    low_m = high_m = from_m = from_level = 0.0
    starts_ring, per_m = True, 1 / step_m
    for point in range(points):
        to_m, to_level = turned.along_m[point], (turned.across_m[point] - edge_m) * per_m
        goal = min(int(to_level), strips - 1)
        if starts_ring:
            strip, winding, low_m, high_m = goal, 0, to_m, to_m
        if strip != goal:
            slope_m, rising = (to_m - from_m) / (to_level - from_level), int(goal > strip)
            while strip != goal:
                at_m = from_m + (strip + rising - from_level) * slope_m
                work += _add(chains, count, strip, min(low_m, at_m), max(high_m, at_m), winding + rising - 1)
                count += 1
                strip, winding, low_m, high_m = strip + 2 * rising - 1, rising, at_m, at_m
        low_m, high_m = min(low_m, to_m), max(high_m, to_m)
        from_m, from_level, starts_ring = to_m, to_level, turned.ends_ring[point]
        if starts_ring:
            work += _add(chains, count, strip, low_m, high_m, winding)
            count += 1
    driven_m, pieces = _join(chains, strips)
    return driven_m, pieces - 1.0, points + strips + count + work // 4


@inline
def _add(chains: Chains, chain: int, strip: int, low_m: float, high_m: float, winding: int) -> int:
    """Returns how many chains it had to pass."""
    first, following, lows_m, highs_m, windings = chains
    lows_m[chain], highs_m[chain], windings[chain] = low_m, high_m, winding
    before, after, passed = -1, first[strip], 0
    while after >= 0 and lows_m[after] < low_m:
        before, after, passed = after, following[after], passed + 1
    following[chain] = after
    if before < 0:
        first[strip] = chain
    else:
        following[before] = chain
    return passed


@routine
def _join(chains: Chains, strips: int) -> tuple[float, int]:
    """The length and the number of the pieces."""
    first, following, lows_m, highs_m, windings = chains
    driven_m, pieces = 0.0, 0
    for strip in range(strips):
        chain, winding, reached_m = first[strip], 0, -1e300
        while chain >= 0:
            if winding == 0 and lows_m[chain] > reached_m + _GAP_M:
                pieces += 1
                reached_m = lows_m[chain]
            driven_m += max(highs_m[chain] - reached_m, 0.0)
            reached_m = max(reached_m, highs_m[chain])
            winding += windings[chain]
            chain = following[chain]
    return driven_m, pieces
