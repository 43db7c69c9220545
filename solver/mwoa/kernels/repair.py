"""Completes a partial plan under rules, where a field may be shared, or find no place and be left out."""

import math

from solver.arrays import Ints
from solver.jit import inline, lean_kernel, routine
from solver.mwoa.kernels.field_sharing import clear_field, share_out, size_parts
from solver.mwoa.kernels.insertion_with_rules import EVERYWHERE, IDLE_ROUTES, NEAR, cheapest_place
from solver.mwoa.kernels.moves import begin_move, judge_move, move_cost, retime_edited
from solver.mwoa.kernels.rng import uniform
from solver.mwoa.kernels.route_evaluation import retime
from solver.mwoa.kernels.routes import copy_route, end_node, insert, set_route
from solver.mwoa.kernels.state import FIRST_SEQUENCE, NOWHERE, REMOVED, Indices, Network, Records, Whale


@routine
def refill(network: Network, whale: Whale, most_cost: float, is_thorough: bool) -> bool:
    """Places the removed fields in their order. Returns False as soon as the move cannot be worth keeping.

    A thorough refill leaves a field out only when no route has a place for it, and keeps all routes valid.
    """
    state = whale.states[0]
    retime_edited(network, whale)
    # A later field can lower the cost where it bridges a missing road, or evens out a shared field.
    is_monotone = not (network.has_missing_roads or state.splits or state.old_idle > network.most_idle)
    room = most_cost - move_cost(whale) if is_monotone else math.inf
    is_bold = not is_thorough and uniform(state) < 0.7
    for entry in range(state.removed):
        field = whale.lists[REMOVED, entry]
        terms = network.terms[field]
        may_split = terms.holders > 0 or (state.splits and terms.most_parts > 1)
        splits_first = terms.holders > 0 or (may_split and uniform(state) < terms.split_rate)
        if splits_first and share_out(network, whale, field):
            continue
        if terms.holders > 0:
            return False

        spare = state.old_left_out - state.left_out
        limit = math.inf if spare > 0 else room
        cost, after = 0.0, NOWHERE
        if state.idle - network.most_idle >= state.removed - entry:
            cost, after = cheapest_place(network, whale, field, limit, IDLE_ROUTES, False)
        if after == NOWHERE:
            cost, after = cheapest_place(network, whale, field, limit, NEAR, is_bold)
        if after == NOWHERE and (is_thorough or (spare > 0 and len(whale.routes) <= 8)):
            cost, after = cheapest_place(network, whale, field, limit, EVERYWHERE, False)
        if after != NOWHERE:
            insert(network, whale, field, after)
            retime(network, whale, whale.nodes[field].harvester)
            room -= cost
            if not (is_thorough and whale.routes[whale.nodes[field].harvester].is_invalid):
                continue
            harvester = whale.nodes[field].harvester
            clear_field(network, whale, field)
            retime(network, whale, harvester)
        if may_split and not splits_first and share_out(network, whale, field):
            continue
        if terms.priority > spare:
            return False
        state.left_out += terms.priority

    for entry in range(state.removed if state.splits and not is_thorough else 0):
        field = whale.lists[REMOVED, entry]
        is_shared = whale.nodes[field].share < 1.0 or network.terms[field].holders > 0
        if is_shared and not size_parts(network, whale, field):
            return False
    return True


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
