"""Times a route under rules: its waits, its lateness, its moved fields and whether it is feasible."""

import math

from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.routes import end_node, start_node
from solver.mwoa.kernels.state import NO_ROAD_S, NOWHERE, Network, Record, Records, Whale


@routine
def retime(network: Network, whale: Whale, harvester: int) -> None:
    route = whale.routes[harvester]
    start, end = start_node(whale, harvester), end_node(whale, harvester)
    route.late_s = route.moves = 0
    route.is_invalid = False
    now_s = route.free_s
    node, position = start, 0
    while node != end:
        times = whale.times[node]
        times.position, times.waits_s = position, 0.0
        if position > 0 or route.holds_field:
            now_s = _serve(network, whale, route, node, now_s)
        times.end_s = now_s
        now_s += whale.nodes[node].leg_s
        node, position = whale.nodes[node].next, position + 1

    waits_s, room_s = 0.0, math.inf
    whale.times[end].end_s, whale.times[end].waits_s, whale.times[end].room_s = now_s, waits_s, room_s
    while node != start:
        node = whale.nodes[node].previous
        times = whale.times[node]
        room_s = times.waits_s + min(room_s, max(network.terms[node].due_s - times.end_s, 0.0))
        waits_s += times.waits_s
        times.waits_s, times.room_s = waits_s, room_s

    is_idle = route.size == 0 and not route.holds_field
    if is_idle and whale.nodes[start].leg_s == 0:
        route.duration_s = route.wait_s = 0.0
    else:
        route.duration_s, route.wait_s = now_s, route.free_s + waits_s
    route.is_invalid |= not is_idle and now_s > min(route.until_s + INSTANT_S, 0.5 * NO_ROAD_S)


@inline
def _serve(network: Network, whale: Whale, route: Record, node: int, arrival_s: float) -> float:
    """Returns when the work at a node ends."""
    terms, times, harvester = network.terms[node], whale.times[node], whale.nodes[node].harvester
    work_s = whale.nodes[node].share * network.cut_s[terms.field, harvester]
    if terms.field != route.start_field:
        work_s += route.setup_s
    elif times.position > 1:
        route.is_invalid = True
    start_s = work_start_s(network.spans, max(arrival_s, terms.ready_s), work_s)
    times.waits_s, end_s = start_s - arrival_s, start_s + work_s

    is_at_home = terms.home == harvester
    has_home = terms.home != NOWHERE
    part = terms.sibling
    while part != node:
        route.is_invalid |= whale.nodes[part].harvester == harvester
        is_at_home |= network.terms[part].home == harvester
        has_home |= network.terms[part].home != NOWHERE
        part = network.terms[part].sibling
    route.moves += has_home and not is_at_home
    if whale.nodes[node].share == 1.0:
        route.late_s += lateness_s(network, node, end_s)
    return float(end_s)


@inline
def work_start_s(spans: Records, ready_s: float, work_s: float) -> float:
    """Work of no length cannot begin at closing time either, so it is nudged into the morning."""
    if work_s == 0 and _span_at(spans, ready_s + 3 * INSTANT_S) != _span_at(spans, ready_s):
        return ready_s + 4 * INSTANT_S
    return ready_s


@inline
def lateness_s(network: Network, node: int, end_s: float) -> float:
    """Weighted by priority. It counts on the clock, so it is the one thing that needs the calendar."""
    terms = network.terms[node]
    if end_s <= terms.due_s + INSTANT_S and terms.due_clock_s >= network.spans[0].opens_s:
        return 0.0
    span = network.spans[_span_at(network.spans, end_s)]
    return float(terms.priority * max(span.opens_s + end_s - span.worked_s - terms.due_clock_s, 0.0))


@routine
def _span_at(spans: Records, end_s: float) -> int:
    low, high = 0, len(spans)
    while high - low > 1:
        middle = (low + high) // 2
        if spans[middle].worked_s < end_s - INSTANT_S:
            low = middle
        else:
            high = middle
    return low


@inline
def shared_lateness_s(network: Network, whale: Whale) -> float:
    """A shared field is as late as its last part, which no one route can tell."""
    late_s = 0.0
    for field in range(len(network.neighbours) if whale.states[0].splits and network.has_due_times else 0):
        if whale.nodes[field].share == 1.0 and network.terms[field].holders == 0:
            continue
        part, end_s = field, -1.0
        for _ in range(network.terms[field].most_parts + network.terms[field].holders):
            if whale.nodes[part].harvester != NOWHERE and whale.nodes[part].share < 1.0:
                end_s = max(end_s, whale.times[part].end_s)
            part = network.terms[part].sibling
        if end_s >= 0:
            late_s += lateness_s(network, field, end_s)
    return late_s
