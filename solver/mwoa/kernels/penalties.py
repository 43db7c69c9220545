"""The cost that the search minimises, a smoothed makespan, and how its weights adapt during a run."""

from solver.arrays import Record
from solver.jit import inline, routine
from solver.mwoa.kernels.state import Whale


@inline
def route_cost(state: Record, route: Record, duration_s: float) -> float:
    """A smoothed makespan: each second has a base price, and those above a common level cost more and more.

    The plain maximum is flat for all routes but one, and so would give the others no direction.
    """
    excess_s = max(duration_s - state.level_s, 0.0)
    return float(
        route.weight * (state.base_price * duration_s + excess_s * (state.slope + state.stiffness * excess_s))
    )


@inline
def added_cost(state: Record, route: Record, added_s: float) -> float:
    """How much `route_cost` rises if the route takes `added_s` longer."""
    excess_s = route.duration_s - state.level_s
    before_s, after_s = max(excess_s, 0.0), max(excess_s + added_s, 0.0)
    above = (after_s - before_s) * (state.slope + state.stiffness * (after_s + before_s))
    return float(route.weight * (state.base_price * added_s + above))


ADAPTATION_INTERVAL = 250
LEAST_PENALTY_PRICE, MOST_PENALTY_PRICE = 1e-3, 1e5
PENALTY_STEP = 0.002
WEIGHT_STEP = 0.02
WEIGHT_RANGE = 2.0
"""How far a weight may move from its first value, as a factor."""


@routine
def find_level(whale: Whale) -> float:
    """The level that the routes exceed by `softness_s` in the weighted mean. Shorter routes count as 0."""
    level_s = -1e300
    for _ in range(len(whale.routes)):
        all_weight = weight = weighted_s = 0.0
        for harvester in range(len(whale.routes)):
            route = whale.routes[harvester]
            all_weight += route.weight
            if route.duration_s > level_s:
                weight += route.weight
                weighted_s += route.weight * route.duration_s
        higher_s = (weighted_s - whale.states[0].softness_s * all_weight) / weight
        if not higher_s > level_s:
            break
        level_s = higher_s
    return level_s


@routine
def adapt_penalties(whale: Whale) -> None:
    """Adapts the level, the weights and the temperature to the current plan."""
    state = whale.states[0]
    if state.softness_s > 0:
        state.level_s = find_level(whale)
        if state.spirals > 0:
            _adapt_weights(whale)
    if state.spirals > 0:
        # Where fields are large beside the gaps between routes, the plan would otherwise freeze early.
        is_frozen = state.changes < state.least_change_rate * ADAPTATION_INTERVAL
        state.reheat = min(state.reheat * 1.05, 1e3) if is_frozen else max(state.reheat / 1.05, 1.0)
    state.changes = 0


@inline
def adapt_penalty_price(state: Record) -> None:
    """After each step, moves the price of violations so that `feasible_share` of the steps have none."""
    price = state.penalty_price * (1.0 + PENALTY_STEP * (state.feasible_share - int(state.is_feasible)))
    state.penalty_price = min(max(price, LEAST_PENALTY_PRICE), MOST_PENALTY_PRICE)
    if state.standing_price > 0:
        # Here the limit is on the total time, so every second pays.
        state.base_price = state.penalty_price


@inline
def _adapt_weights(whale: Whale) -> None:
    """The method of multipliers: a harvester that keeps finishing late has its seconds priced higher."""
    state = whale.states[0]
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        price = min(max((route.duration_s - state.level_s) / state.softness_s, 0.5), 1.5)
        weight = route.weight * (1.0 + WEIGHT_STEP * (price - 1.0))
        route.weight = min(max(weight, route.first_weight / WEIGHT_RANGE), route.first_weight * WEIGHT_RANGE)
