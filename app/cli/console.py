"""How `harvest solve` talks to its user while it runs: notices, errors, the progress bar and Ctrl-C."""

import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from app.cli.report import clock_time, duration, printable
from app.schemas.errors import ErrorDetail
from app.schemas.result import Result

ShowProgress = Callable[[float, Result | None], None]

INTERRUPTED_EXIT_CODE = 130
NO_PLAN_MESSAGE = "Stopped with no plan."

_STOPPING_MESSAGE = "Stopping as soon as there is a plan to keep. Press Ctrl-C again to give up."
_STANDARD_ERROR = 2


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
                bar.update(
                    task, total=1.0, completed=fraction, description=f"Best so far: {_describe_best(best)}"
                )

        yield show


def _describe_best(best: Result) -> str:
    if best.objective == "total_time":
        return f"{duration(best.total_time_s)} in all"
    return f"done {clock_time(best.finish_at)}" if best.finish_at else f"done in {duration(best.makespan_s)}"


class Interruption:
    """Handles Ctrl-C: the first asks for the best plan so far, and the second gives up."""

    def __init__(self) -> None:
        self._is_set = False
        self._exits_hard = False

    def is_set(self) -> bool:
        return self._is_set

    @contextmanager
    def listening(self) -> Iterator[None]:
        usual = signal.signal(signal.SIGINT, self._on_signal)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    @contextmanager
    def hard_exit(self) -> Iterator[None]:
        """A second Ctrl-C in this block exits at once, as the compiler would swallow `KeyboardInterrupt`."""
        self._exits_hard = True
        try:
            yield
        finally:
            self._exits_hard = False

    def _on_signal(self, *_: object) -> None:
        if not self._is_set:
            self._is_set = True
            _say_unbuffered(_STOPPING_MESSAGE)
        elif self._exits_hard:
            _say_unbuffered(NO_PLAN_MESSAGE)
            os._exit(INTERRUPTED_EXIT_CODE)
        else:
            raise KeyboardInterrupt


def _say_unbuffered(message: str) -> None:
    """Bypasses Python's streams and the progress bar, as the signal may have interrupted either."""
    clear_line = "\r\x1b[K" if os.isatty(_STANDARD_ERROR) else ""
    with suppress(OSError):
        os.write(_STANDARD_ERROR, f"{clear_line}{message}\n".encode())
