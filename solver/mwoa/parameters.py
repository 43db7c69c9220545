"""How a budget is split among whales and threads, and the annealing schedule over a run."""

import math
from dataclasses import dataclass

import numpy as np

from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.state import Whale
from solver.mwoa.whale import Snapshot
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


@dataclass(frozen=True)
class BudgetSplit:
    """How a run's budget is divided."""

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
    instance: SearchInstance, options: Options, allows_population: bool, leaves_out: bool
) -> BudgetSplit:
    """A small problem gets many whales, as one alone would converge long before the budget ends."""
    fields, harvesters = max(instance.field_count, 1), instance.problem.harvester_count
    budget = options.max_evaluations or math.inf
    can_group_routes = (
        harvesters >= 3 and fields >= 100 and not (leaves_out or instance.nodes.splits_from_start)
    )
    if options.time_limit_s is None:
        # The plan must not depend on the cores, so the size of the problem stands in for them.
        threads = 2 ** min(3, max(0, round(math.log(fields / 150, 4)))) if can_group_routes else 1
    else:
        threads = options.threads
        speed = USUAL_STEPS_A_SECOND / (2 if instance.has_rules or instance.nodes.splits_from_start else 1)
        budget = min(budget, options.time_limit_s * threads * speed)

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
        whales, groups, replicas, steps, min(whales, threads), first_temperature, small_problem_factor
    )


LAST_TEMPERATURE = 0.05
"""In drives between neighbours."""
FACTOR_SHARE = 0.2
"""How much of the heat follows the convergence factor. The rest falls evenly."""
RUIN_SIZE = 8
BASE_PRICE = 0.25
"""What a second costs on any route, beside the price of 1 that it adds on the longest."""
FORBIDDING_PRICE = 1e6


@dataclass(frozen=True, kw_only=True)
class AnnealingSettings:
    """The temperature and the prices that all whales share for one round of annealing."""

    instance: SearchInstance
    temperature: float
    least_change_rate: float = 0.0
    ruin_size: float = RUIN_SIZE
    base_price: float
    late_price: float
    splits: bool
    softness_s: float
    """How far below the longest routes seconds begin to cost more. At 0, no route may pass the level."""
    level_s: float

    def apply(self, whale: Whale) -> None:
        state, is_soft = whale.states[0], self.softness_s > 0
        for name in ("temperature", "least_change_rate", "ruin_size", "base_price", "late_price", "splits"):
            state[name] = getattr(self, name)
        state["softness_s"], state["level_s"] = self.softness_s, self.level_s
        state["stiffness"], state["slope"] = (
            (0.5 / self.softness_s, 0.0) if is_soft else (0.0, FORBIDDING_PRICE)
        )
        state["has_rules"] = self.splits or self.instance.has_rules
        state["move_price"] = self._move_price()

    def fitness(self, whale: Whale) -> float:
        """The cost per harvester, by the first weights and at the best level, so that whales compare."""
        routes, shares = whale.routes, self.instance.weights / self.instance.weights.sum()
        durations_s = routes["duration_s"]
        cost = self.base_price * float(shares @ (durations_s - routes["wait_s"]))
        if whale.states[0]["has_rules"]:
            rank = Snapshot.current(whale).rank(self.instance)
            cost += (self.late_price * rank.late_s + self._move_price() * routes["moves"].sum()) / len(routes)
            cost += 1e11 * (rank.left_out + rank.idle / (len(routes) + 1))
        if self.softness_s == 0:
            return float(cost)
        order = np.argsort(-durations_s)
        levels_s = (np.cumsum((shares * durations_s)[order]) - self.softness_s) / np.cumsum(shares[order])
        excess_s = np.maximum(durations_s - levels_s.max(), 0.0)
        return float(cost + levels_s.max() + shares @ excess_s**2 / (2 * self.softness_s))

    def _move_price(self) -> float:
        """The price of a moved field. A second of makespan counts as a second on every route.

        It is set above that, as the smoothed makespan credits a move with gains that the true one lacks.
        """
        arrays = self.instance.arrays
        fleet_price = 3.0 * len(self.instance.weights)
        return arrays.move_penalty_s * (fleet_price if arrays.minimises_makespan else 1)


def construction_settings(instance: SearchInstance) -> AnnealingSettings:
    """For building a plan by insertion: a route costs more the longer it is, so all fill evenly."""
    is_makespan = instance.arrays.minimises_makespan
    return AnnealingSettings(
        instance=instance,
        temperature=0.0,
        base_price=BASE_PRICE if is_makespan else 1.0,
        late_price=10.0,
        splits=instance.nodes.splits_from_start,
        softness_s=float(instance.least_work.sum() + instance.neighbour_leg_cost * instance.field_count + 1)
        / len(instance.weights),
        level_s=0.0 if is_makespan else math.inf,
    )


def settings_at(
    instance: SearchInstance,
    budget_split: BudgetSplit,
    progress: float,
    factor: float,
    best_s: float,
    splits: bool,
) -> AnnealingSettings:
    """The annealing schedule: it cools over the run, and reheats at each swing of the `factor` (23)."""
    first_temperature = budget_split.first_temperature
    heat = (1 - FACTOR_SHARE) * (1 - progress) + FACTOR_SHARE * math.sqrt(abs(factor) / 2)
    # Few fields to a route cannot be levelled finely, and a cost that insists on it stops all movement.
    least_softness = max(0.0005, 0.02 / max(instance.field_count / len(instance.weights), 1))
    softness_s = max(best_s, 1e-3) * _between(least_softness, first_temperature / 4, 1 - progress**1.3)
    is_makespan = instance.arrays.minimises_makespan
    unit, last_temperature = _unit(instance, best_s), LAST_TEMPERATURE * budget_split.small_problem_factor
    if instance.arrays.move_penalty_s > 0:
        # A replan must be hot enough to try moves at their price, and its cost sharp enough to need them.
        first_temperature = min(
            max(first_temperature, 4 * instance.arrays.move_penalty_s * len(instance.weights) / unit), 50.0
        )
        last_temperature, softness_s = 0.3, softness_s * 0.1 ** (1 - progress)
    return AnnealingSettings(
        instance=instance,
        temperature=unit * _between(last_temperature, first_temperature, heat),
        least_change_rate=_between(0.005, 0.05, heat),
        ruin_size=RUIN_SIZE * (0.8 + 0.4 * heat),
        base_price=BASE_PRICE / budget_split.small_problem_factor if is_makespan else 1.0,
        # Cheap for most of the run, so that the search can pass through late plans to better ones.
        late_price=_between(100.0 * len(instance.weights), 0.01, 1 - progress**6),
        splits=splits,
        softness_s=softness_s if is_makespan else 0.0,
        level_s=best_s if is_makespan else math.inf,
    )


def tie_settings(instance: SearchInstance, progress: float, best_s: float) -> AnnealingSettings:
    """Shortens the total time while no route outlasts the best makespan."""
    return AnnealingSettings(
        instance=instance,
        temperature=_unit(instance, best_s) * _between(0.005, 0.2, 1 - progress),
        base_price=1.0,
        late_price=FORBIDDING_PRICE,
        splits=instance.nodes.can_split,
        softness_s=0.0,
        level_s=best_s if instance.arrays.minimises_makespan else math.inf,
    )


def _between(cold: float, hot: float, heat: float) -> float:
    """Geometric interpolation: `cold` at heat 0, and `hot` at heat 1."""
    return float(cold * (hot / cold) ** heat)


def _unit(instance: SearchInstance, best_s: float) -> float:
    """The unit of temperature: the cost of a typical drive between neighbours."""
    # Fields at one place have no drive between them, yet still need a temperature.
    return max(instance.neighbour_leg_cost, 1e-3 * best_s / instance.field_count, 1e-9)
