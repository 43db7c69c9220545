"""Takes strings of fields off the routes that pass near one field (after Christiaens and Vanden Berghe)."""

import math

from solver.compiling import inline, routine
from solver.mwoa.kernels.chance import below, uniform
from solver.mwoa.kernels.layout import GAPS, NOWHERE, REMOVED, SEEDS, Network, Record, Whale
from solver.mwoa.kernels.routes import is_field, remove

LONGEST_STRING = 10
LONG_ROUTE_BIAS = 0.3
SECOND_STRING_RATE = 0.3
"""How often a route that has lost a string may lose another."""


@inline
def spiral_radius(state: Record) -> float:
    """The size of equation (16)'s spiral at a random turn, with b = 1: mostly small, and at most e."""
    turn = 2.0 * uniform(state) - 1.0
    return math.exp(turn) * abs(math.cos(2.0 * math.pi * turn))


@inline
def pick_seed(whale: Whale) -> int:
    """A field to work around: a random one, or at times of two the one on the longer route."""
    state = whale.states[0]
    seed = whale.lists[SEEDS, below(state, state.seeds)]
    if uniform(state) < LONG_ROUTE_BIAS:
        rival = whale.lists[SEEDS, below(state, state.seeds)]
        seed_route, rival_route = whale.nodes[seed].harvester, whale.nodes[rival].harvester
        if whale.routes[rival_route].duration_s > whale.routes[seed_route].duration_s:
            return int(rival)
    return int(seed)


@routine
def ruin_around(network: Network, whale: Whale, seed: int, count: int) -> None:
    """Removes up to `count` more fields."""
    state = whale.states[0]
    goal = state.removed + count
    longest = 1 + below(state, LONGEST_STRING)
    for rank in range(-1, network.neighbours.shape[1]):
        field = seed if rank < 0 else network.neighbours[seed, rank]
        harvester = whale.nodes[field].harvester
        if harvester == NOWHERE or whale.routes[harvester].frozen:
            continue
        route = whale.routes[harvester]
        if route.saved_in == state.step and uniform(state) >= SECOND_STRING_RATE:
            continue
        length = 1 + below(state, min(longest, route.size, goal - state.removed))
        _remove_string(network, whale, field, length)
        if state.removed >= goal:
            break


@inline
def _remove_string(network: Network, whale: Whale, field: int, length: int) -> None:
    """Removes up to `length` fields in a row, `field` among them."""
    state = whale.states[0]
    for _ in range(below(state, length)):
        if is_field(whale, whale.nodes[field].previous):
            field = whale.nodes[field].previous
    whale.lists[GAPS, state.gaps] = whale.nodes[field].previous
    state.gaps += 1
    for _ in range(length):
        following = whale.nodes[field].next
        take_out(network, whale, field)
        if not is_field(whale, following):
            break
        field = following


@inline
def take_out(network: Network, whale: Whale, field: int) -> None:
    """Removes a field, and lists it for `recreate`."""
    state = whale.states[0]
    remove(network, whale, field)
    whale.lists[REMOVED, state.removed] = field
    state.removed += 1
