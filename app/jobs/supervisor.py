"""Starts worker processes, kills those that freeze, and replaces those that end."""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from typing import Self

from app.jobs.freeze_guard import FreezeDetector
from app.processes import Child

logger = logging.getLogger(__name__)

_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.25, 8.0

STOP_TIMEOUT_S = 5
OVERFLOW = "overflow"

_CHECK_INTERVAL_S = 0.1
_CHECKS_PER_FREEZE_CHECK = 10
# A frozen worker's job goes to another long before this. An overflow worker's job has nowhere else to go.
_FROZEN_TIMEOUT_S, _FROZEN_OVERFLOW_TIMEOUT_S = 60, 8


class Supervisor:
    """Runs `count` workers inside its `with` block, and replaces any that ends.

    For a quick start, the first worker loads the solver while the caller migrates the database. It touches
    the database, and the others start, only after `start_working`.
    """

    def __init__(self, count: int, sqlite_path: str | None) -> None:
        self._sqlite_path = sqlite_path
        self._on_worker_end: Callable[[str], None] | None = None
        self._stopping = threading.Event()
        self._threads = [threading.Thread(target=self._keep_one_running, daemon=True) for _ in range(count)]

    def __enter__(self) -> Self:
        for thread in self._threads[:1]:
            thread.start()
        return self

    def start_working(self, on_worker_end: Callable[[str], None]) -> None:
        self._on_worker_end = on_worker_end
        for thread in self._threads[1:]:
            thread.start()

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        for thread in self._threads:
            if thread.is_alive():
                thread.join(STOP_TIMEOUT_S + 1)

    def _is_migrated(self) -> bool:
        return self._on_worker_end is not None

    def _keep_one_running(self) -> None:
        pause_s = _SHORTEST_PAUSE_S
        while not self._stopping.is_set():
            worker_id, started = str(uuid.uuid4()), time.monotonic()
            try:
                code = run_worker_process(worker_id, self._sqlite_path, self._stopping, self._is_migrated)
                outcome = f"ended with code {code}"
            except OSError as error:
                outcome = f"could not start: {error}"
            if self._on_worker_end is not None:
                self._on_worker_end(worker_id)
            ended_early = time.monotonic() - started < _LONGEST_PAUSE_S
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S) if ended_early else _SHORTEST_PAUSE_S
            if not self._stopping.wait(pause_s):
                logger.warning("Worker %s %s. Starting another.", worker_id, outcome)


def run_worker_process(
    worker_id: str,
    sqlite_path: str | None,
    stopping: threading.Event,
    is_migrated: Callable[[], bool] = lambda: True,
    *,
    is_overflow: bool = False,
) -> int:
    """Runs one worker process until it ends or `stopping` is set, and returns its exit code."""
    with Child("app.jobs", worker_id, *[OVERFLOW] * is_overflow) as child:
        timeout_s = _FROZEN_OVERFLOW_TIMEOUT_S if is_overflow else _FROZEN_TIMEOUT_S
        detector = FreezeDetector(child.pid, sqlite_path, timeout_s)
        was_notified, checks = False, 0
        while child.poll() is None:
            if not was_notified and is_migrated():
                child.notify()
                was_notified = True
            checks += 1
            if stopping.wait(_CHECK_INTERVAL_S):
                child.stop(STOP_TIMEOUT_S)
            elif checks % _CHECKS_PER_FREEZE_CHECK == 0 and (reason := detector.reason_to_kill()):
                logger.warning("Killing worker %s, as %s.", worker_id, reason)
                child.kill()
    return child.returncode
