"""Checks times against the calendar and against each other."""

from collections.abc import Iterator
from datetime import UTC

from app.schemas.calendar import DAY_ENDING_KEYS, DAY_S, Clock, read_time, seconds_into_day
from app.schemas.request import TIME_KEYS
from app.schemas.validation.error_messages import InputError, path_name, shown
from app.schemas.validation.json_text import objects_at, value_at
from app.schemas.values import JsonObject, Path

_WINDOWS = {"fields": ("ready_at", "due_at"), "harvesters": ("available_from", "available_until")}


def time_errors(document: object) -> Iterator[InputError]:
    calendar = value_at(document, "calendar")
    yield from _missing_zone(calendar)
    yield from _no_working_time(calendar)
    clock = _clock(calendar)
    for path, pause in objects_at(calendar, "pauses"):
        yield from _out_of_order(("calendar", *path), pause, ("from", "to"), clock)
    for items, keys in TIME_KEYS.items():
        for path, item in objects_at(document, items):
            if calendar is not None:
                yield from _out_of_order(path, item, _WINDOWS[items], clock)
                continue
            for key in keys:
                if item.get(key) is not None:
                    fix = 'Add one, as in "calendar": {"start_at": "2027-07-12T08:00+02:00"}.'
                    yield InputError((*path, key), f"{key} needs a calendar, and the request has none. {fix}")


def _clock(calendar: object) -> Clock:
    """The calendar's clock, or UTC if the calendar is invalid, so that times can still be compared."""
    start_at, timezone = value_at(calendar, "start_at"), value_at(calendar, "timezone")
    try:
        return Clock.of(str(start_at), None if timezone is None else str(timezone))
    except ValueError:
        return Clock(UTC, 0.0)


def _missing_zone(calendar: object) -> Iterator[InputError]:
    start_at = value_at(calendar, "start_at")
    try:
        start = read_time(str(start_at))
    except ValueError:
        return
    if value_at(calendar, "timezone") is None and getattr(start, "tzinfo", None) is None:
        yield InputError(
            ("calendar", "start_at"),
            f"calendar.start_at is {shown(start_at)}, with no offset, and there is no calendar.timezone. "
            'Add a timezone such as "Europe/Berlin", or give a time with an offset such as +02:00.',
        )


def _no_working_time(calendar: object) -> Iterator[InputError]:
    if value_at(calendar, "working_hours") == []:
        key, fix = ("calendar", "working_hours"), "List a span, or leave the key out to work all day."
        yield InputError(key, f"calendar.working_hours is empty, so there is no working time. {fix}")
    for path, span in objects_at(calendar, "working_hours"):
        try:
            opens_s, closes_s = (seconds_into_day(str(span.get(key))) for key in ("from", "to"))
        except ValueError:
            continue
        if opens_s - closes_s in (0, DAY_S):
            place = ("calendar", *path)
            fix = 'For the whole day write "00:00" to "24:00".'
            yield InputError(place, f"{path_name(place)} ends as it begins, so it has no working time. {fix}")


def _out_of_order(path: Path, item: JsonObject, keys: tuple[str, str], clock: Clock) -> Iterator[InputError]:
    first, last = keys
    if not (isinstance(item.get(first), str) and isinstance(item.get(last), str)):
        return
    ends_day = last in DAY_ENDING_KEYS
    try:
        length_s = clock.seconds(item[last], ends_day=ends_day) - clock.seconds(item[first])
    except ValueError:
        return
    place, fix = (*path, last), "Correct one of them."
    if length_s < 0:
        yield InputError(
            place, f"{path_name(place)} {shown(item[last])} is before {first} {shown(item[first])}. {fix}"
        )
    elif length_s == 0 and not ends_day and not hasattr(read_time(item[last]), "hour"):
        fix = "A bare date means the start of its day, so give the next day to pause for all of this one."
        yield InputError(place, f"{path_name(place)} is the same instant as {first}. {fix}")


def replan_time_errors(document: object) -> Iterator[InputError]:
    """Finds a replan with no time now, or with a time that is given both as a date and in seconds."""
    if not isinstance(document, dict):
        return
    if document.get("at") is None and document.get("at_s") is None:
        yield InputError(
            ("at",), "The time now is missing. Give at, or at_s in seconds from the plan's start."
        )
    timed = [((), document, "at"), *((*found, "until") for found in objects_at(document, "harvesters_out"))]
    for path, item, key in timed:
        if item.get(key) is not None and item.get(f"{key}_s") is not None:
            yield InputError((*path, f"{key}_s"), f"{key} and {key}_s are both given. Keep one.")
