"""Keeps the best plan that a whale has passed through, by the true ranking and not the soft cost."""

from solver.compiling import inline, routine
from solver.mwoa.kernels.layout import Network, Whale
from solver.mwoa.kernels.moves import shortfall
from solver.mwoa.kernels.routes import copy_route

TIE_S = 1e-7
"""Times this close are equal: sums that are kept up to date by differences drift a little."""


@routine
def keep_if_best(network: Network, whale: Whale) -> None:
    state = whale.states[0]
    longest_s = total_s = penalty_s = 0.0
    late_s = state.shared_late_s
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        if not route.frozen:
            longest_s = max(longest_s, route.duration_s)
            total_s += route.duration_s - route.wait_s
            late_s += route.late_s
            penalty_s += route.moves * network.move_penalty_s
    objective_s = penalty_s + (longest_s if network.minimises_makespan else total_s)
    missing = shortfall(network, whale, state.left_out, state.idle)
    order = _compare(missing, state.best_shortfall) or _compare(late_s, state.best_late_s)
    order = order or _compare(objective_s, state.best_objective_s) or _compare(total_s, state.best_total_s)
    if order >= 0:
        return
    state.best_shortfall, state.best_late_s = missing, late_s
    state.best_objective_s, state.best_total_s = objective_s, total_s
    state.best_left_out, state.best_shared_late_s = state.left_out, state.shared_late_s
    for harvester in range(len(whale.routes)):
        if whale.routes[harvester].differs_from_best:
            whale.routes[harvester].differs_from_best = False
            whale.best_routes[harvester] = whale.routes[harvester]
            copy_route(whale, harvester, whale.nodes, whale.best_nodes)


@inline
def _compare(value: float, best: float) -> int:
    return int(value > best + TIE_S) - int(value < best - TIE_S)
