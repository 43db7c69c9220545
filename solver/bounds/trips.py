"""Bounds from the few fields that take longest."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.bounds.sketch import Sketch
from solver.run import ProofStep

_MOST_CELLS = 65_536
_MOST_CROWDS = 24


def lone_trips_s(sketch: Sketch) -> Floats:
    """For each field, the soonest that any harvester can cut it alone and reach its end."""
    blocks = sketch.blocks()
    return np.concatenate([(sketch.work_s[block] + sketch.trips_s(block)).min(axis=1) for block in blocks])


def crowding_bounds(sketch: Sketch, lone_s: Floats) -> Iterator[ProofStep]:
    """Of the longest fields, some must share a harvester or go to a slow one. Bounds the makespan."""
    longest_first = np.argsort(-lone_s, kind="stable")
    fleet = sketch.harvester_count
    most = min(sketch.field_count, _MOST_CROWDS * fleet + 1, 1 + _MOST_CELLS // fleet)
    counts = {*np.geomspace(1, most, _MOST_CROWDS).round().astype(int), *range(fleet + 1, most, fleet)}
    for count in sorted(counts):
        fields = longest_first[:count]
        work_s, trips_s = sketch.work_s[fields], sketch.trips_s(fields)
        # Row k is the soonest that each harvester can be done with k + 1 of these fields.
        done_s = np.sort(work_s, axis=0).cumsum(axis=0) + np.sort(trips_s, axis=0)
        done_s = np.maximum(done_s, np.sort(work_s + trips_s, axis=0))
        yield ProofStep(float(np.partition(done_s.ravel(), count - 1)[count - 1]), 50 * done_s.size)
