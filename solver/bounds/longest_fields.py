"""Bounds from the few fields that take longest: one round trip, or several on one harvester."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.instance import Sketch
from solver.bounds.lagrangian import ROUNDING
from solver.run import ProofStep

_MOST_CELLS = 65_536
_MOST_CROWDS = 24
_MOST_TEAM_CELLS = 4096
_HALVINGS = 46


def lone_trips_s(sketch: Sketch) -> Floats:
    """For each field, the least objective of a plan in which one harvester cuts it, and nothing else."""
    around_s = sketch.calls_s if sketch.is_makespan else sketch.trips_s
    return np.concatenate([(sketch.work_s[block] + around_s(block)).min(axis=1) for block in sketch.blocks()])


def lone_bound_s(sketch: Sketch, lone_s: Floats) -> float:
    """The longest lone trip. A field that may be shared gets the best team, which cuts it all together."""
    is_shared = (sketch.most_parts > 1) & sketch.is_makespan
    bound_s = float(lone_s[~is_shared].max(initial=0.0))
    fields = np.flatnonzero(is_shared & (lone_s > bound_s))
    if len(fields) == 0:
        return bound_s
    fleet = sketch.harvester_count
    fields = fields[np.argsort(-lone_s[fields], kind="stable")[: 1 + _MOST_TEAM_CELLS // fleet]]
    setups_s = sketch.setups_s(fields)
    around_s, cut_s = sketch.calls_s(fields) + setups_s, np.maximum(sketch.work_s[fields] - setups_s, 1e-12)
    is_in_team = np.arange(fleet)[::-1] < sketch.most_parts[fields, None]
    enough_s = float(lone_s[fields].max())
    for _ in range(_HALVINGS):
        middle_s = (bound_s + enough_s) / 2
        shares = np.sort(np.maximum(middle_s - around_s, 0) / cut_s, axis=1)
        is_enough = (shares.sum(axis=1, where=is_in_team) >= 1 - ROUNDING).all()
        bound_s, enough_s = (bound_s, middle_s) if is_enough else (middle_s, enough_s)
    return bound_s


def crowding_bounds(sketch: Sketch) -> Iterator[ProofStep]:
    """Of the longest whole fields, some must share a harvester or go to a slow one. Bounds the makespan."""
    longest_first = np.argsort(-lone_trips_s(sketch), kind="stable")
    fleet = sketch.harvester_count
    most = min(sketch.field_count, _MOST_CROWDS * fleet + 1, 1 + _MOST_CELLS // fleet)
    counts = {*np.geomspace(1, most, _MOST_CROWDS).round().astype(int), *range(fleet + 1, most, fleet)}
    for count in sorted(counts):
        fields = longest_first[:count]
        work_s, trips_s = sketch.work_s[fields], sketch.trips_s(fields) + sketch.shifts.free_s
        # Row k is the soonest that each harvester can be done with k + 1 of these fields.
        done_s = np.sort(work_s, axis=0).cumsum(axis=0) + np.sort(trips_s, axis=0)
        done_s = np.maximum(done_s, np.sort(work_s + trips_s, axis=0))
        yield ProofStep(float(np.partition(done_s.ravel(), count - 1)[count - 1]), 50 * done_s.size)
