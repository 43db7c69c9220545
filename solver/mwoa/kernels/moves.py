"""The frame of every move: `begin_move`, edits, then `accept_or_undo`. Also keeps the best plan seen."""

from solver.jit import inline, routine
from solver.mwoa.kernels.penalties import route_cost
from solver.mwoa.kernels.route_evaluation import retime, shared_lateness_s
from solver.mwoa.kernels.routes import copy_route
from solver.mwoa.kernels.shared_moves import is_behind, post_move, read_board
from solver.mwoa.kernels.state import SAVED_NODES, SAVED_ROUTES, Network, Whale


@inline
def begin_move(whale: Whale) -> None:
    state = whale.states[0]
    state.step += 1
    state.saved_nodes = state.saved_routes = state.removed = state.gaps = 0
    state.old_idle, state.old_left_out = state.idle, state.left_out
    state.old_shared_late_s = state.shared_late_s


@routine
def judge_move(network: Network, whale: Whale, most_cost: float) -> bool:
    """Keeps a valid move that lessens the shortfall, or leaves it alone and costs less than `most_cost`."""
    state = whale.states[0]
    if most_cost > -1e300 and (not state.checks or retime_edited(network, whale)):
        before = shortfall(network, whale, state.old_left_out, state.old_idle)
        after = shortfall(network, whale, state.left_out, state.idle)
        is_better = after < before or (after == before and move_cost(whale) < most_cost)
        if is_better and (len(whale.board) == 0 or post_move(whale)):
            return True

    for entry in range(state.saved_nodes):
        whale.nodes[whale.lists[SAVED_NODES, entry]] = whale.old_nodes[entry]
    for entry in range(state.saved_routes):
        whale.routes[whale.lists[SAVED_ROUTES, entry]] = whale.old_routes[entry]
    state.idle, state.left_out = state.old_idle, state.old_left_out
    if state.checks:
        retime_edited(network, whale)
    return False


@inline
def catch_up(network: Network, whale: Whale) -> None:
    """Between moves, takes over those of the whale's twins."""
    if is_behind(whale):
        begin_move(whale)
        read_board(whale)
        if whale.states[0].checks:
            retime_edited(network, whale)


@inline
def shortfall(network: Network, whale: Whale, left_out: int, idle: int) -> int:
    """What no saving of time makes up for: fields left out, and after that harvesters that should work."""
    return left_out * (len(whale.routes) + 1) + max(idle - network.most_idle, 0)


@routine
def retime_edited(network: Network, whale: Whale) -> bool:
    """Returns whether the edited routes are all valid."""
    state = whale.states[0]
    is_valid = True
    for entry in range(state.saved_routes):
        harvester = whale.lists[SAVED_ROUTES, entry]
        retime(network, whale, harvester)
        is_valid &= not whale.routes[harvester].is_invalid
    state.shared_late_s = shared_lateness_s(network, whale)
    return is_valid


@inline
def move_cost(whale: Whale) -> float:
    """What the edits since `begin_move` add to the cost."""
    state = whale.states[0]
    cost = 0.0
    for entry in range(state.saved_routes):
        route, old = whale.routes[whale.lists[SAVED_ROUTES, entry]], whale.old_routes[entry]
        cost += route_cost(state, route, route.duration_s) - route_cost(state, route, old.duration_s)
        if state.checks:
            cost += state.late_price * (route.late_s - old.late_s) + state.move_price * (
                route.moves - old.moves
            )
            cost -= route.weight * state.base_price * (route.wait_s - old.wait_s)
    return float(cost + state.late_price * (state.shared_late_s - state.old_shared_late_s))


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
