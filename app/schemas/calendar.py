"""The calendar of a request, the syntax of its times, and their conversion to seconds and back."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import Annotated, LiteralString, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, WithJsonSchema
from pydantic_core import PydanticCustomError

from app.schemas.values import RequestPart

MAX_DAILY_SPANS = 100
MAX_PAUSES = 10_000
DAY_S = 86_400
DAY_ENDING_KEYS = ("due_at", "available_until")
"""For these, a bare date means the end of that day."""
LAST_TIMESTAMP = datetime(9999, 12, 30, tzinfo=UTC).timestamp()
"""The latest time that can be written, as ISO 8601 has four digits for the year."""

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST_YEAR = 1900
_LAST_START_YEAR = 2999
_DATE_AND_TIME = re.compile(r"([0-9W-]{7,10})(?:[T ]([0-9][0-9:.,]*)(Z|[+-][0-9]{2}(?::?[0-5][0-9])?)?)?")
_TIME_OF_DAY = "^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$"


def read_time(text: str) -> datetime | date:
    """Parses an ISO 8601 time or date. Raises `ValueError` for anything else."""
    parts = _DATE_AND_TIME.fullmatch(text.upper())
    if parts is None or (day := date.fromisoformat(parts[1])).year < _FIRST_YEAR:
        raise ValueError(text)
    if parts[2] is None:
        return day
    if re.fullmatch(r"24:00(:00)?", parts[2]) and day < date.max:
        return datetime.combine(day + timedelta(days=1), time.fromisoformat(f"00:00{parts[3] or ''}"))
    # Python would read 08.30 as 08:00 and 0.30 seconds.
    if re.match(r"[0-9]{2}(:?[0-9]{2})?[.,]", parts[2]):
        raise ValueError(text)
    return datetime.combine(day, time.fromisoformat(parts[2] + (parts[3] or "")))


def utc_moment(timestamp: float) -> datetime:
    """Replaces `datetime.fromtimestamp`, which on Windows raises before 1970 and after about 3001."""
    return EPOCH + timedelta(seconds=timestamp)


def seconds_into_day(text: str) -> int:
    """Parses a time of day from 00:00 to 24:00. Raises `ValueError` for anything else."""
    if not re.fullmatch(_TIME_OF_DAY, text):
        raise ValueError(text)
    return sum(int(part) * unit_s for part, unit_s in zip(text.split(":"), (3600, 60, 1), strict=False))


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


@dataclass(frozen=True)
class Clock:
    """Converts between a request's times and seconds from the plan's start.

    Seconds are differences of timestamps, so daylight saving does not change them. A local time that a clock
    change skips or repeats is read with the offset from before the change.
    """

    zone: tzinfo
    start_timestamp: float

    @classmethod
    def of(cls, start_at: str, timezone: str | None) -> Self:
        """Raises `ValueError` if either is wrong, or if neither gives a zone."""
        start = read_time(start_at)
        if timezone is not None and timezone not in zone_names():
            raise ValueError(timezone)
        zone = ZoneInfo(timezone) if timezone else getattr(start, "tzinfo", None)
        if zone is None:
            raise ValueError(start_at)
        return cls(zone, cls(zone, 0.0).seconds(start_at))

    def seconds(self, text: str, *, ends_day: bool = False) -> float:
        """Seconds from the plan's start; negative before it. With `ends_day`, a bare date means its end."""
        moment = read_time(text)
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment + timedelta(days=ends_day and moment < date.max), time())
        timestamp = moment.replace(tzinfo=moment.tzinfo or self.zone).timestamp()
        return round(timestamp - self.start_timestamp, 6)

    def moment(self, seconds: float) -> datetime:
        timestamp = min(self.start_timestamp + seconds, LAST_TIMESTAMP)
        return utc_moment(round(timestamp, 3)).astimezone(self.zone)

    def text(self, seconds: float) -> str:
        """ISO 8601 in the calendar's zone, to the millisecond."""
        moment = self.moment(seconds)
        # A timestamp far ahead cannot hold a millisecond exactly.
        if moment.microsecond % 1000:
            moment += timedelta(microseconds=500)
        return moment.isoformat(timespec="milliseconds" if moment.microsecond >= 1000 else "seconds")


def _readable_by(
    read: Callable[[str], object], kind: LiteralString, message: LiteralString
) -> AfterValidator:
    def check(text: str) -> str:
        try:
            read(text)
        except ValueError:
            raise PydanticCustomError(kind, message) from None
        return text

    return AfterValidator(check)


def _check_start(text: str) -> str:
    if read_time(text).year > _LAST_START_YEAR:
        raise PydanticCustomError("start_year", "must be before the year 3000")
    return text


def _check_zone(name: str) -> str:
    if name not in zone_names():
        raise PydanticCustomError("zone", "must be an IANA time zone")
    return name


Time = Annotated[
    str,
    _readable_by(read_time, "time", "must be an ISO 8601 time"),
    WithJsonSchema({"type": "string", "examples": ["2027-07-12T08:00:00+02:00", "2027-07-12"]}),
]
StartTime = Annotated[Time, AfterValidator(_check_start)]
TimeOfDay = Annotated[
    str,
    _readable_by(seconds_into_day, "time_of_day", "must be a time of day"),
    WithJsonSchema({"type": "string", "pattern": _TIME_OF_DAY}),
]
ZoneName = Annotated[
    str, AfterValidator(_check_zone), WithJsonSchema({"type": "string", "examples": ["Europe/Berlin"]})
]


class DailySpan(RequestPart):
    """Hours of each day, on the local clock."""

    from_: TimeOfDay = Field(alias="from")
    """When work may begin, such as `10:00`."""
    to: TimeOfDay
    """When it stops, up to `24:00`. A time before `from` is on the next day."""


class Pause(RequestPart):
    """A period in which nobody drives or works, such as rain."""

    from_: Time = Field(alias="from")
    """When it begins."""
    to: Time
    """When work may go on. A bare date means the start of that day."""


class Calendar(RequestPart):
    """Ties the plan to dates. Outside working time a harvester waits where it is."""

    start_at: StartTime
    """Second 0 of the plan. It needs an offset, unless there is a `timezone`."""
    timezone: ZoneName | None = None
    """An IANA name. It holds for working hours, for times with no offset and for the result. Left out, it is
    the offset of `start_at`, with no clock changes."""
    working_hours: list[DailySpan] | None = Field(default=None, max_length=MAX_DAILY_SPANS)
    """They may overlap. Left out, the fleet works around the clock."""
    pauses: list[Pause] | None = Field(default=None, max_length=MAX_PAUSES)
    """They may overlap, and come in any order."""

    @property
    def clock(self) -> Clock:
        return Clock.of(self.start_at, self.timezone)
