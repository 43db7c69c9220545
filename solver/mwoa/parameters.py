"""How a budget is split among whales and threads, and the annealing schedule over a run."""

import math
from dataclasses import dataclass

import numpy as np

from solver.mwoa.instance import Seascape
from solver.mwoa.kernels.state import Whale
from solver.mwoa.whale import Snapshot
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


COLDEST = 0.05
"""The last temperature, in hops: typical drives from a field to a neighbour."""
FACTOR_SHARE = 0.2
"""How much of the heat follows the convergence factor. The rest falls evenly."""
RUIN_SIZE = 8
BASE_PRICE = 0.25
"""What a second costs on any route, beside the price of 1 that it adds on the longest."""
FORBIDDING_PRICE = 1e6


@dataclass(frozen=True, kw_only=True)
class Climate:
    """The settings that all whales share for one swim."""

    sea: Seascape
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
        state["checks"] = self.splits or self.sea.has_rules
        state["move_price"] = self._move_price()

    def fitness(self, whale: Whale) -> float:
        """The cost per harvester, by the first weights and at the best level, so that whales compare."""
        routes, shares = whale.routes, self.sea.weights / self.sea.weights.sum()
        durations_s = routes["duration_s"]
        cost = self.base_price * float(shares @ (durations_s - routes["wait_s"]))
        if whale.states[0]["checks"]:
            score = Snapshot.present(whale).score(self.sea)
            cost += (self.late_price * score.late_s + self._move_price() * routes["moves"].sum()) / len(
                routes
            )
            cost += 1e11 * (score.left_out + score.idle / (len(routes) + 1))
        if self.softness_s == 0:
            return float(cost)
        order = np.argsort(-durations_s)
        levels_s = (np.cumsum((shares * durations_s)[order]) - self.softness_s) / np.cumsum(shares[order])
        excess_s = np.maximum(durations_s - levels_s.max(), 0.0)
        return float(cost + levels_s.max() + shares @ excess_s**2 / (2 * self.softness_s))

    def _move_price(self) -> float:
        """A second of makespan is a second on every route.

        The price is set above that, since a soft makespan credits a move with gains that the true one lacks.
        """
        network = self.sea.network
        fleet_price = 3.0 * len(self.sea.weights)
        return network.move_penalty_s * (fleet_price if network.minimises_makespan else 1)


def first_climate(sea: Seascape) -> Climate:
    """For building a plan by insertion: a route costs more the longer it is, so all fill evenly."""
    is_makespan = sea.network.minimises_makespan
    return Climate(
        sea=sea,
        temperature=0.0,
        base_price=BASE_PRICE if is_makespan else 1.0,
        late_price=10.0,
        splits=sea.numbering.splits_from_start,
        softness_s=float(sea.worth.sum() + sea.hop_cost * sea.field_count + 1) / len(sea.weights),
        level_s=0.0 if is_makespan else math.inf,
    )


def climate_at(
    sea: Seascape, shape: Shape, progress: float, factor: float, best_s: float, splits: bool
) -> Climate:
    """Cools over the run, with a reheat at each swing of the convergence `factor`."""
    hottest = shape.hottest
    heat = (1 - FACTOR_SHARE) * (1 - progress) + FACTOR_SHARE * math.sqrt(abs(factor) / 2)
    # Few fields to a route cannot be levelled finely, and a cost that insists on it stops all movement.
    hardest = max(0.0005, 0.02 / max(sea.field_count / len(sea.weights), 1))
    softness_s = max(best_s, 1e-3) * _between(hardest, hottest / 4, 1 - progress**1.3)
    is_makespan = sea.network.minimises_makespan
    unit, coldest = _unit(sea, best_s), COLDEST * shape.looseness
    if sea.network.move_penalty_s > 0:
        # A replan must be hot enough to try moves at their price, and hard enough to need them.
        hottest = min(max(hottest, 4 * sea.network.move_penalty_s * len(sea.weights) / unit), 50.0)
        coldest, softness_s = 0.3, softness_s * 0.1 ** (1 - progress)
    return Climate(
        sea=sea,
        temperature=unit * _between(coldest, hottest, heat),
        least_change_rate=_between(0.005, 0.05, heat),
        ruin_size=RUIN_SIZE * (0.8 + 0.4 * heat),
        base_price=BASE_PRICE / shape.looseness if is_makespan else 1.0,
        # Cheap for most of the run, so that the search can pass through late plans to better ones.
        late_price=_between(100.0 * len(sea.weights), 0.01, 1 - progress**6),
        splits=splits,
        softness_s=softness_s if is_makespan else 0.0,
        level_s=best_s if is_makespan else math.inf,
    )


def tie_climate(sea: Seascape, progress: float, best_s: float) -> Climate:
    """Shortens the total time while no route outlasts the best makespan."""
    return Climate(
        sea=sea,
        temperature=_unit(sea, best_s) * _between(0.005, 0.2, 1 - progress),
        base_price=1.0,
        late_price=FORBIDDING_PRICE,
        splits=sea.numbering.can_split,
        softness_s=0.0,
        level_s=best_s if sea.network.minimises_makespan else math.inf,
    )


def _between(cold: float, hot: float, heat: float) -> float:
    return float(cold * (hot / cold) ** heat)


def _unit(sea: Seascape, best_s: float) -> float:
    # Fields at one place have no hop between them, yet still need a temperature.
    return max(sea.hop_cost, 1e-3 * best_s / sea.field_count, 1e-9)
