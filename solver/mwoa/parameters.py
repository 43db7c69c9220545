"""How a search's budget is split among whales and threads."""

import math
from dataclasses import dataclass

from solver.mwoa.instance import SearchInstance
from solver.options import Options

USUAL_STEPS_A_SECOND = 130_000
STEPS_TO_CONVERGE = 16
"""Times the square of the fields: a search with more steps than this has some to spare."""
HOT_START_STEPS = 700
"""For each field."""
MOST_REPLICAS = 4
"""With more, too many moves are made on an outdated plan."""
LARGE_GROUP = 32
"""With fewer routes than this in a group, too many neighbours lie in another group."""
SMALL, LARGE = 50, 250
"""The numbers of fields at which `small_problem_factor` is greatest, and at which it is 1."""


@dataclass(frozen=True, kw_only=True)
class Parts:
    """The parts of the algorithm that an ablation can switch off."""

    encircling: bool = True
    opposition: bool = True
    damped_factor: bool = True
    mutation: bool = True
    pod: bool = True
    """Off, one whale has the whole budget."""


@dataclass(frozen=True)
class BudgetSplit:
    """How a search's budget is divided."""

    total: float
    """The steps of the whole run: an estimate, under a time limit."""
    batch: int
    """How many whales of the population are tried side by side."""
    groups: int
    """How many groups of a single whale's routes are searched side by side."""
    replicas: int
    """How many threads search all of a single whale's routes together. Their plan depends on the clock."""
    steps: int
    """The most steps of one whale or group in a round."""
    first_temperature: float
    """In drives between neighbours. Only a long search has time to recover from a hot start."""
    hot_start_factor: float
    """Raises the first temperature alone, until a harvester can take up or give up a whole village."""
    small_problem_factor: float
    """Raises the last temperature, and lowers the price of total time. With steps to spare, a small problem's
    optimum is found by passing through it, and it often wastes some total time."""


def split_budget(instance: SearchInstance, options: Options, share: float, leaves_out: bool) -> BudgetSplit:
    """For a search that has this `share` of the run's budget."""
    fields, harvesters = max(instance.field_count, 1), instance.problem.harvester_count
    total = options.max_evaluations or math.inf
    can_group_routes = harvesters >= 3 and fields >= 100 and not (leaves_out or instance.nodes.can_split)
    groups = replicas = 1
    if options.time_limit_s is None:
        # The plan must not depend on the cores, so the size of the problem stands in for them.
        batch, threads = 2, 2 ** min(3, max(0, round(math.log(fields / 150, 4))))
    else:
        batch = threads = options.threads
        speed = USUAL_STEPS_A_SECOND / (2 if instance.has_rules else 1)
        total = min(total, options.time_limit_s * threads * speed)
    has_large_groups = threads > MOST_REPLICAS or harvesters >= LARGE_GROUP * threads
    if can_group_routes and (options.time_limit_s is None or has_large_groups):
        groups = min(threads, (harvesters + 1) // 2)
    elif options.time_limit_s is not None:
        replicas = min(threads, MOST_REPLICAS)

    steps_each = max(total * share, 1) / fields
    has_spare_steps = steps_each >= STEPS_TO_CONVERGE * fields
    return BudgetSplit(
        total=total,
        batch=batch,
        groups=groups,
        replicas=replicas,
        steps=max(1000 if groups > 1 else 2000 * replicas, fields // 2),
        first_temperature=min(max(0.15 * math.sqrt(steps_each), 0.5), 3.0),
        hot_start_factor=5.0 if steps_each > HOT_START_STEPS and instance.problem.previous is None else 1.0,
        small_problem_factor=LARGE / min(max(fields, SMALL), LARGE) if has_spare_steps else 1.0,
    )
