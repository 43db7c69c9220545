"""A worker process: it loads the solver, takes jobs, and releases its job when it stops.

While one cooperative's long jobs hold every worker, one of them starts an overflow worker. That extra
process takes only the others' short jobs. No long job is interrupted, so each keeps its seeded plan.
"""

import logging
import os
import signal
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NoReturn

import sqlalchemy as sa

from app.jobs import queue
from app.jobs.fairness import find_starved
from app.jobs.freeze_guard import start_guard
from app.jobs.heartbeat import remove_dead_worker, run_heartbeat
from app.jobs.job import run_job
from app.jobs.reconcile import run_reconciliation
from app.jobs.supervisor import OVERFLOW, run_worker_process
from app.jobs.warmup import warm_solver
from app.logs import configure_logs
from app.processes import ignore_stop_signals, reduced_gc
from app.settings import Settings
from app.store import workers
from app.store.database import DatabaseUnavailableError, create_engine, retry_transaction, transaction

logger = logging.getLogger(__name__)

_RELEASE_TIMEOUT_S = 3
_HOST_POLL_S = 0.5
_OVERFLOW_POLL_S = 0.1
_OVERFLOW_IDLE_S = 60


class Worker:
    def __init__(self, settings: Settings, engine: sa.Engine, worker_id: str | None = None) -> None:
        self._settings = settings
        self._engine = engine
        self._id = worker_id or str(uuid.uuid4())
        self._stopping = threading.Event()

    def run(self, migrated: threading.Event | None = None, *, is_overflow: bool = False) -> NoReturn:
        """Works until SIGTERM or SIGINT. Only a supervised worker gets `migrated`, set by its parent."""
        if migrated is None and (path := self._settings.sqlite_path):
            self._guard = start_guard(path, self._id)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        exit_code = 1
        try:
            # The main thread only waits, so that it answers a signal even while compiling.
            self._start_thread(partial(self._work, migrated, is_overflow))
            while not self._stopping.wait(0.5):
                pass  # On Windows a signal does not interrupt a wait.
        except KeyboardInterrupt:
            exit_code = 0
        ignore_stop_signals()
        self._stopping.set()
        self._start_thread(self._release_job).join(_RELEASE_TIMEOUT_S)
        # An ordinary exit would wait for the solve, which another worker is about to take over.
        os._exit(exit_code)

    def _start_thread(self, task: Callable[[], object]) -> threading.Thread:
        """Runs `task` on a thread. The worker needs all of its threads, so it stops when any ends."""

        def run_task() -> None:
            try:
                task()
            except Exception:
                logger.exception("Worker %s stops after an unexpected error.", self._id)
            finally:
                self._stopping.set()

        thread = threading.Thread(target=run_task, daemon=True)
        thread.start()
        return thread

    def _work(self, migrated: threading.Event | None, is_overflow: bool) -> None:
        engine = self._engine
        with reduced_gc():
            warm_solver()
        if migrated is not None:
            migrated.wait()
        retry_transaction(engine, partial(workers.beat, worker_id=self._id))
        beat = partial(run_heartbeat, engine, self._id, self._stopping)
        if is_overflow:
            self._start_thread(partial(beat, detects_failures=False))
            logger.info("Overflow worker %s has started (process %d).", self._id, os.getpid())
            self._run_starved_jobs()
            return
        consumer = queue.Consumer(engine, self._id, self._run_job)
        consumer.start()
        self._start_thread(partial(beat, detects_failures=True))
        self._start_thread(partial(run_reconciliation, engine, consumer))
        self._start_thread(partial(self._host_overflow_workers, consumer))
        logger.info("Worker %s is ready (process %d).", self._id, os.getpid())
        consumer.poll_forever()

    def _run_job(self, schedule_id: str) -> None:
        if self._stopping.is_set():
            # A start during shutdown would count against the job. Another worker gets it after our exit.
            threading.Event().wait()
        run_job(self._engine, self._id, self._settings, schedule_id)

    def _host_overflow_workers(self, consumer: queue.Consumer) -> NoReturn:
        """Starts an overflow worker whenever a job is starved and this worker is its chosen host."""
        seen = None
        while True:
            time.sleep(_HOST_POLL_S)
            try:
                before = seen
                seen = retry_transaction(self._engine, find_starved) if consumer.is_busy() else None
                # An idle worker would have taken the job between two checks.
                if seen is not None and seen == before and seen.host_id == self._id:
                    logger.info("Starting an overflow worker for schedule %s.", seen.schedule_id)
                    overflow_id, sqlite_path = str(uuid.uuid4()), self._settings.sqlite_path
                    run_worker_process(overflow_id, sqlite_path, threading.Event(), is_overflow=True)
                    remove_dead_worker(self._engine, overflow_id)
            except Exception:
                logger.exception("Could not start an overflow worker.")
                time.sleep(10)

    def _run_starved_jobs(self) -> None:
        """Returns when none has come for a while. Each job stays queued, in case this process dies."""
        last_needed = time.monotonic()
        while time.monotonic() - last_needed < _OVERFLOW_IDLE_S:
            if starved := retry_transaction(self._engine, find_starved):
                self._run_job(starved.schedule_id)
                last_needed = time.monotonic()
            else:
                time.sleep(_OVERFLOW_POLL_S)

    def _release_job(self) -> None:
        # If the database is away, the others notice the missed beats. With no tables yet, we hold no job.
        with (
            suppress(DatabaseUnavailableError, sa.exc.ProgrammingError),
            transaction(self._engine) as connection,
        ):
            workers.uncount_start(connection, self._id)
            workers.remove(connection, self._id)


def run_as_child(migrated: threading.Event, worker_id: str, role: str | None = None) -> NoReturn:
    settings = Settings()
    configure_logs(settings)
    engine = create_engine(settings.database_url)
    Worker(settings, engine, worker_id).run(migrated, is_overflow=role == OVERFLOW)
