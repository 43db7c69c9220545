"""Stands between a running solve and the database, so that the search never waits for a query."""

import logging
import os
import threading
import time
from contextvars import copy_context
from typing import Self

import sqlalchemy as sa

from app.schemas.request import MAX_RUN_S
from app.schemas.result import Result
from app.store.database import DatabaseUnavailableError, transaction
from app.store.runs import Run, Snapshot

logger = logging.getLogger(__name__)

_POLL_INTERVAL_S = 0.1
_STUCK_AFTER_S = 300


class Watcher:
    """Inside its `with` block a thread stores the latest plan, and looks for a reason to stop."""

    def __init__(self, engine: sa.Engine, run: Run) -> None:
        self._engine = engine
        self._run = run
        self._latest: tuple[float, Result] | None = None
        self._saved: tuple[float, Result] | None = None
        self._stop = threading.Event()
        self._solved = threading.Event()
        self._thread = threading.Thread(target=copy_context().run, args=(self._watch,), daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._solved.set()
        self._thread.join()

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def report(self, fraction: float, result: Result) -> None:
        self._latest = (fraction, result)

    def final_snapshot(self, result: Result) -> Snapshot:
        return Snapshot.of(self._latest[0] if self._latest else 0.0, result)

    def _watch(self) -> None:
        self._follow()
        if not self._solved.wait(_STUCK_AFTER_S):
            # No thread can be killed, and the heartbeat would keep the job with us for ever.
            logger.error("Schedule %s does not stop, so its worker ends.", self._run.schedule_id)
            os._exit(1)

    def _follow(self) -> None:
        """Returns when the solve has ended, or should."""
        pause_s, deadline = _POLL_INTERVAL_S, time.monotonic() + MAX_RUN_S
        while not self._stop.is_set() and not self._solved.wait(pause_s) and time.monotonic() < deadline:
            try:
                self._exchange()
                pause_s = _POLL_INTERVAL_S
            except DatabaseUnavailableError as error:
                logger.warning("Schedule %s goes on without the database: %s", self._run.schedule_id, error)
                pause_s = 1.0
            except Exception:
                # Without this thread the solve would miss a cancel.
                logger.exception("Schedule %s could not store its progress.", self._run.schedule_id)
                pause_s = 1.0

    def _exchange(self) -> None:
        latest = self._latest
        with transaction(self._engine) as connection:
            if self._run.should_stop(connection):
                self._stop.set()
            elif latest is not None and latest is not self._saved:
                self._run.save(connection, Snapshot.of(*latest))
        self._saved = latest
