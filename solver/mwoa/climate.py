"""How hot and how soft the search is at each point of a run."""

import math
from dataclasses import dataclass

import numpy as np

from solver.mwoa.kernels.layout import Whale
from solver.mwoa.seascape import Seascape

COLDEST = 0.05
"""The last temperature, in hops: typical drives from a field to a neighbour."""
FACTOR_SHARE = 0.2
"""How much of the heat follows the convergence factor. The rest falls evenly."""
RUIN_SIZE = 8
BASE_PRICE = 0.25
"""What a second costs on any route, beside the price of 1 that it adds on the longest."""


def _between(cold: float, hot: float, heat: float) -> float:
    return float(cold * (hot / cold) ** heat)


@dataclass(frozen=True)
class Climate:
    """The settings that all whales share for one swim."""

    temperature: float
    least_change_rate: float
    ruin_size: float
    base_price: float
    softness_s: float
    """How far below the longest routes seconds begin to cost more; 0 holds the level at `ceiling_s`."""
    ceiling_s: float = math.inf

    def apply(self, whale: Whale) -> None:
        state = whale.states[0]
        state["temperature"], state["least_change_rate"] = self.temperature, self.least_change_rate
        state["ruin_size"], state["base_price"] = self.ruin_size, self.base_price
        state["softness_s"] = self.softness_s
        if self.softness_s > 0:
            state["stiffness"], state["slope"] = 0.5 / self.softness_s, 0.0
        else:
            state["stiffness"], state["slope"], state["level_s"] = 0.0, 1e6, self.ceiling_s

    def fitness(self, sea: Seascape, whale: Whale) -> float:
        """The cost per harvester, by the first weights and at the best level, so that whales compare."""
        durations_s = whale.routes["duration_s"]
        shares = sea.weights / sea.weights.sum()
        base_s = self.base_price * float(shares @ durations_s)
        if self.softness_s == 0:
            return base_s
        order = np.argsort(-durations_s)
        level_s = (
            (np.cumsum((shares * durations_s)[order]) - self.softness_s) / np.cumsum(shares[order])
        ).max()
        excess_s = np.maximum(durations_s - level_s, 0.0)
        return float(base_s + level_s + shares @ excess_s**2 / (2 * self.softness_s))


def climate_at(sea: Seascape, hottest: float, progress: float, factor: float, best_s: float) -> Climate:
    """Cools over the run, with a reheat at each swing of the convergence `factor`."""
    heat = (1 - FACTOR_SHARE) * (1 - progress) + FACTOR_SHARE * math.sqrt(abs(factor) / 2)
    # Few fields to a route cannot be levelled finely, and a cost that insists on it stops all movement.
    hardest = max(0.0005, 0.02 / max(sea.field_count / len(sea.weights), 1))
    softness_s = max(best_s, 1e-3) * _between(hardest, hottest / 4, 1 - progress**1.3)
    is_makespan = sea.network.minimises_makespan
    return Climate(
        temperature=_unit(sea, best_s) * _between(COLDEST, hottest, heat),
        least_change_rate=_between(0.005, 0.05, heat),
        ruin_size=RUIN_SIZE * (0.8 + 0.4 * heat),
        base_price=BASE_PRICE if is_makespan else 1.0,
        softness_s=softness_s if is_makespan else 0.0,
    )


def tie_climate(sea: Seascape, progress: float, best_s: float) -> Climate:
    """Shortens the total time while no route outlasts the best makespan."""
    return Climate(
        temperature=_unit(sea, best_s) * _between(0.005, 0.2, 1 - progress),
        least_change_rate=0.0,
        ruin_size=RUIN_SIZE,
        base_price=1.0,
        softness_s=0.0,
        ceiling_s=best_s if sea.network.minimises_makespan else math.inf,
    )


def _unit(sea: Seascape, best_s: float) -> float:
    # Fields at one place have no hop between them, yet still need a temperature.
    return max(sea.hop_cost, 1e-3 * best_s / sea.field_count, 1e-9)
