"""Formats a result for a terminal: the routes, a table of the fleet, warnings and a summary."""

import io
import math
import sys
import unicodedata
from collections.abc import Iterator, Mapping
from datetime import datetime

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from app.schemas.result import Result, Route, Stop

_HANGING_INDENT = " " * 4

# Controls, line breaks, and the invisible characters that can reverse the text around them.
_UNPRINTABLE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Raises, where Rich would end the process."""
        self.quiet = True
        raise BrokenPipeError


def print_result(result: Result, field_names: Mapping[str, str]) -> None:
    """Prints the report. The summary comes last, where it stays in sight after a long plan."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # An id may hold characters that the output's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    console = _Console(markup=False, emoji=False, highlight=False)
    sections = (
        (_late_lines(result, field_names), "yellow"),
        ([f"Left out ({field.reason}): {field.detail}" for field in result.unassigned], "red"),
        ([f"Warning: {warning.detail}" for warning in result.warnings], "yellow"),
        (summary_lines(result), None),
    )
    if routes := _route_lines(result, field_names):
        console.out(*_wrapped(routes, console), "", sep="\n")
    console.print(_fleet_table(result))
    for lines, colour in sections:
        if lines:
            console.out("", *_wrapped(lines, console), sep="\n", style=colour)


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


def summary_lines(result: Result) -> list[str]:
    planned = {stop.field for route in result.routes for stop in route.stops}
    if not planned:
        return ["No field could be planned."]
    late = {stop.field for route in result.routes for stop in route.stops if stop.late_s}
    counts = [f"{_count_of(len(planned), 'field')} planned"]
    counts += [f"{len(late):,} late"] if late else []
    counts += [f"{len(result.unassigned):,} left out"] if result.unassigned else []
    end = clock_time(result.finish_at) if result.finish_at else f"after {duration(result.makespan_s)}"
    lines = [f"Done {end}: {', '.join(counts)}."]
    if result.objective == "total_time":
        lines.append(f"The fleet drives and cuts for {duration(result.total_time_s)} in all.")
    lines += [*_gap_lines(result), *_saving_lines(result)]
    lines.append(f"Makespan {result.makespan_s:.1f} s, total time {result.total_time_s:.1f} s.")
    if solver := result.solver:
        scored = _count_of(solver.evaluations, "plan")
        lines.append(f"Found by {solver.algorithm} in {solver.runtime_s:.1f} s, among {scored}.")
    return lines


def _gap_lines(result: Result) -> list[str]:
    if result.lower_bound_s is None or result.gap is None:
        return []
    better = "finish {}sooner" if result.objective == "makespan" else "take {}less time"
    if result.gap == 0:
        return [f"Proven optimal: no plan could {better.format('')}."]
    # Rounded up, so that the claim stays true.
    share = f"{math.ceil(result.gap * 1000) / 10:g}%"
    if result.finish_at and result.objective == "makespan":
        return [f"No plan could save more than {share} of the working time."]
    return [f"No plan could {better.format(f'more than {share} ')}."]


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
