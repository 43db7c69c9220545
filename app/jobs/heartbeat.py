"""Shows that this worker lives, and puts the jobs of those that do not back in the queue."""

import logging
import threading
from collections import Counter
from contextlib import suppress

import sqlalchemy as sa

from app.jobs import queue, queue_records
from app.store import workers
from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

BEAT_INTERVAL_S = 1.0
MISSED_BEATS = 10


class Silences:
    """Counts the rounds in which each worker's counter stood still. No clocks are compared."""

    def __init__(self) -> None:
        self._beats: dict[str, int] = {}
        self._rounds: Counter[str] = Counter()

    def observe(self, beats: dict[str, int]) -> set[str]:
        """Takes one round's counters, and returns the workers that have been silent for too long."""
        still = [worker for worker, count in beats.items() if self._beats.get(worker) == count]
        self._rounds = Counter({worker: self._rounds[worker] + 1 for worker in still})
        self._beats = beats
        return {worker for worker, rounds in self._rounds.items() if rounds >= MISSED_BEATS}


def keep_beating(engine: sa.Engine, worker_id: str, leaving: threading.Event, *, looks_around: bool) -> None:
    silences = Silences()
    while not leaving.is_set():
        try:
            with transaction(engine) as connection:
                workers.beat(connection, worker_id)
            if looks_around:
                _look_around(engine, silences)
        except Exception as error:
            logger.warning("The heartbeat failed, and will be tried again: %s", error)
            # The others could not beat either, so their silence proves nothing.
            silences = Silences()
        leaving.wait(BEAT_INTERVAL_S)


def report_gone(engine: sa.Engine, worker_id: str) -> None:
    """Lets the others take the job of a worker that is known to be dead, without waiting out its silence."""
    with suppress(DatabaseUnavailableError), transaction(engine) as connection:
        workers.remove(connection, worker_id)


def _look_around(engine: sa.Engine, silences: Silences) -> None:
    with transaction(engine) as connection:
        # A worker has its row before it takes a job, so in this order a new one is never taken for gone.
        busy = queue_records.busy_workers(connection)
        beats = workers.read_beats(connection)
        silent = silences.observe(beats)
        for worker in sorted(silent):
            workers.remove(connection, worker)
    for worker in busy - (beats.keys() - silent):
        logger.warning("Worker %s is gone, so its job goes back in the queue.", worker)
        queue.requeue_jobs_of(worker)
