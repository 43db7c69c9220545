"""Lets twins, copies of one whale on several threads, search a single plan.

Few moves are kept, so each twin tries its own and posts only those. A move that was made on an outdated plan
is dropped. Nobody ever waits for the lock: a twin that finds it taken just tries another move.
"""

from solver.compiling import inline, routine
from solver.mwoa.kernels.atomics import peek, try_lock, unlock
from solver.mwoa.kernels.layout import SAVED_NODES, SAVED_ROUTES, Whale
from solver.mwoa.kernels.routes import edit_route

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
    while first_changed < state.saved_nodes and not _has_changed(whale, first_changed):
        first_changed += 1
    if first_changed == state.saved_nodes:
        return True
    if is_behind(whale) or not try_lock(board, LOCK):
        return False
    is_current = board[POSTED] == state.read
    if is_current:
        for entry in range(first_changed, state.saved_nodes):
            if _has_changed(whale, entry):
                node = whale.lists[SAVED_NODES, entry]
                whale.board_nodes[node] = whale.nodes[node]
                _note(whale, node)
        for entry in range(state.saved_routes):
            harvester = whale.lists[SAVED_ROUTES, entry]
            whale.board_routes[harvester] = whale.routes[harvester]
            _note(whale, len(whale.nodes) + harvester)
        board[POSTED], board[IDLE], board[LEFT_OUT] = state.read, state.idle, state.left_out
    unlock(board, LOCK)
    return bool(is_current)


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
def _has_changed(whale: Whale, entry: int) -> bool:
    new, old = whale.nodes[whale.lists[SAVED_NODES, entry]], whale.old_nodes[entry]
    is_linked_alike = new.next == old.next and new.previous == old.previous
    return not (is_linked_alike and new.harvester == old.harvester and new.share == old.share)


@inline
def _note(whale: Whale, item: int) -> None:
    state = whale.states[0]
    whale.board[FIRST_ENTRY + state.read % (len(whale.board) - FIRST_ENTRY)] = item
    state.read += 1
