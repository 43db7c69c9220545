"""Local search: 2-opt, exchanges of route tails (2-opt*), and swaps of two fields.

Ruin and recreate moves a few fields at a time, so it can neither uncross long routes nor start an idle
harvester, whose first field costs a whole round trip. And once the routes are level, only a trade of nearly
equal work pays, which a swap finds ten times as fast.
"""

import math

from solver.jit import inline, routine
from solver.mwoa.kernels.moves import accept_or_undo, begin_move, sync_with_replicas, try_swap
from solver.mwoa.kernels.penalties import added_cost
from solver.mwoa.kernels.rng import acceptance_threshold, below
from solver.mwoa.kernels.routes import (
    end_node,
    leg_s,
    list_segment,
    set_route,
    start_node,
)
from solver.mwoa.kernels.state import FIRST_SEQUENCE, SECOND_SEQUENCE, SEEDS, InstanceArrays, Whale
from solver.timing import NOWHERE

NEIGHBOURS_TRIED = 5
FIELDS_PER_SPIRAL = 100


@routine
def two_opt_sweep(instance: InstanceArrays, whale: Whale) -> None:
    """Tries 2-opt and 2-opt* between each field and its nearest neighbours, or a random route's ends."""
    state = whale.states[0]
    for harvester in range(len(whale.routes)):
        if not whale.routes[harvester].frozen:
            _measure(instance, whale, harvester)
    tried = min(NEIGHBOURS_TRIED, instance.neighbours.shape[1])
    for entry in range(state.seeds):
        sync_with_replicas(instance, whale)
        field = whale.lists[SEEDS, entry]
        if whale.nodes[field].harvester == NOWHERE:
            continue
        most_cost = 0.5 * acceptance_threshold(state) - 1e-9
        for rank in range(tried + 2):
            if rank < tried:
                other = instance.neighbours[field, rank]
            elif rank == tried:
                other = start_node(whale, below(state, len(whale.routes)))
            else:
                other = end_node(whale, below(state, len(whale.routes)))
            if whale.nodes[other].harvester == NOWHERE or whale.routes[whale.nodes[other].harvester].frozen:
                continue
            # Each move cuts the leg after two nodes. These four pairs are those that join the two fields,
            # and within one route only the first and the last do.
            is_one_route = whale.nodes[field].harvester == whale.nodes[other].harvester
            for pair in range(0, 4, 3 if is_one_route else 1):
                first = whale.nodes[field].previous if pair & 1 else field
                second = whale.nodes[other].previous if pair & 2 else other
                if second == NOWHERE or whale.nodes[second].next == NOWHERE:
                    continue
                head_to_head = pair == 0 or pair == 3
                if _estimate(instance, whale, first, second, head_to_head) < most_cost:
                    _try_move(instance, whale, first, second, head_to_head, most_cost)


@routine
def _measure(instance: InstanceArrays, whale: Whale, harvester: int) -> None:
    """Notes each node's position, and the time at which the harvester leaves it."""
    if whale.states[0].is_timed:
        return  # `evaluate_route` has done so
    node = start_node(whale, harvester)
    position, elapsed_s = 0, 0.0
    while node != end_node(whale, harvester):
        if position > 0:
            elapsed_s += whale.routes[harvester].setup_s + instance.cut_s[node, harvester]
        whale.times[node].position, whale.times[node].end_s = position, elapsed_s
        position += 1
        elapsed_s += whale.nodes[node].leg_s
        node = whale.nodes[node].next


@inline
def _estimate(instance: InstanceArrays, whale: Whale, first: int, second: int, head_to_head: bool) -> float:
    """The move's cost, if harvesters differed only by their weights and roads were alike both ways."""
    state = whale.states[0]
    one, two = whale.nodes[first], whale.nodes[second]
    route, other = whale.routes[one.harvester], whale.routes[two.harvester]
    if one.harvester == two.harvester:
        if not head_to_head or first == second or one.next == second or two.next == first:
            return 1e300
        added_s = leg_s(instance, route, first, second) + leg_s(instance, route, one.next, two.next)
        return added_cost(state, route, added_s - one.leg_s - two.leg_s)

    head_s, other_head_s = whale.times[first].end_s, whale.times[second].end_s
    tail_s = route.duration_s - head_s - one.leg_s
    other_tail_s = other.duration_s - other_head_s - two.leg_s
    ratio = other.weight / route.weight
    if head_to_head:
        new_s = head_s + leg_s(instance, route, first, second) + other_head_s * ratio
        other_new_s = tail_s / ratio + leg_s(instance, other, one.next, two.next) + other_tail_s
    else:
        new_s = head_s + leg_s(instance, route, first, two.next) + other_tail_s * ratio
        other_new_s = other_head_s + leg_s(instance, other, second, one.next) + tail_s / ratio
    cost = added_cost(state, route, new_s - route.duration_s)
    return cost + added_cost(state, other, other_new_s - other.duration_s)


@routine
def _try_move(
    instance: InstanceArrays,
    whale: Whale,
    first: int,
    second: int,
    head_to_head: bool,
    most_cost: float,
) -> None:
    """Makes the move, and keeps it if its true cost is below `most_cost`."""
    harvester, other = whale.nodes[first].harvester, whale.nodes[second].harvester
    # This is slow on long routes, so it delays the next sweep by as many steps as it costs.
    state, size = whale.states[0], whale.routes[harvester].size + whale.routes[other].size
    state.sweep_due -= 4 + 8 * size // FIELDS_PER_SPIRAL if state.has_rules else size // FIELDS_PER_SPIRAL
    begin_move(whale)
    if harvester == other:
        if len(whale.move_log) > 0:
            _measure(instance, whale, harvester)  # another thread may have changed the order
        if whale.times[first].position > whale.times[second].position:
            first, second = second, first
        _reverse(instance, whale, first, second)
    else:
        _exchange_tails(instance, whale, first, second, head_to_head)
    if accept_or_undo(instance, whale, most_cost):
        _measure(instance, whale, harvester)
        if other != harvester:
            _measure(instance, whale, other)


@inline
def _list_head(whale: Whale, sequence: int, last: int) -> int:
    start = start_node(whale, whale.nodes[last].harvester)
    return 0 if last == start else list_segment(whale, sequence, 0, whale.nodes[start].next, last, True)


@inline
def _reverse(instance: InstanceArrays, whale: Whale, first: int, second: int) -> None:
    """2-opt: turns round the stretch after `first`, up to `second`."""
    size = _list_head(whale, FIRST_SEQUENCE, first)
    size = list_segment(whale, FIRST_SEQUENCE, size, second, whale.nodes[first].next, False)
    size = list_segment(whale, FIRST_SEQUENCE, size, whale.nodes[second].next, NOWHERE, True)
    set_route(instance, whale, whale.nodes[first].harvester, FIRST_SEQUENCE, size)


@inline
def _exchange_tails(
    instance: InstanceArrays, whale: Whale, first: int, second: int, head_to_head: bool
) -> None:
    """Joins each route's head to the other's tail, or else the two heads and the two tails."""
    one, two = whale.nodes[first], whale.nodes[second]
    harvester, other = one.harvester, two.harvester
    size = _list_head(whale, FIRST_SEQUENCE, first)
    if head_to_head:
        size = list_segment(whale, FIRST_SEQUENCE, size, second, NOWHERE, False)
        other_size = 0
        last = whale.nodes[end_node(whale, harvester)].previous
        if last != first:
            other_size = list_segment(whale, SECOND_SEQUENCE, 0, last, one.next, False)
        other_size = list_segment(whale, SECOND_SEQUENCE, other_size, two.next, NOWHERE, True)
    else:
        size = list_segment(whale, FIRST_SEQUENCE, size, two.next, NOWHERE, True)
        other_size = _list_head(whale, SECOND_SEQUENCE, second)
        other_size = list_segment(whale, SECOND_SEQUENCE, other_size, one.next, NOWHERE, True)
    set_route(instance, whale, harvester, FIRST_SEQUENCE, size)
    set_route(instance, whale, other, SECOND_SEQUENCE, other_size)


@inline
def swap_with_neighbour(instance: InstanceArrays, whale: Whale, field: int) -> bool:
    """Makes the best swap of a field on plain routes if annealing allows it, and returns whether it did."""
    state = whale.states[0]
    harvester = whale.nodes[field].harvester
    most_cost = acceptance_threshold(state)
    best_cost, partner = most_cost, NOWHERE
    route = whale.routes[harvester]
    freed_s = instance.cut_s[field, harvester] + _legs_around_s(whale, field)
    for rank in range(instance.neighbours.shape[1]):
        neighbour = instance.neighbours[field, rank]
        other = whale.nodes[neighbour].harvester
        if other == NOWHERE or (other == harvester) | whale.routes[other].frozen:
            continue
        other_route = whale.routes[other]
        added_s = instance.cut_s[neighbour, harvester] - freed_s
        other_added_s = instance.cut_s[field, other] - instance.cut_s[neighbour, other]
        other_added_s -= _legs_around_s(whale, neighbour)
        # Most swaps are too costly even if the new legs took no time.
        if added_cost(state, route, added_s) + added_cost(state, other_route, other_added_s) >= best_cost:
            continue
        added_s += _legs_in_place_s(instance, whale, neighbour, field)
        other_added_s += _legs_in_place_s(instance, whale, field, neighbour)
        cost = added_cost(state, route, added_s) + added_cost(state, other_route, other_added_s)
        if cost < best_cost:
            best_cost, partner = cost, neighbour
    if partner == NOWHERE:
        return False

    return try_swap(instance, whale, field, partner, math.nan if state.has_rules else best_cost, most_cost)


@inline
def _legs_around_s(whale: Whale, field: int) -> float:
    return float(whale.nodes[whale.nodes[field].previous].leg_s + whale.nodes[field].leg_s)


@inline
def _legs_in_place_s(instance: InstanceArrays, whale: Whale, field: int, replaced: int) -> float:
    node = whale.nodes[replaced]
    route = whale.routes[node.harvester]
    return leg_s(instance, route, node.previous, field) + leg_s(instance, route, field, node.next)
