"""Greedy insertion of removed fields into plain routes. It is the fast path of `recreate_with_rules`."""

from solver.jit import inline, routine
from solver.mwoa.kernels.insertion_with_rules import BLINK_RATE, Choice
from solver.mwoa.kernels.moves import move_cost
from solver.mwoa.kernels.penalties import added_cost
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.routes import end_node, insert, rough_leg_s, start_node
from solver.mwoa.kernels.state import GAPS, REMOVED, SAVED_ROUTES, InstanceArrays, Whale
from solver.timing import NOWHERE

NEIGHBOURS_TRIED = 6
"""Of those on routes that have time for the field."""


@inline
def recreate(instance: InstanceArrays, whale: Whale, most_cost: float) -> bool:
    """Inserts each removed field where it costs least. Returns False once the cost reaches `most_cost`."""
    state = whale.states[0]
    cost_left = most_cost - move_cost(whale)
    for entry in range(state.removed):
        field = whale.lists[REMOVED, entry]
        if state.idle - instance.most_idle >= state.removed - entry:
            cost, after = _cheapest_idle_route(instance, whale, field, cost_left)
        elif len(instance.tables) == 0:
            cost, after = _cheapest_place(instance, whale, field, cost_left, True)
        else:
            cost, after = _cheapest_place(instance, whale, field, cost_left, False)
        if after == NOWHERE:
            return False
        insert(instance, whale, field, after)
        cost_left -= cost
    state.predicted_cost = most_cost - cost_left
    return True


@inline
def _cheapest_place(
    instance: InstanceArrays, whale: Whale, field: int, cost_left: float, is_straight: bool
) -> Choice:
    """Tries the places beside the field's neighbours, in the ruin's gaps, and at the ends of routes."""
    state = whale.states[0]
    best = (cost_left, NOWHERE)
    state.insertion += 1
    looks = NEIGHBOURS_TRIED
    for rank in range(instance.neighbours.shape[1]):
        neighbour = instance.neighbours[field, rank]
        harvester = whale.nodes[neighbour].harvester
        if harvester != NOWHERE and _is_promising(instance, whale, field, harvester, best):
            best = _consider_beside(instance, whale, field, neighbour, best, is_straight)
            looks -= 1
            if looks == 0:
                break
    for entry in range(state.gaps):
        gap = whale.lists[GAPS, entry]
        harvester = whale.nodes[gap].harvester
        if harvester != NOWHERE and _is_promising(instance, whale, field, harvester, best):
            best = _consider_after(instance, whale, field, gap, best, is_straight)
    for entry in range(state.saved_routes + 1):
        is_edited = entry < state.saved_routes
        harvester = whale.lists[SAVED_ROUTES, entry] if is_edited else below(state, len(whale.routes))
        if _is_promising(instance, whale, field, harvester, best):
            best = _consider_after(instance, whale, field, start_node(whale, harvester), best, is_straight)
            last = whale.nodes[end_node(whale, harvester)].previous
            best = _consider_after(instance, whale, field, last, best, is_straight)
    return best


@routine
def _cheapest_idle_route(instance: InstanceArrays, whale: Whale, field: int, cost_left: float) -> Choice:
    best = (cost_left, NOWHERE)
    whale.states[0].insertion += 1
    for harvester in range(len(whale.routes)):
        if whale.routes[harvester].size == 0 and _is_promising(instance, whale, field, harvester, best):
            best = _consider_after(instance, whale, field, start_node(whale, harvester), best, False)
    return best


@inline
def _is_promising(instance: InstanceArrays, whale: Whale, field: int, harvester: int, best: Choice) -> bool:
    """Whether the route could beat the best place even if the field lay right on its way."""
    state, route = whale.states[0], whale.routes[harvester]
    if route.ruled_out_in == state.insertion:
        return False
    work_s = route.setup_s + instance.cut_s[field, harvester]
    if not route.frozen and added_cost(state, route, work_s) < best[0]:
        return True
    route.ruled_out_in = state.insertion
    return False


@inline
def _consider_beside(
    instance: InstanceArrays, whale: Whale, field: int, neighbour: int, best: Choice, is_straight: bool
) -> Choice:
    """The places before and after a neighbour. On one route the shorter detour is the cheaper."""
    node = whale.nodes[neighbour]
    route, previous = whale.routes[node.harvester], whale.nodes[node.previous]
    from_s = rough_leg_s(instance, route, neighbour, field, is_straight)
    to_s = from_s if is_straight else rough_leg_s(instance, route, field, neighbour, is_straight)
    after_s = from_s + rough_leg_s(instance, route, field, node.next, is_straight) - node.leg_s
    before_s = rough_leg_s(instance, route, node.previous, field, is_straight) + to_s - previous.leg_s
    after = neighbour if after_s < before_s else node.previous
    return _consider(instance, whale, field, node.harvester, after, min(after_s, before_s), best)


@inline
def _consider_after(
    instance: InstanceArrays, whale: Whale, field: int, after: int, best: Choice, is_straight: bool
) -> Choice:
    node = whale.nodes[after]
    route = whale.routes[node.harvester]
    detour_s = rough_leg_s(instance, route, after, field, is_straight) - node.leg_s
    detour_s += rough_leg_s(instance, route, field, node.next, is_straight)
    return _consider(instance, whale, field, node.harvester, after, detour_s, best)


@inline
def _consider(
    instance: InstanceArrays,
    whale: Whale,
    field: int,
    harvester: int,
    after: int,
    detour_s: float,
    best: Choice,
) -> Choice:
    state, route = whale.states[0], whale.routes[harvester]
    cost = added_cost(state, route, detour_s + route.setup_s + instance.cut_s[field, harvester])
    if cost < best[0] and uniform(state) >= BLINK_RATE:
        return cost, after
    return best
