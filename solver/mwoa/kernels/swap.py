"""Local search by swapping two neighbouring fields of different routes.

Once the routes are level, only a trade of nearly equal work is worth making. Ruin and recreate meets one
by luck, while this looks at dozens in a tenth of the time.
"""

from solver.compiling import inline
from solver.mwoa.kernels.chance import tolerance
from solver.mwoa.kernels.cost import added_cost
from solver.mwoa.kernels.layout import NOWHERE, Network, Whale
from solver.mwoa.kernels.legs import leg_s
from solver.mwoa.kernels.moves import begin_move, judge_move
from solver.mwoa.kernels.routes import insert, remove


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
