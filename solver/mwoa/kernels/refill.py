"""Recreate for routes with rules: a field may be shared, or find no place and be left out."""

import math

from solver.compiling import routine
from solver.mwoa.kernels.chance import uniform
from solver.mwoa.kernels.layout import NOWHERE, REMOVED, Network, Whale
from solver.mwoa.kernels.moves import move_cost, retime_edited
from solver.mwoa.kernels.placing import EVERYWHERE, IDLE_ROUTES, NEAR, cheapest_place
from solver.mwoa.kernels.routes import insert
from solver.mwoa.kernels.sharing import clear_field, share_out, size_parts
from solver.mwoa.kernels.timing import retime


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
