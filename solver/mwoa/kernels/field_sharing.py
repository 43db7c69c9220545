"""Divides a field into parts for several harvesters, and sizes the parts."""

import math

from solver.jit import inline, routine
from solver.mwoa.kernels.insertion_with_rules import EVERYWHERE, IDLE_ROUTES, cheapest_place
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.route_evaluation import evaluate_route
from solver.mwoa.kernels.routes import edit_node, edit_route, insert, is_field, remove
from solver.mwoa.kernels.state import FIRST_SEQUENCE, InstanceArrays, Whale
from solver.timing import NOWHERE

PARTS = FIRST_SEQUENCE


@routine
def share_field(instance: InstanceArrays, whale: Whale, field: int) -> bool:
    """Divides an unplaced field among a random number of harvesters, or more if their time needs it."""
    state, rules = whale.states[0], instance.rules[field]
    most = rules.most_parts if state.splits else rules.starters
    fewest = min(rules.starters or 2, most)
    wanted = fewest + below(state, most - fewest + 1) if uniform(state) < rules.split_rate else fewest
    part = field
    for count in range(rules.starters, most + 1):
        if count >= wanted and size_parts(instance, whale, field):
            return True
        if count == most or not _place_part(instance, whale, part, 1.0 / max(wanted, count + 1)):
            break
        part = instance.rules[part].sibling
    if size_parts(instance, whale, field):
        return True
    clear_field(instance, whale, field)
    return False


@inline
def _place_part(instance: InstanceArrays, whale: Whale, part: int, share: float) -> bool:
    """Inserts a part where an even share fits, or else where the least share does."""
    for attempt in range(0 if whale.states[0].idle > instance.most_idle else 1, 3):
        edit_node(whale, part).share = share if attempt == 1 else instance.rules[part].least_share
        after = cheapest_place(
            instance, whale, part, math.inf, EVERYWHERE if attempt else IDLE_ROUTES, False
        )[1]
        if after != NOWHERE:
            whale.nodes[part].share = instance.rules[part].least_share
            insert(instance, whale, part, after)
            evaluate_route(instance, whale, whale.nodes[part].harvester)
            return True
    return False


@routine
def clear_field(instance: InstanceArrays, whale: Whale, field: int) -> None:
    """Takes all parts off their routes. Harvesters that start in the field keep the least share."""
    rules = instance.rules[field]
    part = field
    for _ in range(rules.most_parts + rules.starters):
        harvester = whale.nodes[part].harvester
        if harvester != NOWHERE:
            edit_route(whale, harvester)
            if is_field(whale, part):
                remove(instance, whale, part)
            else:
                edit_node(whale, part).share = rules.least_share
            if rules.most_parts > 1 or rules.starters > 0:
                evaluate_route(instance, whale, harvester)
        part = instance.rules[part].sibling
    edit_node(whale, field).share = 1.0


@routine
def size_parts(instance: InstanceArrays, whale: Whale, field: int) -> bool:
    """Sizes a field's parts by bisection on a finishing time, so that their harvesters finish together.

    It first tries to make no field later. If that cannot hold the whole field, the parts themselves may be
    made to end together. Returns whether the harvesters have time for the whole field.
    """
    count = _shrink_parts(instance, whale, field)
    rest = max(1.0 - count * instance.rules[field].least_share, 0.0)
    if count == 0:
        return False
    in_time = _share_before(instance, whale, count, math.inf, True, False, 0.0) >= rest
    if not in_time and _share_before(instance, whale, count, math.inf, False, False, 0.0) < rest - 1e-12:
        return False
    by_end = not in_time and uniform(whale.states[0]) < 0.7

    low_s, high_s = 0.0, 1.0
    while _share_before(instance, whale, count, high_s, in_time, by_end, 0.0) < rest - 1e-12:
        low_s, high_s = high_s, 64 * high_s
    for _ in range(48):
        level_s = (low_s + high_s) / 2
        if _share_before(instance, whale, count, level_s, in_time, by_end, 0.0) < rest - 1e-12:
            low_s = level_s
        else:
            high_s = level_s
    fitting = _share_before(instance, whale, count, high_s, in_time, by_end, 0.0)
    _share_before(instance, whale, count, high_s, in_time, by_end, rest / max(fitting, 1e-300))
    is_valid = True
    for entry in range(count):
        node = whale.nodes[whale.lists[PARTS, entry]]
        if count == 1:
            node.share = 1.0
        evaluate_route(instance, whale, node.harvester)
        is_valid &= not whale.routes[node.harvester].is_invalid
    return is_valid


@inline
def _shrink_parts(instance: InstanceArrays, whale: Whale, field: int) -> int:
    """Lists the parts that are on routes, each cut down to the least share."""
    rules = instance.rules[field]
    count, part = 0, field
    for _ in range(rules.most_parts + rules.starters):
        harvester = whale.nodes[part].harvester
        if harvester != NOWHERE:
            edit_route(whale, harvester)
            edit_node(whale, part).share = rules.least_share
            evaluate_route(instance, whale, harvester)
            whale.lists[PARTS, count] = part
            count += 1
        part = instance.rules[part].sibling
    return count


@routine
def _share_before(
    instance: InstanceArrays,
    whale: Whale,
    count: int,
    level_s: float,
    in_time: bool,
    by_end: bool,
    keep: float,
) -> float:
    """The share that the listed parts can add before `level_s`. Each part grows by `keep` times its own."""
    total = 0.0
    for entry in range(count):
        part = whale.lists[PARTS, entry]
        node, rules, end_s = whale.nodes[part], instance.rules[part], whale.times[part].end_s
        route, following = whale.routes[node.harvester], whale.times[node.next]
        unhindered_s = route.duration_s - following.waits_s
        added_s = min(level_s - (end_s if by_end else unhindered_s), route.until_s - unhindered_s)
        if in_time:
            added_s = min(added_s, rules.due_s - end_s, following.slack_s)
        share = min(max(added_s, 0.0) / max(instance.cut_s[rules.field, node.harvester], 1e-9), 1.0)
        node.share += keep * share
        total += share
    return total
