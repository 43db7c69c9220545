"""How a search's budget is split among whales and threads."""

import math
from dataclasses import dataclass

from solver.mwoa.instance import SearchInstance
from solver.options import Options

USUAL_STEPS_A_SECOND = 130_000
STEPS_TO_CONVERGE = 8
"""Times the square of the fields: with more steps than this, a second whale gains more than a longer run."""
MOST_WHALES = 16
MOST_REPLICAS = 4
"""With more, too many moves are made on an outdated plan."""
LARGE_GROUP = 32
"""With fewer routes than this in a group, too many neighbours lie in another group."""
GENERATIONS = 100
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
    """How a run's budget is divided."""

    total: float
    """The steps of the whole run: an estimate, under a time limit."""
    whales: int
    groups: int
    """How many groups of a whale's routes are searched side by side."""
    replicas: int
    """How many threads search all of a whale's routes together. Their plan depends on the clock."""
    steps: int
    """The steps of one whale or group in a round."""
    finishers: int
    """How many whales go on to the last phases."""
    first_temperature: float
    """In drives between neighbours. Only a long search has time to recover from a hot start."""
    small_problem_factor: float
    """Raises the last temperature, and lowers the price of total time. With steps to spare, a small problem's
    optimum is found by passing through it, and it often wastes some total time."""


def split_budget(
    instance: SearchInstance, options: Options, share: float, allows_population: bool, leaves_out: bool
) -> BudgetSplit:
    """A small problem gets many whales, as one alone would converge long before the budget ends."""
    fields, harvesters = max(instance.field_count, 1), instance.problem.harvester_count
    budget = options.max_evaluations or math.inf
    can_group_routes = harvesters >= 3 and fields >= 100 and not (leaves_out or instance.nodes.can_split)
    if options.time_limit_s is None:
        # The plan must not depend on the cores, so the size of the problem stands in for them.
        threads = 2 ** min(3, max(0, round(math.log(fields / 150, 4)))) if can_group_routes else 1
    else:
        threads = options.threads
        speed = USUAL_STEPS_A_SECOND / (1.5 if instance.has_rules else 1)
        budget = min(budget, options.time_limit_s * threads * speed)

    total, budget = budget, max(budget * share, 1)
    convergences = budget / (STEPS_TO_CONVERGE * fields**2)
    small_problem_factor = LARGE / min(max(fields, SMALL), LARGE) if convergences >= 2 else 1.0
    whales = int(min(max(convergences, 1), max(MOST_WHALES, threads)))
    groups = replicas = 1
    has_large_groups = can_group_routes and (threads > MOST_REPLICAS or harvesters >= LARGE_GROUP * threads)
    if whales >= threads and allows_population:
        whales -= whales % threads
    elif options.time_limit_s is not None and not has_large_groups:
        whales, replicas = 1, min(threads, MOST_REPLICAS)
    elif can_group_routes:
        whales, groups = 1, min(threads, (harvesters + 1) // 2)
    else:
        whales = threads if allows_population else 1
    most_steps = max(1000 if groups > 1 else 2000 * replicas, fields // 2)
    steps = int(min(max(budget / (GENERATIONS * whales * groups * replicas), 250), most_steps))
    first_temperature = min(max(0.15 * math.sqrt(budget / whales / fields), 0.5), 3.0)
    return BudgetSplit(
        total, whales, groups, replicas, steps, min(whales, threads), first_temperature, small_problem_factor
    )
