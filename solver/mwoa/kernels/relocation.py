"""Local search under rules: relocate and Or-opt moves, and swaps, each judged by `splice_cost`."""

import math

from solver.jit import inline
from solver.mwoa.kernels.insertion_with_rules import NEAR, cheapest_place
from solver.mwoa.kernels.moves import accept_or_undo, begin_move, evaluate_edited_routes, move_cost, try_swap
from solver.mwoa.kernels.rng import acceptance_threshold, below
from solver.mwoa.kernels.routes import insert, is_field, remove
from solver.mwoa.kernels.splice import is_predicted_exactly, splice_cost
from solver.mwoa.kernels.state import InstanceArrays, Whale
from solver.timing import NOWHERE

LONGEST_SEGMENT = 3
SWAPS_TRIED = 4


@inline
def relocate_segment(instance: InstanceArrays, whale: Whale, first: int) -> bool:
    """Moves up to three fields in a row to their cheapest place, if annealing allows it."""
    state = whale.states[0]
    begin_move(whale)
    node, count = first, 0
    for _ in range(1 + below(state, LONGEST_SEGMENT)):
        if is_field(whale, node) and whale.nodes[node].share == 1.0:
            # A removed node still points at the one that followed it, which keeps the segment linked.
            remove(instance, whale, node)
            node, count = whale.nodes[node].next, count + 1
    most_cost = acceptance_threshold(state)
    evaluate_edited_routes(instance, whale)
    removal_cost = move_cost(whale)
    cost, after = cheapest_place(instance, whale, first, count, most_cost - removal_cost, NEAR, True)
    if after == NOWHERE:
        return accept_or_undo(instance, whale, -math.inf)
    for _ in range(count):
        following = whale.nodes[first].next
        insert(instance, whale, first, after)
        after, first = first, following
    if is_predicted_exactly(instance, whale):
        state.predicted_cost = removal_cost + cost
    return accept_or_undo(instance, whale, most_cost)


@inline
def swap_under_rules(instance: InstanceArrays, whale: Whale, field: int) -> bool:
    """Makes the best swap with a few neighbours on other routes, if annealing allows it."""
    state = whale.states[0]
    most_cost = acceptance_threshold(state)
    best_cost, partner = most_cost, NOWHERE
    for _ in range(min(SWAPS_TRIED, instance.neighbours.shape[1])):
        neighbour = instance.neighbours[field, below(state, 1 + below(state, instance.neighbours.shape[1]))]
        other = whale.nodes[neighbour]
        if other.harvester == NOWHERE or other.share < 1.0 or other.harvester == whale.nodes[field].harvester:
            continue
        if not whale.routes[other.harvester].frozen:
            cost = _replacement_cost(instance, whale, field, neighbour, math.inf)
            cost += (
                _replacement_cost(instance, whale, neighbour, field, best_cost - cost)
                if cost < math.inf
                else 0.0
            )
            if cost < best_cost:
                best_cost, partner = cost, neighbour
    if partner == NOWHERE:
        return False
    predicted_cost = best_cost if is_predicted_exactly(instance, whale) else math.nan
    return try_swap(instance, whale, field, partner, predicted_cost, most_cost)


@inline
def _replacement_cost(instance: InstanceArrays, whale: Whale, old: int, new: int, most: float) -> float:
    if instance.cut_s[new, whale.nodes[old].harvester] == math.inf:
        return math.inf
    return splice_cost(instance, whale, whale.nodes[old].previous, new, 1, whale.nodes[old].next, most)
