"""The life of one worker process: warm up, take jobs, and hand back the last one on leaving."""

import logging
import os
import signal
import sys
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NoReturn

import sqlalchemy as sa

from app.jobs import queue
from app.jobs.child import RELIEF
from app.jobs.guard import start_guard
from app.jobs.heartbeat import keep_beating
from app.jobs.job import run_job
from app.jobs.loading import few_collections
from app.jobs.patience import patiently
from app.jobs.relief import offer_relief, relieve
from app.jobs.upkeep import keep_up
from app.jobs.warming import warm_solver
from app.logs import configure_logs
from app.settings import Settings
from app.store import runs, workers
from app.store.database import DatabaseUnavailableError, create_engine, transaction

logger = logging.getLogger(__name__)

_HAND_BACK_TIMEOUT_S = 3


class Worker:
    def __init__(self, settings: Settings, engine: sa.Engine, worker_id: str | None = None) -> None:
        self._settings = settings
        self._engine = engine
        self._id = worker_id or str(uuid.uuid4())
        self._leaving = threading.Event()

    def run(self, migrated: threading.Event | None = None, *, is_relief: bool = False) -> NoReturn:
        """Works until SIGTERM or SIGINT. Only a worker with a parent to look after it gets `migrated`."""
        if migrated is None and (path := self._settings.sqlite_path):
            self._guard = start_guard(path, self._id)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        exit_code = 1
        try:
            # The main thread only waits, so that it answers a signal even while compiling.
            self._start(partial(self._work, migrated, is_relief))
            self._leaving.wait()
        except KeyboardInterrupt:
            exit_code = 0
        for ending in (signal.SIGTERM, signal.SIGINT):
            signal.signal(ending, signal.SIG_IGN)
        self._leaving.set()
        self._start(self._hand_back).join(_HAND_BACK_TIMEOUT_S)
        # An ordinary exit would wait for the solve, which another worker is about to take over.
        os._exit(exit_code)

    def _start(self, duty: Callable[[], object]) -> threading.Thread:
        """A worker cannot do without any of its duties, so it leaves when one ends."""

        def perform() -> None:
            try:
                duty()
            except Exception:
                logger.exception("Worker %s met a fault, and leaves.", self._id)
            finally:
                self._leaving.set()

        thread = threading.Thread(target=perform, daemon=True)
        thread.start()
        return thread

    def _work(self, migrated: threading.Event | None, is_relief: bool) -> None:
        engine = self._engine
        with few_collections():
            warm_solver()
        if migrated is not None:
            migrated.wait()
        patiently(engine, partial(workers.beat, worker_id=self._id))
        beat = partial(keep_beating, engine, self._id, self._leaving)
        if is_relief:
            self._start(partial(beat, looks_around=False))
            logger.info("Relief %s has started (process %d).", self._id, os.getpid())
            relieve(engine, self._run_job)
            return
        consumer = queue.Consumer(engine, self._id, self._run_job)
        consumer.start()
        self._start(partial(beat, looks_around=True))
        self._start(partial(keep_up, engine, consumer))
        self._start(partial(offer_relief, engine, self._id, self._settings.sqlite_path, consumer.is_busy))
        logger.info("Worker %s is ready (process %d).", self._id, os.getpid())
        consumer.keep_looking()

    def _run_job(self, schedule_id: str) -> None:
        if self._leaving.is_set():
            # A start after the hand-back would count against the job. It goes to another when we have gone.
            threading.Event().wait()
        run_job(self._engine, self._id, self._settings, schedule_id)

    def _hand_back(self) -> None:
        # If the database is away, the others notice the silence. If it has no tables yet, we hold no job.
        with (
            suppress(DatabaseUnavailableError, sa.exc.ProgrammingError),
            transaction(self._engine) as connection,
        ):
            runs.forgive_start(connection, self._id)
            workers.remove(connection, self._id)


def _follow_parent(migrated: threading.Event) -> None:
    """It writes to our standard input once the database is migrated. The pipe closes however it ends."""
    while os.read(sys.stdin.fileno(), 1):
        migrated.set()
    os.kill(os.getpid(), signal.SIGTERM)


def run_as_child(worker_id: str, role: str | None = None) -> NoReturn:
    settings = Settings()
    configure_logs(settings)
    migrated = threading.Event()
    threading.Thread(target=_follow_parent, args=(migrated,), daemon=True).start()
    Worker(settings, create_engine(settings.database_url), worker_id).run(migrated, is_relief=role == RELIEF)
