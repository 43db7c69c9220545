"""The inner loop: large neighbourhood search under simulated annealing, with local search between steps."""

import math

from solver.jit import inline, lean_kernel
from solver.mwoa.kernels.field_sharing import size_parts
from solver.mwoa.kernels.insertion import recreate
from solver.mwoa.kernels.local_search import reconnect_all, swap_with_neighbour
from solver.mwoa.kernels.moves import begin_move, catch_up, judge_move, keep_if_best, move_cost
from solver.mwoa.kernels.penalties import STEERING_INTERVAL, steer
from solver.mwoa.kernels.repair import refill
from solver.mwoa.kernels.rng import tolerance, uniform
from solver.mwoa.kernels.route_evaluation import retime
from solver.mwoa.kernels.ruin import order_removed, pick_seed, ruin_around, spiral_radius
from solver.mwoa.kernels.state import NOWHERE, SEEDS, Network, Whale

SWAPS_PER_SPIRAL = 2
TWO_SEED_RATE = 0.15
"""How often a ruin is in two places, so that routes far apart can trade work."""


@lean_kernel
def swim(network: Network, whale: Whale, steps: int) -> None:
    """Makes `steps` more spirals on the routes that are not frozen. A swim begins when `spirals` is 0."""
    state = whale.states[0]
    if state.spirals == 0:
        _begin_swim(network, whale)
        keep_if_best(network, whale)
    for _ in range(steps if state.seeds > 0 else 0):
        if state.spirals % STEERING_INTERVAL == 0:
            steer(whale)
        state.spirals += 1
        state.sweep_due += 1
        if state.sweep_due >= max(state.seeds, 50):
            state.sweep_due = 0
            reconnect_all(network, whale)
            keep_if_best(network, whale)
        for _ in range(SWAPS_PER_SPIRAL):
            catch_up(network, whale)
            if _improve_field(network, whale, pick_seed(whale)):
                keep_if_best(network, whale)
        catch_up(network, whale)
        if _spiral(network, whale):
            state.changes += 1
            keep_if_best(network, whale)
    catch_up(network, whale)


@inline
def _begin_swim(network: Network, whale: Whale) -> None:
    state = whale.states[0]
    state.step = state.insertion = state.seeds = 0
    state.best_shortfall = 2**62
    for node in range(len(whale.nodes)):
        whale.nodes[node].saved_in = 0
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        route.saved_in = route.ruled_out_in = 0
        route.differs_from_best = not route.frozen
        if state.checks:
            retime(network, whale, harvester)
    for field in range(len(network.neighbours)):
        harvester = whale.nodes[field].harvester
        if harvester == NOWHERE or not whale.routes[harvester].frozen:
            whale.lists[SEEDS, state.seeds] = field
            state.seeds += 1


@inline
def _spiral(network: Network, whale: Whale) -> bool:
    """One ruin and recreate. Returns whether it changed the plan."""
    state = whale.states[0]
    begin_move(whale)
    count = 2 + int(state.ruin_size * spiral_radius(state))
    seed = pick_seed(whale)
    if uniform(state) < TWO_SEED_RATE:
        ruin_around(network, whale, pick_seed(whale), count // 2)
        count -= count // 2
    ruin_around(network, whale, seed, count)
    order_removed(network, whale)
    most_cost = tolerance(state)
    is_done = (
        refill(network, whale, most_cost, False) if state.checks else recreate(network, whale, most_cost)
    )
    if not judge_move(network, whale, most_cost if is_done else -math.inf):
        return False
    is_fuller = state.left_out < state.old_left_out or state.idle < state.old_idle
    return bool(is_fuller or abs(move_cost(whale)) > 1e-6 * state.temperature)


@inline
def _improve_field(network: Network, whale: Whale, field: int) -> bool:
    """Sizes the parts of a shared field anew, or swaps a whole one."""
    state = whale.states[0]
    if state.splits and (whale.nodes[field].share < 1.0 or network.terms[field].holders > 0):
        begin_move(whale)
        return judge_move(
            network, whale, tolerance(state) if size_parts(network, whale, field) else -math.inf
        )
    return swap_with_neighbour(network, whale, field)
