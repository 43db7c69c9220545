"""Keeps the worker processes of `harvest serve` running."""

import logging
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress

import sqlalchemy as sa

from app.store import workers
from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.25, 8.0
_STOP_TIMEOUT_S = 5


class Supervisor:
    """Inside its `with` block, `count` workers run, and one that ends is replaced."""

    def __init__(self, engine: sa.Engine, count: int) -> None:
        self._engine = engine
        self._stopping = threading.Event()
        self._keepers = [threading.Thread(target=self._keep_one_running, daemon=True) for _ in range(count)]

    def __enter__(self) -> None:
        for keeper in self._keepers:
            keeper.start()

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        for keeper in self._keepers:
            keeper.join(_STOP_TIMEOUT_S + 1)

    def _keep_one_running(self) -> None:
        pause_s = _SHORTEST_PAUSE_S
        while not self._stopping.is_set():
            worker_id, started = str(uuid.uuid4()), time.monotonic()
            try:
                outcome = f"ended with code {self._run(worker_id)}"
            except OSError as error:
                outcome = f"could not start: {error}"
            # Without its row, the others take its job at once and need not wait out its silence.
            with suppress(DatabaseUnavailableError), transaction(self._engine) as connection:
                workers.remove(connection, worker_id)
            ended_early = time.monotonic() - started < _LONGEST_PAUSE_S
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S) if ended_early else _SHORTEST_PAUSE_S
            if not self._stopping.wait(pause_s):
                logger.warning("Worker %s %s. Starting another.", worker_id, outcome)

    def _run(self, worker_id: str) -> int:
        # -P keeps a folder named `app` in the working directory from shadowing ours.
        command = [sys.executable, "-P", "-m", "app.jobs.worker", worker_id]
        # In a process group of its own it misses the terminal's Ctrl-C, and is stopped in order from here.
        with subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0) as process:
            while process.poll() is None:
                if self._stopping.wait(0.2):
                    process.terminate()
                    try:
                        process.wait(_STOP_TIMEOUT_S)
                    except subprocess.TimeoutExpired:
                        process.kill()
        return process.returncode
