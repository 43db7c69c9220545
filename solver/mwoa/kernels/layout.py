"""How the kernels see a problem and a plan.

Nodes are numbered: the fields, then each harvester's start, then each harvester's end. Related values are
kept in records, so that they share a cache line and a kernel has few arrays to pass on.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats

Records = NDArray[Any]
Record = Any
Indices = NDArray[np.uint32]
"""Unsigned, so that Numba need not allow for negative indices."""

NOWHERE = 2**31 - 1


def _record(**members: type) -> np.dtype[Any]:
    return np.dtype(list(members.items()), align=True)


PLACE = _record(x=np.float64, y=np.float64)

NODE = _record(
    previous=np.uint32,
    next=np.uint32,
    harvester=np.uint32,  # NOWHERE while it is on no route
    saved_in=np.uint32,  # the last step that put it in the journal
    leg_s=np.float64,  # the drive to the next node
)

ROUTE = _record(
    duration_s=np.float64,
    weight=np.float64,  # what a second of this harvester is worth
    first_weight=np.float64,
    pace_s_m=np.float64,
    setup_s=np.float64,
    size=np.int64,
    saved_in=np.uint32,
    ruled_out_in=np.uint32,  # the last insertion for which it proved too dear
    frozen=np.bool_,  # another thread works on it
    differs_from_best=np.bool_,
)

STATE = _record(
    random=np.uint64,
    step=np.uint32,
    saved_nodes=np.int64,
    saved_routes=np.int64,
    removed=np.int64,
    gaps=np.int64,
    seeds=np.int64,
    idle=np.int64,
    insertion=np.uint32,
    spirals=np.int64,  # since the swim began
    sweep_due=np.int64,
    changes=np.int64,  # spirals that changed the plan, since the last steering
    # The cost, which `cost.route_cost` explains.
    softness_s=np.float64,
    level_s=np.float64,
    slope=np.float64,
    stiffness=np.float64,
    base_price=np.float64,
    # The moves.
    temperature=np.float64,
    reheat=np.float64,
    least_change_rate=np.float64,
    ruin_size=np.float64,
    # The best plan since the swim began.
    best_objective_s=np.float64,
    best_total_s=np.float64,
)

PROGRESS = _record(position=np.int64, elapsed_s=np.float64)


class Network(NamedTuple):
    """The problem. It never changes, and all threads share it."""

    places: Records
    cut_s: Floats
    neighbours: Indices
    """For each field, the nearest others, nearest first."""
    minimises_makespan: bool
    most_idle: int
    """How many harvesters may go without a field."""


class Whale(NamedTuple):
    """A plan, with all that one thread needs to work on it."""

    nodes: Records
    routes: Records
    states: Records
    """One STATE. Numba can change a record only inside an array."""
    best_nodes: Records
    best_routes: Records
    old_nodes: Records
    old_routes: Records
    progress: Records
    lists: Indices
    """Working lists, one a row."""


SAVED_NODES, SAVED_ROUTES, REMOVED, GAPS, SEEDS, FIRST_SEQUENCE, SECOND_SEQUENCE = range(LIST_COUNT := 7)
