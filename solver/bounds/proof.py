"""Runs the bounds in turn, the cheapest first."""

from collections.abc import Generator, Iterator

import numpy as np

from solver.arrays import Ints
from solver.bounds.assignment import crossing_bounds, share_bounds, work_bound_s
from solver.bounds.cluster_routes import cluster_bounds
from solver.bounds.held_karp import MOST_FIELDS, held_karp_bounds
from solver.bounds.instance import BoundInstance
from solver.bounds.knapsack import knapsack_bounds
from solver.bounds.lagrangian import HarvesterWeights
from solver.bounds.longest_fields import pigeonhole_bounds, single_field_bound_s, single_field_trips_s
from solver.bounds.release_dates import release_date_bounds
from solver.bounds.ring_cuts import RingCuts
from solver.problem import Problem
from solver.run import ProofStep, Run

PROMISING = 0.9
"""Of the bound so far: a rough bound on the fields that ripen late is refined if it comes this near."""


def prove_bound(problem: Problem, run: Run, fields: Ints | None = None) -> Iterator[ProofStep]:
    """Each step is a bound by itself, on the plans that cut just `fields`: by default all that can be cut."""
    instance = BoundInstance(problem, run.options, problem.possible_fields if fields is None else fields)
    idle_s = float(instance.idle_s.max() if instance.is_makespan else instance.idle_s.sum())
    if instance.field_count == 0:
        yield ProofStep(idle_s, 0)
        return
    single_s = single_field_trips_s(instance)
    if np.isinf(single_s).any():
        # A field is out of reach, so there is no such plan to bound.
        yield ProofStep(idle_s, 0)
        return
    multipliers = HarvesterWeights(instance)
    yield ProofStep(
        max(idle_s, single_field_bound_s(instance, single_s), work_bound_s(instance, multipliers)), 0
    )

    yield from share_bounds(instance, multipliers)
    if instance.is_makespan:
        tail_s, tail = yield from release_date_bounds(instance)
        if tail is not None and tail_s >= PROMISING * run.bound_s:
            tail_multipliers = HarvesterWeights(tail)
            yield from share_bounds(tail, tail_multipliers)
            yield from _refine(tail, tail_multipliers, run)
    rings = yield from _refine(instance, multipliers, run)
    has_forest = (instance.most_parts == 1).all() and instance.field_count <= MOST_FIELDS
    if instance.is_makespan:
        yield from cluster_bounds(instance, multipliers.weights, run, 0.6 if has_forest else 1.0)
    if has_forest:
        yield from held_karp_bounds(instance, multipliers, run, rings)


def _refine(
    instance: BoundInstance, multipliers: HarvesterWeights, run: Run
) -> Generator[ProofStep, None, RingCuts]:
    rings = RingCuts(instance, multipliers.weights)
    yield ProofStep(0.0, instance.work_s.size + 5 * instance.field_count * len(rings.radii_m))
    yield from crossing_bounds(instance, multipliers, run, rings)
    rows = np.flatnonzero(instance.most_parts == 1)
    if instance.is_makespan and len(rows):
        whole = instance if len(rows) == instance.field_count else instance.only(rows)
        yield from pigeonhole_bounds(whole)
        yield from knapsack_bounds(whole, multipliers.weights, run)
    return rings
