"""The one definition of how a route is timed: a harvester drives, waits, sets up and cuts.

The timetable, the search, the exact solver and the nearest-field plan all call `visit`. A rule about time is
a member of `FIELD` or `HARVESTER`, a line in `timing_rules` that fills it, and its effect in `visit`.
Times are working time unless a name or docstring says clock.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Record, Records, record_type
from solver.calendar import INSTANT_S
from solver.jit import inline, lean_kernel, routine
from solver.problem import NONE, Problem

FIELD = record_type(
    ready_s=np.float64,
    due_s=np.float64,
    ready_clock_s=np.float64,
    due_clock_s=np.float64,
    priority=np.int64,
    standing_weight=np.float64,  # priority times hectares, or 0 where promptness does not apply
    field=np.uint32,
)
HARVESTER = record_type(setup_s=np.float64, free_s=np.float64, until_s=np.float64, start_field=np.uint32)
SPAN = record_type(worked_s=np.float64, opens_s=np.float64, closes_s=np.float64)

STOP_TIMES = record_type(
    arrival_s=np.float64, start_s=np.float64, end_s=np.float64, late_s=np.float64, work_s=np.float64
)
ROUTE_TIMES = record_type(
    completion_s=np.float64, busy_s=np.float64, weighted_late_s=np.float64, standing=np.float64
)

NOWHERE = 2**31 - 1
"""In a record, in place of a field, a node or a harvester."""


class TimingRules(NamedTuple):
    """What `visit` needs of a problem, as records that a kernel can take."""

    fields: Records
    harvesters: Records
    spans: Records


def timing_rules(problem: Problem) -> TimingRules:
    calendar = problem.calendar
    fields = np.zeros(problem.field_count, FIELD)
    fields["field"], fields["priority"] = np.arange(problem.field_count), problem.priority
    fields["ready_s"], fields["ready_clock_s"] = calendar.working_s(problem.ready_s), problem.ready_s
    fields["standing_weight"] = problem.priority * problem.area_ha * problem.needs_promptness
    fields["due_s"], fields["due_clock_s"] = calendar.working_s(problem.due_s), problem.due_s

    harvesters = np.zeros(problem.harvester_count, HARVESTER)
    harvesters["setup_s"] = problem.setup_s
    harvesters["free_s"] = calendar.working_s(problem.available_from_s)
    harvesters["until_s"] = calendar.working_s(problem.available_until_s)
    harvesters["start_field"] = np.where(problem.start_field == NONE, NOWHERE, problem.start_field)

    spans = np.zeros(len(calendar.opens_s), SPAN)
    spans["worked_s"], spans["opens_s"], spans["closes_s"] = (
        calendar.worked_s,
        calendar.opens_s,
        calendar.closes_s,
    )
    return TimingRules(fields, harvesters, spans)


class Visit(NamedTuple):
    """One stop of a route, with all that the timing of the next stop depends on."""

    arrival_s: float
    start_s: float
    work_s: float
    """Setup and cutting."""
    end_s: float
    is_departure: bool
    """It stands for the beginning of the route, and not for a field."""


VISIT = record_type(**{name: np.dtype(kind) for name, kind in Visit.__annotations__.items()})


@inline
def store_visit(stop: Visit, record: Record) -> None:
    record.arrival_s, record.start_s, record.work_s, record.end_s, record.is_departure = stop


@inline
def load_visit(record: Record) -> Visit:
    return Visit(record.arrival_s, record.start_s, record.work_s, record.end_s, record.is_departure)


@inline
def shifted(stop: Visit, delay_s: float) -> Visit:
    """The same stop, with its work later or sooner."""
    return Visit(stop.arrival_s, stop.start_s + delay_s, stop.work_s, stop.end_s + delay_s, stop.is_departure)


def departure_at(now_s: float) -> Visit:
    """The state of a harvester that sets out at this time. Kernels call it as `departure`."""
    return Visit(now_s, now_s, 0.0, now_s, True)


departure = inline(departure_at)


@inline
def setup_s(harvester: Record, field: Record, is_first_stop: bool) -> float:
    """A harvester is already set up in its start field."""
    return 0.0 if is_first_stop and field.field == harvester.start_field else float(harvester.setup_s)


@inline
def visit(harvester: Record, field: Record, before: Visit, leg_s: float, cut_s: float) -> Visit:
    """The stop that follows `before`, after a drive of `leg_s` and with `cut_s` of cutting."""
    arrival_s = before.end_s + leg_s
    start_s = max(arrival_s, field.ready_s)
    work_s = setup_s(harvester, field, before.is_departure) + cut_s
    return Visit(arrival_s, start_s, work_s, start_s + work_s, False)


@inline
def postponed_past_closing(spans: Records, stop: Visit) -> Visit:
    """Work of no length at closing time happens the next morning. This makes working time say so too."""
    start_s = stop.start_s
    if stop.work_s == 0 and _span_ending(spans, start_s + 3 * INSTANT_S) != _span_ending(spans, start_s):
        return shifted(stop, 4 * INSTANT_S)
    return stop


@inline
def lateness_s(field: Record, end_clock_s: float) -> float:
    late_s = end_clock_s - field.due_clock_s
    return float(late_s) if late_s > INSTANT_S else 0.0


@inline
def standing(field: Record, share: float, end_clock_s: float) -> float:
    """What promptness minimises, for one stop: priority times hectares times seconds since ripeness."""
    return float(field.standing_weight * share * (end_clock_s - field.ready_clock_s))


@inline
def ending_s(spans: Records, working_s: float) -> float:
    """`Calendar.ending_s` for one time."""
    span = spans[_span_ending(spans, working_s)]
    return float(min(span.opens_s + (working_s - span.worked_s), span.closes_s))


@inline
def beginning_s(spans: Records, working_s: float) -> float:
    """`Calendar.beginning_s` for one time."""
    span = spans[_span_ending(spans, working_s + 2 * INSTANT_S)]
    return float(span.opens_s + max(working_s - span.worked_s, 0.0))


@inline
def _span_ending(spans: Records, working_s: float) -> int:
    """The span in which work that ends at this time lies."""
    low, high = 0, len(spans)
    while high - low > 1:
        middle = (low + high) // 2
        if spans[middle].worked_s < working_s - INSTANT_S:
            low = middle
        else:
            high = middle
    return low


@routine
def _end_clock_s(spans: Records, stop: Visit) -> float:
    """What takes no time after a start in the morning must not fall back to the evening before."""
    return max(beginning_s(spans, stop.start_s), ending_s(spans, stop.end_s))


@lean_kernel
def time_routes(
    rules: TimingRules,
    harvester: int,
    fields: Ints,
    shares: Floats,
    legs_s: Floats,
    cuts_s: Floats,
    routes: Records,
    stops: Records,
) -> None:
    """Times routes of one harvester and of equal length, a route to a row. `legs_s` ends with the way home.

    `cuts_s` are the times for the `shares`. It fills `routes` (ROUTE_TIMES), and for a single route `stops`
    (STOP_TIMES), on the clock. Pass an empty `stops` to skip them.
    """
    own, spans = rules.harvesters[harvester], rules.spans
    route_count, stop_count = fields.shape
    for row in range(route_count):
        stop = departure(own.free_s)
        busy_s = weighted_late_s = all_standing = 0.0
        for position in range(stop_count):
            field, before = rules.fields[fields[row, position]], stop
            stop = visit(own, field, before, legs_s[row, position], cuts_s[row, position])
            busy_s += legs_s[row, position] + stop.work_s
            late_s = 0.0
            if field.due_clock_s < math.inf or field.standing_weight > 0:
                end_clock_s = _end_clock_s(spans, stop)
                late_s = lateness_s(field, end_clock_s)
                weighted_late_s += field.priority * late_s
                all_standing += standing(field, shares[row, position], end_clock_s)
            if len(stops) > 0:
                times = stops[position]
                times.arrival_s = max(_end_clock_s(spans, before), ending_s(spans, stop.arrival_s))
                times.start_s = max(times.arrival_s, beginning_s(spans, stop.start_s))
                times.end_s, times.late_s, times.work_s = _end_clock_s(spans, stop), late_s, stop.work_s
        route, home_s = routes[row], legs_s[row, stop_count]
        route.busy_s, route.completion_s = busy_s + home_s, 0.0
        route.weighted_late_s, route.standing = weighted_late_s, all_standing
        if stop_count > 0 or home_s > 0:
            route.completion_s = max(_end_clock_s(spans, stop), ending_s(spans, stop.end_s + home_s))


@lean_kernel
def soonest_visit(
    rules: TimingRules,
    harvester: int,
    before: Visit,
    fields: Ints,
    legs_s: Floats,
    cuts_s: Floats,
    homes_s: Floats,
    until_clock_s: float,
) -> tuple[int, Visit]:
    """Of `fields`, the entry at which work can start soonest, and its stop. Ties go to the first.

    The harvester must be able to finish it, and drive on for `homes_s`, in its time. If none fits: NONE.
    """
    own = rules.harvesters[harvester]
    best, best_stop, least_lead_s = NONE, before, math.inf
    for entry in range(len(fields)):
        stop = visit(own, rules.fields[fields[entry]], before, legs_s[entry], cuts_s[entry])
        lead_s = legs_s[entry] if stop.start_s == stop.arrival_s else stop.start_s - before.end_s
        if (
            lead_s < least_lead_s
            and stop.end_s + homes_s[entry] <= own.until_s + INSTANT_S / 2
            and beginning_s(rules.spans, stop.start_s) <= until_clock_s
        ):
            best, best_stop, least_lead_s = entry, stop, lead_s
    return best, best_stop
