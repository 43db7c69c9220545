"""Writes docs/service-benchmarks.md from the stored results. A part's docstring is its method."""

import inspect
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import store
from benchmarks.markdown import circumstances_table, table, write
from benchmarks.service import drawing, failures, growth, resources, speed
from benchmarks.service.measurement import Figure, Setup

PARTS: dict[str, tuple[str, Callable[[Setup], Iterator[Figure]]]] = {
    "chaos": ("Kills and crashes", failures.chaos),
    "failover": ("Failover", failures.failover),
    "latency": ("Answers under load", speed.latency),
    "growth": ("A growing database", growth.growth),
    "memory": ("Memory", resources.memory),
    "idle": ("An idle service", resources.idle),
    "start": ("Starting", speed.start),
    "drawing": ("Drawing a plan", drawing.drawing),
}
DATABASES = {"sqlite": "SQLite", "postgres": "Postgres"}

_INTRODUCTION = """
# Service benchmarks

How the service stands up to kills, load and a full database, measured on real processes over loopback.
`make bench-service` measures it all in about ten minutes and writes this page. `ARGS="latency idle"` picks
parts. It needs Linux, an idle machine, and the Postgres of [the tests](testing.md). A figure that misses its
target is marked **missed**, and the command then ends with code 1.
"""


def write_page(results: Path, docs: Path) -> None:
    stored = {name: store.load(results, f"service-{name}") for name in PARTS}
    blocks = [_INTRODUCTION]
    for name, (title, part) in PARTS.items():
        method = textwrap.fill(inspect.getdoc(part) or "", 110, break_on_hyphens=False)
        blocks += [f"## {title} (`{name}`)", method, _figures(stored[name])]
    write(docs / "service-benchmarks.md", [*blocks, "## Hardware and version", circumstances_table(stored)])


def shown(figure: Figure) -> str:
    value = figure.value
    digits = 0 if value is None or value == round(value) or value >= 100 else 1 if value >= 10 else 2
    return ("never" if value is None else f"{value:,.{digits}f}") + (
        " **missed**" if figure.is_missed else ""
    )


def _figures(results: store.Results) -> str:
    if not results.rows:
        return "Not measured yet."
    databases, lines = results.distinct("database"), []
    for measure in results.distinct("measure"):
        figures = {
            row["database"]: Figure(measure, row["value"], row["at_most"], row["at_least"])
            for row in results.where(measure=measure)
        }
        lines.append([measure, *(shown(figures[name]) for name in databases), _target(figures[databases[0]])])
    return table(["measure", *(DATABASES[name] for name in databases), "target"], lines)


def _target(figure: Figure) -> str:
    if figure.at_most is not None:
        return f"at most {figure.at_most:g}" if figure.at_most else "0"
    return "" if figure.at_least is None else f"at least {figure.at_least:g}"
