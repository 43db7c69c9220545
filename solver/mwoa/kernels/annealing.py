"""The inner loop: large neighbourhood search under simulated annealing, with local search between steps."""

import math

from solver.jit import inline, lean_kernel
from solver.mwoa.kernels.field_sharing import size_parts
from solver.mwoa.kernels.insertion import recreate
from solver.mwoa.kernels.local_search import swap_with_neighbour, two_opt_sweep
from solver.mwoa.kernels.moves import (
    accept_or_undo,
    begin_move,
    keep_if_best,
    left_out_change,
    move_cost,
    sync_with_replicas,
)
from solver.mwoa.kernels.penalties import ADAPTATION_INTERVAL, adapt_penalties, adapt_penalty_price
from solver.mwoa.kernels.references import by_reference
from solver.mwoa.kernels.relocation import relocate_segment, swap_under_rules
from solver.mwoa.kernels.repair import recreate_with_rules
from solver.mwoa.kernels.rng import acceptance_threshold, uniform
from solver.mwoa.kernels.route_evaluation import commit_times, evaluate_route, shared_lateness_s
from solver.mwoa.kernels.ruin import order_removed, pick_seed, ruin_around, spiral_radius
from solver.mwoa.kernels.state import SEEDS, InstanceArrays, Whale
from solver.timing import NOWHERE

LOCAL_MOVES_PER_SPIRAL = 2
TWO_SEED_RATE, TRADING_TWO_SEED_RATE = 0.15, 0.6
"""How often a ruin is in two places, so that far routes or clusters can trade places."""


@lean_kernel
def anneal(instance: InstanceArrays, whale: Whale, steps: int) -> None:
    """Makes `steps` more steps on the routes that are not frozen. A new round begins when `spirals` is 0."""
    instance, whale = by_reference(instance), by_reference(whale)
    state = whale.states[0]
    if state.spirals == 0:
        _begin_round(instance, whale)
        keep_if_best(instance, whale)
    for _ in range(steps if state.seeds > 0 else 0):
        if state.spirals % ADAPTATION_INTERVAL == 0:
            adapt_penalties(whale)
        state.spirals += 1
        state.sweep_due += 1
        if state.sweep_due >= max(state.seeds, 50):
            state.sweep_due = 0
            two_opt_sweep(instance, whale)
            keep_if_best(instance, whale)
        for turn in range(LOCAL_MOVES_PER_SPIRAL):
            sync_with_replicas(instance, whale)
            if _improve_field(instance, whale, pick_seed(whale), turn):
                keep_if_best(instance, whale)
        sync_with_replicas(instance, whale)
        if _spiral(instance, whale):
            state.changes += 1
            keep_if_best(instance, whale)
        if state.feasible_share > 0:
            adapt_penalty_price(state)
    sync_with_replicas(instance, whale)


@inline
def _begin_round(instance: InstanceArrays, whale: Whale) -> None:
    state = whale.states[0]
    state.step = state.insertion = state.seeds = 0
    state.best_rank[0] = math.inf
    for node in range(len(whale.nodes)):
        whale.nodes[node].saved_in = 0
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        route.saved_in = route.ruled_out_in = 0
        route.differs_from_best = not route.frozen
        if state.has_rules:
            evaluate_route(instance, whale, harvester, NOWHERE)
            commit_times(whale, harvester)
    state.shared_late_s, state.left_out = shared_lateness_s(instance, whale), 0.0
    for field in range(len(instance.neighbours)):
        harvester = whale.nodes[field].harvester
        if harvester == NOWHERE and instance.rules[field].starters == 0:
            state.left_out += instance.rules[field].value
        if harvester == NOWHERE or not whale.routes[harvester].frozen:
            whale.lists[SEEDS, state.seeds] = field
            state.seeds += 1


@inline
def _spiral(instance: InstanceArrays, whale: Whale) -> bool:
    """The paper's spiral: one ruin and recreate around a field. Returns whether it changed the plan."""
    state = whale.states[0]
    begin_move(whale)
    count = 2 + int(state.ruin_size * spiral_radius(state))
    seed = pick_seed(whale)
    if uniform(state) < (TRADING_TWO_SEED_RATE if state.trades_left_out else TWO_SEED_RATE):
        ruin_around(instance, whale, pick_seed(whale), count // 2)
        count -= count // 2
    ruin_around(instance, whale, seed, count)
    order_removed(instance, whale)
    most_cost = acceptance_threshold(state)
    is_done = (
        recreate_with_rules(instance, whale, most_cost, False)
        if state.has_rules
        else recreate(instance, whale, most_cost)
    )
    if not accept_or_undo(instance, whale, most_cost if is_done else -math.inf):
        return False
    is_fuller = left_out_change(whale) < 0 or state.idle < state.old_idle
    return bool(is_fuller or abs(move_cost(whale)) > 1e-6 * state.temperature)


@inline
def _improve_field(instance: InstanceArrays, whale: Whale, field: int, turn: int) -> bool:
    """One move of local search: resizes the parts of a shared field, or swaps or relocates a whole one."""
    state = whale.states[0]
    if state.splits and (whale.nodes[field].share < 1.0 or instance.rules[field].starters > 0):
        begin_move(whale)
        fits = size_parts(instance, whale, field)
        return accept_or_undo(instance, whale, acceptance_threshold(state) if fits else -math.inf)
    if whale.nodes[field].harvester == NOWHERE:
        return False
    if not state.is_timed:
        return (turn == 0 or not state.has_rules) and swap_with_neighbour(instance, whale, field)
    if turn == 0:
        return swap_under_rules(instance, whale, field)
    return relocate_segment(instance, whale, field)
