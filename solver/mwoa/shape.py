"""How a budget is divided among whales, generations and threads."""

import math
from dataclasses import dataclass

from solver.mwoa.seascape import Seascape
from solver.options import Options

USUAL_STEPS_A_SECOND = 130_000
STEPS_TO_SETTLE = 8
"""Times the square of the fields: beyond this, a second whale is worth more than a longer swim."""
MOST_WHALES = 16
MOST_TWINS = 4
"""With more, too many moves are made on an outdated plan."""
WIDE_LANE = 32
"""With fewer routes than this to a lane, too many neighbours lie in another."""
GENERATIONS = 100
SMALL, LARGE = 50, 250
"""The numbers of fields at which the looseness is greatest, and at which it is 1."""


@dataclass(frozen=True)
class Shape:
    whales: int
    lanes: int
    """How many groups of a whale's routes are searched side by side."""
    twins: int
    """How many threads search all of a whale's routes together. Their plan depends on the clock."""
    steps: int
    """The spirals of one whale or lane between two looks at the pod."""
    finishers: int
    hottest: float
    """The first temperature, in hops. Only a long search can melt a first plan and still set again."""
    looseness: float
    """Raises the last temperature, and lowers the price of total time. With steps to spare, a small problem's
    optimum is found by passing through it, and it often wastes some total time."""


def shape_for(sea: Seascape, options: Options, allows_pod: bool, leaves_out: bool) -> Shape:
    """A small problem gets many whales, as one alone would settle long before the budget ends."""
    fields, harvesters = max(sea.field_count, 1), sea.problem.harvester_count
    budget = options.max_evaluations or math.inf
    can_deal_routes = (
        harvesters >= 3 and fields >= 100 and not (leaves_out or sea.numbering.splits_from_start)
    )
    if options.time_limit_s is None:
        # The plan must not depend on the cores, so the size of the problem stands in for them.
        threads = 2 ** min(3, max(0, round(math.log(fields / 150, 4)))) if can_deal_routes else 1
    else:
        threads = options.threads
        speed = USUAL_STEPS_A_SECOND / (2 if sea.has_rules or sea.numbering.splits_from_start else 1)
        budget = min(budget, options.time_limit_s * threads * speed)

    settlings = budget / (STEPS_TO_SETTLE * fields**2)
    looseness = LARGE / min(max(fields, SMALL), LARGE) if settlings >= 2 else 1.0
    whales = int(min(max(settlings, 1), max(MOST_WHALES, threads)))
    lanes = twins = 1
    has_wide_lanes = can_deal_routes and (threads > MOST_TWINS or harvesters >= WIDE_LANE * threads)
    if whales >= threads and allows_pod:
        whales -= whales % threads
    elif options.time_limit_s is not None and not has_wide_lanes:
        whales, twins = 1, min(threads, MOST_TWINS)
    elif can_deal_routes:
        whales, lanes = 1, min(threads, (harvesters + 1) // 2)
    else:
        whales = threads if allows_pod else 1
    most_steps = max(1000 if lanes > 1 else 2000 * twins, fields // 2)
    steps = int(min(max(budget / (GENERATIONS * whales * lanes * twins), 250), most_steps))
    hottest = min(max(0.15 * math.sqrt(budget / whales / fields), 0.5), 3.0)
    return Shape(whales, lanes, twins, steps, min(whales, threads), hottest, looseness)
