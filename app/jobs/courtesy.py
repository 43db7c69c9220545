"""A search takes every core that it may, so it steps back for the API and the database beside it."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from typing import TypeVar

Answer = TypeVar("Answer")

# A sixth of the usual share of a contended core. With much less, a busy machine would starve the search.
_NICENESS = 8


def at_low_priority(work: Callable[[], Answer]) -> Answer:
    """Runs on a thread of its own, since a priority cannot be raised again. Its threads inherit it."""
    with ThreadPoolExecutor(1, "solve", initializer=_step_back) as thread:
        return thread.submit(copy_context().run, work).result()


def _step_back() -> None:
    # Only on Linux does each thread have its own. The heartbeat and the holders of locks must keep theirs.
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)
