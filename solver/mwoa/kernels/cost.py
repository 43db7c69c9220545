"""What the search minimises."""

import math

from solver.compiling import inline
from solver.mwoa.kernels.layout import Network, Record


@inline
def leg_s(network: Network, route: Record, origin: int, destination: int) -> float:
    here, there = network.places[origin], network.places[destination]
    east, north = here.x - there.x, here.y - there.y
    return float(math.sqrt(east * east + north * north) * route.pace_s_m)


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
    return route_cost(state, route, route.duration_s + added_s) - route_cost(state, route, route.duration_s)
