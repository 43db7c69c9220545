"""Local search: 2-opt, exchanges of route tails (2-opt*), and swaps of two fields.

Ruin and recreate moves a few fields at a time, so it can neither uncross long routes nor start an idle
harvester, whose first field costs a whole round trip. And once the routes are level, only a trade of nearly
equal work pays, which a swap finds ten times as fast.
"""

from solver.jit import inline, routine
from solver.mwoa.kernels.moves import begin_move, catch_up, judge_move
from solver.mwoa.kernels.penalties import added_cost
from solver.mwoa.kernels.rng import below, tolerance
from solver.mwoa.kernels.routes import end_node, insert, leg_s, list_stretch, remove, set_route, start_node
from solver.mwoa.kernels.state import FIRST_SEQUENCE, NOWHERE, SECOND_SEQUENCE, SEEDS, Network, Whale

NEIGHBOURS_TRIED = 5
FIELDS_PER_SPIRAL = 100


@routine
def reconnect_all(network: Network, whale: Whale) -> None:
    """Tries to join each field to its nearest neighbours, and to the ends of a random route."""
    state = whale.states[0]
    for harvester in range(len(whale.routes)):
        if not whale.routes[harvester].frozen:
            _measure(network, whale, harvester)
    tried = min(NEIGHBOURS_TRIED, network.neighbours.shape[1])
    for entry in range(state.seeds):
        catch_up(network, whale)
        field = whale.lists[SEEDS, entry]
        if whale.nodes[field].harvester == NOWHERE:
            continue
        most_cost = 0.5 * tolerance(state) - 1e-9
        for rank in range(tried + 2):
            if rank < tried:
                other = network.neighbours[field, rank]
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
                if _estimate(network, whale, first, second, head_to_head) < most_cost:
                    _try(network, whale, first, second, head_to_head, most_cost)


@routine
def _measure(network: Network, whale: Whale, harvester: int) -> None:
    """Notes each node's position, and the time at which the harvester leaves it."""
    if whale.states[0].checks:
        return  # `retime` has done so
    node = start_node(whale, harvester)
    position, elapsed_s = 0, 0.0
    while node != end_node(whale, harvester):
        if position > 0:
            elapsed_s += whale.routes[harvester].setup_s + network.cut_s[node, harvester]
        whale.times[node].position, whale.times[node].end_s = position, elapsed_s
        position += 1
        elapsed_s += whale.nodes[node].leg_s
        node = whale.nodes[node].next


@inline
def _estimate(network: Network, whale: Whale, first: int, second: int, head_to_head: bool) -> float:
    """The move's cost, if harvesters differed only by their weights and roads were alike both ways."""
    state = whale.states[0]
    one, two = whale.nodes[first], whale.nodes[second]
    route, other = whale.routes[one.harvester], whale.routes[two.harvester]
    if one.harvester == two.harvester:
        if not head_to_head or first == second or one.next == second or two.next == first:
            return 1e300
        added_s = leg_s(network, route, first, second) + leg_s(network, route, one.next, two.next)
        return added_cost(state, route, added_s - one.leg_s - two.leg_s)

    head_s, other_head_s = whale.times[first].end_s, whale.times[second].end_s
    tail_s = route.duration_s - head_s - one.leg_s
    other_tail_s = other.duration_s - other_head_s - two.leg_s
    ratio = other.weight / route.weight
    if head_to_head:
        new_s = head_s + leg_s(network, route, first, second) + other_head_s * ratio
        other_new_s = tail_s / ratio + leg_s(network, other, one.next, two.next) + other_tail_s
    else:
        new_s = head_s + leg_s(network, route, first, two.next) + other_tail_s * ratio
        other_new_s = other_head_s + leg_s(network, other, second, one.next) + tail_s / ratio
    cost = added_cost(state, route, new_s - route.duration_s)
    return cost + added_cost(state, other, other_new_s - other.duration_s)


@routine
def _try(
    network: Network,
    whale: Whale,
    first: int,
    second: int,
    head_to_head: bool,
    most_cost: float,
) -> None:
    harvester, other = whale.nodes[first].harvester, whale.nodes[second].harvester
    # Long routes make this dear, so it puts off the next sweep by as many spirals as it costs.
    whale.states[0].sweep_due -= (
        whale.routes[harvester].size + whale.routes[other].size
    ) // FIELDS_PER_SPIRAL
    begin_move(whale)
    if harvester == other:
        if len(whale.board) > 0:
            _measure(network, whale, harvester)  # a twin may have changed the order
        if whale.times[first].position > whale.times[second].position:
            first, second = second, first
        _reverse(network, whale, first, second)
    else:
        _exchange_tails(network, whale, first, second, head_to_head)
    if judge_move(network, whale, most_cost):
        _measure(network, whale, harvester)
        if other != harvester:
            _measure(network, whale, other)


@inline
def _list_head(whale: Whale, sequence: int, last: int) -> int:
    start = start_node(whale, whale.nodes[last].harvester)
    return 0 if last == start else list_stretch(whale, sequence, 0, whale.nodes[start].next, last, True)


@inline
def _reverse(network: Network, whale: Whale, first: int, second: int) -> None:
    """2-opt: turns round the stretch after `first`, up to `second`."""
    size = _list_head(whale, FIRST_SEQUENCE, first)
    size = list_stretch(whale, FIRST_SEQUENCE, size, second, whale.nodes[first].next, False)
    size = list_stretch(whale, FIRST_SEQUENCE, size, whale.nodes[second].next, NOWHERE, True)
    set_route(network, whale, whale.nodes[first].harvester, FIRST_SEQUENCE, size)


@inline
def _exchange_tails(network: Network, whale: Whale, first: int, second: int, head_to_head: bool) -> None:
    """Joins each route's head to the other's tail, or else the two heads and the two tails."""
    one, two = whale.nodes[first], whale.nodes[second]
    harvester, other = one.harvester, two.harvester
    size = _list_head(whale, FIRST_SEQUENCE, first)
    if head_to_head:
        size = list_stretch(whale, FIRST_SEQUENCE, size, second, NOWHERE, False)
        other_size = 0
        last = whale.nodes[end_node(whale, harvester)].previous
        if last != first:
            other_size = list_stretch(whale, SECOND_SEQUENCE, 0, last, one.next, False)
        other_size = list_stretch(whale, SECOND_SEQUENCE, other_size, two.next, NOWHERE, True)
    else:
        size = list_stretch(whale, FIRST_SEQUENCE, size, two.next, NOWHERE, True)
        other_size = _list_head(whale, SECOND_SEQUENCE, second)
        other_size = list_stretch(whale, SECOND_SEQUENCE, other_size, one.next, NOWHERE, True)
    set_route(network, whale, harvester, FIRST_SEQUENCE, size)
    set_route(network, whale, other, SECOND_SEQUENCE, other_size)


@inline
def swap_with_neighbour(network: Network, whale: Whale, field: int) -> bool:
    """Makes the best swap of this field if annealing allows it, and returns whether it did."""
    state = whale.states[0]
    harvester = whale.nodes[field].harvester
    if harvester == NOWHERE:
        return False
    most_cost = tolerance(state)
    best_cost, partner = most_cost, NOWHERE
    route = whale.routes[harvester]
    freed_s = network.cut_s[field, harvester] + _legs_around_s(whale, field)
    for rank in range(network.neighbours.shape[1]):
        neighbour = network.neighbours[field, rank]
        other = whale.nodes[neighbour].harvester
        if other == NOWHERE or (other == harvester) | whale.routes[other].frozen:
            continue
        other_route = whale.routes[other]
        added_s = network.cut_s[neighbour, harvester] - freed_s
        other_added_s = network.cut_s[field, other] - network.cut_s[neighbour, other]
        other_added_s -= _legs_around_s(whale, neighbour)
        # Most swaps are too dear even if the new legs took no time.
        if added_cost(state, route, added_s) + added_cost(state, other_route, other_added_s) >= best_cost:
            continue
        added_s += _legs_in_place_s(network, whale, neighbour, field)
        other_added_s += _legs_in_place_s(network, whale, field, neighbour)
        cost = added_cost(state, route, added_s) + added_cost(state, other_route, other_added_s)
        if cost < best_cost:
            best_cost, partner = cost, neighbour
    if partner == NOWHERE:
        return False

    begin_move(whale)
    after, partner_after = whale.nodes[field].previous, whale.nodes[partner].previous
    remove(network, whale, field)
    remove(network, whale, partner)
    insert(network, whale, partner, after)
    insert(network, whale, field, partner_after)
    return judge_move(network, whale, most_cost)


@inline
def _legs_around_s(whale: Whale, field: int) -> float:
    return float(whale.nodes[whale.nodes[field].previous].leg_s + whale.nodes[field].leg_s)


@inline
def _legs_in_place_s(network: Network, whale: Whale, field: int, replaced: int) -> float:
    node = whale.nodes[replaced]
    route = whale.routes[node.harvester]
    return leg_s(network, route, node.previous, field) + leg_s(network, route, field, node.next)
