"""The cost of a change to one place of a route under rules, without making it.

It takes constant time under time warp, and whenever no later stop becomes late. True lateness and standing
time are followed down the route, but only while the change can still win.
"""

import math

from solver.arrays import Record
from solver.calendar import INSTANT_S
from solver.jit import inline, routine
from solver.mwoa.kernels.penalties import added_cost
from solver.mwoa.kernels.route_evaluation import is_moved, serve, standing_at, times_at, weighted_lateness_s
from solver.mwoa.kernels.routes import is_field, leg_s
from solver.mwoa.kernels.state import NO_ROAD_S, InstanceArrays, Whale
from solver.timing import load_visit


@routine
def splice_cost(
    instance: InstanceArrays, whale: Whale, after: int, first: int, count: int, following: int, most: float
) -> float:
    """What it adds to put `count` linked nodes, from `first` on, in place of all between two nodes.

    It is infinite if the route could not end in time. A cost of `most` or more may be too low.
    """
    state, harvester = whale.states[0], whale.nodes[after].harvester
    route, last = whale.routes[harvester], whale.nodes[following].previous
    head, replaced, tail = (
        times_at(whale, route, after),
        times_at(whale, route, last),
        times_at(whale, route, following),
    )
    busy_s = head.busy_s - replaced.busy_s - whale.nodes[last].leg_s
    late_s, moves, added_standing = (
        head.late_s - replaced.late_s,
        head.moves - replaced.moves,
        head.standing - replaced.standing,
    )

    stop, previous, node = load_visit(head), after, first
    for _ in range(count):
        own, in_s = whale.nodes[node], leg_s(instance, route, previous, node)
        cut_s = own.share * instance.cut_s[node, harvester]
        stop, own_late_s = serve(instance, state.warps, route, node, stop, in_s, cut_s)
        busy_s, late_s = busy_s + in_s + stop.work_s, late_s + own_late_s
        if state.standing_price > 0:
            added_standing += standing_at(instance, node, own.share, stop.end_s)
        if instance.has_linked_nodes:
            moves += is_moved(instance, node, harvester)
        previous, node = node, own.next
    out_s = leg_s(instance, route, previous, following)
    arrival_s, old_arrival_s = stop.end_s + out_s, replaced.end_s + whale.nodes[last].leg_s
    busy_s += out_s

    if state.warps:
        late_s += max(arrival_s - tail.latest_s, 0.0) - max(old_arrival_s - tail.latest_s, 0.0)
        arrival_s = min(arrival_s, tail.latest_s)
    cost = (state.penalty_price if state.warps else state.late_price) * late_s
    cost += state.move_price * moves + state.standing_price * added_standing
    duration_s = max(arrival_s + tail.remaining_s, tail.earliest_end_s) + route.uncut_s
    overtime_s = duration_s - route.until_s
    overtime_s = overtime_s if overtime_s > INSTANT_S and duration_s < 0.5 * NO_ROAD_S else 0.0
    if state.allows_overtime:
        cost += state.penalty_price * (overtime_s - route.overtime_s)
    elif state.cuts_parts:
        cost += state.left_price * (
            _uncut_value(instance, whale, route, first, harvester, overtime_s) - route.uncut_value
        )
        duration_s, busy_s = duration_s - overtime_s, busy_s + route.uncut_s - overtime_s
    elif overtime_s > 0:
        return math.inf
    added_s = duration_s - route.duration_s
    cost += added_cost(state, route, added_s) + route.weight * state.base_price * (busy_s - added_s)

    delay_s = arrival_s - old_arrival_s
    if delay_s > 0:
        reaches_on = cost < most and (arrival_s > tail.latest_s or state.standing_price > 0)
    else:
        reaches_on = route.late_s > replaced.late_s or state.standing_price > 0
    if reaches_on and not state.warps:
        cost = _add_later_stops(instance, whale, following, delay_s, cost, most)
    return float(cost)


@inline
def rough_splice_cost(
    instance: InstanceArrays,
    whale: Whale,
    route: Record,
    after: int,
    node: int,
    following: int,
    work_s: float,
) -> float:
    """A quick estimate of `splice_cost` for inserting one node, which errs on the low side.

    Most places lose by it. It has no branch that depends on the place, as those cost more than its sums.
    Where routes are plain sums, it is exact.
    """
    state, old_leg_s = whale.states[0], whale.nodes[after].leg_s
    in_s, out_s = leg_s(instance, route, after, node), leg_s(instance, route, node, following)
    busy_s = added_s = in_s + work_s + out_s - old_leg_s
    cost = 0.0
    if state.is_timed:
        head, tail, rules = (
            times_at(whale, route, after),
            times_at(whale, route, following),
            instance.rules[node],
        )
        end_s = max(head.end_s + in_s, rules.ready_s) + work_s
        arrival_s, old_arrival_s = end_s + out_s, head.end_s + old_leg_s
        own_s, later_s = (
            max(end_s - rules.due_s, 0.0),
            max(arrival_s - max(tail.latest_s, old_arrival_s), 0.0),
        )
        if state.warps:
            cost, arrival_s = state.penalty_price * max(own_s, later_s), min(arrival_s - own_s, tail.latest_s)
        added_s = max(arrival_s + tail.remaining_s, tail.earliest_end_s) - route.duration_s
        if not state.warps:
            # What delays the route's end delays every late stop before it.
            later_s = max(later_s, added_s * (route.late_priority - head.late_priority))
            cost = state.late_price * (rules.priority * own_s + later_s)
    if not state.cuts_parts:
        overtime_s = max(route.duration_s + added_s - route.until_s - INSTANT_S, 0.0)
        price = state.penalty_price if state.allows_overtime else NO_ROAD_S
        cost += price * (overtime_s - route.overtime_s)
    else:
        overtime_s = max(route.duration_s + added_s - route.until_s, 0.0)
        rate = min(route.cheapest_rate, instance.rules[node].value / (work_s + INSTANT_S))
        cost, busy_s, added_s = (
            cost + state.left_price * rate * overtime_s,
            busy_s - overtime_s,
            added_s - overtime_s,
        )
    return float(
        cost + added_cost(state, route, added_s) + route.weight * state.base_price * (busy_s - added_s)
    )


@inline
def is_predicted_exactly(instance: InstanceArrays, whale: Whale) -> bool:
    """Whether `splice_cost` is the true cost. It estimates part cuts and shared fields, and a missing road
    drowns all else in rounding."""
    state = whale.states[0]
    return not (state.cuts_parts or state.splits or instance.has_missing_roads)


@inline
def _uncut_value(
    instance: InstanceArrays, whale: Whale, route: Record, node: int, harvester: int, overtime_s: float
) -> float:
    """An estimate of what is left standing, if the new stop or another gives up the overtime."""
    if overtime_s == 0:
        return 0.0
    rules, whole_s = instance.rules[node], instance.cut_s[node, harvester]
    rate = (
        rules.value / whole_s
        if overtime_s <= (whale.nodes[node].share - rules.least_share) * whole_s
        else math.inf
    )
    if overtime_s <= route.cheapest_s:
        rate = min(rate, route.cheapest_rate)
    elif overtime_s <= route.widest_s:
        rate = min(rate, route.widest_rate)
    return float(rate * overtime_s)


@inline
def _add_later_stops(
    instance: InstanceArrays, whale: Whale, node: int, delay_s: float, cost: float, most: float
) -> float:
    """Adds what it costs to reach `node` later, or saves to reach it sooner."""
    state, route = whale.states[0], whale.routes[whale.nodes[node].harvester]
    while is_field(whale, node) and (delay_s < 0 or (delay_s > 0 and cost < most)):
        times, own = times_at(whale, route, node), whale.nodes[node]
        if delay_s > 0 and times.arrival_s + delay_s <= times.latest_s and state.standing_price == 0:
            break
        delay_s = max(times.arrival_s + delay_s, instance.rules[node].ready_s) - times.start_s
        before, end_s = times_at(whale, route, own.previous), times.end_s + delay_s
        if own.share == 1.0:
            cost += state.late_price * (
                weighted_lateness_s(instance, node, end_s) - (times.late_s - before.late_s)
            )
        if state.standing_price > 0:
            own_standing = standing_at(instance, node, own.share, end_s)
            cost += state.standing_price * (own_standing - (times.standing - before.standing))
        node = own.next
    return cost
