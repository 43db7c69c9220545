"""The release-date bound: the fields that ripen after some moment cannot be started before it."""

from collections.abc import Generator

import numpy as np

from solver.bounds.assignment import share_bounds
from solver.bounds.instance import BoundInstance
from solver.bounds.lagrangian import HarvesterWeights
from solver.run import ProofStep

MOST_MOMENTS = 12


def release_date_bounds(
    instance: BoundInstance,
) -> Generator[ProofStep, None, tuple[float, BoundInstance | None]]:
    """Bounds the makespan roughly from several moments on. Returns the best bound and its fields."""
    moments_s = np.unique(instance.ready_s[instance.ready_s > instance.availability.first_s])
    if len(moments_s) > MOST_MOMENTS:
        weights = HarvesterWeights(instance).weights
        least_s = np.concatenate(
            [(instance.work_s[block] * weights).min(axis=1) for block in instance.blocks()]
        )
        order = np.argsort(instance.ready_s, kind="stable")
        later_s = least_s[order][::-1].cumsum()[::-1][np.searchsorted(instance.ready_s[order], moments_s)]
        stretches = np.array_split(np.arange(len(moments_s)), MOST_MOMENTS)
        moments_s = moments_s[[own[(moments_s + later_s)[own].argmax()] for own in stretches]]
    best_s, tightest = 0.0, None
    for moment_s in moments_s[::-1]:
        tail = instance.after(moment_s)
        for step in share_bounds(tail, HarvesterWeights(tail)):
            yield step
            if step.bound_s > best_s:
                best_s, tightest = step.bound_s, tail
    return best_s, tightest
