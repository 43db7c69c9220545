"""Gets the solver ready before a worker takes a job, so that no time limit includes compiling."""

import hashlib
import logging
import os
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock

import solver

logger = logging.getLogger(__name__)

_REPORT_INTERVAL_S = 8


def warm_solver() -> None:
    """Workers take turns, so the first compiles and the others load what it cached."""
    done = threading.Event()
    with ExitStack() as stack:
        # Without a place for the lock each worker compiles for itself, which is only slower.
        with suppress(OSError):
            stack.enter_context(FileLock(_lock_path()))
        logger.info("Loading the solver. The first start compiles it, which takes up to a minute.")
        stack.callback(done.set)
        threading.Thread(target=_report_until, args=(done,), daemon=True).start()
        solver.warm_up()


def _report_until(done: threading.Event) -> None:
    started = time.monotonic()
    while not done.wait(_REPORT_INTERVAL_S):
        logger.info("Still compiling, %.0f s so far. Jobs posted now will wait.", time.monotonic() - started)


def _lock_path() -> Path:
    """One lock for all the processes that share a kernel cache."""
    cache = [
        solver.__file__,
        *(os.environ.get(name) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME")),
    ]
    digest = hashlib.sha256(repr(cache).encode()).hexdigest()[:16]
    return Path(tempfile.gettempdir(), f"harvest-scheduler-{digest}.lock")
