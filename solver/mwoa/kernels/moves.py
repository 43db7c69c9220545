"""The frame of every move: `begin_move`, edits, then `accept_or_undo`. Also keeps the best plan seen."""

import math

from solver.evaluation import Rank
from solver.jit import inline, routine
from solver.mwoa.kernels.penalties import route_cost
from solver.mwoa.kernels.route_evaluation import evaluate_route, shared_lateness_s
from solver.mwoa.kernels.routes import copy_route
from solver.mwoa.kernels.shared_moves import apply_published_moves, is_behind, publish_move
from solver.mwoa.kernels.state import SAVED_NODES, SAVED_ROUTES, InstanceArrays, Whale

_beats = inline(Rank.beats)


@inline
def begin_move(whale: Whale) -> None:
    """Empties the journal."""
    state = whale.states[0]
    state.step += 1
    state.saved_nodes = state.saved_routes = state.removed = state.gaps = 0
    state.old_idle, state.old_left_out = state.idle, state.left_out
    state.old_shared_late_s, state.predicted_cost = state.shared_late_s, math.nan


@routine
def accept_or_undo(instance: InstanceArrays, whale: Whale, most_cost: float) -> bool:
    """Keeps a valid move that lowers the shortfall, or leaves it and costs less than `most_cost`.

    Otherwise it undoes the move. Returns whether the move was kept.
    """
    state = whale.states[0]
    if most_cost > -1e300 and (not state.has_rules or evaluate_edited_routes(instance, whale)):
        before = shortfall(instance, whale, state.old_left_out, state.old_idle)
        after = shortfall(instance, whale, state.left_out, state.idle)
        is_better = after < before or (after == before and move_cost(whale) < most_cost)
        if is_better and (len(whale.move_log) == 0 or publish_move(whale)):
            return True

    for entry in range(state.saved_nodes):
        whale.nodes[whale.lists[SAVED_NODES, entry]] = whale.old_nodes[entry]
    for entry in range(state.saved_routes):
        whale.routes[whale.lists[SAVED_ROUTES, entry]] = whale.old_routes[entry]
    state.idle, state.left_out = state.old_idle, state.old_left_out
    if state.has_rules:
        evaluate_edited_routes(instance, whale)
    return False


@inline
def sync_with_replicas(instance: InstanceArrays, whale: Whale) -> None:
    """Between moves, applies those that the whale's replicas have published."""
    if is_behind(whale):
        begin_move(whale)
        apply_published_moves(whale)
        if whale.states[0].has_rules:
            evaluate_edited_routes(instance, whale)


@inline
def shortfall(instance: InstanceArrays, whale: Whale, left_out: int, idle: int) -> int:
    """What ranks before any time, as one number: priority left out, and then idle harvesters."""
    return left_out * (len(whale.routes) + 1) + max(idle - instance.most_idle, 0)


@routine
def evaluate_edited_routes(instance: InstanceArrays, whale: Whale) -> bool:
    """Times the routes that the move has edited. Returns whether all are valid."""
    state = whale.states[0]
    is_valid = True
    for entry in range(state.saved_routes):
        harvester = whale.lists[SAVED_ROUTES, entry]
        evaluate_route(instance, whale, harvester)
        is_valid &= not whale.routes[harvester].is_invalid
    state.shared_late_s = shared_lateness_s(instance, whale)
    return is_valid


@inline
def move_cost(whale: Whale) -> float:
    """What the edits since `begin_move` add to the cost."""
    state = whale.states[0]
    cost = 0.0
    for entry in range(state.saved_routes):
        route, old = whale.routes[whale.lists[SAVED_ROUTES, entry]], whale.old_routes[entry]
        cost += route_cost(state, route, route.duration_s) - route_cost(state, route, old.duration_s)
        if state.has_rules:
            cost += state.late_price * (route.late_s - old.late_s) + state.move_price * (
                route.moves - old.moves
            )
            cost -= route.weight * state.base_price * (route.wait_s - old.wait_s)
    return float(cost + state.late_price * (state.shared_late_s - state.old_shared_late_s))


@routine
def keep_if_best(instance: InstanceArrays, whale: Whale) -> None:
    """Copies the current plan if it is this round's best by `Rank`, whatever its smoothed cost."""
    state = whale.states[0]
    longest_s = total_s = penalty_s = 0.0
    late_s = state.shared_late_s
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        if not route.frozen:
            longest_s = max(longest_s, route.duration_s)
            total_s += route.duration_s - route.wait_s
            late_s += route.late_s
            penalty_s += route.moves * instance.move_penalty_s
    objective_s = penalty_s + (longest_s if instance.minimises_makespan else total_s)
    idle = max(state.idle - instance.most_idle, 0)
    rank = Rank(float(state.left_out), float(idle), late_s, objective_s, total_s, 0.0, 0.0)
    if not _beats(rank, state.best_rank):
        return
    for member in range(len(rank)):
        state.best_rank[member] = rank[member]
    state.best_left_out, state.best_shared_late_s = state.left_out, state.shared_late_s
    for harvester in range(len(whale.routes)):
        if whale.routes[harvester].differs_from_best:
            whale.routes[harvester].differs_from_best = False
            whale.best_routes[harvester] = whale.routes[harvester]
            copy_route(whale, harvester, whale.nodes, whale.best_nodes)
