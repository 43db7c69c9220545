"""Parallel search of one plan: each thread tries moves on a replica and publishes those it accepts.

Few moves are accepted, so little is published. A move on nodes that another thread has changed is dropped. No
thread waits for the lock: one that finds it taken tries another move. Numba has no atomic operations for the
CPU, so the three that the lock needs are defined here.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from solver.arrays import Ints, Records
from solver.jit import inline, routine
from solver.mwoa.kernels.routes import edit_route
from solver.mwoa.kernels.state import SAVED_NODES, SAVED_ROUTES, InstanceArrays, Whale
from solver.timing import NOWHERE

LOCK, PUBLISHED, IDLE = range(3)
FIRST_ENTRY = 8
"""After these cells, the log is a ring buffer of what changed. Routes are numbered after the nodes."""


@inline
def is_behind(whale: Whale) -> bool:
    """Whether other threads have published moves that this one has not applied."""
    return bool(len(whale.move_log) > 0 and peek(whale.move_log, PUBLISHED) != whale.states[0].read)


@routine
def publish_move(whale: Whale) -> bool:
    """Publishes an accepted move. Returns False if it collides with another, or the lock is taken."""
    state, move_log = whale.states[0], whale.move_log
    first_changed = 0
    while first_changed < state.saved_nodes and _is_as_it_was(whale, whale.nodes, first_changed):
        first_changed += 1
    if first_changed == state.saved_nodes:
        return True
    if not try_lock(move_log, LOCK):
        return False
    is_current = move_log[PUBLISHED] == state.read
    is_published = is_current or _is_undisturbed(whale)
    if is_published:
        for entry in range(first_changed, state.saved_nodes):
            if not _is_as_it_was(whale, whale.nodes, entry):
                node = whale.lists[SAVED_NODES, entry]
                whale.shared_nodes[node] = whale.nodes[node]
                _append(move_log, node)
        for entry in range(state.saved_routes):
            harvester = whale.lists[SAVED_ROUTES, entry]
            route, old, published = (
                whale.routes[harvester],
                whale.old_routes[entry],
                whale.shared_routes[harvester],
            )
            published.duration_s = route.duration_s + (
                0.0 if is_current else published.duration_s - old.duration_s
            )
            published.size += route.size - old.size
            _append(move_log, len(whale.nodes) + harvester)
        move_log[IDLE] += state.idle - state.old_idle
        if is_current:
            state.read = move_log[PUBLISHED]
    unlock(move_log, LOCK)
    return bool(is_published)


@routine
def apply_published_moves(instance: InstanceArrays, whale: Whale) -> None:
    """Applies the other threads' moves, as the edits of the move that has begun."""
    state, move_log = whale.states[0], whale.move_log
    if not try_lock(move_log, LOCK):
        return
    ring = len(move_log) - FIRST_ENTRY
    has_lapped = move_log[PUBLISHED] - state.read > ring
    for entry in range(
        len(whale.nodes) + len(whale.routes) if has_lapped else move_log[PUBLISHED] - state.read
    ):
        item = entry if has_lapped else move_log[FIRST_ENTRY + (state.read + entry) % ring]
        if item < len(whale.nodes):
            if item < len(instance.neighbours) and instance.rules[item].starters == 0:
                is_out, was_out = (
                    whale.shared_nodes[item].harvester == NOWHERE,
                    whale.nodes[item].harvester == NOWHERE,
                )
                state.left_out += (int(is_out) - int(was_out)) * instance.rules[item].value
            whale.nodes[item] = whale.shared_nodes[item]
            whale.nodes[item].saved_in = 0
        else:
            route, published = (
                edit_route(whale, item - len(whale.nodes)),
                whale.shared_routes[item - len(whale.nodes)],
            )
            route.duration_s, route.size = published.duration_s, published.size
    state.read, state.idle = move_log[PUBLISHED], move_log[IDLE]
    unlock(move_log, LOCK)


@inline
def _is_undisturbed(whale: Whale) -> bool:
    """Whether no other move touched this one's nodes. Plain routes are sums, so both then hold."""
    state = whale.states[0]
    entry = 0
    while entry < state.saved_nodes and _is_as_it_was(whale, whale.shared_nodes, entry):
        entry += 1
    return bool(entry == state.saved_nodes and not state.has_rules)


@inline
def _is_as_it_was(whale: Whale, nodes: Records, entry: int) -> bool:
    """Whether a node of the journal is in `nodes` as it was before the move."""
    node, old = nodes[whale.lists[SAVED_NODES, entry]], whale.old_nodes[entry]
    is_linked_alike = node.next == old.next and node.previous == old.previous
    return bool(is_linked_alike and node.harvester == old.harvester and node.share == old.share)


@inline
def _append(move_log: Ints, item: int) -> None:
    move_log[FIRST_ENTRY + move_log[PUBLISHED] % (len(move_log) - FIRST_ENTRY)] = item
    move_log[PUBLISHED] += 1


def _cell(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _peek(_typing: Any, cells: Any, _index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_cell(context, builder, signature, arguments), "monotonic", 8)

    return types.int64(cells, types.int64), emit


def _try_lock(_typing: Any, cells: Any, _index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell, one = _cell(context, builder, signature, arguments), context.get_constant(types.int64, 1)
        return builder.icmp_signed("!=", builder.atomic_rmw("xchg", cell, one, "acquire"), one)

    return types.boolean(cells, types.int64), emit


def _unlock(_typing: Any, cells: Any, _index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero = context.get_constant(types.int64, 0)
        builder.store_atomic(zero, _cell(context, builder, signature, arguments), "release", 8)
        return context.get_dummy_value()

    return types.none(cells, types.int64), emit


peek, try_lock, unlock = intrinsic(_peek), intrinsic(_try_lock), intrinsic(_unlock)
