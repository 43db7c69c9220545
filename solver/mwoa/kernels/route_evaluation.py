"""Times a route under rules, and keeps for each stop what judges a change there in constant time.

The forward pass sums what lies before a stop. The backward pass merges what lies after it into a duration
segment (Vidal, Crainic, Gendreau and Prins, 2013): the route's end as a function of the arrival there.

A due time is treated in one of two ways. Under time warp (Nagata, Bräysy and Dullaert, 2010), a harvester
that would be late goes back in time and pays for that once. Otherwise it is truly late, and so may be all
stops after it.
"""

import math

from solver.arrays import Record
from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.routes import end_node, start_node
from solver.mwoa.kernels.state import NO_ROAD_S, InstanceArrays, Whale
from solver.timing import (
    NOWHERE,
    Visit,
    departure,
    ending_s,
    lateness_s,
    load_visit,
    postponed_past_closing,
    shifted,
    standing,
    store_visit,
    visit,
)


@inline
def times_at(whale: Whale, route: Record, node: int) -> Record:
    return whale.times[route.times_offset + node]


@routine
def evaluate_route(instance: InstanceArrays, whale: Whale, harvester: int, inserted: int) -> None:
    """Writes a route's trial times, so that undoing the move needs no second evaluation.

    If the only change since the last call is one `inserted` node, name it; otherwise pass NOWHERE.
    """
    state, route = whale.states[0], whale.routes[harvester]
    if not state.is_timed:
        route.is_stale = False
        _note_violations(state, route, 0.0, not route.duration_s < math.inf)
        return
    first, last = start_node(whale, harvester), end_node(whale, harvester)
    if inserted != NOWHERE and route.times_offset > 0 and not state.cuts_parts:
        first = last = inserted
    route.times_offset, route.is_stale = len(whale.nodes), False
    route.part_cut_node, route.uncut_s, route.uncut_value = NOWHERE, 0.0, 0.0
    _forward_pass(instance, whale, harvester, first)
    if state.cuts_parts and _choose_part_cut(instance, whale, harvester):
        _forward_pass(instance, whale, harvester, first)
    _backward_pass(instance, whale, harvester, last)


@routine
def commit_times(whale: Whale, harvester: int) -> None:
    """Makes a route's trial times the ones that an undone move goes back to."""
    route, node = whale.routes[harvester], start_node(whale, harvester)
    while route.times_offset > 0 and node != NOWHERE:
        whale.times[node] = times_at(whale, route, node)
        node = whale.nodes[node].next
    route.times_offset = 0


@inline
def serve(
    instance: InstanceArrays, warps: bool, route: Record, node: int, before: Visit, leg_s: float, cut_s: float
) -> tuple[Visit, float]:
    """A stop, and its time warp or its weighted lateness."""
    rules = instance.rules[node]
    stop = visit(route, rules, before, leg_s, cut_s)
    if len(instance.spans) > 1:
        stop = postponed_past_closing(instance.spans, stop)
    if not warps:
        return stop, weighted_lateness_s(instance, node, stop.end_s)
    warp_s = stop.end_s - rules.due_s
    if warp_s <= INSTANT_S:
        return stop, 0.0
    return shifted(stop, -min(warp_s, stop.start_s - rules.ready_s)), warp_s


@inline
def weighted_lateness_s(instance: InstanceArrays, node: int, end_s: float) -> float:
    """Priority times lateness, which counts on the clock."""
    rules = instance.rules[node]
    if len(instance.spans) > 1 and end_s <= rules.due_s + INSTANT_S:
        return 0.0
    return float(rules.priority * lateness_s(rules, ending_s(instance.spans, end_s)))


@inline
def standing_at(instance: InstanceArrays, node: int, share: float, end_s: float) -> float:
    return standing(instance.rules[node], share, ending_s(instance.spans, end_s))


@inline
def is_moved(instance: InstanceArrays, node: int, harvester: int) -> bool:
    """Whether the previous plan had this node's field, but no part of it on this harvester."""
    was_planned, part = False, node
    while True:
        rules = instance.rules[part]
        if rules.previous_harvester == harvester:
            return False
        was_planned |= rules.previous_harvester != NOWHERE
        part = rules.sibling
        if part == node:
            return bool(was_planned)


@routine
def _forward_pass(instance: InstanceArrays, whale: Whale, harvester: int, node: int) -> None:
    """Times the stops from `node` on, and sets the route's totals."""
    state, route = whale.states[0], whale.routes[harvester]
    start, end = start_node(whale, harvester), end_node(whale, harvester)
    stop, position, leg_s = departure(route.free_s), 0, 0.0
    busy_s = late_s = all_standing = 0.0
    moves = faults = late_priority = 0
    warps, counts_standing, part_cut_node = state.warps, state.standing_price > 0, route.part_cut_node
    if node != start:
        head = times_at(whale, route, whale.nodes[node].previous)
        stop, position, leg_s = (
            load_visit(head),
            head.position + 1,
            whale.nodes[whale.nodes[node].previous].leg_s,
        )
        busy_s, late_s, all_standing, moves, faults = (
            head.busy_s,
            head.late_s,
            head.standing,
            head.moves,
            head.faults,
        )
        late_priority = head.late_priority
    while node != end:
        own = whale.nodes[node]
        if position > 0 or route.has_start_part:
            share, whole_s = (
                own.share,
                instance.cut_s[node if position else instance.rules[node].field, harvester],
            )
            if node == part_cut_node:
                share -= route.uncut_s / whole_s
            stop, own_late_s = serve(instance, warps, route, node, stop, leg_s, share * whole_s)
            busy_s += leg_s + stop.work_s
            if own.share == 1.0 or warps:
                late_s += own_late_s
                late_priority += instance.rules[node].priority * (own_late_s > 0)
            if counts_standing:
                all_standing += standing_at(instance, node, share, stop.end_s)
            if instance.has_linked_nodes:
                moves += is_moved(instance, node, harvester)
                faults += _is_misplaced(instance, whale, node, position)
        times = times_at(whale, route, node)
        store_visit(stop, times)
        times.position, times.busy_s, times.late_s = position, busy_s, late_s
        times.standing, times.moves, times.faults = all_standing, moves, faults
        times.late_priority = late_priority
        node, position, leg_s = own.next, position + 1, own.leg_s

    is_idle = route.size == 0 and not route.has_start_part
    busy_s += leg_s
    route.duration_s = 0.0 if is_idle and leg_s == 0 else stop.end_s + leg_s
    route.wait_s, route.standing, route.moves = route.duration_s - busy_s, all_standing, moves
    route.late_s, route.late_priority = (0.0, 0) if warps else (late_s, late_priority)
    _note_violations(
        state, route, late_s if warps else 0.0, faults > 0 or not (busy_s < 0.5 * NO_ROAD_S or is_idle)
    )


@inline
def _note_violations(state: Record, route: Record, warp_s: float, is_faulty: bool) -> None:
    overtime_s = route.duration_s - route.until_s
    route.overtime_s = (
        overtime_s if overtime_s > INSTANT_S and (route.size > 0 or route.has_start_part) else 0.0
    )
    route.violation_s = route.overtime_s + warp_s
    route.is_invalid = is_faulty or (route.overtime_s > 0 and not state.allows_overtime)


@inline
def _is_misplaced(instance: InstanceArrays, whale: Whale, node: int, position: int) -> bool:
    """Whether it is a start field that is not first, or a second part of a field on one route."""
    rules, harvester = instance.rules[node], whale.nodes[node].harvester
    is_misplaced = position > 1 and rules.field == whale.routes[harvester].start_field
    part = rules.sibling
    while part != node:
        is_misplaced |= whale.nodes[part].harvester == harvester
        part = instance.rules[part].sibling
    return bool(is_misplaced)


@inline
def _backward_pass(instance: InstanceArrays, whale: Whale, harvester: int, node: int) -> None:
    """Merges each stop from `node` back with the segment after it.

    After an arrival at `a`, the route ends at `max(a + remaining_s, earliest_end_s)`. Arriving by `latest_s`
    adds no lateness. Under time warp, a later arrival counts as one at `latest_s`.
    """
    state, route = whale.states[0], whale.routes[harvester]
    start, end = start_node(whale, harvester), end_node(whale, harvester)
    if node == end:
        times = times_at(whale, route, end)
        times.remaining_s, times.earliest_end_s, times.latest_s = 0.0, 0.0, math.inf
        node = whale.nodes[end].previous
    after = times_at(whale, route, whale.nodes[node].next)
    warps = state.warps
    remaining_s, earliest_end_s, latest_s = after.remaining_s, after.earliest_end_s, after.latest_s
    while node != start:
        times, rules = times_at(whale, route, node), instance.rules[node]
        step_s = times.work_s + whale.nodes[node].leg_s
        own_latest_s = min(rules.due_s - times.work_s, latest_s - step_s)
        if warps:
            step_s, own_latest_s = min(step_s, latest_s - rules.ready_s), max(own_latest_s, rules.ready_s)
        remaining_s, latest_s = remaining_s + step_s, own_latest_s
        earliest_end_s = max(earliest_end_s, rules.ready_s + remaining_s)
        times.remaining_s, times.earliest_end_s, times.latest_s = remaining_s, earliest_end_s, latest_s
        node = whale.nodes[node].previous
    unhindered_s = times_at(whale, route, start).end_s + whale.nodes[start].leg_s + remaining_s
    route.fillable_s = max(earliest_end_s - unhindered_s, 0.0)


@routine
def _choose_part_cut(instance: InstanceArrays, whale: Whale, harvester: int) -> bool:
    """Takes a route's overtime off the one stop where that leaves least standing. Returns whether it did.

    A harvester leaves at most one field part cut, so a route with a shared field can shorten only that.
    It also notes the stops that could give up time most cheaply and most widely, for `splice_cost`.
    """
    route, start = whale.routes[harvester], start_node(whale, harvester)
    shared, node = int(whale.nodes[start].share < 1.0), whale.nodes[start].next
    for _ in range(route.size if instance.has_linked_nodes else 0):
        shared += whale.nodes[node].share < 1.0
        node = whale.nodes[node].next
    route.cheapest_rate = route.widest_rate = least_rate = math.inf
    route.cheapest_s = route.widest_s = 0.0
    advance_s, node = math.inf, whale.nodes[end_node(whale, harvester)].previous
    while node != start:
        own, rules = whale.nodes[node], instance.rules[node]
        whole_s = instance.cut_s[node, harvester]
        spare_s = min((own.share - rules.least_share) * whole_s, advance_s)
        if spare_s > 0 and shared == int(own.share < 1.0):
            rate = rules.value / whole_s
            if rate < route.cheapest_rate:
                route.cheapest_rate, route.cheapest_s = rate, spare_s
            if spare_s > route.widest_s:
                route.widest_rate, route.widest_s = rate, spare_s
            if rate < least_rate and 0 < route.overtime_s <= spare_s:
                least_rate, route.part_cut_node = rate, node
        # Time saved before a stop is lost once that stop would begin before it is ripe.
        advance_s = min(advance_s, times_at(whale, route, node).start_s - rules.ready_s)
        node = own.previous
    if route.part_cut_node == NOWHERE:
        return False
    route.uncut_s, route.uncut_value = route.overtime_s, least_rate * route.overtime_s
    return True


@inline
def shared_lateness_s(instance: InstanceArrays, whale: Whale) -> float:
    """The weighted lateness of the shared fields. Each is as late as its last part, on whichever route."""
    state, late_s = whale.states[0], 0.0
    for field in range(len(instance.neighbours) if state.splits and instance.has_due_times else 0):
        if state.warps or (whale.nodes[field].share == 1.0 and instance.rules[field].starters == 0):
            continue
        part, end_s = field, -1.0
        for _ in range(instance.rules[field].most_parts + instance.rules[field].starters):
            node = whale.nodes[part]
            if node.harvester != NOWHERE and node.share < 1.0:
                end_s = max(end_s, times_at(whale, whale.routes[node.harvester], part).end_s)
            part = instance.rules[part].sibling
        if end_s >= 0:
            late_s += weighted_lateness_s(instance, field, end_s)
    return late_s
