"""The order in which the bounds are tried: the cheapest first."""

from collections.abc import Generator, Iterator

import numpy as np

from solver.arrays import Ints
from solver.bounds.assignment import crossing_bounds, share_bounds, work_bound_s
from solver.bounds.held_karp import forest_bounds
from solver.bounds.instance import Sketch
from solver.bounds.knapsack import packing_bounds
from solver.bounds.lagrangian import Weighting
from solver.bounds.longest_fields import crowding_bounds, lone_bound_s, lone_trips_s
from solver.bounds.release_dates import tightest_tail
from solver.bounds.ring_cuts import Rings
from solver.exact import possible_fields
from solver.problem import Problem
from solver.run import ProofStep, Run

PROMISING = 0.9
"""Of the bound so far: a rough bound on the fields that ripen late is refined if it comes this near."""


def prove_bound(problem: Problem, run: Run, fields: Ints | None = None) -> Iterator[ProofStep]:
    """Each step is a bound by itself, on the plans that cut just `fields`: by default all that can be cut."""
    sketch = Sketch(problem, run.options, possible_fields(problem) if fields is None else fields)
    idle_s = float(sketch.idle_s.max() if sketch.is_makespan else sketch.idle_s.sum())
    if sketch.field_count == 0:
        yield ProofStep(idle_s, 0)
        return
    lone_s = lone_trips_s(sketch)
    if np.isinf(lone_s).any():
        # A field is out of reach, so there is no such plan to bound.
        yield ProofStep(idle_s, 0)
        return
    weighting = Weighting(sketch)
    yield ProofStep(max(idle_s, lone_bound_s(sketch, lone_s), work_bound_s(sketch, weighting)), 0)

    yield from share_bounds(sketch, weighting)
    if sketch.is_makespan:
        tail_s, tail = yield from tightest_tail(sketch)
        if tail is not None and tail_s >= PROMISING * run.bound_s:
            tail_weighting = Weighting(tail)
            yield from share_bounds(tail, tail_weighting)
            yield from _refine(tail, tail_weighting, run)
    rings = yield from _refine(sketch, weighting, run)
    if (sketch.most_parts == 1).all():
        yield from forest_bounds(sketch, weighting, run, rings)


def _refine(sketch: Sketch, weighting: Weighting, run: Run) -> Generator[ProofStep, None, Rings]:
    rings = Rings(sketch, weighting.weights)
    yield ProofStep(0.0, sketch.work_s.size + 5 * sketch.field_count * len(rings.radii_m))
    yield from crossing_bounds(sketch, weighting, run, rings)
    rows = np.flatnonzero(sketch.most_parts == 1)
    if sketch.is_makespan and len(rows):
        whole = sketch if len(rows) == sketch.field_count else sketch.only(rows)
        yield from crowding_bounds(whole)
        yield from packing_bounds(whole, weighting.weights, run)
    return rings
