"""Keeps the worker processes of `harvest serve` running."""

import logging
import subprocess
import sys
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Self

logger = logging.getLogger(__name__)

_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.25, 8.0
_STOP_TIMEOUT_S = 5


class Supervisor:
    """Runs `count` workers inside its `with` block, and replaces any that ends.

    For a quick start, the first worker loads the solver while the caller migrates the database. It touches
    the database, and the others start, only after `put_to_work`.
    """

    def __init__(self, count: int) -> None:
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
                keeper.join(_STOP_TIMEOUT_S + 1)

    def _keep_one_running(self) -> None:
        pause_s = _SHORTEST_PAUSE_S
        while not self._stopping.is_set():
            worker_id, started = str(uuid.uuid4()), time.monotonic()
            try:
                outcome = f"ended with code {self._run(worker_id)}"
            except OSError as error:
                outcome = f"could not start: {error}"
            if self._on_worker_end is not None:
                self._on_worker_end(worker_id)
            ended_early = time.monotonic() - started < _LONGEST_PAUSE_S
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S) if ended_early else _SHORTEST_PAUSE_S
            if not self._stopping.wait(pause_s):
                logger.warning("Worker %s %s. Starting another.", worker_id, outcome)

    def _run(self, worker_id: str) -> int:
        # -P keeps a folder named `app` in the working directory from shadowing ours.
        command = [sys.executable, "-P", "-m", "app.jobs.worker", worker_id]
        # In a process group of its own it misses the terminal's Ctrl-C, and is stopped in order from here.
        with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, process_group=0) as process:
            go_ahead = process.stdin
            while process.poll() is None:
                if go_ahead is not None and self._on_worker_end is not None:
                    with suppress(BrokenPipeError):
                        go_ahead.write(b"\n")
                    go_ahead = None
                if self._stopping.wait(0.2):
                    process.terminate()
                    try:
                        process.wait(_STOP_TIMEOUT_S)
                    except subprocess.TimeoutExpired:
                        process.kill()
        return process.returncode
