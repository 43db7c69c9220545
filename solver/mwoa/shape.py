"""How a budget is divided among whales, generations and threads."""

import math
from dataclasses import dataclass

from solver.mwoa.knobs import K
from solver.mwoa.seascape import Seascape
from solver.options import Options

USUAL_STEPS_A_SECOND = 170_000


@dataclass(frozen=True)
class Shape:
    whales: int
    lanes: int
    """How many groups of a whale's routes are searched side by side."""
    generations: int
    steps: int
    """The spirals of one whale or lane between two looks at the pod."""
    finishers: int


def shape_for(sea: Seascape, options: Options, allows_pod: bool) -> Shape:
    """A small problem gets many whales, as one alone would settle long before the budget ends."""
    fields, harvesters = max(sea.field_count, 1), sea.problem.harvester_count
    budget = options.max_evaluations or math.inf
    if options.time_limit_s is None:
        # The plan must not depend on the cores, so the size of the problem stands in for them.
        threads = 2 ** min(3, max(0, round(math.log(fields / 150, 4))))
    else:
        threads = options.threads
        budget = min(budget, options.time_limit_s * threads * USUAL_STEPS_A_SECOND)

    whales = int(min(max(budget / (K["pop"] * fields), 1), max(K["maxpop"], threads))) if allows_pod else 1
    lanes = 1
    if whales >= threads:
        whales -= whales % threads
    elif harvesters >= 3 and fields >= 100:
        whales, lanes = 1, min(threads, (harvesters + 1) // 2)
    elif allows_pod:
        whales = threads
    steps = int(min(max(budget / (K["G"] * whales * lanes), 250), max(2000, fields // 2)))
    return Shape(whales, lanes, int(K["G"]), steps, min(whales, threads))
