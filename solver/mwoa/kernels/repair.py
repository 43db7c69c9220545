"""Completes a partial plan under rules, where a field may be shared, or find no place and be left out."""

import math

from solver.arrays import Ints
from solver.jit import inline, lean_kernel, routine
from solver.mwoa.kernels.field_sharing import clear_field, share_field, size_parts
from solver.mwoa.kernels.insertion_with_rules import (
    EVERYWHERE,
    IDLE_ROUTES,
    NEAR,
    WHOLE_ROUTES,
    cheapest_place,
)
from solver.mwoa.kernels.moves import (
    VALUE_ROUNDING,
    accept_or_undo,
    begin_move,
    commit_edited_routes,
    evaluate_edited_routes,
    left_out_change,
    move_cost,
)
from solver.mwoa.kernels.references import by_reference
from solver.mwoa.kernels.rng import uniform
from solver.mwoa.kernels.route_evaluation import evaluate_route
from solver.mwoa.kernels.routes import end_node, insert, remove
from solver.mwoa.kernels.splice import is_predicted_exactly
from solver.mwoa.kernels.state import REMOVED, InstanceArrays, Whale
from solver.timing import NOWHERE

WHOLE_ROUTES_RATE = 0.05
FORCED_FIRST_RATE = 0.3
MOST_PASSES = 20
SMALL_PROBLEM = 500
"""With up to this many fields, a thorough insertion tries every place."""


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
    is_monotone &= state.trades_left_out or not state.cuts_parts
    cost_left = most_cost - move_cost(whale) if is_monotone else math.inf
    is_exploring = not is_thorough and uniform(state) < 0.7
    scope = WHOLE_ROUTES if is_thorough or uniform(state) < WHOLE_ROUTES_RATE else NEAR
    # The first field of a cluster pays for the drive there, which only the others make up for.
    forces_first = state.trades_left_out and uniform(state) < FORCED_FIRST_RATE
    for entry in range(state.removed):
        field = whale.lists[REMOVED, entry]
        rules = instance.rules[field]
        may_split = rules.starters > 0 or (state.splits and rules.most_parts > 1)
        splits_first = rules.starters > 0 or (may_split and uniform(state) < rules.split_rate)
        if splits_first and share_field(instance, whale, field):
            continue
        if rules.starters > 0:
            return False

        # Without a price, fields may stay out only in place of as much value that came in.
        spare = math.inf if is_thorough or state.trades_left_out else -left_out_change(whale)
        limit = math.inf if spare > 0 and not state.trades_left_out else cost_left
        if state.cuts_parts or (state.trades_left_out and not (forces_first and entry == 0)):
            limit = min(limit, state.left_price * rules.value)
        cost, after = 0.0, NOWHERE
        if state.idle - instance.most_idle >= state.removed - entry:
            cost, after = cheapest_place(instance, whale, field, 1, limit, IDLE_ROUTES, False)
        if after == NOWHERE and not (is_thorough and len(instance.neighbours) <= SMALL_PROBLEM):
            cost, after = cheapest_place(
                instance, whale, field, 1, limit, NEAR if is_thorough else scope, is_exploring
            )
        if after == NOWHERE and is_thorough:
            cost, after = cheapest_place(instance, whale, field, 1, limit, EVERYWHERE, False)
        if after != NOWHERE and _insert_if_valid(
            instance, whale, field, after, is_thorough or state.cuts_parts
        ):
            cost_left = most_cost - move_cost(whale) if is_monotone and state.cuts_parts else cost_left - cost
            continue

        if may_split and not splits_first and share_field(instance, whale, field):
            continue
        state.left_out += rules.value
        if state.trades_left_out:
            cost_left -= state.left_price * rules.value
        if rules.value > spare + VALUE_ROUNDING or (state.trades_left_out and cost_left < 0):
            return False

    for entry in range(state.removed if state.splits and not is_thorough else 0):
        field = whale.lists[REMOVED, entry]
        is_shared = whale.nodes[field].share < 1.0 or instance.rules[field].starters > 0
        if is_shared and not size_parts(instance, whale, field):
            return False
    if is_monotone and is_predicted_exactly(instance, whale):
        state.predicted_cost = most_cost - cost_left
    return True


@inline
def _insert_if_valid(
    instance: InstanceArrays, whale: Whale, field: int, after: int, must_be_valid: bool
) -> bool:
    harvester = whale.nodes[after].harvester
    insert(instance, whale, field, after)
    evaluate_route(instance, whale, harvester, field)
    if not (must_be_valid and whale.routes[harvester].is_invalid):
        return True
    clear_field(instance, whale, field)
    evaluate_route(instance, whale, harvester, NOWHERE)
    return False


@lean_kernel
def repair(instance: InstanceArrays, whale: Whale, order: Ints) -> bool:
    """After `load_routes`: removes what breaks a rule, and then inserts all that fits, in this order.

    Returns whether the plan is valid. It is not if a harvester has no time for its start field.
    """
    instance, whale = by_reference(instance), by_reference(whale)
    state = whale.states[0]
    for field in order:
        if not _is_whole(instance, whale, field):
            clear_field(instance, whale, field)
    if not _shorten_invalid_routes(instance, whale):
        return False
    # With missing roads, one field can be the way to another.
    for _ in range(MOST_PASSES if len(instance.tables) > 0 else 1):
        listed = state.removed
        state.removed = state.left_out = 0
        for field in order:
            if not _is_whole(instance, whale, field):
                whale.lists[REMOVED, state.removed] = field
                state.removed += 1
        if not recreate_with_rules(instance, whale, math.inf, True):
            return False
        if state.left_out == 0 or state.removed == listed:
            break
    is_valid = evaluate_edited_routes(instance, whale)
    commit_edited_routes(whale)
    for part in range(len(instance.cut_s) if is_valid else 0):
        if state.idle > instance.most_idle:
            _give_to_idle_harvester(instance, whale, part)
    return is_valid


@inline
def _give_to_idle_harvester(instance: InstanceArrays, whale: Whale, part: int) -> None:
    harvester = whale.nodes[part].harvester
    if harvester == NOWHERE or whale.routes[harvester].size + whale.routes[harvester].has_start_part < 2:
        return
    begin_move(whale)
    after = cheapest_place(instance, whale, part, 1, math.inf, IDLE_ROUTES, False)[1]
    if after != NOWHERE:
        remove(instance, whale, part)
        insert(instance, whale, part, after)
        accept_or_undo(instance, whale, math.inf)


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
def _shorten_invalid_routes(instance: InstanceArrays, whale: Whale) -> bool:
    while not evaluate_edited_routes(instance, whale):
        is_shortened = False
        for harvester in range(len(whale.routes)):
            route = whale.routes[harvester]
            for _ in range(1 + route.size // 16 if route.is_invalid and route.size > 0 else 0):
                last = whale.nodes[end_node(whale, harvester)].previous
                clear_field(instance, whale, instance.rules[last].field)
                is_shortened = True
        if not is_shortened:
            return False
    return True


@lean_kernel
def level_shares(instance: InstanceArrays, whale: Whale, shared: Ints, rounds: int) -> None:
    """Resizes the parts of these fields repeatedly, so that the routes which they link end together."""
    instance, whale = by_reference(instance), by_reference(whale)
    for turn in range(rounds * len(shared)):
        begin_move(whale)
        fits = size_parts(instance, whale, shared[turn % len(shared)])
        accept_or_undo(instance, whale, math.inf if fits else -math.inf)
