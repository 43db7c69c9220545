"""Carries plans into whales, out of them, and between them."""

import math

from solver.arrays import Ints
from solver.compiling import inline, lean_kernel
from solver.mwoa.kernels.layout import FIRST_SEQUENCE, NOWHERE, REMOVED, Indices, Network, Records, Whale
from solver.mwoa.kernels.moves import begin_move, judge_move, retime_edited
from solver.mwoa.kernels.refill import refill
from solver.mwoa.kernels.routes import copy_route, end_node, set_route
from solver.mwoa.kernels.sharing import clear_field, size_parts

MOST_PASSES = 20


@lean_kernel
def load_routes(network: Network, whale: Whale, nodes: Indices, sizes: Ints) -> None:
    """Sets every route: `sizes` of the `nodes` to each harvester in turn."""
    begin_move(whale)
    for part in range(len(network.cut_s)):
        whale.nodes[part].harvester = NOWHERE
    taken = 0
    for harvester in range(len(sizes)):
        for position in range(sizes[harvester]):
            whale.lists[FIRST_SEQUENCE, position] = nodes[taken + position]
        set_route(network, whale, harvester, FIRST_SEQUENCE, sizes[harvester])
        taken += sizes[harvester]


@lean_kernel
def repair(network: Network, whale: Whale, order: Ints) -> bool:
    """Follows `load_routes`: drops what breaks a rule, and then inserts in this order all that fits.

    Returns whether the plan is valid. It is not if a field that a harvester stands in found no room.
    """
    state = whale.states[0]
    for field in order:
        if not _is_whole(network, whale, field):
            clear_field(network, whale, field)
    if not _trim_invalid_routes(network, whale):
        return False
    # With missing roads, one field can be the way to another.
    for _ in range(MOST_PASSES if len(network.tables) > 0 else 1):
        listed = state.removed
        state.removed = state.left_out = 0
        for field in order:
            if not _is_whole(network, whale, field):
                whale.lists[REMOVED, state.removed] = field
                state.removed += 1
        state.old_left_out = 2**40
        if not refill(network, whale, math.inf, True):
            return False
        if state.left_out == 0 or state.removed == listed:
            break
    return retime_edited(network, whale)


@inline
def _is_whole(network: Network, whale: Whale, field: int) -> bool:
    terms = network.terms[field]
    part, total = field, 0.0
    for _ in range(terms.most_parts + terms.holders):
        if whale.nodes[part].harvester != NOWHERE:
            total += whale.nodes[part].share
        part = network.terms[part].sibling
    return bool(abs(total - 1.0) < 1e-9 and (terms.holders > 0 or whale.nodes[field].harvester != NOWHERE))


@inline
def _trim_invalid_routes(network: Network, whale: Whale) -> bool:
    while not retime_edited(network, whale):
        is_trimmed = False
        for harvester in range(len(whale.routes)):
            route = whale.routes[harvester]
            for _ in range(1 + route.size // 16 if route.is_invalid and route.size > 0 else 0):
                last = whale.nodes[end_node(whale, harvester)].previous
                clear_field(network, whale, network.terms[last].field)
                is_trimmed = True
        if not is_trimmed:
            return False
    return True


@lean_kernel
def level_shares(network: Network, whale: Whale, shared: Ints, rounds: int) -> None:
    """Sizes the parts of these fields again and again, so that the routes which they link end together."""
    for turn in range(rounds * len(shared)):
        begin_move(whale)
        fits = size_parts(network, whale, shared[turn % len(shared)])
        judge_move(network, whale, math.inf if fits else -math.inf)


@lean_kernel
def list_routes(nodes: Records, fields: Indices, sizes: Ints) -> None:
    """The reverse of `load_routes`."""
    first_start = len(nodes) - 2 * len(sizes)
    listed = 0
    for harvester in range(len(sizes)):
        sizes[harvester] = 0
        node = nodes[first_start + harvester].next
        while node < first_start:
            fields[listed] = node
            listed += 1
            sizes[harvester] += 1
            node = nodes[node].next


@lean_kernel
def rejoin(whale: Whale, lane: Whale) -> None:
    """Takes back the routes that a copy of the whale has worked on."""
    for harvester in range(len(whale.routes)):
        if not lane.routes[harvester].frozen:
            whale.routes[harvester] = lane.routes[harvester]
            whale.best_routes[harvester] = lane.best_routes[harvester]
            copy_route(whale, harvester, lane.nodes, whale.nodes)
            copy_route(whale, harvester, lane.best_nodes, whale.best_nodes)
