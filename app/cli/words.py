"""Times and counts as people say them."""

from datetime import datetime


def stopwatch(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}"


def duration(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    if minutes >= 60:
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"{hours:,} h {minutes} min" if minutes else f"{hours:,} h"
    if minutes:
        return f"{minutes} min {second} s" if second else f"{minutes} min"
    return f"{seconds:.2g} s" if 0.01 <= seconds < 1 else f"{second} s"


def clock_time(time: str) -> str:
    return f"{datetime.fromisoformat(time):%a %d %b %H:%M}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
