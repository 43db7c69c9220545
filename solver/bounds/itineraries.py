"""The sets of clusters that one harvester may work in, each with the least drive between them.

Every route has an itinerary that holds all its clusters, and is at least as long as that itinerary's drive
plus the local shares of its fields. In a cluster that is marked as on the way, fields pay no share.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.jit import lean_kernel

MOST_RINGS = 24
RINGS_PER_BAND = 3


class Itineraries(NamedTuple):
    """A tree in preorder. A node holds its own cluster and those of all the nodes above it."""

    level: Ints
    """From 1."""
    column: Ints
    """Its cluster, plus the number of clusters if it is on the way."""
    drive_m: Floats
    """Infinite for a node that only leads to others."""


def all_subsets(gaps_m: Floats, out_m: Floats, back_m: Floats) -> Itineraries:
    """Every set of clusters, with the shortest way through them that enters no other."""
    count = len(gaps_m)
    ways_m = np.full((1 << count, count), np.inf)
    ways_m[1 << np.arange(count), np.arange(count)] = out_m
    drives_m = np.full(1 << count, np.inf)
    _shortest_ways(gaps_m, back_m, ways_m, drives_m)
    subsets, level, column = _subset_tree(count)
    return Itineraries(level, column, drives_m[subsets])


def by_farthest_cluster(gaps_m: Floats, out_m: Floats, back_m: Floats, band_m: float) -> Itineraries:
    """For each ring of round trips, the routes whose farthest cluster lies in it.

    Clusters whose round trip is shorter than the ring's by `band_m` are on the way. The others may shorten
    the drive, as their fields' shares pay for crossing them, and come in the order of that shorter drive.
    """
    count, trips_m = len(gaps_m), out_m + back_m
    order = trips_m.argsort(kind="stable")[: (trips_m < np.inf).sum()]
    trips_m = trips_m[order]
    if len(order) == 0:
        return Itineraries(order, order, trips_m)
    span_m = trips_m[-1] - trips_m[0]
    width_m = max(min(band_m / RINGS_PER_BAND, span_m), span_m / MOST_RINGS, 1e-9)
    firsts = np.unique((trips_m - trips_m[0]) // width_m, return_index=True)[1]
    parts, listed = [], 0
    for first, end in zip(firsts, [*firsts[1:], len(order)], strict=True):
        on_the_way = min(first, int(np.searchsorted(trips_m, trips_m[first] - band_m)))
        levels = np.arange(listed, end) + 1
        band = order[on_the_way:end]
        ways_m = np.array([out_m[band], back_m[band]])
        drives_m = _shortened_m(gaps_m[np.ix_(band, band)], ways_m).sum(axis=0)
        ranks = drives_m.argsort(kind="stable")
        # Until a cluster of the ring is among them, they are the routes of an earlier ring.
        drives_m = np.where(np.maximum.accumulate(ranks) >= first - on_the_way, drives_m[ranks], np.inf)
        passed = order[listed:on_the_way]
        parts.append(
            (
                levels,
                np.append(passed + count, band[ranks]),
                np.append(np.full(len(passed), np.inf), drives_m),
            )
        )
        listed = on_the_way
    return Itineraries(*map(np.concatenate, zip(*parts, strict=True)))


@cache
def _subset_tree(count: int) -> tuple[Ints, Ints, Ints]:
    """The subsets as bits, with their levels and columns."""
    subsets = level = column = np.empty(0, np.int64)
    for cluster in reversed(range(count)):
        subsets = np.concatenate([[1 << cluster], subsets | 1 << cluster, subsets])
        level, column = np.concatenate([[1], level + 1, level]), np.concatenate([[cluster], column, column])
    return subsets, level, column


@lean_kernel
def _shortest_ways(gaps_m: Floats, back_m: Floats, ways_m: Floats, drives_m: Floats) -> None:
    """Dynamic programming over the clusters entered and the last of them. One may be entered again."""
    count = len(gaps_m)
    for subset in range(1, len(ways_m)):
        own_m, waiting = ways_m[subset], subset
        while waiting:
            last, last_m = 0, np.inf
            for cluster in range(count):
                if waiting >> cluster & 1 and own_m[cluster] <= last_m:
                    last, last_m = cluster, own_m[cluster]
            waiting ^= 1 << last
            drives_m[subset] = min(drives_m[subset], last_m + back_m[last])
            for cluster in range(count):
                onward = subset | 1 << cluster
                ways_m[onward, cluster] = min(ways_m[onward, cluster], last_m + gaps_m[last, cluster])


def _shortened_m(gaps_m: Floats, ways_m: Floats) -> Floats:
    """Each row of `ways_m`, lowered to the shortest paths through the clusters (Bellman and Ford)."""
    changed = np.arange(len(gaps_m))
    while len(changed):
        shorter_m = np.minimum(ways_m, (ways_m[:, changed, None] + gaps_m[changed]).min(axis=1))
        changed, ways_m = np.flatnonzero((shorter_m < ways_m).any(axis=0)), shorter_m
    return ways_m
