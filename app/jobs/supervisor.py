"""Keeps the worker processes of `harvest serve` running."""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from typing import Self

from app.jobs.child import STOP_TIMEOUT_S, run_child

logger = logging.getLogger(__name__)

_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.25, 8.0


class Supervisor:
    """Runs `count` workers inside its `with` block, and replaces any that ends.

    For a quick start, the first worker loads the solver while the caller migrates the database. It touches
    the database, and the others start, only after `put_to_work`.
    """

    def __init__(self, count: int, sqlite_path: str | None) -> None:
        self._sqlite_path = sqlite_path
        self._on_worker_end: Callable[[str], None] | None = None
        self._stopping = threading.Event()
        self._keepers = [threading.Thread(target=self._keep_one_running, daemon=True) for _ in range(count)]

    def __enter__(self) -> Self:
        for keeper in self._keepers[:1]:
            keeper.start()
        return self

    def put_to_work(self, on_worker_end: Callable[[str], None]) -> None:
        self._on_worker_end = on_worker_end
        for keeper in self._keepers[1:]:
            keeper.start()

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        for keeper in self._keepers:
            if keeper.is_alive():
                keeper.join(STOP_TIMEOUT_S + 1)

    def _is_migrated(self) -> bool:
        return self._on_worker_end is not None

    def _keep_one_running(self) -> None:
        pause_s = _SHORTEST_PAUSE_S
        while not self._stopping.is_set():
            worker_id, started = str(uuid.uuid4()), time.monotonic()
            try:
                code = run_child(worker_id, self._sqlite_path, self._stopping, self._is_migrated)
                outcome = f"ended with code {code}"
            except OSError as error:
                outcome = f"could not start: {error}"
            if self._on_worker_end is not None:
                self._on_worker_end(worker_id)
            ended_early = time.monotonic() - started < _LONGEST_PAUSE_S
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S) if ended_early else _SHORTEST_PAUSE_S
            if not self._stopping.wait(pause_s):
                logger.warning("Worker %s %s. Starting another.", worker_id, outcome)
