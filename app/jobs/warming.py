"""Gets the solver ready before a worker takes a job, so that no time limit includes compiling."""

import hashlib
import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock

import solver
from app.settings import usable_cores
from solver.warming import warm_others, warm_search

logger = logging.getLogger(__name__)

_REPORT_INTERVAL_S = 8
_HELPER_PATIENCE_S = 60
_TURN_PATIENCE_S = 180


def warm_solver() -> None:
    """Workers take turns, so the first compiles and the others load what it cached."""
    done = threading.Event()
    with ExitStack() as stack:
        # Without a place for the lock, or if its holder is frozen, each worker compiles for itself.
        with suppress(OSError):
            stack.enter_context(FileLock(_lock_path(), timeout=_TURN_PATIENCE_S))
        logger.info("Loading the solver. The first start compiles it, which takes up to a minute.")
        stack.callback(done.set)
        threading.Thread(target=_report_until, args=(done,), daemon=True).start()
        warm_up()


def warm_up() -> None:
    """If the search has to be compiled, a second process compiles the other kernels into the cache."""
    from numba.core import event

    helpers: list[subprocess.Popen[bytes] | None] = []

    class OnCacheMiss(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if not helpers:
                helpers.append(_start_helper())

        def on_end(self, _: object) -> None:
            pass

    try:
        with event.install_listener("numba:compile", OnCacheMiss()):
            warm_search()
        for helper in filter(None, helpers):
            with suppress(subprocess.TimeoutExpired):
                helper.wait(_HELPER_PATIENCE_S)
    finally:
        for helper in filter(None, helpers):
            helper.kill()
            helper.wait()
    # Whatever a helper did not leave in the cache is compiled here.
    warm_others()


def _start_helper() -> "subprocess.Popen[bytes] | None":
    if usable_cores() < 2:
        return None
    command = [sys.executable, "-P", "-c", "from solver.warming import warm_others; warm_others()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    quiet = subprocess.DEVNULL
    try:
        return subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None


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
