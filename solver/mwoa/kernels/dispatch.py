"""Greedy construction: the harvester that is free first takes the best field near by."""

import math

from solver.arrays import Floats, Indices
from solver.jit import inline, lean_kernel
from solver.mwoa.kernels.moves import begin_move
from solver.mwoa.kernels.references import by_reference
from solver.mwoa.kernels.routes import end_node, insert, leg_s
from solver.mwoa.kernels.state import NO_ROAD_S, REMOVED, InstanceArrays, Whale
from solver.timing import NOWHERE


@lean_kernel
def dispatch(instance: InstanceArrays, whale: Whale, least_work: Floats, owners: Indices) -> None:
    """Appends the fields that are on no route.

    The best field has a short drive and suits the harvester: its work costs little more than `least_work`,
    the least that any harvester would spend on it. A field with an owner goes only to that harvester.
    """
    instance, whale = by_reference(instance), by_reference(whale)
    begin_move(whale)
    waiting = whale.lists[REMOVED]
    count = len(least_work)
    for field in range(count):
        waiting[field] = field
    while True:
        harvester = _first_free(whale)
        if harvester == NOWHERE:
            break
        last = whale.nodes[end_node(whale, harvester)].previous
        best = (math.inf, NOWHERE)
        if last < len(instance.neighbours):
            for rank in range(instance.neighbours.shape[1]):
                best = _consider(
                    instance, whale, least_work, owners, last, instance.neighbours[last, rank], best
                )
        if best[1] == NOWHERE:
            entry = 0
            while entry < count:
                if whale.nodes[waiting[entry]].harvester == NOWHERE:
                    best = _consider(instance, whale, least_work, owners, last, waiting[entry], best)
                    entry += 1
                else:
                    count -= 1
                    waiting[entry] = waiting[count]
        if best[1] == NOWHERE:
            whale.routes[harvester].frozen = True
        else:
            insert(instance, whale, best[1], last)
    for harvester in range(len(whale.routes)):
        whale.routes[harvester].frozen = False


@inline
def _first_free(whale: Whale) -> int:
    first, first_s = NOWHERE, math.inf
    for harvester in range(len(whale.routes)):
        route = whale.routes[harvester]
        if not route.frozen and route.duration_s < first_s:
            first, first_s = harvester, route.duration_s
    return first


@inline
def _consider(
    instance: InstanceArrays,
    whale: Whale,
    least_work: Floats,
    owners: Indices,
    last: int,
    field: int,
    best: tuple[float, int],
) -> tuple[float, int]:
    harvester = whale.nodes[last].harvester
    if whale.nodes[field].harvester != NOWHERE or (owners[field] != NOWHERE and owners[field] != harvester):
        return best
    route = whale.routes[harvester]
    drive_s = leg_s(instance, route, last, field)
    cost = route.weight * drive_s
    if cost >= best[0] or drive_s >= NO_ROAD_S:
        return best
    cost += route.weight * (route.setup_s + instance.cut_s[field, harvester]) - least_work[field]
    return (cost, int(field)) if cost < best[0] else best
