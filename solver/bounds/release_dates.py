"""The release-date bound: the fields that ripen after some moment cannot be started before it."""

from collections.abc import Generator

import numpy as np

from solver.bounds.assignment import share_bounds
from solver.bounds.instance import Sketch
from solver.bounds.lagrangian import Weighting
from solver.run import ProofStep

MOST_MOMENTS = 12


def tightest_tail(sketch: Sketch) -> Generator[ProofStep, None, tuple[float, Sketch | None]]:
    """Bounds the makespan roughly from several moments on. Returns the best bound and its sketch."""
    moments_s = np.unique(sketch.ready_s[sketch.ready_s > sketch.shifts.first_s])
    if len(moments_s) > MOST_MOMENTS:
        weights = Weighting(sketch).weights
        least_s = np.concatenate([(sketch.work_s[block] * weights).min(axis=1) for block in sketch.blocks()])
        order = np.argsort(sketch.ready_s, kind="stable")
        later_s = least_s[order][::-1].cumsum()[::-1][np.searchsorted(sketch.ready_s[order], moments_s)]
        stretches = np.array_split(np.arange(len(moments_s)), MOST_MOMENTS)
        moments_s = moments_s[[own[(moments_s + later_s)[own].argmax()] for own in stretches]]
    best_s, tightest = 0.0, None
    for moment_s in moments_s[::-1]:
        tail = sketch.after(moment_s)
        for step in share_bounds(tail, Weighting(tail)):
            yield step
            if step.bound_s > best_s:
                best_s, tightest = step.bound_s, tail
    return best_s, tightest
