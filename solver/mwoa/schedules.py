"""The annealing schedules: for each phase of a search, the temperature and the prices over its course.

Each phase works on one member of `Rank`, and counts its temperature in that member's own unit.
"""

import math
from dataclasses import dataclass, fields, replace

from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.state import Whale
from solver.mwoa.parameters import BudgetSplit

BASE_PRICE = 0.25
"""What a second costs on any route, beside the price of 1 that it adds on the longest."""
FORBIDDING_PRICE = 1e6
RUIN_SIZE, TIMED_RUIN_SIZE = 8, 5.5
"""The scale of the number of fields in a ruin. Under times, more and smaller ruins do better."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What all whales share for one round of annealing. `kernels.state.STATE` explains the members."""

    temperature: float
    least_change_rate: float = 0.0
    ruin_size: float = RUIN_SIZE
    newcomer_rate: float = 0.4
    base_price: float = 1.0
    late_price: float = FORBIDDING_PRICE
    move_price: float = 0.0
    left_price: float = 1e15
    """Unless it `trades_left_out`, this only steers insertion."""
    standing_price: float = 0.0
    softness_s: float = 0.0
    """How far below the longest routes seconds begin to cost more. At 0, no route may pass the level."""
    level_s: float = math.inf
    allowed_total_s: float = 0.0
    feasible_share: float = 0.0
    warps: bool = False
    allows_overtime: bool = False
    trades_left_out: bool = False
    has_equal_weights: bool = False
    """Whether a second counts the same on every harvester, as it does in the total time."""

    def apply(self, whale: Whale) -> None:
        state, is_soft = whale.states[0], self.softness_s > 0
        for name in _STATE_MEMBERS:
            state[name] = getattr(self, name)
        if self.has_equal_weights:
            whale.routes["weight"] = 1.0
        if self.standing_price:
            state["has_rules"] = state["is_timed"] = True
        state["stiffness"] = 0.5 / self.softness_s if is_soft else 0.0
        state["slope"] = 0.0 if is_soft else FORBIDDING_PRICE * (1e3 if self.standing_price else 1.0)


_STATE_MEMBERS = [member.name for member in fields(Settings) if member.name != "has_equal_weights"]


def construction(instance: SearchInstance) -> Settings:
    """For building a plan by insertion: a route costs more the longer it is, so all fill evenly."""
    is_makespan = instance.arrays.minimises_makespan
    work_s = float(instance.least_work.sum() + instance.neighbour_leg_cost * instance.field_count + 1)
    return Settings(
        temperature=0.0,
        base_price=BASE_PRICE if is_makespan else 1.0,
        late_price=10.0,
        move_price=_move_price(instance),
        softness_s=work_s / len(instance.weights),
        level_s=0.0 if is_makespan else math.inf,
    )


def left_out(
    instance: SearchInstance, stop_s: float, drive_s: float, cluster_size: float, heat: float
) -> Settings:
    """Prize collecting, in units of the value of one cluster of adjoining fields.

    Time has a price too, as it can be spent on further fields. That price falls, until all that fit come in.
    """
    prize = 2 * stop_s
    temperature = max(drive_s, 0.1 * stop_s) * cluster_size * _between(0.16, 3, heat)
    is_soft = not instance.allows_part_cuts
    return Settings(
        temperature=temperature,
        ruin_size=7 * cluster_size**0.7,
        newcomer_rate=min(0.4 * cluster_size, 0.9),
        base_price=_between(0.15, 0.7, heat),
        late_price=0.01,
        move_price=_held_move_price(instance, temperature),
        left_price=prize / float(instance.arrays.rules["value"][: instance.field_count].mean()),
        trades_left_out=True,
        allows_overtime=is_soft,
        feasible_share=0.2 * is_soft,
    )


def lateness(instance: SearchInstance, stop_s: float, heat: float) -> Settings:
    """True lateness, in units of one field of mean priority that is one stop late."""
    temperature = stop_s * _between(0.07, 1.0, heat)
    return Settings(
        temperature=temperature,
        least_change_rate=_between(0.005, 0.05, heat),
        ruin_size=4,
        base_price=_between(0.4, 2.0, heat),
        late_price=1 / float(instance.arrays.rules["priority"][: instance.field_count].mean()),
        move_price=_held_move_price(instance, temperature),
    )


def objective(
    instance: SearchInstance, budget: BudgetSplit, best_s: float, heat: float, warps: bool
) -> Settings:
    """The makespan or the total time, in units of a typical drive between neighbours."""
    first_temperature = budget.first_temperature
    # Few fields to a route cannot be levelled finely, and a cost that insists on it stops all movement.
    least_softness = max(0.0005, 0.02 / max(instance.field_count / len(instance.weights), 1))
    softness_s = max(best_s, 1e-3) * _between(least_softness, first_temperature / 4, 1 - (1 - heat) ** 1.3)
    is_makespan = instance.arrays.minimises_makespan
    unit, last_temperature = _unit(instance, best_s), 0.05 * budget.small_problem_factor
    if instance.arrays.move_penalty_s > 0:
        # A replan must be hot enough to try moves at their price, and its cost sharp enough to need them.
        moves_price = 4 * instance.arrays.move_penalty_s * len(instance.weights) / unit
        first_temperature = min(max(first_temperature, moves_price), 50.0)
        last_temperature, softness_s = 0.3, softness_s * 0.1**heat
    return Settings(
        temperature=unit * _between(last_temperature, first_temperature * budget.hot_start_factor, heat),
        least_change_rate=_between(0.005, 0.05, heat),
        ruin_size=(TIMED_RUIN_SIZE if instance.is_timed else RUIN_SIZE) * (0.8 + 0.4 * heat),
        base_price=BASE_PRICE / budget.small_problem_factor if is_makespan else 1.0,
        late_price=10.0 if warps else FORBIDDING_PRICE,
        move_price=_move_price(instance),
        softness_s=softness_s if is_makespan else 0.0,
        level_s=best_s if is_makespan else math.inf,
        warps=warps,
        feasible_share=0.3 * warps,
    )


def longest_route(usual: Settings, heat: float) -> Settings:
    """The objective's settings, with total time ever cheaper beside the makespan."""
    factor = _between(0.002, 0.1, heat)
    return replace(usual, base_price=usual.base_price * factor, temperature=usual.temperature * factor)


def total_time(instance: SearchInstance, best_s: float, heat: float) -> Settings:
    """Shortens the total time while no route outlasts the best makespan."""
    return Settings(
        temperature=_unit(instance, best_s) * _between(0.005, 0.2, heat),
        has_equal_weights=True,
        move_price=_move_price(instance),
        level_s=best_s if instance.arrays.minimises_makespan else math.inf,
    )


def promptness(
    instance: SearchInstance, stop_s: float, best_s: float, allowed_total_s: float, heat: float
) -> Settings:
    """Standing time, in units of one mean field that stands one stop longer.

    The price of total time adapts, so that about every second plan stays within the allowed total.
    """
    weights = instance.arrays.rules["standing_weight"][: instance.field_count]
    return Settings(
        temperature=max(stop_s, 1e-3) * _between(0.005, 0.5, heat),
        late_price=1e3 * FORBIDDING_PRICE,
        move_price=1e3 * FORBIDDING_PRICE * instance.arrays.move_penalty_s,
        standing_price=1 / max(float(weights.mean()), 1e-9),
        level_s=best_s if instance.arrays.minimises_makespan else math.inf,
        allowed_total_s=allowed_total_s,
        feasible_share=0.5,
        has_equal_weights=True,
    )


def _move_price(instance: SearchInstance) -> float:
    """The price of a moved field. A second of makespan counts as a second on every route.

    It is set above that, as the smoothed makespan credits a move with gains that the true one lacks.
    """
    arrays = instance.arrays
    return arrays.move_penalty_s * (3.0 * len(instance.weights) if arrays.minimises_makespan else 1)


def _held_move_price(instance: SearchInstance, temperature: float) -> float:
    """Before the objective's phase, a replan moves a field only for a clear gain."""
    return 3 * temperature * (instance.arrays.move_penalty_s > 0)


def _between(cold: float, hot: float, heat: float) -> float:
    """Geometric interpolation: `cold` at heat 0, and `hot` at heat 1."""
    return float(cold * (hot / cold) ** heat)


def _unit(instance: SearchInstance, best_s: float) -> float:
    # Fields at one place have no drive between them, yet still need a temperature.
    return max(instance.neighbour_leg_cost, 1e-3 * best_s / instance.field_count, 1e-9)
