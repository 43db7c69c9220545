"""Parallel search of one plan: each thread tries moves on a replica and publishes those it accepts.

Few moves are accepted, so little is published. A move on nodes that another thread has changed is dropped. No
thread waits for the lock: one that finds it taken tries another move. Numba has no atomic operations for the
CPU, so the three that the lock needs are defined here.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic

from solver.arrays import Ints
from solver.jit import inline, routine
from solver.mwoa.kernels.routes import edit_route
from solver.mwoa.kernels.state import SAVED_NODES, SAVED_ROUTES, Records, Whale

LOCK, POSTED, IDLE, LEFT_OUT = range(4)
FIRST_ENTRY = 8
"""After these cells, the board is a ring of the nodes that changed. Routes follow the nodes in number."""


@inline
def is_behind(whale: Whale) -> bool:
    return bool(len(whale.board) > 0 and peek(whale.board, POSTED) != whale.states[0].read)


@routine
def post_move(whale: Whale) -> bool:
    """Returns whether the move stands."""
    state, board = whale.states[0], whale.board
    first_changed = 0
    while first_changed < state.saved_nodes and _is_as_it_was(whale, whale.nodes, first_changed):
        first_changed += 1
    if first_changed == state.saved_nodes:
        return True
    if not try_lock(board, LOCK):
        return False
    is_current = board[POSTED] == state.read
    stands = is_current or _is_undisturbed(whale)
    if stands:
        for entry in range(first_changed, state.saved_nodes):
            if not _is_as_it_was(whale, whale.nodes, entry):
                node = whale.lists[SAVED_NODES, entry]
                whale.board_nodes[node] = whale.nodes[node]
                _note(board, node)
        for entry in range(state.saved_routes):
            harvester = whale.lists[SAVED_ROUTES, entry]
            route, old, posted = (
                whale.routes[harvester],
                whale.old_routes[entry],
                whale.board_routes[harvester],
            )
            posted.duration_s = route.duration_s + (0.0 if is_current else posted.duration_s - old.duration_s)
            posted.size += route.size - old.size
            _note(board, len(whale.nodes) + harvester)
        board[IDLE] += state.idle - state.old_idle
        board[LEFT_OUT] = state.left_out
        if is_current:
            state.read = board[POSTED]
    unlock(board, LOCK)
    return bool(stands)


@routine
def read_board(whale: Whale) -> None:
    """Takes over the other twins' moves, as the edits of the move that has begun."""
    state, board = whale.states[0], whale.board
    if not try_lock(board, LOCK):
        return
    ring = len(board) - FIRST_ENTRY
    has_lapped = board[POSTED] - state.read > ring
    for entry in range(len(whale.nodes) + len(whale.routes) if has_lapped else board[POSTED] - state.read):
        item = entry if has_lapped else board[FIRST_ENTRY + (state.read + entry) % ring]
        if item < len(whale.nodes):
            whale.nodes[item] = whale.board_nodes[item]
            whale.nodes[item].saved_in = 0
        else:
            route, posted = (
                edit_route(whale, item - len(whale.nodes)),
                whale.board_routes[item - len(whale.nodes)],
            )
            route.duration_s, route.size = posted.duration_s, posted.size
    state.read, state.idle, state.left_out = board[POSTED], board[IDLE], board[LEFT_OUT]
    unlock(board, LOCK)


@inline
def _is_undisturbed(whale: Whale) -> bool:
    """Plain routes are sums, so moves that touch different nodes simply add up."""
    state = whale.states[0]
    entry = 0
    while entry < state.saved_nodes and _is_as_it_was(whale, whale.board_nodes, entry):
        entry += 1
    return bool(entry == state.saved_nodes and not state.checks)


@inline
def _is_as_it_was(whale: Whale, nodes: Records, entry: int) -> bool:
    """Whether a node of the journal is in `nodes` as it was before the move."""
    node, old = nodes[whale.lists[SAVED_NODES, entry]], whale.old_nodes[entry]
    is_linked_alike = node.next == old.next and node.previous == old.previous
    return bool(is_linked_alike and node.harvester == old.harvester and node.share == old.share)


@inline
def _note(board: Ints, item: int) -> None:
    board[FIRST_ENTRY + board[POSTED] % (len(board) - FIRST_ENTRY)] = item
    board[POSTED] += 1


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
