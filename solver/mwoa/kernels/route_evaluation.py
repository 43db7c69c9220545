"""Times a route under rules: its waits, its lateness, its moved fields and whether it is feasible."""

import math

from solver.arrays import Record
from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.routes import end_node, start_node
from solver.mwoa.kernels.state import NO_ROAD_S, InstanceArrays, Whale
from solver.timing import NOWHERE, Visit, departure, ending_s, lateness_s, postponed_past_closing, visit


@routine
def evaluate_route(instance: InstanceArrays, whale: Whale, harvester: int) -> None:
    """Walks a route forwards for its times, and backwards for the waits and the slack after each stop."""
    route = whale.routes[harvester]
    start, end = start_node(whale, harvester), end_node(whale, harvester)
    route.late_s = route.moves = 0
    route.is_invalid = False
    stop = departure(route.free_s)
    leg_s = 0.0
    node, position = start, 0
    while node != end:
        times = whale.times[node]
        times.position, times.waits_s = position, 0.0
        if position > 0 or route.has_start_part:
            stop = _serve(instance, whale, route, node, stop, leg_s)
        times.end_s, leg_s = stop.end_s, whale.nodes[node].leg_s
        node, position = whale.nodes[node].next, position + 1

    now_s = stop.end_s + leg_s
    waits_s, slack_s = 0.0, math.inf
    whale.times[end].end_s, whale.times[end].waits_s, whale.times[end].slack_s = now_s, waits_s, slack_s
    while node != start:
        node = whale.nodes[node].previous
        times = whale.times[node]
        slack_s = times.waits_s + min(slack_s, max(instance.rules[node].due_s - times.end_s, 0.0))
        waits_s += times.waits_s
        times.waits_s, times.slack_s = waits_s, slack_s

    is_idle = route.size == 0 and not route.has_start_part
    if is_idle and whale.nodes[start].leg_s == 0:
        route.duration_s = route.wait_s = 0.0
    else:
        route.duration_s, route.wait_s = now_s, route.free_s + waits_s
    route.is_invalid |= not is_idle and now_s > min(route.until_s + INSTANT_S, 0.5 * NO_ROAD_S)


@inline
def _serve(
    instance: InstanceArrays, whale: Whale, route: Record, node: int, before: Visit, leg_s: float
) -> Visit:
    """Times one stop, and adds its lateness, its move and its faults to the route."""
    rules, times, harvester = instance.rules[node], whale.times[node], whale.nodes[node].harvester
    cut_s = whale.nodes[node].share * instance.cut_s[rules.field, harvester]
    stop = postponed_past_closing(instance.spans, visit(route, rules, before, leg_s, cut_s))
    times.waits_s = stop.start_s - stop.arrival_s
    route.is_invalid |= rules.field == route.start_field and times.position > 1

    is_unmoved = rules.previous_harvester == harvester
    was_planned = rules.previous_harvester != NOWHERE
    part = rules.sibling
    while part != node:
        route.is_invalid |= whale.nodes[part].harvester == harvester
        is_unmoved |= instance.rules[part].previous_harvester == harvester
        was_planned |= instance.rules[part].previous_harvester != NOWHERE
        part = instance.rules[part].sibling
    route.moves += was_planned and not is_unmoved
    if whale.nodes[node].share == 1.0:
        route.late_s += weighted_lateness_s(instance, node, stop.end_s)
    return stop


@inline
def weighted_lateness_s(instance: InstanceArrays, node: int, end_s: float) -> float:
    """Priority times lateness. Lateness counts on the clock, so only this needs the calendar."""
    rules = instance.rules[node]
    if end_s <= rules.due_s + INSTANT_S and rules.due_clock_s >= instance.spans[0].opens_s:
        return 0.0
    return float(rules.priority * lateness_s(rules, ending_s(instance.spans, end_s)))


@inline
def shared_lateness_s(instance: InstanceArrays, whale: Whale) -> float:
    """The weighted lateness of the shared fields. Each is as late as its last part, on whichever route."""
    late_s = 0.0
    for field in range(len(instance.neighbours) if whale.states[0].splits and instance.has_due_times else 0):
        if whale.nodes[field].share == 1.0 and instance.rules[field].starters == 0:
            continue
        part, end_s = field, -1.0
        for _ in range(instance.rules[field].most_parts + instance.rules[field].starters):
            if whale.nodes[part].harvester != NOWHERE and whale.nodes[part].share < 1.0:
                end_s = max(end_s, whale.times[part].end_s)
            part = instance.rules[part].sibling
        if end_s >= 0:
            late_s += weighted_lateness_s(instance, field, end_s)
    return late_s
