"""What `harvest solve` says on standard error: notices, progress and failure."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from app.cli.words import clock_time, duration
from app.schemas.errors import ErrorDetail
from app.schemas.result import Result

ShowProgress = Callable[[float, Result | None], None]

# Controls, line breaks, and the invisible characters that can reverse the text around them.
_UNPRINTABLE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def printable(text: str) -> str:
    """Spells out the characters that a terminal would obey instead of showing."""
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNPRINTABLE_CATEGORIES else character
        for character in text
    )


def say(message: str) -> None:
    with suppress(OSError):
        typer.echo(printable(message), err=True)


def fail(message: str, errors: Iterable[ErrorDetail] = ()) -> NoReturn:
    say(message)
    for error in errors:
        say(f"  {error.detail}" if error.pointer == "#" else f"  {error.pointer}: {error.detail}")
    raise typer.Exit(1)


@contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """Yields a function that takes the share done and the best plan. Only a terminal shows the bar."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(24), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_interactive) as bar:
        task = bar.add_task("Waiting for a first plan", total=None)

        def show(fraction: float, best: Result | None) -> None:
            if best is not None:
                bar.update(task, total=1.0, completed=fraction, description=f"Best so far: {_goal(best)}")

        yield show


def _goal(best: Result) -> str:
    if best.objective == "total_time":
        return f"{duration(best.total_time_s)} in all"
    return f"done {clock_time(best.finish_at)}" if best.finish_at else f"done in {duration(best.makespan_s)}"
