"""Routes as doubly linked lists: leg times, and the edits that all moves are made of.

Each edit is noted in a journal, so that a move can be undone. Edits keep a route's duration as a plain sum of
legs and work. Under rules, `evaluate_route` must follow.
"""

import math

from solver.arrays import Floats, Record, Records
from solver.jit import inline, routine
from solver.mwoa.kernels.state import NO_ROAD_S, SAVED_NODES, SAVED_ROUTES, InstanceArrays, Whale
from solver.timing import NOWHERE
from solver.travel import MEAN_RADIUS_M


@inline
def start_node(whale: Whale, harvester: int) -> int:
    return len(whale.nodes) - 2 * len(whale.routes) + harvester


@inline
def end_node(whale: Whale, harvester: int) -> int:
    return len(whale.nodes) - len(whale.routes) + harvester


@inline
def is_field(whale: Whale, node: int) -> bool:
    return node < len(whale.nodes) - 2 * len(whale.routes)


@inline
def edit_node(whale: Whale, node: int) -> Record:
    """The node, saved in the journal first."""
    state = whale.states[0]
    if whale.nodes[node].saved_in != state.step:
        whale.old_nodes[state.saved_nodes] = whale.nodes[node]
        whale.lists[SAVED_NODES, state.saved_nodes] = node
        state.saved_nodes += 1
        whale.nodes[node].saved_in = state.step
    return whale.nodes[node]


@inline
def edit_route(whale: Whale, harvester: int) -> Record:
    """The route, saved in the journal first."""
    state = whale.states[0]
    route = whale.routes[harvester]
    if route.saved_in != state.step:
        whale.old_routes[state.saved_routes] = route
        whale.lists[SAVED_ROUTES, state.saved_routes] = harvester
        state.saved_routes += 1
        route.saved_in = state.step
        route.differs_from_best = True
    route.is_stale = True
    return route


@inline
def resize(whale: Whale, route: Record, size: int) -> None:
    """Sets a route's number of fields, and keeps the count of idle harvesters."""
    if not route.has_start_part:
        whale.states[0].idle += int(size == 0) - int(route.size == 0)
    route.size = size


@inline
def link(instance: InstanceArrays, whale: Whale, route: Record, origin: int, destination: int) -> float:
    """Makes one node follow another, and returns the time of the drive."""
    node = edit_node(whale, origin)
    node.next = destination
    node.leg_s = leg_s(instance, route, origin, destination)
    edit_node(whale, destination).previous = origin
    return float(node.leg_s)


@inline
def remove(instance: InstanceArrays, whale: Whale, field: int) -> None:
    node = edit_node(whale, field)
    route = edit_route(whale, node.harvester)
    route.duration_s -= whale.nodes[node.previous].leg_s + node.leg_s
    route.duration_s -= route.setup_s + instance.cut_s[field, node.harvester]
    route.duration_s += link(instance, whale, route, node.previous, node.next)
    resize(whale, route, route.size - 1)
    node.harvester = NOWHERE


@inline
def insert(instance: InstanceArrays, whale: Whale, field: int, after: int) -> None:
    harvester, following = whale.nodes[after].harvester, whale.nodes[after].next
    route = edit_route(whale, harvester)
    route.duration_s += route.setup_s + instance.cut_s[field, harvester] - whale.nodes[after].leg_s
    route.duration_s += link(instance, whale, route, after, field)
    route.duration_s += link(instance, whale, route, field, following)
    resize(whale, route, route.size + 1)
    whale.nodes[field].harvester = harvester


@routine
def exchange(instance: InstanceArrays, whale: Whale, field: int, other: int) -> None:
    """Swaps two fields of different routes."""
    after, other_after = whale.nodes[field].previous, whale.nodes[other].previous
    remove(instance, whale, field)
    remove(instance, whale, other)
    insert(instance, whale, other, after)
    insert(instance, whale, field, other_after)


@routine
def set_route(instance: InstanceArrays, whale: Whale, harvester: int, sequence: int, size: int) -> None:
    """Replaces a harvester's route by the first `size` fields of a scratch list."""
    route = edit_route(whale, harvester)
    duration_s = 0.0
    previous = start_node(whale, harvester)
    for position in range(size):
        field = whale.lists[sequence, position]
        duration_s += link(instance, whale, route, previous, field)
        duration_s += route.setup_s + instance.cut_s[field, harvester]
        whale.nodes[field].harvester = harvester
        previous = field
    route.duration_s = duration_s + link(instance, whale, route, previous, end_node(whale, harvester))
    resize(whale, route, size)


@routine
def list_segment(whale: Whale, sequence: int, size: int, first: int, last: int, forwards: bool) -> int:
    """Appends the fields from `first` to `last`, or to the route's end, to a list. Returns its new size."""
    node = first
    while is_field(whale, node):
        whale.lists[sequence, size] = node
        size += 1
        if node == last:
            break
        node = whale.nodes[node].next if forwards else whale.nodes[node].previous
    return size


@inline
def copy_route(whale: Whale, harvester: int, source: Records, target: Records) -> None:
    node = start_node(whale, harvester)
    while node != NOWHERE:
        target[node] = source[node]
        node = source[node].next


@inline
def leg_s(instance: InstanceArrays, route: Record, origin: int, destination: int) -> float:
    """The driving time between two nodes, as `solver.travel` gives it."""
    here, there = instance.places[origin], instance.places[destination]
    x, y, z = here.x - there.x, here.y - there.y, here.z - there.z
    square = x * x + y * y + z * z
    # One test sends tables, open ends and far legs the slow way. The factor is the arcsine's series.
    if square <= instance.near_square:
        return float(math.sqrt(square) * (route.pace_s_m * (1.0 + instance.curvature * square)))
    return _other_leg_s(instance.tables, route.pace_s_m, here.point, there.point, square)


@inline
def rough_leg_s(
    instance: InstanceArrays, route: Record, origin: int, destination: int, is_straight: bool
) -> float:
    """A leg's time without the earth's curvature, for choosing among places.

    With `is_straight` a constant, the compiled code has no branch. An open end's NaN fails the comparison,
    and so gives 0.
    """
    if not is_straight:
        return leg_s(instance, route, origin, destination)
    here, there = instance.places[origin], instance.places[destination]
    x, y, z = here.x - there.x, here.y - there.y, here.z - there.z
    square = x * x + y * y + z * z
    return float(math.sqrt(square if square > 0.0 else 0.0) * route.pace_s_m)


@routine
def _other_leg_s(tables: Floats, pace_s_m: float, origin: int, destination: int, square: float) -> float:
    if NOWHERE in (origin, destination):
        return 0.0
    if len(tables) == 0:
        return pace_s_m * 2 * MEAN_RADIUS_M * math.asin(min(math.sqrt(square) / (2 * MEAN_RADIUS_M), 1.0))
    time_s = tables[0, origin, destination] * pace_s_m
    if len(tables) == 2:
        time_s = max(time_s, tables[1, origin, destination])
    return float(min(time_s, NO_ROAD_S))
