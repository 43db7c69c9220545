"""What `harvest solve` says on standard error: notices, progress and failure."""

import signal
import threading
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from app.schemas.errors import ErrorDetail

ShowProgress = Callable[[float, float | None], None]

# Controls, line breaks, and the invisible characters that can reverse the text around them.
_UNPRINTABLE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def printable(text: str) -> str:
    """Spells out the characters that a terminal would obey instead of showing."""
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNPRINTABLE_CATEGORIES else character
        for character in text
    )


def say(message: str) -> None:
    typer.echo(printable(message), err=True)


def fail(message: str, errors: Iterable[ErrorDetail] = ()) -> NoReturn:
    say(message)
    for error in errors:
        say(f"  {error.pointer}: {error.detail}")
    raise typer.Exit(1)


@contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """Yields a function that takes the share done and the best objective. Only a terminal shows the bar."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Waiting for a first plan", total=1.0)

        def show(fraction: float, best_s: float | None) -> None:
            if best_s is not None:
                bar.update(task, completed=fraction, description=f"Best so far {best_s:,.1f} s")

        yield show


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that the plan is kept. A second one acts as usual."""
    interrupted = threading.Event()

    def note(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, usual)
