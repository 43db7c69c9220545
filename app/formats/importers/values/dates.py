"""Parses dates as people write them into ISO 8601."""

# ruff: noqa: RUF001

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import get_args

from app.formats.importers.values.cells import CellError, fold_text
from app.schemas.imports import DateOrder

EXCEL_EPOCH = datetime(1899, 12, 30)

_DATE = re.compile(
    r"(\d{1,4}) ?([-./年]) ?(\d{1,2}) ?[-./月] ?(\d{1,4})(?:日|\.| ?[rгр]\.?)?"
    r"(?:[ ,t]*(?<!\d)(\d{1,2})[:h时点時](\d{2})?分?(?::(\d{2}))? ?(am|pm|uhr)?)?"
)
# The beginnings of each month's names. Those that mean another month in another language are left out.
_MONTHS = (
    "jan|ene|gen|sty|oca|січ|янв", "feb|fev|lut|sub|лют|фев", "mar(?!r)|maer|maa|mrt|бер|мар",
    "apr|avr|abr|kwi|nis|кві|апр", "may|mai|mag|mei|maj|тра|ма[ия]", "jun|juin|giu|cze|haz|чер|июн",
    "jul|juil|lug|lip(?:$|c|iec)|tem|лип|июл", "aug|aou|ago|sie|agu|сер|авг", "sep|set|wrz|eyl|вер|сен",
    "oct|okt|ott|out|paz|eki|жов|окт", "nov|kas|лис|ноя", "dec|dez|dic|des|gru|ara|гру|дек",
)  # fmt: skip
_NAMED_MONTH = re.compile(
    r"(?:(?P<day>\d\d?)(?:st|nd|rd|th|er)?[./ -]*(?:de |of )?)?(?P<month>[^\W\d]{3,12})[,./ -]*(?:de )?"
    r"(?(day)|(?P<later_day>\d\d?)(?:st|nd|rd|th)?,? )(?P<year>\d{4}|\d\d)(?![\d:])"
)
_WEEKDAY = re.compile(r"^(?:[a-z]{2,10}\.?, |(?:mon|tue|wed|thu|fri|sat|sun)[a-z]* )(?=.*\d\D+\d)|\(\w\)$")
_SERIAL = re.compile(r"[4-6]\d{4}(?:[.,]\d+)?")
_PATTERN = re.compile(r"(?<!\w)([^\W\d])(\1*)[-./ ]([^\W\d])\3*[-./ ]([^\W\d])(\4*)(?:\W+hh\W?mm)?(?!\w)")
# A table may be read at any time of the year of its harvest, or up to two years before.
_HARVEST_DAYS = range(-365, 731)
_EXAMPLE = "Write it as 2027-07-15 or 2027-07-15 14:00"


def named_order(remark: str) -> DateOrder | None:
    """The order of a pattern such as MM/DD/YYYY, TT.MM.JJ or gg/mm/aaaa."""
    found = _PATTERN.fullmatch(fold_text(remark))
    if found is None or not {found[1], found[3]} & set("mм"):
        return None
    if found[1] in "mм":
        return "mdy"
    return "ymd" if found[1] == "y" or len(found[2]) > max(len(found[5]), 2) else "dmy"


def proven_order(texts: Iterable[str], *, dots_mean_day_first: bool) -> DateOrder | None:
    """The one order in which all of these dates make sense, if there is one."""
    found = [one for text in texts if (one := _DATE.fullmatch(fold_text(text))) and not _is_year_first(one)]
    readings = [_likely_readings(one) for one in found]
    orders = [set(reading) for reading in readings if reading]
    common = set.intersection(*orders) if orders else set()
    if len(common) == 1:
        return common.pop()
    is_dotted = any(one[2] == "." for one in found) and all(one[2] != "/" for one in found)
    return "dmy" if "dmy" in common and is_dotted and dots_mean_day_first else None


def read_date(text: str, order: DateOrder | None, epoch: datetime = EXCEL_EPOCH) -> str:
    """A date with no time stays a date, because as a deadline it means the end of that day."""
    folded = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", _WEEKDAY.sub("", fold_text(text)).strip())
    try:
        if _SERIAL.fullmatch(folded):
            days = float(folded.replace(",", "."))
            moment = epoch + timedelta(seconds=round(days * 86_400))
            return (moment.date() if days.is_integer() else moment).isoformat()
        if found := _DATE.fullmatch(_replace_month_name(folded)):
            return _with_time(_day(found, order), found).isoformat()
        if re.match(r"\d{4}-\d\d-\d\d[T ]", text):
            return datetime.fromisoformat(text).isoformat()
    except CellError:
        raise
    except ValueError:
        pass
    raise CellError(f"is not a date. {_EXAMPLE}")


def harvest_dates(text: str) -> set[date]:
    """The days of the present or a coming harvest that the text can mean, in any order of day and month."""
    days = set()
    # In a column that is not known to hold dates, a day number is more likely a postcode or an area.
    if not _SERIAL.fullmatch(text):
        for order in get_args(DateOrder):
            with suppress(CellError):
                days.add(datetime.fromisoformat(read_date(text, order)).date())
    return {day for day in days if (day - date.today()).days in _HARVEST_DAYS}


def _replace_month_name(text: str) -> str:
    if found := _NAMED_MONTH.match(text):
        for number, beginnings in enumerate(_MONTHS, start=1):
            if re.match(beginnings, found["month"]):
                year, day = _full_year(found["year"]), found["day"] or found["later_day"]
                return f"{year}-{number}-{day}{text[found.end() :]}"
    return text


def _full_year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError("not a year")
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _is_year_first(found: re.Match[str]) -> bool:
    return len(found[1]) == 4 or found[2] == "年"


def _readings(found: re.Match[str]) -> dict[DateOrder, date]:
    first, second, third = found.group(1, 3, 4)
    parts: dict[DateOrder, tuple[str, str, str]] = {
        "dmy": (third, second, first),
        "mdy": (third, first, second),
        "ymd": (first, second, third),
    }
    readings = {}
    for order, (year, month, day) in parts.items():
        with suppress(ValueError):
            readings[order] = date(_full_year(year), int(month), int(day))
    return readings


def _likely_readings(found: re.Match[str]) -> dict[DateOrder, date]:
    """Either end of 27-07-15 can be the year. Both count if both are harvest days, or else the nearer."""
    readings = _readings(found)
    days = {order: (day - date.today()).days for order, day in readings.items()}
    distances = {order: 0 if ahead in _HARVEST_DAYS else abs(ahead) for order, ahead in days.items()}
    year_first = distances.pop("ymd", None)
    if year_first is None or not distances or year_first == min(distances.values()):
        return readings
    is_year_first = year_first < min(distances.values())
    return {order: day for order, day in readings.items() if (order == "ymd") == is_year_first}


def _day(found: re.Match[str], order: DateOrder | None) -> date:
    if _is_year_first(found):
        return date(_full_year(found[1]), int(found[3]), int(found[4]))
    if not (readings := _likely_readings(found) if order is None else _readings(found)):
        raise ValueError("not a date")
    if order is not None:
        if order not in readings:
            raise CellError(f"is not a date in the order {order}. {_EXAMPLE}", "date_order")
        return readings[order]
    if len(set(readings.values())) > 1:
        choices = ", ".join(f'"{order}" ({day.day} {day:%B %Y})' for order, day in readings.items())
        raise CellError(
            f"may have the day or the month first. Name the order with `date_order`. Choices: {choices}",
            "date_order",
        )
    return next(iter(readings.values()))


def _with_time(day: date, found: re.Match[str]) -> date:
    if found[5] is None:
        return day
    hour = int(found[5])
    if found[8] in ("am", "pm"):
        hour = hour % 12 + (12 if found[8] == "pm" else 0)
    return datetime.combine(day, time(hour, int(found[6] or 0), int(found[7] or 0)))
