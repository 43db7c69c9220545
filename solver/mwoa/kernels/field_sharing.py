"""Divides a field into parts for several harvesters, and sizes the parts."""

import math

from solver.jit import inline, routine
from solver.mwoa.kernels.insertion_with_rules import EVERYWHERE, IDLE_ROUTES, cheapest_place
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.route_evaluation import retime
from solver.mwoa.kernels.routes import edit_node, edit_route, insert, is_field, remove
from solver.mwoa.kernels.state import FIRST_SEQUENCE, NOWHERE, Network, Whale

PARTS = FIRST_SEQUENCE


@routine
def share_out(network: Network, whale: Whale, field: int) -> bool:
    """Gives a field that is on no route to a random number of harvesters, or to more if time needs it."""
    state, terms = whale.states[0], network.terms[field]
    most = terms.most_parts if state.splits else terms.holders
    fewest = min(terms.holders or 2, most)
    wanted = fewest + below(state, most - fewest + 1) if uniform(state) < terms.split_rate else fewest
    part = field
    for count in range(terms.holders, most + 1):
        if count >= wanted and size_parts(network, whale, field):
            return True
        if count == most or not _place_part(network, whale, part, 1.0 / max(wanted, count + 1)):
            break
        part = network.terms[part].sibling
    if size_parts(network, whale, field):
        return True
    clear_field(network, whale, field)
    return False


@inline
def _place_part(network: Network, whale: Whale, part: int, share: float) -> bool:
    """Seeks a place for an even share, or else for the least one."""
    for attempt in range(0 if whale.states[0].idle > network.most_idle else 1, 3):
        edit_node(whale, part).share = share if attempt == 1 else network.terms[part].least_share
        after = cheapest_place(network, whale, part, math.inf, EVERYWHERE if attempt else IDLE_ROUTES, False)[
            1
        ]
        if after != NOWHERE:
            whale.nodes[part].share = network.terms[part].least_share
            insert(network, whale, part, after)
            retime(network, whale, whale.nodes[part].harvester)
            return True
    return False


@routine
def clear_field(network: Network, whale: Whale, field: int) -> None:
    """Takes all parts off their routes. Harvesters that stand in the field keep the least share."""
    terms = network.terms[field]
    part = field
    for _ in range(terms.most_parts + terms.holders):
        harvester = whale.nodes[part].harvester
        if harvester != NOWHERE:
            edit_route(whale, harvester)
            if is_field(whale, part):
                remove(network, whale, part)
            else:
                edit_node(whale, part).share = terms.least_share
            if terms.most_parts > 1 or terms.holders > 0:
                retime(network, whale, harvester)
        part = network.terms[part].sibling
    edit_node(whale, field).share = 1.0


@routine
def size_parts(network: Network, whale: Whale, field: int) -> bool:
    """Pours the field over its parts like water, so that their harvesters finish together.

    It first tries to make no field later. If that cannot hold all of it, the parts may be made to end
    together instead. Returns whether the harvesters have time for the whole field.
    """
    count = _shrink_parts(network, whale, field)
    rest = max(1.0 - count * network.terms[field].least_share, 0.0)
    if count == 0:
        return False
    in_time = _poured(network, whale, count, math.inf, True, False, 0.0) >= rest
    if not in_time and _poured(network, whale, count, math.inf, False, False, 0.0) < rest - 1e-12:
        return False
    by_end = not in_time and uniform(whale.states[0]) < 0.7

    low_s, high_s = 0.0, 1.0
    while _poured(network, whale, count, high_s, in_time, by_end, 0.0) < rest - 1e-12:
        low_s, high_s = high_s, 64 * high_s
    for _ in range(48):
        level_s = (low_s + high_s) / 2
        if _poured(network, whale, count, level_s, in_time, by_end, 0.0) < rest - 1e-12:
            low_s = level_s
        else:
            high_s = level_s
    poured = _poured(network, whale, count, high_s, in_time, by_end, 0.0)
    _poured(network, whale, count, high_s, in_time, by_end, rest / max(poured, 1e-300))
    is_valid = True
    for entry in range(count):
        node = whale.nodes[whale.lists[PARTS, entry]]
        if count == 1:
            node.share = 1.0
        retime(network, whale, node.harvester)
        is_valid &= not whale.routes[node.harvester].is_invalid
    return is_valid


@inline
def _shrink_parts(network: Network, whale: Whale, field: int) -> int:
    """Lists the parts that are on routes, each cut down to the least share."""
    terms = network.terms[field]
    count, part = 0, field
    for _ in range(terms.most_parts + terms.holders):
        harvester = whale.nodes[part].harvester
        if harvester != NOWHERE:
            edit_route(whale, harvester)
            edit_node(whale, part).share = terms.least_share
            retime(network, whale, harvester)
            whale.lists[PARTS, count] = part
            count += 1
        part = network.terms[part].sibling
    return count


@routine
def _poured(
    network: Network, whale: Whale, count: int, level_s: float, in_time: bool, by_end: bool, keep: float
) -> float:
    """The share that the listed parts take up to a level. Each part grows by `keep` times its own."""
    total = 0.0
    for entry in range(count):
        part = whale.lists[PARTS, entry]
        node, terms, end_s = whale.nodes[part], network.terms[part], whale.times[part].end_s
        route, following = whale.routes[node.harvester], whale.times[node.next]
        unhindered_s = route.duration_s - following.waits_s
        added_s = min(level_s - (end_s if by_end else unhindered_s), route.until_s - unhindered_s)
        if in_time:
            added_s = min(added_s, terms.due_s - end_s, following.room_s)
        share = min(max(added_s, 0.0) / max(network.cut_s[terms.field, node.harvester], 1e-9), 1.0)
        node.share += keep * share
        total += share
    return total
