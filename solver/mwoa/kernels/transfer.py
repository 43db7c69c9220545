"""Carries plans into whales, out of them, and between them."""

import math

from solver.arrays import Ints
from solver.compiling import lean_kernel
from solver.mwoa.kernels.layout import FIRST_SEQUENCE, NOWHERE, REMOVED, Indices, Network, Records, Whale
from solver.mwoa.kernels.recreate import recreate
from solver.mwoa.kernels.routes import begin_move, copy_route, set_route


@lean_kernel
def load_routes(network: Network, whale: Whale, fields: Indices, sizes: Ints) -> None:
    """Sets every route: `sizes` of the `fields` to each harvester in turn."""
    begin_move(whale)
    for field in range(len(network.cut_s)):
        whale.nodes[field].harvester = NOWHERE
    taken = 0
    for harvester in range(len(sizes)):
        size = sizes[harvester]
        for position in range(size):
            whale.lists[FIRST_SEQUENCE, position] = fields[taken + position]
        set_route(network, whale, harvester, FIRST_SEQUENCE, size)
        taken += size


@lean_kernel
def repair(network: Network, whale: Whale) -> bool:
    """Inserts the fields that are on no route, and returns whether the plan is then valid."""
    state = whale.states[0]
    # Every route is in the journal after `load_routes`, so each is offered every field.
    for field in range(len(network.cut_s)):
        if whale.nodes[field].harvester == NOWHERE:
            whale.lists[REMOVED, state.removed] = field
            state.removed += 1
    return recreate(network, whale, math.inf)


@lean_kernel
def list_routes(nodes: Records, fields: Indices, sizes: Ints) -> None:
    """The reverse of `load_routes`."""
    first_start = len(nodes) - 2 * len(sizes)
    listed = 0
    for harvester in range(len(sizes)):
        sizes[harvester] = 0
        node = nodes[first_start + harvester].next
        while node < first_start:
            fields[listed] = node
            listed += 1
            sizes[harvester] += 1
            node = nodes[node].next


@lean_kernel
def rejoin(whale: Whale, lane: Whale) -> None:
    """Takes back the routes that a copy of the whale has worked on."""
    for harvester in range(len(whale.routes)):
        if not lane.routes[harvester].frozen:
            whale.routes[harvester] = lane.routes[harvester]
            whale.best_routes[harvester] = lane.best_routes[harvester]
            copy_route(whale, harvester, lane.nodes, whale.nodes)
            copy_route(whale, harvester, lane.best_nodes, whale.best_nodes)
