"""The frame of every move: `begin_move`, edits, then `accept_or_undo`. Also keeps the best plan seen."""

import math

from solver.evaluation import Rank
from solver.jit import inline, routine
from solver.mwoa.kernels.penalties import route_cost
from solver.mwoa.kernels.route_evaluation import commit_times, evaluate_route, shared_lateness_s
from solver.mwoa.kernels.routes import copy_route, exchange
from solver.mwoa.kernels.shared_moves import apply_published_moves, is_behind, publish_move
from solver.mwoa.kernels.state import SAVED_NODES, SAVED_ROUTES, InstanceArrays, Whale
from solver.timing import NOWHERE

_beats = inline(Rank.beats)

VALUE_ROUNDING = 1e-9
INFEASIBLE = 1e13
"""Left out, in the rank of a plan with overtime or time warp. Its violation is added."""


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
    """Keeps a valid move that costs less than `most_cost`, and undoes any other. Returns whether it kept it.

    Leaving less out, or fewer harvesters idle, outranks any cost, unless what is left out has a price.
    """
    state = whale.states[0]
    if most_cost > -1e300 and (not state.has_rules or evaluate_edited_routes(instance, whale)):
        change = float(max(state.idle, instance.most_idle) - max(state.old_idle, instance.most_idle))
        if state.has_rules:
            change = _shortfall_change(whale, change)
        is_better = change < 0 or (change == 0 and move_cost(whale) < most_cost)
        if is_better and (len(whale.move_log) == 0 or publish_move(whale)):
            if state.has_rules:
                commit_edited_routes(whale)
            return True
    for entry in range(state.saved_nodes):
        whale.nodes[whale.lists[SAVED_NODES, entry]] = whale.old_nodes[entry]
    for entry in range(state.saved_routes):
        whale.routes[whale.lists[SAVED_ROUTES, entry]] = whale.old_routes[entry]
    state.idle, state.left_out, state.shared_late_s = (
        state.old_idle,
        state.old_left_out,
        state.old_shared_late_s,
    )
    return False


@inline
def try_swap(
    instance: InstanceArrays, whale: Whale, field: int, partner: int, predicted_cost: float, most_cost: float
) -> bool:
    """A whole move that swaps two fields of different routes. Returns whether it was kept."""
    begin_move(whale)
    exchange(instance, whale, field, partner)
    whale.states[0].predicted_cost = predicted_cost
    return accept_or_undo(instance, whale, most_cost)


@inline
def _shortfall_change(whale: Whale, idle_change: float) -> float:
    """Below 0 if the move wins on what ranks before any time, and above 0 if it loses."""
    state = whale.states[0]
    if state.trades_left_out:
        return max(idle_change, 0.0)
    change = left_out_change(whale) or idle_change
    for entry in range(state.saved_routes if change < 0 else 0):
        # A gain that breaks a rule could never be given back.
        if whale.routes[whale.lists[SAVED_ROUTES, entry]].violation_s > whale.old_routes[entry].violation_s:
            return 1.0
    return change


@inline
def left_out_change(whale: Whale) -> float:
    """What the edits since `begin_move` add to the value that is left standing. Rounding counts as 0."""
    state = whale.states[0]
    change = state.left_out - state.old_left_out
    for entry in range(state.saved_routes if state.cuts_parts else 0):
        change += (
            whale.routes[whale.lists[SAVED_ROUTES, entry]].uncut_value - whale.old_routes[entry].uncut_value
        )
    return float(change) if abs(change) > VALUE_ROUNDING else 0.0


@inline
def commit_edited_routes(whale: Whale) -> None:
    for entry in range(whale.states[0].saved_routes):
        commit_times(whale, whale.lists[SAVED_ROUTES, entry])


@inline
def sync_with_replicas(instance: InstanceArrays, whale: Whale) -> None:
    """Between moves, applies those that the whale's replicas have published."""
    if is_behind(whale):
        begin_move(whale)
        apply_published_moves(instance, whale)
        if whale.states[0].has_rules:
            evaluate_edited_routes(instance, whale)
            commit_edited_routes(whale)


@routine
def evaluate_edited_routes(instance: InstanceArrays, whale: Whale) -> bool:
    """Times the routes that the move has edited. Returns whether all are valid."""
    state = whale.states[0]
    is_valid = True
    for entry in range(state.saved_routes):
        harvester = whale.lists[SAVED_ROUTES, entry]
        if whale.routes[harvester].is_stale:
            evaluate_route(instance, whale, harvester, NOWHERE)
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
            cost -= route.weight * state.base_price * (route.wait_s - old.wait_s)
            cost += state.late_price * (route.late_s - old.late_s)
            cost += state.penalty_price * (route.violation_s - old.violation_s)
            cost += state.move_price * (route.moves - old.moves)
            cost += state.standing_price * (route.standing - old.standing)
    if state.trades_left_out:
        cost += state.left_price * left_out_change(whale)
    return float(cost + state.late_price * (state.shared_late_s - state.old_shared_late_s))


@routine
def keep_if_best(instance: InstanceArrays, whale: Whale) -> None:
    """Copies the current plan if it is this round's best by `Rank`, whatever its smoothed cost."""
    state = whale.states[0]
    longest_s = total_s = penalty_s = violation_s = standing = 0.0
    left_out, late_s = state.left_out, state.shared_late_s
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        if not route.frozen:
            longest_s = max(longest_s, route.duration_s)
            total_s += route.duration_s - route.wait_s
            if state.has_rules:
                left_out, late_s, standing = (
                    left_out + route.uncut_value,
                    late_s + route.late_s,
                    standing + route.standing,
                )
                penalty_s += route.moves * instance.move_penalty_s
                violation_s += route.violation_s
    state.is_feasible = violation_s == 0 and (state.standing_price == 0 or total_s <= state.allowed_total_s)
    rank = Rank(
        left_out if violation_s == 0 else INFEASIBLE + violation_s,
        float(max(state.idle - instance.most_idle, 0)),
        late_s,
        penalty_s + (longest_s if instance.minimises_makespan else total_s),
        max(total_s, state.allowed_total_s),
        standing,
        total_s,
    )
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
