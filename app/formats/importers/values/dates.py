"""Parses dates as people write them into ISO 8601."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time

from app.formats.importers.values.cells import CellError, fold_text

_DATE = re.compile(
    r"(\d{1,4}) ?([-./年]) ?(\d{1,2}) ?[-./月] ?(\d{1,4})日?"
    r"(?:[ ,t]*(?<!\d)(\d{1,2})[:h时点](\d{2})?分?(?::(\d{2}))? ?(am|pm|uhr)?)?"
)
_MONTHS = (
    "jan|ene", "feb|fev", "mar|maer", "apr|avr|abr", "may|mai", "jun|juin",
    "jul|juil", "aug|aou|ago", "sep", "oct|okt", "nov", "dec|dez|dic",
)  # fmt: skip
_NAMED_MONTH = re.compile(
    r"(?:(?P<day>\d\d?)[. -]+(?:de )?)?(?P<month>[a-z]{3,10})[. -]+(?:de )?(?(day)|(?P<later_day>\d\d?),? )"
    r"(?P<year>\d{4}|\d\d)\b"
)


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Whether these dates put the day before the month. None if none shows it, or they disagree."""
    orders = set()
    for found in filter(None, (_DATE.fullmatch(fold_text(text)) for text in texts)):
        if len(found[1]) <= 2 and max(int(found[1]), int(found[3])) > 12:
            orders.add(int(found[1]) > 12)
    return orders.pop() if len(orders) == 1 else None


def read_date(text: str, day_first: bool | None) -> str:
    """A date with no time stays a date, because as a deadline it means the end of that day."""
    try:
        if found := _DATE.fullmatch(_replace_month_name(fold_text(text))):
            return _from_parts(found, day_first).isoformat()
        if re.match(r"\d{4}-\d\d-\d\d[T ]", text):
            return datetime.fromisoformat(text).isoformat()
    except CellError:
        raise
    except ValueError:
        pass
    raise CellError("is not a date. Write it as 2027-07-15 or 2027-07-15 14:00")


def _replace_month_name(text: str) -> str:
    if found := _NAMED_MONTH.match(text):
        for number, beginnings in enumerate(_MONTHS, start=1):
            if re.match(beginnings, found["month"]):
                return f"{found['day'] or found['later_day']}.{number}.{found['year']}{text[found.end() :]}"
    return text


def _from_parts(found: re.Match[str], day_first: bool | None) -> date:
    first, second, third = map(int, found.group(1, 3, 4))
    if len(found[1]) == 4 or found[2] == "年":
        day = date(first if first > 99 else first + 2000, second, third)
    else:
        if max(first, second) > 12 or first == second:
            day_first = first > 12
        elif found[2] == ".":
            day_first = True
        elif day_first is None:
            raise CellError("may have the day or the month first. Write it as year-month-day")
        month, day_of_month = (first, second) if day_first is False else (second, first)
        day = date(third if third > 99 else third + 2000, month, day_of_month)
    if found[5] is None:
        return day
    hour = int(found[5])
    if found[8] in ("am", "pm"):
        hour = hour % 12 + (12 if found[8] == "pm" else 0)
    return datetime.combine(day, time(hour, int(found[6] or 0), int(found[7] or 0)))
