"""Turns a request's working hours and pauses into the solver's calendar of working spans."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from app.schemas.calendar import DAY_S, Clock, DailySpan, seconds_into_day
from app.schemas.calendar import Calendar as RequestCalendar
from solver import Calendar

MAX_SPANS = 50_000
"""Enough for a century of days. After the last span, all time counts as working time."""

Span = tuple[float, float]


def working_calendar(calendar: RequestCalendar, from_s: float, work_s: float) -> tuple[Calendar, float]:
    """A calendar with room for `work_s` of work after `from_s`, and the time up to which it is valid."""
    clock = calendar.clock
    pauses = ((clock.seconds(pause.from_), clock.seconds(pause.to)) for pause in calendar.pauses or ())
    spans = list(_spans_between(_merge_spans(sorted(pauses))))
    hours = _daily_hours(calendar.working_hours or ())
    valid_until_s = math.inf
    if hours not in ([], [(0, DAY_S)]):
        pieces = (piece for span in spans for piece in _within_hours(span, hours, clock))
        spans = list(_merge_spans(_take_until_covered(islice(pieces, MAX_SPANS), from_s, work_s)))
        valid_until_s = spans[-1][1]
    opens_s, closes_s = np.array(spans, dtype=np.float64).T.copy()
    closes_s[-1] = np.inf
    return Calendar(opens_s, closes_s), valid_until_s


def _daily_hours(working_hours: Iterable[DailySpan]) -> list[Span]:
    """Sorted, disjoint spans of one day, in seconds from midnight."""
    spans: list[Span] = []
    for span in working_hours:
        opens_s, closes_s = seconds_into_day(span.from_), seconds_into_day(span.to)
        spans += [(opens_s, closes_s)] if opens_s < closes_s else [(opens_s, DAY_S), (0, closes_s)]
    return list(_merge_spans(sorted(spans)))


def _merge_spans(spans: Iterable[Span]) -> Iterator[Span]:
    """Joins spans that touch or overlap, and drops empty ones. They must be sorted by their start."""
    last: Span | None = None
    for opens_s, closes_s in spans:
        if last is not None and opens_s <= last[1]:
            last = (last[0], max(last[1], closes_s))
        elif opens_s < closes_s:
            if last is not None:
                yield last
            last = (opens_s, closes_s)
    if last is not None:
        yield last


def _spans_between(pauses: Iterable[Span]) -> Iterator[Span]:
    now_s = 0.0
    for begins_s, ends_s in pauses:
        if begins_s > now_s:
            yield now_s, begins_s
        now_s = max(now_s, ends_s)
    yield now_s, math.inf


def _within_hours(span: Span, hours: list[Span], clock: Clock) -> Iterator[Span]:
    """The parts of the span in which the wall clock shows a working hour, a local day at a time."""
    now_s, ends_s = span
    while now_s < ends_s:
        offset_s = _offset_s(clock, now_s)
        # Half a millisecond, so that rounding cannot put a midnight into the day before.
        day = (clock.start_timestamp + now_s + offset_s + 5e-4) // DAY_S
        midnight_s = round(day * DAY_S - offset_s - clock.start_timestamp, 6)
        until_s = min(round(midnight_s + DAY_S, 6), ends_s)
        if _offset_s(clock, until_s) != offset_s:
            until_s = min(_clock_change_s(clock, midnight_s, now_s), until_s)
        for opens_s, closes_s in hours:
            piece = max(round(midnight_s + opens_s, 6), now_s), min(round(midnight_s + closes_s, 6), until_s)
            if piece[0] < piece[1]:
                yield piece
        now_s = until_s


def _clock_change_s(clock: Clock, midnight_s: float, now_s: float) -> float:
    """When the UTC offset changes: the first whole second of the day after `now_s` with another one."""
    offset_s = _offset_s(clock, now_s)

    def has_changed(second: int) -> bool:
        return midnight_s + second > now_s and _offset_s(clock, midnight_s + second) != offset_s

    return round(midnight_s + bisect_left(range(DAY_S), True, key=has_changed), 6)


def _offset_s(clock: Clock, seconds: float) -> float:
    offset = clock.moment(seconds).utcoffset()
    return offset.total_seconds() if offset else 0.0


def _take_until_covered(spans: Iterable[Span], from_s: float, work_s: float) -> Iterator[Span]:
    for opens_s, closes_s in spans:
        yield opens_s, closes_s
        work_s -= max(closes_s - max(opens_s, from_s), 0.0)
        if work_s < 0:
            return
