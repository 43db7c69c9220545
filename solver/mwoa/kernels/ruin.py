"""String removal (Christiaens and Vanden Berghe, 2020), and the order in which the removed fields go back."""

import math

from solver.arrays import Record
from solver.jit import inline, routine
from solver.mwoa.kernels.field_sharing import clear_field
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.routes import is_field, leg_s, remove, start_node
from solver.mwoa.kernels.state import GAPS, REMOVED, SAVED_ROUTES, SEEDS, InstanceArrays, Whale
from solver.timing import NOWHERE

RANDOM, LARGEST, FARTHEST, NEAREST, MOST_REWARDING, NEWCOMERS, LATEST_RIPE, SOONEST_DUE, MOST_URGENT = range(
    9
)
"""The orders of insertion."""
LONGEST_STRING = 10
LONG_ROUTE_BIAS = 0.3
SECOND_STRING_RATE = 0.3
"""How often a route that has lost a string may lose another."""


@inline
def spiral_radius(state: Record) -> float:
    """The size of equation (16)'s spiral at a random turn, with b = 1: mostly small, and at most e."""
    turn = 2.0 * uniform(state) - 1.0
    return math.exp(turn) * abs(math.cos(2.0 * math.pi * turn))


@inline
def pick_seed(whale: Whale) -> int:
    """A random field to work around, with a bias towards long routes and fields that are left out."""
    state = whale.states[0]
    seed = whale.lists[SEEDS, below(state, state.seeds)]
    if uniform(state) < LONG_ROUTE_BIAS:
        rival = whale.lists[SEEDS, below(state, state.seeds)]
        seed_route, rival_route = whale.nodes[seed].harvester, whale.nodes[rival].harvester
        if max(seed_route, rival_route) == NOWHERE:
            return int(seed if seed_route == NOWHERE else rival)
        if whale.routes[rival_route].duration_s > whale.routes[seed_route].duration_s:
            return int(rival)
    return int(seed)


@routine
def ruin_around(instance: InstanceArrays, whale: Whale, seed: int, count: int) -> None:
    """Removes up to `count` more fields, in strings, from the routes that pass near `seed`.

    Up to as many fields near it that are left out join them.
    """
    state = whale.states[0]
    goal, newcomers = state.removed + count, 0 if state.warps else count
    longest = 1 + below(state, LONGEST_STRING)
    for rank in range(-1, instance.neighbours.shape[1]):
        field = seed if rank < 0 else instance.neighbours[seed, rank]
        harvester = whale.nodes[field].harvester
        if harvester == NOWHERE and state.has_rules and newcomers > 0:
            taken = int(_take_unplaced(instance, whale, field, rank < 0))
            goal, newcomers = goal + taken, newcomers - taken
        if harvester == NOWHERE or whale.routes[harvester].frozen:
            continue
        route = whale.routes[harvester]
        if route.saved_in == state.step and uniform(state) >= SECOND_STRING_RATE:
            continue
        length = 1 + below(state, min(longest, route.size, goal - state.removed))
        _remove_string(instance, whale, field, length)
        if state.removed >= goal:
            break


@inline
def _remove_string(instance: InstanceArrays, whale: Whale, field: int, length: int) -> None:
    """Removes up to `length` fields in a row, `field` among them."""
    state = whale.states[0]
    for _ in range(below(state, length)):
        if is_field(whale, whale.nodes[field].previous):
            field = whale.nodes[field].previous
    whale.lists[GAPS, state.gaps] = whale.nodes[field].previous
    state.gaps += 1
    for _ in range(length):
        following = whale.nodes[field].next
        _take_out(instance, whale, field)
        if not is_field(whale, following):
            break
        field = following


@inline
def _take_unplaced(instance: InstanceArrays, whale: Whale, field: int, is_seed: bool) -> bool:
    """At times lists a field that is left out, or that only the harvesters which start in it have."""
    state, rules = whale.states[0], instance.rules[field]
    if whale.nodes[field].saved_in == state.step or not (is_seed or uniform(state) < state.newcomer_rate):
        return False
    if rules.starters > 0 and not (state.splits and rules.most_parts > 1):
        return False
    if rules.starters == 0:
        state.left_out -= rules.value
    _take_out(instance, whale, field)
    whale.times[field].is_newcomer = True
    return True


@inline
def _take_out(instance: InstanceArrays, whale: Whale, part: int) -> None:
    """Removes a field with all its parts, and lists it to be put back."""
    state = whale.states[0]
    if state.has_rules:
        part = instance.rules[part].field
        clear_field(instance, whale, part)
        whale.times[part].is_newcomer = False
    else:
        remove(instance, whale, part)
    whale.lists[REMOVED, state.removed] = part
    state.removed += 1


@inline
def order_removed(instance: InstanceArrays, whale: Whale) -> None:
    """Sorts the removed fields for insertion. No one order is best, so each call draws its own."""
    state = whale.states[0]
    removed = whale.lists[REMOVED]
    for entry in range(1, state.removed):
        other = below(state, entry + 1)
        removed[entry], removed[other] = removed[other], removed[entry]
    order = _draw_order(instance, whale)
    for entry in range(0 if order == RANDOM else state.removed):
        field = removed[entry]
        key = whale.times[field].sort_key = _key(instance, whale, field, order)
        while entry > 0 and whale.times[removed[entry - 1]].sort_key > key:
            removed[entry] = removed[entry - 1]
            entry -= 1
        removed[entry] = field


@inline
def _draw_order(instance: InstanceArrays, whale: Whale) -> int:
    state = whale.states[0]
    if state.has_rules:
        draw = uniform(state)
        if state.old_left_out > 0 and draw > 0.5:
            return MOST_REWARDING if draw > 0.7 else NEWCOMERS
        if state.standing_price > 0 and draw > 0.7:
            return MOST_URGENT
        if draw < 0.3 and instance.has_windows:
            return SOONEST_DUE if instance.has_due_times and draw < 0.15 else LATEST_RIPE
    draw = uniform(state)
    return RANDOM if draw < 0.4 else LARGEST if draw < 0.8 else FARTHEST if draw < 0.93 else NEAREST


@inline
def _key(instance: InstanceArrays, whale: Whale, field: int, order: int) -> float:
    harvester = whale.lists[SAVED_ROUTES, 0] if whale.states[0].saved_routes > 0 else 0
    route, rules = whale.routes[harvester], instance.rules[field]
    if order == LARGEST:
        return float(-instance.cut_s[field, harvester])
    if order == MOST_REWARDING:
        return float((instance.cut_s[field, harvester] + route.setup_s + 1.0) / rules.value)
    if order == MOST_URGENT:
        return float(-rules.standing_weight)
    if order == NEWCOMERS:
        return 0.0 if whale.times[field].is_newcomer else 1.0
    if order == LATEST_RIPE:
        return float(-rules.ready_s)
    if order == SOONEST_DUE:
        return float(rules.due_s)
    drive_s = leg_s(instance, route, start_node(whale, harvester), field)
    return -drive_s if order == FARTHEST else drive_s
