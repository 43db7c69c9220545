"""A result as text for a terminal."""

import io
import sys
from datetime import datetime

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from app.cli.report_status import printable
from app.schemas.result import Result, Route, Stop


def print_result(result: Result) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # An id may hold characters that the output's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(_fleet_table(result))
    for lines in (_route_lines(result), _remarks(result), _totals(result)):
        if lines:
            console.out("", *map(printable, lines), sep="\n")


def _fleet_table(result: Result) -> Table:
    headings = ("Fields", "Area ha", "Drive km", "Driving", "In fields")
    table = Table(
        Column("Harvester", overflow="fold"),
        *(Column(heading, justify="right", overflow="fold") for heading in headings),
        Column("Done at" if result.finish_at else "Back after", justify="right", overflow="fold"),
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
    )
    for route in result.routes:
        table.add_row(
            Text(printable(route.harvester)),
            str(len(route.stops)),
            f"{route.area_ha:,.2f}",
            f"{route.distance_m / 1000:,.1f}",
            *map(_duration, (route.travel_s, route.harvest_s)),
            _completion(route),
        )
    return table


def _completion(route: Route) -> str:
    if route.completion_at is None:
        return _duration(route.completion_s)
    return _clock_time(route.completion_at) if route.stops or route.travel_s else "idle"


def _route_lines(result: Result) -> list[str]:
    """A line for each harvester, or with a calendar for each stop."""
    lines = []
    for route in result.routes:
        if route.stops and result.finish_at:
            lines += [f"{route.harvester}:", *(f"  {_period(stop)}  {_visit(stop)}" for stop in route.stops)]
        elif route.stops:
            lines.append(f"{route.harvester}: {' > '.join(map(_visit, route.stops))}")
    return lines


def _period(stop: Stop) -> str:
    return " to ".join(_clock_time(time) for time in (stop.start_at, stop.end_at) if time)


def _visit(stop: Stop) -> str:
    notes = [f"{100 * stop.share:.3g}% of it"] if stop.share < 1 else []
    notes += [f"{_duration(stop.late_s)} late"] if stop.late_s else []
    return f"{stop.field} ({', '.join(notes)})" if notes else stop.field


def _clock_time(time: str) -> str:
    return f"{datetime.fromisoformat(time):%a %d %b %H:%M}"


def _remarks(result: Result) -> list[str]:
    left_out = [f"Left out ({field.reason}): {field.detail}" for field in result.unassigned]
    return left_out + [f"Warning: {warning.detail}" for warning in result.warnings]


def _totals(result: Result) -> list[str]:
    late = {stop.field for route in result.routes for stop in route.stops if stop.late_s}
    lines = (
        [f"Finished {_clock_time(result.finish_at)}; late fields: {len(late)}."] if result.finish_at else []
    )
    lines += [
        f"Makespan {result.makespan_s:.1f} s ({_duration(result.makespan_s)}), "
        f"total time {result.total_time_s:.1f} s ({_duration(result.total_time_s)}).",
        *_proof_lines(result),
    ]
    if solver := result.solver:
        lines.append(
            f"Found by {solver.algorithm} in {solver.runtime_s:.1f} s; plans scored: {solver.evaluations:,}."
        )
    return lines


def _proof_lines(result: Result) -> list[str]:
    if result.lower_bound_s is None or result.gap is None:
        return []
    objective = result.objective.replace("_", " ")
    if result.gap == 0:
        return [f"Proven optimal: no plan has a shorter {objective}."]
    return [f"Gap {result.gap:.2%}: no plan has a {objective} under {result.lower_bound_s:.1f} s."]


def _duration(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}"
