"""Every move has one shape: `begin_move`, edits, and then `judge_move`, which keeps or undoes them."""

from solver.compiling import inline, routine
from solver.mwoa.kernels.board import is_behind, post_move, read_board
from solver.mwoa.kernels.cost import route_cost
from solver.mwoa.kernels.layout import SAVED_NODES, SAVED_ROUTES, Network, Whale
from solver.mwoa.kernels.timing import retime, shared_lateness_s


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
