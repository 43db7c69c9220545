"""Loads routes into a whale, lists them again, and merges routes that were searched on other threads."""

from solver.arrays import Indices, Ints, Records
from solver.jit import lean_kernel
from solver.mwoa.kernels.moves import begin_move
from solver.mwoa.kernels.references import by_reference
from solver.mwoa.kernels.routes import copy_route, set_route
from solver.mwoa.kernels.state import FIRST_SEQUENCE, InstanceArrays, Whale
from solver.timing import NOWHERE


@lean_kernel
def load_routes(instance: InstanceArrays, whale: Whale, nodes: Indices, sizes: Ints) -> None:
    """Sets every route: harvester by harvester, the next `sizes[harvester]` of the `nodes`."""
    instance, whale = by_reference(instance), by_reference(whale)
    begin_move(whale)
    for part in range(len(instance.cut_s)):
        whale.nodes[part].harvester = NOWHERE
    taken = 0
    for harvester in range(len(sizes)):
        for position in range(sizes[harvester]):
            whale.lists[FIRST_SEQUENCE, position] = nodes[taken + position]
        set_route(instance, whale, harvester, FIRST_SEQUENCE, sizes[harvester])
        taken += sizes[harvester]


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
def merge_routes(whale: Whale, group: Whale) -> None:
    """Copies back the routes that a copy of the whale has worked on: those that are not frozen in it."""
    whale, group = by_reference(whale), by_reference(group)
    for harvester in range(len(whale.routes)):
        if not group.routes[harvester].frozen:
            whale.routes[harvester] = group.routes[harvester]
            whale.best_routes[harvester] = group.best_routes[harvester]
            copy_route(whale, harvester, group.nodes, whale.nodes)
            copy_route(whale, harvester, group.best_nodes, whale.best_nodes)
