"""What the search minimises."""

from solver.compiling import inline
from solver.mwoa.kernels.layout import Record


@inline
def route_cost(state: Record, route: Record, duration_s: float) -> float:
    """A soft makespan: every second has a base price, and those above a common level cost more and more.

    The plain maximum is flat for all routes but one, and so gives the others no direction.
    """
    excess_s = max(duration_s - state.level_s, 0.0)
    return float(
        route.weight * (state.base_price * duration_s + excess_s * (state.slope + state.stiffness * excess_s))
    )


@inline
def added_cost(state: Record, route: Record, added_s: float) -> float:
    """The difference of two `route_cost`s, multiplied out."""
    excess_s = route.duration_s - state.level_s
    before_s, after_s = max(excess_s, 0.0), max(excess_s + added_s, 0.0)
    above = (after_s - before_s) * (state.slope + state.stiffness * (after_s + before_s))
    return float(route.weight * (state.base_price * added_s + above))
