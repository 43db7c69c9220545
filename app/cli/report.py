"""Formats a result for a terminal: the routes, a table of the fleet, warnings and a summary."""

import io
import math
import sys
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from app.schemas.calendar import Calendar
from app.schemas.result import PlanWarning, Result, Route, Stop

_HANGING_INDENT = " " * 4
_WARNINGS_BY_FINISH = 3

# Controls, line breaks, and the invisible characters that can reverse the text around them.
_UNPRINTABLE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Raises, where Rich would end the process."""
        self.quiet = True
        raise BrokenPipeError


@dataclass(frozen=True)
class RequestFacts:
    """What the report needs of the request, which a result does not repeat."""

    field_names: Mapping[str, str]
    counts_hectares: bool = False
    """Whether the result's `shortfall` is in hectares, and not in fields."""
    priorities: frozenset[int] = frozenset({1})
    ripens_later: bool = False
    """Whether a field is not yet ripe at the start."""

    @classmethod
    def of(cls, request: Any) -> Self:
        """`request` is a valid request as JSON data."""
        fields = request["fields"]
        clock = request.get("calendar") and Calendar.model_validate(request["calendar"]).clock
        return cls(
            field_names={str(field["id"]): field["name"] for field in fields if field.get("name")},
            counts_hectares=request.get("options", {}).get("when_short", "most_fields") != "most_fields",
            priorities=frozenset(field.get("priority", 1) for field in fields),
            ripens_later=any(clock.seconds(one["ready_at"]) > 0 for one in fields if one.get("ready_at")),
        )


def print_result(result: Result, facts: RequestFacts) -> None:
    """Prints the report. The summary comes last, where it stays in sight after a long plan."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # An id may hold characters that the output's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    console = _Console(markup=False, emoji=False, highlight=False)
    by_finish, above = _warning_lines(result.warnings)
    finish, *figures = summary_lines(result, facts)
    sections = (
        (_late_lines(result, facts.field_names), "yellow"),
        (_standing_lines(result), "red"),
        (above, "yellow"),
        ([finish], None),
    )
    if routes := _route_lines(result, facts.field_names):
        console.out(*_wrapped(routes, console), "", sep="\n")
    console.print(_fleet_table(result))
    for lines, colour in sections:
        if lines:
            console.out("", *_wrapped(lines, console), sep="\n", style=colour)
    for lines, colour in ((by_finish, "yellow"), (figures, None)):
        if lines:
            console.out(*_wrapped(lines, console), sep="\n", style=colour)


def _warning_lines(warnings: list[PlanWarning]) -> tuple[list[str], list[str]]:
    """The lines under the finish, and those further up. Of many, only each kind's first goes under it."""
    by_finish: list[str] = []
    above: list[str] = []
    codes = set()
    for warning in warnings:
        is_repeat = len(warnings) > _WARNINGS_BY_FINISH and warning.code in codes
        (above if is_repeat else by_finish).append(f"Warning: {warning.detail}")
        codes.add(warning.code)
    return by_finish + ([f"See above for {_count_of(len(above), 'more warning')}."] if above else []), above


def _standing_lines(result: Result) -> list[str]:
    planned = _planned_fields(result)
    return [
        f"{'Part cut' if one.field in planned else 'Left out'} ({one.reason}): {one.detail}"
        for one in result.unassigned
    ]


def _planned_fields(result: Result) -> set[str]:
    return {stop.field for route in result.routes for stop in route.stops}


def _wrapped(lines: list[str], console: Console) -> Iterator[str]:
    for line in map(printable, lines):
        first = Text(line).wrap(console, console.width)[0].plain
        yield first.rstrip()
        if rest := line[len(first) :].strip():
            for part in Text(rest).wrap(console, max(console.width - len(_HANGING_INDENT), 2)):
                yield _HANGING_INDENT + part.plain.rstrip()


def _fleet_table(result: Result) -> Table:
    headings = ("Fields", "Area ha", "Drive km", "Driving", "In fields")
    table = Table(
        Column("Harvester", overflow="fold"),
        *(Column(heading, justify="right", no_wrap=True) for heading in headings),
        Column("Done at" if result.finish_at else "Done after", justify="right", no_wrap=True),
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for route in result.routes:
        table.add_row(
            Text(printable(route.harvester)),
            str(len(route.stops)),
            f"{route.area_ha:,.2f}",
            f"{route.distance_m / 1000:,.1f}",
            *map(_hours_minutes_seconds, (route.travel_s, route.harvest_s)),
            _completion(route),
        )
    return table


def _completion(route: Route) -> str:
    if not (route.stops or route.travel_s):
        return "idle"
    return (
        clock_time(route.completion_at) if route.completion_at else _hours_minutes_seconds(route.completion_s)
    )


def _route_lines(result: Result, names: Mapping[str, str]) -> list[str]:
    """A line for each harvester, or with a calendar for each stop."""
    lines = []
    for route in result.routes:
        if route.stops and result.finish_at:
            lines.append(f"{route.harvester}:")
            lines += [f"  {_period(stop)}  {_label(stop.field, names)}{_notes(stop)}" for stop in route.stops]
        elif route.stops:
            lines.append(
                f"{route.harvester}: {' > '.join(stop.field + _notes(stop) for stop in route.stops)}"
            )
    return lines


def _period(stop: Stop) -> str:
    return " to ".join(clock_time(time) for time in (stop.start_at, stop.end_at) if time)


def _label(field_id: str, names: Mapping[str, str]) -> str:
    return f"{field_id}, {names[field_id]}" if names.get(field_id, field_id) != field_id else field_id


def _notes(stop: Stop) -> str:
    notes = [f"{100 * stop.share:.3g}% of it"] if stop.share < 1 else []
    notes += [f"{duration(stop.late_s)} late"] if stop.late_s else []
    return f" ({', '.join(notes)})" if notes else ""


def _late_lines(result: Result, names: Mapping[str, str]) -> list[str]:
    """A line for each late field, the latest first. A shared field is as late as its last stop."""
    late_s: dict[str, float] = {}
    stops = (stop for route in result.routes for stop in route.stops if stop.late_s)
    for stop in sorted(stops, key=lambda stop: -stop.late_s):
        late_s.setdefault(stop.field, stop.late_s)
    return [f"Late by {duration(time_s)}: {_label(field, names)}" for field, time_s in late_s.items()]


def summary_lines(result: Result, facts: RequestFacts) -> list[str]:
    planned = _planned_fields(result)
    if not planned:
        return ["No field could be planned."]
    late = {stop.field for route in result.routes for stop in route.stops if stop.late_s}
    counts = [f"{_count_of(len(planned), 'field')} planned"]
    counts += [f"{len(late):,} late"] if late else []
    part_cut = sum(one.field in planned for one in result.unassigned)
    counts += [f"{part_cut:,} only in part"] if part_cut else []
    counts += [f"{left_out:,} left out"] if (left_out := len(result.unassigned) - part_cut) else []
    end = clock_time(result.finish_at) if result.finish_at else f"after {duration(result.makespan_s)}"
    lines = [f"Done {end}: {', '.join(counts)}."]
    if result.objective == "total_time":
        lines.append(f"The fleet drives and cuts for {duration(result.total_time_s)} in all.")
    lines += [*_shortfall_lines(result, facts), *_gap_lines(result), *_saving_lines(result)]
    if result.mean_standing_s and (facts.ripens_later or len(facts.priorities) > 1):
        lines.append(f"Ripe crop stands for {duration(result.mean_standing_s)} on average until it is cut.")
    lines.append(f"Makespan {result.makespan_s:.1f} s, total time {result.total_time_s:.1f} s.")
    if solver := result.solver:
        scored = _count_of(solver.evaluations, "plan")
        lines.append(f"Found by {solver.algorithm} in {solver.runtime_s:.1f} s, among {scored}.")
    return lines


def _shortfall_lines(result: Result, facts: RequestFacts) -> list[str]:
    shortfall = result.shortfall
    if shortfall is None or not shortfall.lower_bound or shortfall.gap is None:
        return []
    is_weighted = facts.priorities != {1}
    if shortfall.gap == 0:
        measure = f"in {'hectares' if facts.counts_hectares else 'fields'}{' by priority' * is_weighted}"
        return [f"This is the most that can be saved, counted {measure}."]
    more = round(shortfall.left_out - shortfall.lower_bound, 9)
    if is_weighted:
        amount = f"{_percent_up(shortfall.gap)} of what stays standing, counted by priority"
    elif facts.counts_hectares:
        amount = f"another {math.ceil(more * 10) / 10:,g} ha"
    else:
        amount = f"another {_count_of(math.ceil(more), 'field')}"
    return [f"No plan could save more than {amount}."]


def _percent_up(share: float) -> str:
    """Rounded up, so that a claim of "no more than" stays true."""
    return f"{math.ceil(share * 1000) / 10:g}%"


def _gap_lines(result: Result) -> list[str]:
    if result.lower_bound_s is None or result.gap is None:
        return []
    better = "finish {}sooner" if result.objective == "makespan" else "take {}less time"
    scope = "for the same fields " if result.shortfall else ""
    if result.gap == 0:
        return [f"Proven optimal: no plan {scope}could {better.format('')}."]
    share = _percent_up(result.gap)
    if result.finish_at and result.objective == "makespan":
        return [f"No plan {scope}could save more than {share} of the working time."]
    return [f"No plan {scope}could {better.format(f'more than {share} ')}."]


def _saving_lines(result: Result) -> list[str]:
    if (baseline := result.baseline) is None:
        return []
    other = "sending each machine to the nearest field"
    if abs(baseline.saving) < 0.0005:
        return [f"{other.capitalize()} would take as long."]
    if baseline.finish_at:
        theirs = f"would be done {clock_time(baseline.finish_at)}"
    else:
        theirs = f"would take {duration(baseline.objective_s)}"
    if baseline.saving < 0:
        return [f"{other.capitalize()} {theirs}, but that rule heeds no due times."]
    measure = " of the working time" if baseline.finish_at else ""
    return [f"It saves {baseline.saving:.1%}{measure} over {other}, which {theirs}."]


def _hours_minutes_seconds(seconds: float) -> str:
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


def _count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Escapes the characters that a terminal would interpret instead of showing."""
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNPRINTABLE_CATEGORIES else character
        for character in text
    )
