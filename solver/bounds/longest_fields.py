"""Bounds from the few fields that take longest: one round trip, or several on one harvester."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import ROUNDING
from solver.run import ProofStep

_MOST_CELLS = 65_536
_MOST_COUNTS = 24
_MOST_TEAM_CELLS = 4096
_HALVINGS = 46


def single_field_trips_s(instance: BoundInstance) -> Floats:
    """For each field, the least objective of a plan in which one harvester cuts it, and nothing else."""
    around_s = instance.earliest_returns_s if instance.is_makespan else instance.trips_s
    return np.concatenate(
        [(instance.work_s[block] + around_s(block)).min(axis=1) for block in instance.blocks()]
    )


def single_field_bound_s(instance: BoundInstance, single_s: Floats) -> float:
    """The longest trip to a single field. One that may be shared gets its best team, who end together."""
    is_shared = (instance.most_parts > 1) & instance.is_makespan
    bound_s = float(single_s[~is_shared].max(initial=0.0))
    fields = np.flatnonzero(is_shared & (single_s > bound_s))
    if len(fields) == 0:
        return bound_s
    fleet = instance.harvester_count
    fields = fields[np.argsort(-single_s[fields], kind="stable")[: 1 + _MOST_TEAM_CELLS // fleet]]
    setups_s = instance.setups_s(fields)
    around_s, cut_s = (
        instance.earliest_returns_s(fields) + setups_s,
        np.maximum(instance.work_s[fields] - setups_s, 1e-12),
    )
    is_in_team = np.arange(fleet)[::-1] < instance.most_parts[fields, None]
    enough_s = float(single_s[fields].max())
    for _ in range(_HALVINGS):
        middle_s = (bound_s + enough_s) / 2
        shares = np.sort(np.maximum(middle_s - around_s, 0) / cut_s, axis=1)
        is_enough = (shares.sum(axis=1, where=is_in_team) >= 1 - ROUNDING).all()
        bound_s, enough_s = (bound_s, middle_s) if is_enough else (middle_s, enough_s)
    return bound_s


def pigeonhole_bounds(instance: BoundInstance) -> Iterator[ProofStep]:
    """The pigeonhole bound: of the longest whole fields, some must share a harvester or go to a slow one."""
    longest_first = np.argsort(-single_field_trips_s(instance), kind="stable")
    fleet = instance.harvester_count
    most = min(instance.field_count, _MOST_COUNTS * fleet + 1, 1 + _MOST_CELLS // fleet)
    counts = {*np.geomspace(1, most, _MOST_COUNTS).round().astype(int), *range(fleet + 1, most, fleet)}
    for count in sorted(counts):
        fields = longest_first[:count]
        work_s, trips_s = instance.work_s[fields], instance.trips_s(fields) + instance.availability.free_s
        # Row k is the soonest that each harvester can be done with k + 1 of these fields.
        done_s = np.sort(work_s, axis=0).cumsum(axis=0) + np.sort(trips_s, axis=0)
        done_s = np.maximum(done_s, np.sort(work_s + trips_s, axis=0))
        yield ProofStep(float(np.partition(done_s.ravel(), count - 1)[count - 1]), 50 * done_s.size)
