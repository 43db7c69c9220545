"""The arrays in which the kernels hold a problem and a plan.

Nodes are numbered: the fields, then spare parts of those that may be shared, then each harvester's start,
then each harvester's end. Related values are kept in records, so that they share a cache line and a kernel
has few arrays to pass on. All times are working time.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Indices, Ints, Records, record_type
from solver.evaluation import Rank
from solver.timing import FIELD, HARVESTER, VISIT

NO_ROAD_S = 1e15
"""Finite, so that a move can pass through a missing road and still tell better from worse."""


PLACE = record_type(x=np.float64, y=np.float64, z=np.float64, point=np.uint32)
"""An open end has no coordinates (NaN) and no point (NOWHERE)."""

NODE_RULES = record_type(
    FIELD,  # its `field` is the node that stands for the whole field
    value=np.float64,  # what it costs to leave the field out
    least_share=np.float64,
    split_rate=np.float64,  # how often sharing is tried before a whole insertion
    most_parts=np.int64,
    starters=np.int64,  # harvesters that start in it; their start nodes are parts of it
    sibling=np.uint32,  # the next of its parts, in a ring
    previous_harvester=np.uint32,  # the harvester that had this part in the previous plan
)

NODE = record_type(
    previous=np.uint32,
    next=np.uint32,
    harvester=np.uint32,  # NOWHERE while it is on no route
    saved_in=np.uint32,  # the last step that put it in the journal
    leg_s=np.float64,  # the drive to the next node
    share=np.float64,  # of what is left of the field
)

ROUTE = record_type(
    HARVESTER,
    duration_s=np.float64,
    weight=np.float64,  # the price of a second of this harvester
    pace_s_m=np.float64,
    size=np.int64,
    saved_in=np.uint32,
    ruled_out_in=np.uint32,  # the last insertion for which it proved too costly
    frozen=np.bool_,  # another thread works on it
    differs_from_best=np.bool_,
    has_start_part=np.bool_,
    is_invalid=np.bool_,
    is_stale=np.bool_,  # edited since `evaluate_route`
    first_weight=np.float64,
    # Set by `evaluate_route`.
    times_offset=np.uint32,  # 0, or where the trial times begin
    part_cut_node=np.uint32,
    wait_s=np.float64,  # the duration less driving and work
    fillable_s=np.float64,  # how much work the waits could absorb
    late_s=np.float64,  # weighted by priority, of the fields that it has alone
    late_priority=np.int64,
    overtime_s=np.float64,
    violation_s=np.float64,  # overtime and time warp
    standing=np.float64,
    moves=np.int64,
    uncut_s=np.float64,  # the cutting time that `part_cut_node` gives up
    uncut_value=np.float64,
    # The value per second, and the seconds, of two stops that could be part cut.
    cheapest_rate=np.float64,
    cheapest_s=np.float64,
    widest_rate=np.float64,
    widest_s=np.float64,
)

STATE = record_type(
    random=np.uint64,
    has_rules=np.bool_,
    is_timed=np.bool_,  # whether a changed route must be timed stop by stop, or is the sum of legs and work
    splits=np.bool_,  # whether fields may be shared
    cuts_parts=np.bool_,  # whether a route may leave a field part cut
    warps=np.bool_,  # whether due times are kept by time warp
    allows_overtime=np.bool_,
    trades_left_out=np.bool_,  # whether what is left out has a price, or may never grow
    is_feasible=np.bool_,  # whether the current plan is within the limit that `penalty_price` guards
    idle=np.int64,
    left_out=np.float64,  # the value of the fields on no route
    shared_late_s=np.float64,
    # The move under way.
    step=np.uint32,
    insertion=np.uint32,
    saved_nodes=np.int64,
    saved_routes=np.int64,
    removed=np.int64,
    gaps=np.int64,
    old_idle=np.int64,
    old_left_out=np.float64,
    old_shared_late_s=np.float64,
    predicted_cost=np.float64,  # what the operator expects the move to add; NaN if it only estimates
    # The round of annealing under way.
    seeds=np.int64,
    spirals=np.int64,
    read=np.int64,  # entries of the move log
    sweep_due=np.int64,
    changes=np.int64,  # spirals that changed the plan, since the last adaptation
    temperature=np.float64,
    reheat=np.float64,
    least_change_rate=np.float64,
    ruin_size=np.float64,
    newcomer_rate=np.float64,  # how often a field that is left out joins a ruin near it
    # The cost, which `penalties.route_cost` explains.
    softness_s=np.float64,
    level_s=np.float64,
    slope=np.float64,
    stiffness=np.float64,
    base_price=np.float64,
    late_price=np.float64,
    move_price=np.float64,
    left_price=np.float64,
    standing_price=np.float64,
    penalty_price=np.float64,  # of a second of time warp or overtime; it adapts
    feasible_share=np.float64,  # of the steps, which the penalty aims for; 0 holds it
    allowed_total_s=np.float64,
    # The best plan since the round began.
    best_left_out=np.float64,
    best_shared_late_s=np.float64,
    best_rank=(np.float64, len(Rank._fields)),
)

TIMES = record_type(
    VISIT,
    position=np.int32,
    # Sums over the route up to and with this stop.
    moves=np.int32,
    faults=np.int32,
    late_priority=np.int32,  # of the fields that are late
    is_newcomer=np.bool_,  # it was left out before the move
    busy_s=np.float64,
    late_s=np.float64,  # or time warp
    standing=np.float64,
    # The duration segment from this stop on.
    remaining_s=np.float64,
    earliest_end_s=np.float64,
    latest_s=np.float64,
    sort_key=np.float64,
)


class InstanceArrays(NamedTuple):
    """The problem as the kernels see it. It never changes, and all threads share it."""

    places: Records
    rules: Records
    cut_s: Floats
    """A row for each field and each spare part."""
    neighbours: Indices
    """For each field, the nearest others, nearest first."""
    tables: Floats
    """None for straight lines, one of distances, or that and one of least times."""
    spans: Records
    curvature: float
    near_square: float
    """Legs up to this squared length are computed from the coordinates by a short series."""
    minimises_makespan: bool
    has_missing_roads: bool
    has_due_times: bool
    has_windows: bool
    """Whether there are ready or due times."""
    has_linked_nodes: bool
    """Whether there are shared fields, start fields or a previous plan."""
    most_idle: int
    """How many harvesters may go without a field."""
    move_penalty_s: float


class Whale(NamedTuple):
    """A plan, with the working memory that one thread needs to change it."""

    nodes: Records
    routes: Records
    states: Records
    """One STATE. Numba can change a record only inside an array."""
    best_nodes: Records
    best_routes: Records
    old_nodes: Records
    """With `old_routes`, the journal: the values from before the move under way."""
    old_routes: Records
    times: Records
    """For each node, and then for each again: the trial times of the move under way."""
    lists: Indices
    """Scratch lists, one in each row. The constants below name the rows."""
    move_log: Ints
    """Shared with its replicas, as are the next two; see `shared_moves`. Empty without replicas."""
    shared_nodes: Records
    shared_routes: Records


SAVED_NODES, SAVED_ROUTES, REMOVED, GAPS, SEEDS, FIRST_SEQUENCE, SECOND_SEQUENCE = range(LIST_COUNT := 7)
