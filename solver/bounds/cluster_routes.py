"""The cluster bound: each harvester collects prizes along its own best way through the clusters."""

from collections.abc import Generator, Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.clusters import PAIR_WORK, Clusters, find_clusters, least_in_clusters, local_legs, merged
from solver.bounds.instance import BoundInstance
from solver.bounds.itineraries import all_subsets, by_farthest_cluster
from solver.bounds.lagrangian import FEWEST_STEPS, STEP_WORK, step_sizes
from solver.bounds.prize_collecting import PrizeCollector, Scratch, evenly_split
from solver.run import ProofStep, Run

MOST_STEPS = 80
MOST_SUBSET_CLUSTERS = 14
MOST_MERGED = 2.0
"""With more than this many times the clusters whose subsets can be listed, only the farthest counts."""
WANTED_STEPS = 50

# These steer the multipliers. Whatever they are, the bound holds.
BAND = 2.0
"""Of one route's local driving: how much shorter the round trip to a cluster on the way is."""
PRIZE_STEP, SPLIT_STEP, BLUR, MOMENTUM = 0.03, 0.8, 0.05, 0.7
STEP_DECAY = 0.65
"""The power of the usual step sizes: below 1, these shrink more slowly."""
_SLACK = 1e-9
_NODE_WORK = 15


def cluster_bounds(
    instance: BoundInstance, weights: Floats, run: Run, budget_share: float
) -> Iterator[ProofStep]:
    """Bounds the makespan: if the fleet cannot collect all prizes before a deadline, no plan meets it."""
    budget, fields = run.proof_work_left, instance.field_count
    least_work = PAIR_WORK * fields**2 + FEWEST_STEPS * instance.harvester_count * _collect_work(fields, 0, 0)
    if fields < 2 or run.bound_s <= instance.availability.first_s or least_work > budget * budget_share:
        return
    clusters = yield from find_clusters(instance)
    if clusters is None:
        return
    collectors, work = yield from _collectors(instance, clusters, budget * budget_share)
    budget_share = 1 - (1 - budget_share) * budget / max(run.proof_work_left, 1.0)
    deadline_s, availability = run.bound_s, instance.availability
    prizes = _first_prizes(instance, collectors, weights, deadline_s)
    usual_share_m = float(collectors[0].fields.share_s.mean() / instance.pace_s_m[0])
    direction = np.zeros(instance.field_count)
    for step_size, _ in step_sizes(run, MOST_STEPS, budget_share):
        step_size **= STEP_DECAY
        rooms_s, takers = availability.room_s(deadline_s) * (1 + _SLACK), np.zeros(instance.field_count)
        missing, rate = prizes.sum() * (1 - _SLACK), 0.0
        for harvester, collector in enumerate(collectors):
            most, price = collector.collect(
                prizes, rooms_s[harvester], BLUR * step_size, SPLIT_STEP * step_size * usual_share_m, takers
            )
            missing -= most
            rate += price * (deadline_s < availability.until_s[harvester])
            yield ProofStep(0.0, work)
        yield ProofStep(deadline_s if missing > 0 else 0.0, STEP_WORK)
        span_s = deadline_s - availability.first_s
        deadline_s += (
            np.clip(missing / max(rate, 1e-12), -span_s / 10, span_s / 10) - 1e-4 * step_size * span_s
        )
        direction += (1 - MOMENTUM) * (np.maximum(1 - takers, -2) - direction)
        prizes *= 1 + PRIZE_STEP * step_size * direction


def _collectors(
    instance: BoundInstance, clusters: Clusters, budget: float
) -> Generator[ProofStep, None, tuple[list[PrizeCollector], float]]:
    """Each harvester's subproblem, and the mean work of solving one."""
    fields, fleet = instance.field_count, instance.harvester_count
    most_nodes = budget / (WANTED_STEPS * fleet * _NODE_WORK)
    most_listed = min(max(int(min(most_nodes, 1e9)), 1).bit_length() - 1, MOST_SUBSET_CLUSTERS)
    lists_subsets = len(clusters.gaps_m) <= MOST_MERGED * most_listed
    if lists_subsets:
        clusters = merged(clusters, most_listed)
    count = len(clusters.gaps_m)
    legs = yield from local_legs(instance, clusters)
    band_m = BAND * 2 * clusters.allowance_m.sum() / fleet if instance.is_metric else np.inf

    bases = []
    for ways_m in instance.ways_by_base_m():
        least_m = [least_in_clusters(clusters, way_m - clusters.allowance_m) for way_m in ways_m]
        exit_m = legs.beyond_m
        for way_m, own_m in zip(ways_m, least_m, strict=True):
            exit_m = np.minimum(exit_m, way_m - np.where(own_m < np.inf, own_m, 0)[clusters.of_field])
        if lists_subsets:
            itineraries, work = all_subsets(clusters.gaps_m, *least_m), count**2 << count
        else:
            itineraries = by_farthest_cluster(clusters.gaps_m, least_m[0], least_m[1], band_m)
            work = 20 * STEP_WORK + 4 * count * len(itineraries.level)
        bases.append((itineraries, evenly_split(legs, clusters.of_field, exit_m)))
        yield ProofStep(0.0, STEP_WORK + 100 * fields + work)

    nodes = [len(itineraries.level) for itineraries, _ in bases]
    scratch, collectors = Scratch.of_size(fields, count, max(nodes)), []
    for harvester, base in enumerate(instance.base_of):
        (itineraries, even), pace_s_m = bases[base], instance.pace_s_m[harvester]
        own = even.for_harvester(instance.work_s[:, harvester], pace_s_m)
        collectors.append(PrizeCollector(itineraries, legs, own, pace_s_m, scratch))
        yield ProofStep(0.0, 10 * fields)
    return collectors, _collect_work(fields, count, float(np.mean(nodes)))


def _collect_work(fields: int, clusters: int, nodes: float) -> float:
    return STEP_WORK / 4 + 35 * fields + 150 * clusters + _NODE_WORK * nodes


def _first_prizes(
    instance: BoundInstance, collectors: list[PrizeCollector], weights: Floats, deadline_s: float
) -> Floats:
    """Each field's weighted time, with the part of the round trip that goes with it. Sets the prices."""
    prizes = np.full(instance.field_count, np.inf)
    for block in instance.blocks():
        shares_s = collectors[0].fields.share_s[block, None] * (instance.pace_s_m / instance.pace_s_m[0])
        at_work = np.maximum(1 - instance.trips_s(block) / deadline_s, 0.2)
        prizes[block] = ((instance.work_s[block] + shares_s) * weights / at_work).min(axis=1)
    for collector, weight in zip(collectors, weights, strict=True):
        collector.price = 1.2 * weight
    return np.asarray(np.maximum(prizes, 1e-3 * prizes.mean() + 1e-12))
