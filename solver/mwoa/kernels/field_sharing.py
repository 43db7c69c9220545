"""Divides a field into parts for several harvesters, and sizes the parts."""

import math

from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.insertion_with_rules import EVERYWHERE, IDLE_ROUTES, cheapest_place
from solver.mwoa.kernels.rng import below, uniform
from solver.mwoa.kernels.route_evaluation import evaluate_route, times_at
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
            instance, whale, part, 1, math.inf, EVERYWHERE if attempt else IDLE_ROUTES, False
        )[1]
        if after != NOWHERE:
            whale.nodes[part].share = instance.rules[part].least_share
            insert(instance, whale, part, after)
            evaluate_route(instance, whale, whale.nodes[part].harvester, part)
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
                evaluate_route(instance, whale, harvester, NOWHERE)
        part = instance.rules[part].sibling
    edit_node(whale, field).share = 1.0


@routine
def size_parts(instance: InstanceArrays, whale: Whale, field: int) -> bool:
    """Sizes a field's parts so that their harvesters finish together.

    It first tries to make no field later. If that cannot hold the whole field, the parts themselves may be
    made to end together. Returns whether the routes are valid with the whole field on them.
    """
    state = whale.states[0]
    count = _shrink_parts(instance, whale, field)
    rest = max(1.0 - count * instance.rules[field].least_share, 0.0)
    if count == 0:
        return False
    in_time = _share_before(instance, whale, count, math.inf, True, False, 0.0)[0] >= rest
    capacity = rest if in_time else _share_before(instance, whale, count, math.inf, False, False, 0.0)[0]
    if capacity < rest - 1e-12:
        if not (state.cuts_parts or state.allows_overtime):
            return False
        # All work to the end of their time. The rest is overtime, or is left standing.
        _share_before(instance, whale, count, math.inf, False, False, 1.0)
        for entry in range(count):
            whale.nodes[whale.lists[PARTS, entry]].share += (rest - capacity) / count
    else:
        by_end = (not in_time or state.standing_price > 0) and uniform(state) < 0.7
        # The share grows piecewise linearly with the finishing time, so this visits each corner in turn.
        level_s, fitting = -math.inf, 0.0
        for _ in range(2 * count + 1):
            fitting, rate, corner_s = _share_before(instance, whale, count, level_s, in_time, by_end, 0.0)
            if fitting >= rest - 1e-12:
                break
            level_s = min(corner_s, level_s + (rest - fitting) / rate) if rate > 0 else corner_s
        fitting = _share_before(instance, whale, count, level_s, in_time, by_end, 0.0)[0]
        _share_before(instance, whale, count, level_s, in_time, by_end, rest / max(fitting, 1e-300))

    is_valid = True
    for entry in range(count):
        node = whale.nodes[whale.lists[PARTS, entry]]
        if count == 1:
            node.share = 1.0
        evaluate_route(instance, whale, node.harvester, NOWHERE)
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
            evaluate_route(instance, whale, harvester, NOWHERE)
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
) -> tuple[float, float, float]:
    """The share that the listed parts can add before `level_s`, its rate of growth, and when that changes.

    Each part grows by `keep` times its own.
    """
    total, rate, corner_s = 0.0, 0.0, math.inf
    for entry in range(count):
        part = whale.lists[PARTS, entry]
        node, rules = whale.nodes[part], instance.rules[part]
        route = whale.routes[node.harvester]
        end_s, following = times_at(whale, route, part).end_s, times_at(whale, route, node.next)
        unhindered_s = end_s + node.leg_s + following.remaining_s + route.uncut_s
        whole_s = max(instance.cut_s[rules.field, node.harvester], INSTANT_S)
        most_s = route.until_s - unhindered_s
        if in_time:
            most_s = min(most_s, rules.due_s - end_s, following.latest_s - end_s - node.leg_s)
        # Work of no length fits whole, even with no time to spare.
        most_s = min(max(most_s, INSTANT_S * (whole_s == INSTANT_S and most_s > -INSTANT_S)), whole_s)
        from_s = end_s if by_end else unhindered_s
        share = most_s / whole_s
        if level_s < from_s:
            share, corner_s = 0.0, min(corner_s, from_s)
        elif level_s < from_s + most_s:
            share, rate, corner_s = (
                (level_s - from_s) / whole_s,
                rate + 1 / whole_s,
                min(corner_s, from_s + most_s),
            )
        node.share += keep * share
        total += share
    return total, rate, corner_s
