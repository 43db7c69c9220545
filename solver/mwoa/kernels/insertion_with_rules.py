"""Finds the cheapest place for one field under all the rules."""

import math

from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.penalties import added_cost
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.route_evaluation import weighted_lateness_s
from solver.mwoa.kernels.routes import end_node, is_field, leg_s, start_node
from solver.mwoa.kernels.state import NO_ROAD_S, SAVED_ROUTES, InstanceArrays, Whale
from solver.timing import NOWHERE, departure, postponed_past_closing, setup_s, visit

NEAR, EVERYWHERE, IDLE_ROUTES = range(3)
"""Where to look."""
SHORT_ROUTE = 60
"""A route up to this size is searched whole: with times, a field's place is often not by its neighbours."""
NEAR_LOOKS = 8

Choice = tuple[float, int]
"""A cost, and the node to insert after."""


@routine
def cheapest_place(
    instance: InstanceArrays, whale: Whale, part: int, cost_left: float, scope: int, is_exploring: bool
) -> Choice:
    """The cheapest place that costs less than `cost_left`, or NOWHERE.

    A `is_exploring` search skips a place at times, and may use a missing road that a later field can bridge.
    """
    state = whale.states[0]
    state.insertion += 1
    field = instance.rules[part].field
    sibling = instance.rules[part].sibling
    while sibling != part:
        if whale.nodes[sibling].harvester != NOWHERE:
            whale.routes[whale.nodes[sibling].harvester].ruled_out_in = state.insertion
        sibling = instance.rules[sibling].sibling

    best = (cost_left, NOWHERE)
    neighbours = instance.neighbours.shape[1] if scope == NEAR else 0
    routes = state.saved_routes + 2 if scope == NEAR else len(whale.routes)
    looks = NEAR_LOOKS
    for rank in range(neighbours + routes):
        if rank < neighbours:
            near = instance.neighbours[field, rank]
            harvester = whale.nodes[near].harvester if looks > 0 else NOWHERE
        else:
            near, harvester = NOWHERE, _listed_route(whale, rank - neighbours, scope)
        if harvester == NOWHERE or not _is_promising(instance, whale, part, harvester, best[0]):
            continue
        looks -= 1
        first, last = start_node(whale, harvester), whale.nodes[end_node(whale, harvester)].previous
        if scope != NEAR or whale.routes[harvester].size <= SHORT_ROUTE:
            whale.routes[harvester].ruled_out_in = state.insertion
        elif near != NOWHERE:
            first, last = whale.nodes[near].previous, near
        elif uniform(state) < 0.5:
            first = last
        else:
            last = first
        best = _search_segment(instance, whale, part, first, last, best, is_exploring)
    return best


@inline
def _listed_route(whale: Whale, entry: int, scope: int) -> int:
    state = whale.states[0]
    if scope != NEAR:
        route = whale.routes[entry]
        return entry if scope == EVERYWHERE or (route.size == 0 and not route.has_start_part) else NOWHERE
    if entry < state.saved_routes:
        return int(whale.lists[SAVED_ROUTES, entry])
    return below(state, len(whale.routes))


@inline
def _is_promising(
    instance: InstanceArrays, whale: Whale, part: int, harvester: int, best_cost: float
) -> bool:
    """Whether the route could beat the best place, if the field lay on its way and filled its waits."""
    state, route = whale.states[0], whale.routes[harvester]
    if route.ruled_out_in == state.insertion or route.frozen or instance.cut_s[part, harvester] == math.inf:
        return False
    if route.duration_s >= 0.5 * NO_ROAD_S or (instance.has_missing_roads and best_cost == math.inf):
        return True
    cut_s = whale.nodes[part].share * instance.cut_s[part, harvester]
    work_s = setup_s(route, instance.rules[part], True) + cut_s
    added_s = max(work_s - whale.times[start_node(whale, harvester)].waits_s, 0.0)
    cost = added_cost(state, route, added_s) + route.weight * state.base_price * (work_s - added_s)
    is_in_time = route.duration_s + added_s <= route.until_s + INSTANT_S
    # A table may make a detour shorter than the leg that it replaces.
    if cost < best_cost and (is_in_time or (len(instance.tables) > 0 and work_s <= route.until_s)):
        return True
    route.ruled_out_in = state.insertion
    return False


@inline
def _search_segment(
    instance: InstanceArrays, whale: Whale, part: int, after: int, last: int, best: Choice, is_exploring: bool
) -> Choice:
    """Tries the place after each node from `after` to `last`, all on one route."""
    state, harvester = whale.states[0], whale.nodes[after].harvester
    route, rules = whale.routes[harvester], instance.rules[part]
    cut_s = whale.nodes[part].share * instance.cut_s[part, harvester]
    home_s = whale.times[end_node(whale, harvester)].end_s
    move_cost = state.move_price * (
        (rules.previous_harvester != NOWHERE) & (rules.previous_harvester != harvester)
    )
    while True:
        node = whale.nodes[after]
        in_s, out_s = leg_s(instance, route, after, part), leg_s(instance, route, part, node.next)
        stop = visit(route, rules, departure(whale.times[after].end_s), in_s, cut_s)
        end_s = postponed_past_closing(instance.spans, stop).end_s
        delay_s = end_s + out_s - whale.times[after].end_s - node.leg_s
        duration_s = home_s + max(delay_s - whale.times[node.next].waits_s, min(delay_s, 0.0))
        added_s, busy_s = duration_s - route.duration_s, in_s + stop.work_s + out_s - node.leg_s
        cost = added_cost(state, route, added_s) + route.weight * state.base_price * (busy_s - added_s)
        cost += move_cost
        is_allowed = (
            is_exploring if duration_s >= 0.5 * NO_ROAD_S else duration_s <= route.until_s + INSTANT_S
        )
        if cost < best[0] and is_allowed:
            if instance.has_due_times:
                cost += state.late_price * weighted_lateness_s(instance, part, end_s)
                cost = _add_lateness(instance, whale, node.next, delay_s, cost, best[0])
            if cost < best[0] and not (is_exploring and uniform(state) < 0.01):
                best = (cost, after)
        if after == last or rules.field == route.start_field:
            return best
        after = node.next


@inline
def _add_lateness(
    instance: InstanceArrays, whale: Whale, node: int, delay_s: float, cost: float, most: float
) -> float:
    """Adds the price of reaching `node` later, but only until the cost reaches `most`."""
    while cost < most and is_field(whale, node) and delay_s > whale.times[node].slack_s:
        times, following = whale.times[node], whale.nodes[node].next
        delay_s -= times.waits_s - whale.times[following].waits_s
        later_s = weighted_lateness_s(instance, node, times.end_s + delay_s) - weighted_lateness_s(
            instance, node, times.end_s
        )
        cost += whale.states[0].late_price * later_s
        node = following
    return cost
