"""Covers each boundary with parallel swaths, in the best direction for each harvester.

Effort is the metres driven, plus the turns converted to metres. A strip is the band that one pass covers, and
a chain is a stretch of boundary within one strip. The header touches crop along every chain, and between two
chains wherever the strip's lower edge lies in the crop.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.jit import inline, lean_kernel, routine
from solver.service_time.outlines import Outlines

_GAP_M = 1e-6

LAST_STRIP_M = 0.05
"""A narrower strip at the far side needs no pass."""
CLOSE = 1.05
"""A direction this near the best so far is also tried from the field's other side."""

# Work is counted in points, strips and chains. The whole is shared out evenly over fields and widths.
WHOLE_WORK = 1_000_000_000
MOST_WORK_EACH = 20_000_000
LEAST_DIRECTIONS = 2
MOST_CHAINS, LEAST_CHAINS = 20_000, 600
"""A sweep of more is estimated. The limit lies between these, by the work allowed."""


class HeaderGroups(NamedTuple):
    """Harvesters in groups of one header width, which share their swaths."""

    width_m: Floats
    first_member: Ints
    members: Ints
    turn_m: Floats


class Extent(NamedTuple):
    """Of a rotated field: its box, and how far its rings run along and across the swaths in all."""

    near_m: float
    far_m: float
    length_m: float
    rings_along_m: float
    rings_across_m: float


class Rotated(NamedTuple):
    """One field's rings, rotated so that the swaths run along the first axis."""

    along_m: Floats
    across_m: Floats
    ends_ring: Flags


class Chains(NamedTuple):
    """Scratch space: for each strip, a linked list of chains in the order of their `low_m`."""

    first: Ints
    following: Ints
    low_m: Floats
    high_m: Floats
    winding: Ints
    """How often the chain crosses its strip's lower edge upwards, less how often downwards."""


def least_effort_m(outlines: Outlines, widths_m: Floats, turn_m: Floats, turn_factors: Floats) -> Floats:
    """Fields by harvesters. A turn counts as the harvester's `turn_m` times the field's factor."""
    members = np.argsort(widths_m, kind="stable")
    distinct_m, first_member = np.unique(widths_m[members], return_index=True)
    fleet = HeaderGroups(
        distinct_m, np.append(first_member, len(members)), members, np.array(turn_m, dtype=float)
    )
    fields, points = len(outlines.area_m2), int(np.diff(outlines.first_point).max(initial=0))
    work_each = min(WHOLE_WORK // max(fields * len(distinct_m), 1), MOST_WORK_EACH)
    # A side can start one chain more than its length across accounts for.
    scratch = MOST_CHAINS + 2 * points
    first, following, winding = np.empty((3, scratch), dtype=np.int64)
    chains = Chains(first, following, np.empty(scratch), np.empty(scratch), winding)
    rotated = Rotated(np.empty(points), np.empty(points), np.empty(points, dtype=np.bool_))
    effort_m = np.full((fields, len(widths_m)), np.inf)
    factors, spent = np.array(turn_factors, dtype=float), np.empty(len(distinct_m), dtype=np.int64)
    _try_directions(outlines, fleet, factors, work_each, rotated, chains, spent, effort_m)
    effort_m[outlines.area_m2 == 0] = 0.0
    return effort_m


@lean_kernel
def _try_directions(
    outlines: Outlines,
    fleet: HeaderGroups,
    turn_factors: Floats,
    work_each: int,
    rotated: Rotated,
    chains: Chains,
    spent: Ints,
    effort_m: Floats,
) -> None:
    """Fills `effort_m` with the least effort over each field's directions."""
    first_point, directions, area_m2 = outlines.first_point, outlines.directions, outlines.area_m2
    most_chains = max(LEAST_CHAINS, min(MOST_CHAINS, work_each // 16))
    for field in range(len(effort_m)):
        points, best_m = first_point[field + 1] - first_point[field], effort_m[field]
        for group in range(len(spent)):
            spent[group] = 0
        for rank in range(directions.shape[1]):
            if math.isnan(directions[field, rank]):
                continue
            extent = _rotate(outlines, field, directions[field, rank], rotated)
            breadth_m = extent.far_m - extent.near_m
            for group in range(len(spent)):
                if rank >= LEAST_DIRECTIONS and spent[group] > work_each:
                    continue
                width_m = fleet.width_m[group]
                least_m = area_m2[field] / width_m
                strips = max(1, math.floor((breadth_m - LAST_STRIP_M + 1e-9) / width_m) + 1)
                if max(float(strips), extent.rings_across_m / width_m) > most_chains:
                    # The mean over all ways to lay the strips, which is close when there are so many.
                    driven_m = max(min(least_m + extent.rings_along_m / 2, strips * extent.length_m), least_m)
                    turns = max(extent.rings_across_m / width_m / 2 - 1, 0.0)
                    _offer(fleet, group, driven_m, turns * turn_factors[field], best_m)
                    continue
                for side in range(2):
                    edge_m, step_m = (extent.far_m, -width_m) if side else (extent.near_m, width_m)
                    driven_m, turns, work = sweep(rotated, points, edge_m, step_m, strips, chains)
                    spent[group] += work
                    turns *= turn_factors[field]
                    is_close = _offer(fleet, group, max(driven_m, least_m), turns, best_m)
                    if not is_close or spent[group] > work_each:
                        break


@routine
def _rotate(outlines: Outlines, field: int, angle: float, rotated: Rotated) -> Extent:
    """Rotates a field into `rotated`, and measures it."""
    cosine, sine, first = math.cos(angle), math.sin(angle), outlines.first_point[field]
    x_m, y_m, ends_ring = outlines.x_m, outlines.y_m, outlines.ends_ring
    near_m, far_m, back_m, front_m = np.inf, -np.inf, np.inf, -np.inf
    rings_along_m = rings_across_m = 0.0
    for point in range(outlines.first_point[field + 1] - first):
        x, y = x_m[first + point], y_m[first + point]
        along_m, across_m = x * cosine + y * sine, y * cosine - x * sine
        rotated.along_m[point], rotated.across_m[point] = along_m, across_m
        rotated.ends_ring[point] = ends_ring[first + point]
        near_m, far_m = min(near_m, across_m), max(far_m, across_m)
        back_m, front_m = min(back_m, along_m), max(front_m, along_m)
        if point > 0 and not rotated.ends_ring[point - 1]:
            rings_along_m += abs(along_m - rotated.along_m[point - 1])
            rings_across_m += abs(across_m - rotated.across_m[point - 1])
    return Extent(near_m, far_m, front_m - back_m, rings_along_m, rings_across_m)


@routine
def _offer(fleet: HeaderGroups, group: int, driven_m: float, turns: float, best_m: Floats) -> bool:
    """Keeps the effort for each member that has none lower. Says whether it came close for any."""
    is_close = False
    for place in range(fleet.first_member[group], fleet.first_member[group + 1]):
        harvester = fleet.members[place]
        effort_m = driven_m + turns * fleet.turn_m[harvester]
        is_close |= effort_m < CLOSE * best_m[harvester]
        best_m[harvester] = min(best_m[harvester], effort_m)
    return is_close


@routine
def sweep(
    rotated: Rotated, points: int, edge_m: float, step_m: float, strips: int, chains: Chains
) -> tuple[float, float, int]:
    """The metres driven, the turns and the work done. Strips go from `edge_m` in steps of either sign."""
    for strip in range(strips):
        chains.first[strip] = -1
    count = work = strip = winding = 0
    low_m = high_m = from_m = from_level = 0.0
    starts_ring, per_m = True, 1 / step_m
    for point in range(points):
        to_m, to_level = rotated.along_m[point], (rotated.across_m[point] - edge_m) * per_m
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
        from_m, from_level, starts_ring = to_m, to_level, rotated.ends_ring[point]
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
