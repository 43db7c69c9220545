"""Groups of nearby fields, and every leg split into the gap between its two groups and a local rest."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph

from solver.arrays import Floats, Indices, Ints
from solver.bounds.instance import BoundInstance
from solver.jit import lean_kernel
from solver.run import ProofStep

MOST_CLUSTERS = 500
LINK = 2.5
"""Fields are in one cluster if they are this many usual distances to a second neighbour apart, or less."""
APART = 1.3
"""Fields count as clustered if the usual gap to the next cluster is this many times the longest link."""
NEIGHBOURS = 12
MOST_SHIFT = 30_000
PAIR_WORK = 7
"""What finding clusters and local legs costs for each pair of fields."""
_BLOCK_CELLS = 200_000


class Clusters(NamedTuple):
    """A gap is the shortest leg between two clusters, less the allowances of its ends, and at least 0."""

    of_field: Ints
    gaps_m: Floats
    allowance_m: Floats
    """For each field, the end of a leg between clusters that counts as local."""


class LocalLegs(NamedTuple):
    """The shortest rests of legs. Entries `first[field]` up to `first[field + 1]` are those at a field."""

    first: Indices
    leg: Indices
    other: Indices
    """The field at the far end."""
    half_m: Floats
    unit_m: Floats
    """What each unit of a leg's shift adds to this end. At the far end it is the negative."""
    beyond_m: Floats
    """For each field, half the rest of any leg that is not listed."""


def find_clusters(instance: BoundInstance) -> Generator[ProofStep, None, Clusters | None]:
    """Single-linkage clusters, or None if the fields are spread evenly."""
    count = instance.field_count
    nearest, lengths_m = instance.neighbours(NEIGHBOURS)
    yield ProofStep(0.0, 2000 * count)
    second_m = lengths_m[:, min(1, lengths_m.shape[1] - 1)]
    link_m = LINK * float(np.median(second_m))
    one, rank = np.nonzero(lengths_m <= link_m)
    links = coo_array((np.ones(len(one)), (one, nearest[one, rank])), shape=(count, count))
    cluster_count, of_field = csgraph.connected_components(links, directed=False)
    if 1 < cluster_count <= MOST_CLUSTERS:
        clusters = yield from _with_gaps(instance, of_field.astype(np.int64), second_m / 2)
        next_m = np.partition(clusters.gaps_m, 1, axis=1)[of_field, 1]
        if next_m.mean() + link_m / LINK >= APART * link_m:
            return clusters
    return None


def merged(clusters: Clusters, most: int) -> Clusters:
    """Joins near and small clusters until no more than `most` are left."""
    of_field, gaps_m = clusters.of_field, clusters.gaps_m.copy()
    while len(gaps_m) > most:
        sizes = np.bincount(of_field)
        losses = gaps_m * np.sqrt(np.minimum(sizes[:, None], sizes))
        np.fill_diagonal(losses, np.inf)
        kept, gone = sorted(divmod(int(losses.argmin()), len(gaps_m)))
        gaps_m[kept] = gaps_m[:, kept] = np.minimum(gaps_m[kept], gaps_m[gone])
        gaps_m = np.delete(np.delete(gaps_m, gone, axis=0), gone, axis=1)
        of_field = np.where(of_field == gone, kept, of_field - (of_field > gone))
    return clusters._replace(of_field=of_field, gaps_m=gaps_m)


def local_legs(instance: BoundInstance, clusters: Clusters) -> Generator[ProofStep, None, LocalLegs]:
    count = instance.field_count
    nearest, rests_m = yield from _nearest(instance, clusters.of_field, clusters.gaps_m)
    one, other = np.arange(count).repeat(nearest.shape[1]), nearest.ravel()
    keys, place = np.unique(np.minimum(one, other) * count + np.maximum(one, other), return_index=True)
    low, high = np.divmod(keys, count)
    owners = np.append(low, high)
    order = owners.argsort(kind="stable")
    leg = order % len(keys)
    first = np.searchsorted(owners[order], np.arange(count + 1))
    half_m, beyond_m = rests_m.ravel()[place] / 2, rests_m[:, -1] / 2
    # A part of a field is charged that part of its share, which is safe only if the share is not negative.
    is_whole = (instance.most_parts[low] == 1) & (instance.most_parts[high] == 1)
    unit_m = np.where(is_whole, np.maximum(beyond_m[low], beyond_m[high]), half_m) / MOST_SHIFT
    indices = [own.astype(np.uint32) for own in (first, leg, np.append(high, low)[order])]
    return LocalLegs(
        indices[0], indices[1], indices[2], half_m[leg], np.append(unit_m, -unit_m)[order], beyond_m
    )


def least_in_clusters(clusters: Clusters, lengths_m: Floats) -> Floats:
    least_m = np.full(len(clusters.gaps_m), np.inf)
    np.minimum.at(least_m, clusters.of_field, lengths_m)
    return least_m


def _blocks(instance: BoundInstance) -> Iterator[tuple[slice, Floats]]:
    rows = 1 + _BLOCK_CELLS // instance.field_count
    for first in range(0, instance.field_count, rows):
        yield slice(first, first + rows), instance.legs_m(slice(first, first + rows))


def _nearest(
    instance: BoundInstance, of_field: Ints, gaps_m: Floats
) -> Generator[ProofStep, None, tuple[Ints, Floats]]:
    """For each field, the others to which the rest of the leg is shortest, and those rests in order."""
    shape = instance.field_count, min(NEIGHBOURS, instance.field_count - 1)
    nearest, rests_m = np.zeros(shape, np.int64), np.full(shape, np.inf)
    for block, legs_m in _blocks(instance):
        _keep_nearest(legs_m, block.start, of_field, gaps_m, nearest, rests_m)
        yield ProofStep(0.0, legs_m.size * PAIR_WORK / 2)
    return nearest, rests_m


def _with_gaps(
    instance: BoundInstance, of_field: Ints, allowance_m: Floats
) -> Generator[ProofStep, None, Clusters]:
    gaps_m = np.full((of_field.max() + 1,) * 2, np.inf)
    order = of_field.argsort(kind="stable")
    firsts = np.searchsorted(of_field[order], np.arange(len(gaps_m)))
    for block, legs_m in _blocks(instance):
        nearest_m = np.minimum.reduceat((legs_m - allowance_m).take(order, axis=1), firsts, axis=1)
        np.minimum.at(gaps_m, of_field[block], nearest_m - allowance_m[block, None])
        yield ProofStep(0.0, legs_m.size * PAIR_WORK / 2)
    return Clusters(of_field, np.maximum(np.minimum(gaps_m, gaps_m.T), 0), allowance_m)


@lean_kernel
def _keep_nearest(
    legs_m: Floats, first: int, of_field: Ints, gaps_m: Floats, nearest: Ints, rests_m: Floats
) -> None:
    last = nearest.shape[1] - 1
    for field in range(first, first + len(legs_m)):
        for other in range(len(of_field)):
            rest_m = legs_m[field - first, other] - gaps_m[of_field[field], of_field[other]]
            if rest_m < rests_m[field, last] and other != field:
                rank = last
                while rank > 0 and rests_m[field, rank - 1] > rest_m:
                    rests_m[field, rank], nearest[field, rank] = (
                        rests_m[field, rank - 1],
                        nearest[field, rank - 1],
                    )
                    rank -= 1
                rests_m[field, rank], nearest[field, rank] = rest_m, other
