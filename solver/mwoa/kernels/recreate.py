"""Puts removed fields back, one by one, each where it costs least. This is the quick form of `refill`."""

from solver.compiling import inline, routine
from solver.mwoa.kernels.chance import below, uniform
from solver.mwoa.kernels.cost import added_cost
from solver.mwoa.kernels.layout import GAPS, NOWHERE, REMOVED, SAVED_ROUTES, Network, Whale
from solver.mwoa.kernels.legs import leg_s
from solver.mwoa.kernels.moves import move_cost
from solver.mwoa.kernels.placing import Choice
from solver.mwoa.kernels.routes import end_node, insert, start_node

BLINK_RATE = 0.01
"""How often the best place so far is overlooked, so that the same ruin can end in another plan."""
NEIGHBOURS_TRIED = 6
"""Of those on routes that have time for the field."""


@routine
def recreate(network: Network, whale: Whale, most_cost: float) -> bool:
    """Returns False as soon as the whole move is sure to cost `most_cost` or more."""
    state = whale.states[0]
    room = most_cost - move_cost(whale)
    for entry in range(state.removed):
        field = whale.lists[REMOVED, entry]
        if state.idle - network.most_idle >= state.removed - entry:
            cost, after = _cheapest_idle_route(network, whale, field, room)
        else:
            cost, after = _cheapest_place(network, whale, field, room)
        if after == NOWHERE:
            return False
        insert(network, whale, field, after)
        room -= cost
    return True


@inline
def _cheapest_place(network: Network, whale: Whale, field: int, room: float) -> Choice:
    """Looks beside the field's neighbours, and on the long legs that those would miss."""
    state = whale.states[0]
    best = (room, NOWHERE)
    state.insertion += 1
    looks = NEIGHBOURS_TRIED
    for rank in range(network.neighbours.shape[1]):
        neighbour = network.neighbours[field, rank]
        harvester = whale.nodes[neighbour].harvester
        if harvester == NOWHERE:
            continue
        if _is_promising(network, whale, field, harvester, best):
            best = _consider(network, whale, field, harvester, neighbour, best)
            best = _consider(network, whale, field, harvester, whale.nodes[neighbour].previous, best)
            looks -= 1
            if looks == 0:
                break
    for entry in range(state.gaps):
        gap = whale.lists[GAPS, entry]
        harvester = whale.nodes[gap].harvester
        if harvester != NOWHERE and _is_promising(network, whale, field, harvester, best):
            best = _consider(network, whale, field, harvester, gap, best)
    for entry in range(state.saved_routes + 1):
        if entry < state.saved_routes:
            harvester = whale.lists[SAVED_ROUTES, entry]
        else:
            harvester = below(state, len(whale.routes))
        if _is_promising(network, whale, field, harvester, best):
            best = _consider(network, whale, field, harvester, start_node(whale, harvester), best)
            last = whale.nodes[end_node(whale, harvester)].previous
            best = _consider(network, whale, field, harvester, last, best)
    return best


@routine
def _cheapest_idle_route(network: Network, whale: Whale, field: int, room: float) -> Choice:
    best = (room, NOWHERE)
    whale.states[0].insertion += 1
    for harvester in range(len(whale.routes)):
        if whale.routes[harvester].size == 0 and _is_promising(network, whale, field, harvester, best):
            best = _consider(network, whale, field, harvester, start_node(whale, harvester), best)
    return best


@inline
def _is_promising(network: Network, whale: Whale, field: int, harvester: int, best: Choice) -> bool:
    """Whether the route could beat the best place even if the field lay right on its way."""
    state, route = whale.states[0], whale.routes[harvester]
    if route.ruled_out_in == state.insertion:
        return False
    work_s = route.setup_s + network.cut_s[field, harvester]
    if not route.frozen and added_cost(whale.states[0], route, work_s) < best[0]:
        return True
    route.ruled_out_in = state.insertion
    return False


@inline
def _consider(network: Network, whale: Whale, field: int, harvester: int, after: int, best: Choice) -> Choice:
    route, node = whale.routes[harvester], whale.nodes[after]
    detour_s = leg_s(network, route, after, field) + leg_s(network, route, field, node.next) - node.leg_s
    cost = added_cost(whale.states[0], route, detour_s + route.setup_s + network.cut_s[field, harvester])
    if cost < best[0] and uniform(whale.states[0]) >= BLINK_RATE:
        return cost, after
    return best
