"""Times as a request writes them, and the clock that turns them into seconds and back."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import Annotated, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, WithJsonSchema
from pydantic_core import PydanticCustomError

DAY_S = 86_400
DAY_ENDING_KEYS = ("due_at", "available_until")
"""For these, a bare date means the end of that day."""
LAST_TIMESTAMP = datetime(9999, 12, 30, tzinfo=UTC).timestamp()
"""ISO 8601 has four digits for the year."""

_FIRST_YEAR = 1900
_LAST_START_YEAR = 2999
_DATE_AND_TIME = re.compile(r"([0-9W-]{7,10})(?:[T ]([0-9][0-9:.,]*)(Z|[+-][0-9]{2}(?::?[0-5][0-9])?)?)?")
_TIME_OF_DAY = "^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$"


def read_time(text: str) -> datetime | date:
    """Raises `ValueError` unless it is ISO 8601."""
    parts = _DATE_AND_TIME.fullmatch(text.upper())
    if parts is None or (day := date.fromisoformat(parts[1])).year < _FIRST_YEAR:
        raise ValueError(text)
    if parts[2] is None:
        return day
    if re.fullmatch(r"24:00(:00)?", parts[2]) and day < date.max:
        return datetime.combine(day + timedelta(days=1), time.fromisoformat(f"00:00{parts[3] or ''}"))
    # Python would read the fraction in 08.30 as one of a second.
    if re.match(r"[0-9]{2}(:?[0-9]{2})?[.,]", parts[2]):
        raise ValueError(text)
    return datetime.combine(day, time.fromisoformat(parts[2] + (parts[3] or "")))


def seconds_into_day(text: str) -> int:
    """Raises `ValueError` unless it is a time of day from 00:00 to 24:00."""
    if not re.fullmatch(_TIME_OF_DAY, text):
        raise ValueError(text)
    return sum(int(part) * unit_s for part, unit_s in zip(text.split(":"), (3600, 60, 1), strict=False))


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


@dataclass(frozen=True)
class Clock:
    """Elapsed seconds are differences of timestamps, so a clock change neither adds nor takes any.

    A local time that a change skips or repeats is read with the offset from before the change.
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
        """From second 0, and below 0 for a time before it."""
        moment = read_time(text)
        if not isinstance(moment, datetime):
            return self.local_s(moment, DAY_S if ends_day and moment < date.max else 0)
        timestamp = moment.replace(tzinfo=moment.tzinfo or self.zone).timestamp()
        return round(timestamp - self.start_timestamp, 6)

    def local_s(self, day: date, into_day_s: int) -> float:
        """When the wall clock shows that many seconds past the day's midnight."""
        moment = datetime.combine(day, time(), self.zone) + timedelta(seconds=into_day_s)
        return round(moment.timestamp() - self.start_timestamp, 6)

    def moment(self, seconds: float) -> datetime:
        timestamp = min(self.start_timestamp + seconds, LAST_TIMESTAMP)
        return datetime.fromtimestamp(round(timestamp, 3), self.zone)

    def text(self, seconds: float) -> str:
        """ISO 8601 in the calendar's zone, to the millisecond."""
        moment = self.moment(seconds)
        # A timestamp far ahead cannot hold a millisecond exactly.
        if moment.microsecond % 1000:
            moment += timedelta(microseconds=500)
        return moment.isoformat(timespec="milliseconds" if moment.microsecond >= 1000 else "seconds")


def _check_time(text: str) -> str:
    try:
        read_time(text)
    except ValueError:
        raise PydanticCustomError("time", "must be an ISO 8601 time") from None
    return text


def _check_start(text: str) -> str:
    if read_time(text).year > _LAST_START_YEAR:
        raise PydanticCustomError("start_year", "must be before the year 3000")
    return text


def _check_time_of_day(text: str) -> str:
    try:
        seconds_into_day(text)
    except ValueError:
        raise PydanticCustomError("time_of_day", "must be a time of day") from None
    return text


def _check_zone(name: str) -> str:
    if name not in zone_names():
        raise PydanticCustomError("zone", "must be an IANA time zone")
    return name


Time = Annotated[
    str,
    AfterValidator(_check_time),
    WithJsonSchema({"type": "string", "examples": ["2027-07-12T08:00:00+02:00", "2027-07-12"]}),
]
StartTime = Annotated[Time, AfterValidator(_check_start)]
TimeOfDay = Annotated[
    str, AfterValidator(_check_time_of_day), WithJsonSchema({"type": "string", "pattern": _TIME_OF_DAY})
]
ZoneName = Annotated[
    str, AfterValidator(_check_zone), WithJsonSchema({"type": "string", "examples": ["Europe/Berlin"]})
]
