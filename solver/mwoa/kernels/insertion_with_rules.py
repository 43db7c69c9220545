"""Finds the cheapest place for a field, or for a segment of linked fields, under all the rules."""

import math

from solver.arrays import Record
from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.penalties import added_cost
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.route_evaluation import times_at
from solver.mwoa.kernels.routes import end_node, leg_s, start_node
from solver.mwoa.kernels.splice import rough_splice_cost, splice_cost
from solver.mwoa.kernels.state import GAPS, NO_ROAD_S, SAVED_ROUTES, InstanceArrays, Whale
from solver.timing import NOWHERE, setup_s

NEAR, WHOLE_ROUTES, EVERYWHERE, IDLE_ROUTES = range(4)
"""Where to look: beside neighbours and in the ruin's gaps; also along the edited routes; or on every route,
or every idle one."""
NEIGHBOURS_TRIED = 5
"""Of those on routes that have time for the field."""
BLINK_RATE = 0.01
"""How often the best place so far is overlooked, so that the same ruin can end in another plan."""

Choice = tuple[float, int]
"""A cost, and the node to insert after."""


@routine
def cheapest_place(
    instance: InstanceArrays, whale: Whale, part: int, count: int, most: float, scope: int, is_exploring: bool
) -> Choice:
    """The cheapest place for `count` nodes from `part` on that costs less than `most`, or NOWHERE.

    An exploring search skips a place at times, and may use a missing road that a later field can bridge.
    """
    state, rules = whale.states[0], instance.rules[part]
    state.insertion += 1
    sibling = rules.sibling
    while sibling != part:
        if whale.nodes[sibling].harvester != NOWHERE:
            whale.routes[whale.nodes[sibling].harvester].ruled_out_in = state.insertion
        sibling = instance.rules[sibling].sibling

    best_cost, best_after = most, NOWHERE
    # The estimate is drowned by a missing road, and knows only the first node.
    is_screened = not (instance.has_missing_roads or (count > 1 and len(instance.tables) > 0))
    is_near = scope <= WHOLE_ROUTES
    neighbours = instance.neighbours.shape[1] if is_near else 0
    places = neighbours + (state.gaps if scope == NEAR else 0)
    rank, looks = 0, NEIGHBOURS_TRIED
    while rank < places + (state.saved_routes + 1 if is_near else len(whale.routes)):
        if rank < places:
            near = (
                instance.neighbours[rules.field, rank]
                if rank < neighbours
                else whale.lists[GAPS, rank - neighbours]
            )
            harvester = whale.nodes[near].harvester
        else:
            near, harvester = NOWHERE, _listed_route(whale, rank - places, scope)
        rank += 1
        if harvester == NOWHERE or not _is_promising(instance, whale, part, harvester, best_cost):
            continue
        start, last = start_node(whale, harvester), whale.nodes[end_node(whale, harvester)].previous
        if rules.field == whale.routes[harvester].start_field:
            after = last = start
        elif rank <= neighbours:
            after, last = whale.nodes[near].previous, near
            looks -= 1
            rank = rank if looks > 0 else neighbours
        elif near != NOWHERE:
            after = last = near
        elif scope != NEAR:
            after = start
        else:
            after = last = _place_by_time(instance, whale, part, harvester)
        route = whale.routes[harvester]
        work_s = _work_s(instance, whale, route, part, harvester)
        while True:
            following = whale.nodes[after].next
            cost = (
                rough_splice_cost(instance, whale, route, after, part, following, work_s)
                if is_screened
                else -math.inf
            )
            if cost < best_cost and _may_take(instance, whale, after, part, following, is_exploring):
                if state.is_timed:
                    cost = splice_cost(instance, whale, after, part, count, following, best_cost)
                elif not state.allows_overtime and cost > 0.5 * NO_ROAD_S * INSTANT_S:
                    cost = math.inf
                if cost < best_cost:
                    best_cost, best_after = cost, after
            if after == last:
                break
            after = following
    return best_cost, best_after


@inline
def _may_take(
    instance: InstanceArrays, whale: Whale, after: int, part: int, following: int, is_exploring: bool
) -> bool:
    if is_exploring:
        return uniform(whale.states[0]) >= BLINK_RATE
    route = whale.routes[whale.nodes[after].harvester]
    return (
        not instance.has_missing_roads
        or leg_s(instance, route, after, part) + leg_s(instance, route, part, following) < NO_ROAD_S
    )


@inline
def _work_s(instance: InstanceArrays, whale: Whale, route: Record, part: int, harvester: int) -> float:
    return float(
        setup_s(route, instance.rules[part], True) + whale.nodes[part].share * instance.cut_s[part, harvester]
    )


@inline
def _listed_route(whale: Whale, entry: int, scope: int) -> int:
    state = whale.states[0]
    if scope > WHOLE_ROUTES:
        route = whale.routes[entry]
        return entry if scope == EVERYWHERE or (route.size == 0 and not route.has_start_part) else NOWHERE
    if entry < state.saved_routes:
        return int(whale.lists[SAVED_ROUTES, entry])
    return below(state, len(whale.routes))


@inline
def _place_by_time(instance: InstanceArrays, whale: Whale, part: int, harvester: int) -> int:
    """The last stop to end by a random time of the field's window. With no window, an end of the route."""
    state, route, rules = whale.states[0], whale.routes[harvester], instance.rules[part]
    node, end = start_node(whale, harvester), end_node(whale, harvester)
    draw = uniform(state)
    if rules.ready_s == 0 and rules.due_s == math.inf and state.standing_price == 0:
        return node if draw < 0.5 else int(whale.nodes[end].previous)
    time_s = rules.ready_s + (1.5 * draw - 0.25) * max(
        min(rules.due_s, route.duration_s) - rules.ready_s, 0.0
    )
    time_s = max(time_s, rules.ready_s)
    while whale.nodes[node].next != end and times_at(whale, route, whale.nodes[node].next).end_s <= time_s:
        node = whale.nodes[node].next
    return node


@inline
def _is_promising(
    instance: InstanceArrays, whale: Whale, part: int, harvester: int, best_cost: float
) -> bool:
    """Whether the route could beat the best place, if the field lay on its way and filled its waits."""
    state, route = whale.states[0], whale.routes[harvester]
    whole_s = instance.cut_s[part, harvester]
    if route.ruled_out_in == state.insertion or route.frozen or whole_s == math.inf:
        return False
    if instance.has_missing_roads and (
        best_cost == math.inf or route.duration_s - route.wait_s >= 0.5 * NO_ROAD_S
    ):
        return True
    work_s = _work_s(instance, whale, route, part, harvester)
    added_s = max(work_s - route.fillable_s, 0.0)
    overtime_s = route.duration_s + added_s - route.until_s
    cost = 0.0
    # With a table, a detour may be shorter than the leg that it replaces, and make up for the overtime.
    if overtime_s > INSTANT_S:
        if state.allows_overtime:
            cost = state.penalty_price * (overtime_s - route.overtime_s)
        elif state.cuts_parts:
            rate = min(route.cheapest_rate, instance.rules[part].value / (whole_s + INSTANT_S))
            cost = 0.0 if len(instance.tables) > 0 else state.left_price * rate * overtime_s
            work_s = added_s = 0.0
        elif len(instance.tables) == 0 or work_s > route.until_s:
            cost = math.inf
    if (
        cost + added_cost(state, route, added_s) + route.weight * state.base_price * (work_s - added_s)
        < best_cost
    ):
        return True
    route.ruled_out_in = state.insertion
    return False
