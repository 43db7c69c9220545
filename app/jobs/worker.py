"""The life of one worker process: warm up, take jobs, and hand back the last one on leaving."""

import logging
import os
import signal
import sys
import threading
import uuid
from contextlib import suppress
from functools import partial
from typing import NoReturn

import sqlalchemy as sa

from app.jobs import queue
from app.jobs.heartbeat import keep_beating
from app.jobs.job import run_job
from app.jobs.patience import patiently
from app.jobs.warming import warm_solver
from app.logs import configure_logs
from app.settings import Settings
from app.store import runs, workers
from app.store.database import DatabaseUnavailableError, create_engine, transaction

# Named in full, as a supervised worker runs this file as `__main__`.
logger = logging.getLogger("app.jobs.worker")

_HAND_BACK_TIMEOUT_S = 3


def run_worker(
    settings: Settings,
    engine: sa.Engine,
    worker_id: str | None = None,
    migrated: threading.Event | None = None,
) -> NoReturn:
    """Works until SIGTERM or SIGINT. The main thread only waits, so that it answers even while compiling."""
    worker_id = worker_id or str(uuid.uuid4())
    work = threading.Thread(target=_work, args=(settings, engine, worker_id, migrated), daemon=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    exit_code = 1
    try:
        work.start()
        work.join()
    except KeyboardInterrupt:
        exit_code = 0
    for ending in (signal.SIGTERM, signal.SIGINT):
        signal.signal(ending, signal.SIG_IGN)
    leaving = threading.Thread(target=_hand_back, args=(engine, worker_id), daemon=True)
    leaving.start()
    leaving.join(_HAND_BACK_TIMEOUT_S)
    # An ordinary exit would wait for the solve, which another worker is about to take over.
    os._exit(exit_code)


def _work(
    settings: Settings, engine: sa.Engine, worker_id: str, migrated: threading.Event | None
) -> NoReturn:
    warm_solver()
    if migrated is not None:
        migrated.wait()
    patiently(engine, lambda connection: workers.beat(connection, worker_id))
    queue.start_consuming(engine, worker_id, partial(run_job, engine, worker_id, settings))
    logger.info("Worker %s is ready (process %d).", worker_id, os.getpid())
    keep_beating(engine, worker_id)


def _hand_back(engine: sa.Engine, worker_id: str) -> None:
    # If the database is away, the others notice the silence. If it has no tables yet, we hold no job.
    with suppress(DatabaseUnavailableError, sa.exc.ProgrammingError), transaction(engine) as connection:
        runs.forgive_start(connection, worker_id)
        workers.remove(connection, worker_id)


def _follow_supervisor(migrated: threading.Event) -> None:
    """It writes to our standard input once the database is migrated. The pipe closes however it ends."""
    while os.read(sys.stdin.fileno(), 1):
        migrated.set()
    os.kill(os.getpid(), signal.SIGTERM)


def _run_supervised(worker_id: str) -> NoReturn:
    configure_logs()
    migrated = threading.Event()
    threading.Thread(target=_follow_supervisor, args=(migrated,), daemon=True).start()
    settings = Settings()
    run_worker(settings, create_engine(settings.database_url), worker_id, migrated)


if __name__ == "__main__":
    _run_supervised(sys.argv[1])
