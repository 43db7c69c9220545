"""When the fleet may work."""

from pydantic import Field

from app.schemas.times import Clock, StartTime, Time, TimeOfDay, ZoneName
from app.schemas.values import RequestPart

MAX_DAILY_SPANS = 100
MAX_PAUSES = 10_000


class DailySpan(RequestPart):
    """Hours of each day, on the local clock."""

    from_: TimeOfDay = Field(alias="from")
    """When work may begin, such as `10:00`."""
    to: TimeOfDay
    """When it stops, up to `24:00`. A time before `from` is on the next day."""


class Pause(RequestPart):
    """A stretch in which nobody drives or works, as for rain."""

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
