"""Compiles or loads the solver's kernels before any job, so that no time limit includes compiling."""

import hashlib
import logging
import os
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock

import solver
from app.processes import Child, stop_with_parent
from app.settings import usable_cores
from solver.precompile import warm_others, warm_search

logger = logging.getLogger(__name__)

LOADING_NOTICE = "Loading the solver. The first start compiles it, which takes up to a minute."
_REPORT_INTERVAL_S = 8
_COMPILER_TIMEOUT_S = 60
_LOCK_TIMEOUT_S = 180


def warm_solver() -> None:
    """Warms up under a file lock, so that the first worker compiles and the others load its cache."""
    done = threading.Event()
    with ExitStack() as stack:
        # Without a place for the lock, or if its holder is frozen, each worker compiles for itself.
        with suppress(OSError):
            stack.enter_context(FileLock(_lock_path(), timeout=_LOCK_TIMEOUT_S))
        logger.info(LOADING_NOTICE)
        stack.callback(done.set)
        threading.Thread(target=_report_until, args=(done,), daemon=True).start()
        warm_up()


def warm_up() -> None:
    """If the search has to be compiled, a second process compiles the other kernels into the cache."""
    from numba.core import event

    compilers: list[Child | None] = []

    class OnCacheMiss(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if not compilers:
                compilers.append(_start_compiler())

        def on_end(self, _: object) -> None:
            pass

    try:
        with event.install_listener("numba:compile", OnCacheMiss()):
            warm_search()
        for compiler in filter(None, compilers):
            with suppress(subprocess.TimeoutExpired):
                compiler.wait(_COMPILER_TIMEOUT_S)
    finally:
        for compiler in filter(None, compilers):
            compiler.close()
    # Whatever the second process did not leave in the cache is compiled here.
    warm_others()


def _start_compiler() -> Child | None:
    if usable_cores() < 2:
        return None
    try:
        return Child("app.jobs.warmup", stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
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


if __name__ == "__main__":
    stop_with_parent()
    warm_others()
