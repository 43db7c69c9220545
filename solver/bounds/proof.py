"""The order in which the bounds are tried: the cheapest first."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Ints
from solver.bounds.assignment import crossing_bounds, share_bounds, work_bound_s
from solver.bounds.forest import forest_bounds
from solver.bounds.packing import packing_bounds
from solver.bounds.rings import Rings
from solver.bounds.sketch import Sketch
from solver.bounds.trips import crowding_bounds, lone_trips_s
from solver.bounds.weighting import Weighting
from solver.exact import possible_fields
from solver.problem import Problem
from solver.run import ProofStep, Run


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
    yield ProofStep(max(idle_s, float(lone_s.max()), work_bound_s(sketch, weighting)), 0)

    yield from share_bounds(sketch, weighting)
    rings = Rings(sketch, weighting.weights)
    yield ProofStep(0.0, sketch.work_s.size + 5 * sketch.field_count * len(rings.radii_m))
    yield from crossing_bounds(sketch, weighting, run, rings)
    if sketch.is_makespan:
        yield from crowding_bounds(sketch, lone_s)
        yield from packing_bounds(sketch, weighting.weights, run)
    yield from forest_bounds(sketch, weighting, run, rings)
