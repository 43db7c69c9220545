"""A result as text for a terminal."""

import io
import sys
from collections.abc import Iterator, Mapping

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from app.cli.report_status import printable
from app.cli.report_summary import summary_lines
from app.cli.words import clock_time, duration, stopwatch
from app.schemas.result import Result, Route, Stop

_HANGING_INDENT = " " * 4


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Rich would end the process."""
        self.quiet = True
        raise BrokenPipeError


def print_result(result: Result, field_names: Mapping[str, str]) -> None:
    """The summary comes last, where it stays in sight after a long plan."""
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
            *map(stopwatch, (route.travel_s, route.harvest_s)),
            _completion(route),
        )
    return table


def _completion(route: Route) -> str:
    if not (route.stops or route.travel_s):
        return "idle"
    return clock_time(route.completion_at) if route.completion_at else stopwatch(route.completion_s)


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
    """The latest first. A shared field is as late as its last stop."""
    late_s: dict[str, float] = {}
    stops = (stop for route in result.routes for stop in route.stops if stop.late_s)
    for stop in sorted(stops, key=lambda stop: -stop.late_s):
        late_s.setdefault(stop.field, stop.late_s)
    return [f"Late by {duration(time_s)}: {_label(field, names)}" for field, time_s in late_s.items()]
