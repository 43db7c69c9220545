"""Completes a partial plan under rules, where a field may be shared, or find no place and be left out."""

import math

from solver.arrays import Ints
from solver.jit import inline, lean_kernel, routine
from solver.mwoa.kernels.field_sharing import clear_field, share_field, size_parts
from solver.mwoa.kernels.insertion_with_rules import EVERYWHERE, IDLE_ROUTES, NEAR, cheapest_place
from solver.mwoa.kernels.moves import accept_or_undo, begin_move, evaluate_edited_routes, move_cost
from solver.mwoa.kernels.rng import uniform
from solver.mwoa.kernels.route_evaluation import evaluate_route
from solver.mwoa.kernels.routes import end_node, insert
from solver.mwoa.kernels.state import REMOVED, InstanceArrays, Whale
from solver.timing import NOWHERE

MOST_PASSES = 20


@routine
def recreate_with_rules(instance: InstanceArrays, whale: Whale, most_cost: float, is_thorough: bool) -> bool:
    """Inserts the removed fields in their order. Returns False as soon as the move cannot be accepted.

    With `is_thorough` it leaves a field out only when no route has a place for it, and keeps all routes
    valid.
    """
    state = whale.states[0]
    evaluate_edited_routes(instance, whale)
    # A later field can lower the cost where it bridges a missing road, or evens out a shared field.
    is_monotone = not (instance.has_missing_roads or state.splits or state.old_idle > instance.most_idle)
    cost_left = most_cost - move_cost(whale) if is_monotone else math.inf
    is_exploring = not is_thorough and uniform(state) < 0.7
    for entry in range(state.removed):
        field = whale.lists[REMOVED, entry]
        rules = instance.rules[field]
        may_split = rules.starters > 0 or (state.splits and rules.most_parts > 1)
        splits_first = rules.starters > 0 or (may_split and uniform(state) < rules.split_rate)
        if splits_first and share_field(instance, whale, field):
            continue
        if rules.starters > 0:
            return False

        spare = state.old_left_out - state.left_out
        limit = math.inf if spare > 0 else cost_left
        cost, after = 0.0, NOWHERE
        if state.idle - instance.most_idle >= state.removed - entry:
            cost, after = cheapest_place(instance, whale, field, limit, IDLE_ROUTES, False)
        if after == NOWHERE:
            cost, after = cheapest_place(instance, whale, field, limit, NEAR, is_exploring)
        if after == NOWHERE and (is_thorough or (spare > 0 and len(whale.routes) <= 8)):
            cost, after = cheapest_place(instance, whale, field, limit, EVERYWHERE, False)
        if after != NOWHERE:
            insert(instance, whale, field, after)
            evaluate_route(instance, whale, whale.nodes[field].harvester)
            cost_left -= cost
            if not (is_thorough and whale.routes[whale.nodes[field].harvester].is_invalid):
                continue
            harvester = whale.nodes[field].harvester
            clear_field(instance, whale, field)
            evaluate_route(instance, whale, harvester)
        if may_split and not splits_first and share_field(instance, whale, field):
            continue
        if rules.priority > spare:
            return False
        state.left_out += rules.priority

    for entry in range(state.removed if state.splits and not is_thorough else 0):
        field = whale.lists[REMOVED, entry]
        is_shared = whale.nodes[field].share < 1.0 or instance.rules[field].starters > 0
        if is_shared and not size_parts(instance, whale, field):
            return False
    if is_monotone:
        state.predicted_cost = most_cost - cost_left
    return True


@lean_kernel
def repair(instance: InstanceArrays, whale: Whale, order: Ints) -> bool:
    """After `load_routes`: removes what breaks a rule, and then inserts all that fits, in this order.

    Returns whether the plan is valid. It is not if a harvester has no time for its start field.
    """
    state = whale.states[0]
    for field in order:
        if not _is_whole(instance, whale, field):
            clear_field(instance, whale, field)
    if not _trim_invalid_routes(instance, whale):
        return False
    # With missing roads, one field can be the way to another.
    for _ in range(MOST_PASSES if len(instance.tables) > 0 else 1):
        listed = state.removed
        state.removed = state.left_out = 0
        for field in order:
            if not _is_whole(instance, whale, field):
                whale.lists[REMOVED, state.removed] = field
                state.removed += 1
        state.old_left_out = 2**40
        if not recreate_with_rules(instance, whale, math.inf, True):
            return False
        if state.left_out == 0 or state.removed == listed:
            break
    return evaluate_edited_routes(instance, whale)


@inline
def _is_whole(instance: InstanceArrays, whale: Whale, field: int) -> bool:
    """Whether the field's parts on routes add up to all of it."""
    rules = instance.rules[field]
    part, total = field, 0.0
    for _ in range(rules.most_parts + rules.starters):
        if whale.nodes[part].harvester != NOWHERE:
            total += whale.nodes[part].share
        part = instance.rules[part].sibling
    return bool(abs(total - 1.0) < 1e-9 and (rules.starters > 0 or whale.nodes[field].harvester != NOWHERE))


@inline
def _trim_invalid_routes(instance: InstanceArrays, whale: Whale) -> bool:
    while not evaluate_edited_routes(instance, whale):
        is_trimmed = False
        for harvester in range(len(whale.routes)):
            route = whale.routes[harvester]
            for _ in range(1 + route.size // 16 if route.is_invalid and route.size > 0 else 0):
                last = whale.nodes[end_node(whale, harvester)].previous
                clear_field(instance, whale, instance.rules[last].field)
                is_trimmed = True
        if not is_trimmed:
            return False
    return True


@lean_kernel
def level_shares(instance: InstanceArrays, whale: Whale, shared: Ints, rounds: int) -> None:
    """Resizes the parts of these fields repeatedly, so that the routes which they link end together."""
    for turn in range(rounds * len(shared)):
        begin_move(whale)
        fits = size_parts(instance, whale, shared[turn % len(shared)])
        accept_or_undo(instance, whale, math.inf if fits else -math.inf)
