"""The arrays in which the kernels hold a problem and a plan.

Nodes are numbered: the fields, then spare parts of those that may be shared, then each harvester's start,
then each harvester's end. Related values are kept in records, so that they share a cache line and a kernel
has few arrays to pass on. All times are working time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints

Records = NDArray[Any]
Record = Any
Indices = NDArray[np.uint32]
"""Unsigned, so that Numba need not allow for negative indices."""

NOWHERE = 2**31 - 1
NO_ROAD_S = 1e15
"""Finite, so that a move can pass through a missing road and still tell better from worse."""


def _record(**members: type) -> np.dtype[Any]:
    return np.dtype(list(members.items()), align=True)


PLACE = _record(x=np.float64, y=np.float64, z=np.float64, point=np.uint32)
"""An open end has no coordinates (NaN) and no point (NOWHERE)."""

TERMS = _record(
    ready_s=np.float64,
    due_s=np.float64,
    due_clock_s=np.float64,
    least_share=np.float64,
    split_rate=np.float64,  # how often to try it in parts first
    priority=np.int64,
    most_parts=np.int64,
    holders=np.int64,  # harvesters that stand in it; their start nodes are parts of it
    field=np.uint32,  # the node that stands for the whole field
    sibling=np.uint32,  # the next of its parts, in a ring
    home=np.uint32,  # the harvester that had this part in the previous plan
)

NODE = _record(
    previous=np.uint32,
    next=np.uint32,
    harvester=np.uint32,  # NOWHERE while it is on no route
    saved_in=np.uint32,  # the last step that put it in the journal
    leg_s=np.float64,  # the drive to the next node
    share=np.float64,  # of what is left of the field
)

ROUTE = _record(
    duration_s=np.float64,
    weight=np.float64,  # what a second of this harvester is worth
    pace_s_m=np.float64,
    setup_s=np.float64,
    size=np.int64,
    saved_in=np.uint32,
    ruled_out_in=np.uint32,  # the last insertion for which it proved too dear
    frozen=np.bool_,  # another thread works on it
    differs_from_best=np.bool_,
    holds_field=np.bool_,
    is_invalid=np.bool_,
    start_field=np.uint32,
    first_weight=np.float64,
    free_s=np.float64,
    until_s=np.float64,
    wait_s=np.float64,
    late_s=np.float64,  # weighted by priority, of the fields that it has alone
    moves=np.int64,
)

STATE = _record(
    random=np.uint64,
    checks=np.bool_,  # whether a changed route must be walked, or its sums are all there is to know
    splits=np.bool_,
    idle=np.int64,
    left_out=np.int64,  # weighted by priority
    shared_late_s=np.float64,
    # The move under way.
    step=np.uint32,
    insertion=np.uint32,
    saved_nodes=np.int64,
    saved_routes=np.int64,
    removed=np.int64,
    gaps=np.int64,
    old_idle=np.int64,
    old_left_out=np.int64,
    old_shared_late_s=np.float64,
    # The swim.
    seeds=np.int64,
    spirals=np.int64,
    read=np.int64,  # entries of the board
    sweep_due=np.int64,
    changes=np.int64,  # spirals that changed the plan, since the last steering
    temperature=np.float64,
    reheat=np.float64,
    least_change_rate=np.float64,
    ruin_size=np.float64,
    # The cost, which `cost.route_cost` explains.
    softness_s=np.float64,
    level_s=np.float64,
    slope=np.float64,
    stiffness=np.float64,
    base_price=np.float64,
    late_price=np.float64,
    move_price=np.float64,
    # The best plan since the swim began.
    best_shortfall=np.int64,
    best_left_out=np.int64,
    best_shared_late_s=np.float64,
    best_late_s=np.float64,
    best_objective_s=np.float64,
    best_total_s=np.float64,
)

TIMES = _record(
    position=np.int64,
    end_s=np.float64,  # when the harvester leaves the node
    waits_s=np.float64,  # here and further on
    room_s=np.float64,  # how much later it could arrive, with no field later for its due time
    sort_key=np.float64,
)

SPAN = _record(worked_s=np.float64, opens_s=np.float64)


class Network(NamedTuple):
    """The problem. It never changes, and all threads share it."""

    places: Records
    terms: Records
    cut_s: Floats
    """A row for each field and each spare part."""
    neighbours: Indices
    """For each field, the nearest others, nearest first."""
    tables: Floats
    """None for straight lines, one of distances, or that and one of least times."""
    spans: Records
    curvature: float
    near_square: float
    """Legs up to this squared length are measured from the coordinates, the quick way."""
    minimises_makespan: bool
    has_missing_roads: bool
    has_due_times: bool
    most_idle: int
    """How many harvesters may go without a field."""
    move_penalty_s: float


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
    times: Records
    lists: Indices
    """Working lists, one a row."""
    board: Ints
    """Shared with its twins, as are the next two. All are empty for a whale that has none."""
    board_nodes: Records
    board_routes: Records


SAVED_NODES, SAVED_ROUTES, REMOVED, GAPS, SEEDS, FIRST_SEQUENCE, SECOND_SEQUENCE = range(LIST_COUNT := 7)
