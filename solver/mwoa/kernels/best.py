"""Keeps the best plan that a whale has passed through, by the true objective and not the soft one."""

from solver.compiling import routine
from solver.mwoa.kernels.layout import Network, Whale
from solver.mwoa.kernels.routes import copy_route

TIE_S = 1e-7
"""Times this close are equal: sums that are kept up to date by differences drift a little."""


@routine
def keep_if_best(network: Network, whale: Whale) -> None:
    state = whale.states[0]
    longest_s = total_s = 0.0
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        if not route.frozen:
            longest_s = max(longest_s, route.duration_s)
            total_s += route.duration_s
    objective_s = longest_s if network.minimises_makespan else total_s
    if objective_s > state.best_objective_s + TIE_S:
        return
    if objective_s > state.best_objective_s - TIE_S and total_s > state.best_total_s - TIE_S:
        return
    state.best_objective_s, state.best_total_s = objective_s, total_s
    for harvester in range(len(whale.routes)):
        if whale.routes[harvester].differs_from_best:
            whale.routes[harvester].differs_from_best = False
            whale.best_routes[harvester] = whale.routes[harvester]
            copy_route(whale, harvester, whale.nodes, whale.best_nodes)
