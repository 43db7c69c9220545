"""A request's calendar, found by stepping through time and reading the local clock at each step."""

import math
from bisect import bisect_right
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

DAY_S = 86_400
STEP_S = 900
"""Clocks change only on a quarter of an hour."""
SLACK_S = 1e-6
"""What overshoots closing time by no more than this ends at closing time."""


class Clock:
    """Moments are elapsed seconds from second 0. Without a calendar, all of them are working time."""

    def __init__(self, request):
        calendar = request.get("calendar") or {}
        self.has_dates = bool(calendar)
        start_at = calendar.get("start_at", "2000-01-01")
        named = calendar.get("timezone")
        self._zone = ZoneInfo(named) if named else datetime.fromisoformat(start_at).tzinfo or UTC
        self._zero = self._instant(start_at)
        hours = calendar.get("working_hours") or []
        self._hours = [(_of_day_s(span["from"]), _of_day_s(span["to"])) for span in hours]
        pauses = calendar.get("pauses") or []
        self._pauses = [(self.moment_s(pause["from"]), self.moment_s(pause["to"])) for pause in pauses]
        self._opens_s, self._closes_s, self._walked_s = [], [], 0.0

    def moment_s(self, text):
        return (self._instant(text) - self._zero).total_seconds()

    def earliest_s(self, text):
        return max(0.0, self.moment_s(text)) if text else 0.0

    def latest_s(self, text):
        """A bare date lasts to its end."""
        if not text:
            return math.inf
        if len(text) <= len("2000-01-01"):
            text = (datetime.fromisoformat(text) + timedelta(days=1)).isoformat()
        return self.moment_s(text)

    def local(self, moment_s):
        return (self._zero + timedelta(seconds=moment_s)).astimezone(self._zone)

    def first_working_s(self, moment_s):
        spans = self._spans_from(moment_s)
        return next(max(opens_s, moment_s) for opens_s, closes_s in spans if closes_s > moment_s + SLACK_S)

    def after(self, moment_s, work_s):
        """When something ends that may begin at this moment."""
        if work_s <= 0:
            return moment_s
        if moment_s + work_s == math.inf or not (self._hours or self._pauses):
            return moment_s + work_s
        spans = self._spans_from(moment_s)
        while True:
            opens_s, closes_s = next(spans)
            moment_s = max(moment_s, opens_s)
            if moment_s + work_s <= closes_s + SLACK_S:
                return min(moment_s + work_s, closes_s)
            work_s -= closes_s - moment_s

    def worked_s(self, moment_s):
        """The working time from second 0 to this moment."""
        total_s, spans = 0.0, self._spans_from(0)
        while (span := next(spans))[0] < moment_s:
            total_s += min(span[1], moment_s) - span[0]
            if span[1] >= moment_s:
                break
        return total_s

    def _instant(self, text):
        instant = datetime.fromisoformat(text)
        return (instant if instant.tzinfo else instant.replace(tzinfo=self._zone)).astimezone(UTC)

    def _spans_from(self, moment_s):
        """Stretches of working time that end after this moment. One may begin where the last one ends."""
        while not self._closes_s or self._closes_s[-1] <= moment_s:
            self._walk_on()
        index = bisect_right(self._closes_s, moment_s)
        while True:
            while index == len(self._closes_s):
                self._walk_on()
            yield self._opens_s[index], self._closes_s[index]
            index += 1

    def _walk_on(self):
        """One step, to the next moment at which work could begin or cease."""
        now_s = self._walked_s
        edges_s = [edge_s for pause in self._pauses for edge_s in pause]
        if self._hours:
            quarter_s = now_s - (self._zero.timestamp() + now_s) % STEP_S
            edges_s += [quarter_s + STEP_S, quarter_s + 2 * STEP_S]
            edges_s += [quarter_s + edge_s % STEP_S for span in self._hours for edge_s in span]
        self._walked_s = min((edge_s for edge_s in edges_s if edge_s > now_s + SLACK_S), default=math.inf)
        if self._walked_s == math.inf or self._is_working((now_s + self._walked_s) / 2):
            self._opens_s.append(now_s)
            self._closes_s.append(self._walked_s)

    def _is_working(self, moment_s):
        if any(begins_s <= moment_s < ends_s for begins_s, ends_s in self._pauses):
            return False
        wall = self.local(moment_s)
        wall_s = wall.hour * 3600 + wall.minute * 60 + wall.second + wall.microsecond / 1e6
        return not self._hours or any(
            (wall_s - opens_s) % DAY_S < ((closes_s - opens_s) % DAY_S or DAY_S)
            for opens_s, closes_s in self._hours
        )


def _of_day_s(text):
    return sum(float(part) * unit_s for part, unit_s in zip(text.split(":"), (3600, 60, 1), strict=False))
