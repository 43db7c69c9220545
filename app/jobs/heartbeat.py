"""The heartbeat shows that a worker is alive. The jobs of workers without one go back in the queue."""

import logging
import threading
from collections import Counter
from contextlib import suppress

import sqlalchemy as sa

from app.jobs import queue, queue_tables
from app.store import workers
from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

BEAT_INTERVAL_S = 1.0
MISSED_BEATS = 10


class MissedBeats:
    """Counts the rounds in which each worker's heartbeat counter did not change. No clocks are compared."""

    def __init__(self) -> None:
        self._beats: dict[str, int] = {}
        self._rounds: Counter[str] = Counter()

    def observe(self, beats: dict[str, int]) -> set[str]:
        """Takes one round's counters, and returns the workers that have been silent for too long."""
        still = [worker for worker, count in beats.items() if self._beats.get(worker) == count]
        self._rounds = Counter({worker: self._rounds[worker] + 1 for worker in still})
        self._beats = beats
        return {worker for worker, rounds in self._rounds.items() if rounds >= MISSED_BEATS}


def run_heartbeat(
    engine: sa.Engine, worker_id: str, stopping: threading.Event, *, detects_failures: bool
) -> None:
    missed = MissedBeats()
    while not stopping.is_set():
        try:
            with transaction(engine) as connection:
                workers.beat(connection, worker_id)
            if detects_failures:
                _requeue_jobs_of_dead_workers(engine, missed)
        except Exception as error:
            logger.warning("The heartbeat failed, and will be tried again: %s", error)
            # The others could not beat either, so their missed beats prove nothing.
            missed = MissedBeats()
        stopping.wait(BEAT_INTERVAL_S)


def remove_dead_worker(engine: sa.Engine, worker_id: str) -> None:
    """Lets other workers take over at once from one that is known to be dead."""
    with suppress(DatabaseUnavailableError), transaction(engine) as connection:
        workers.remove(connection, worker_id)


def _requeue_jobs_of_dead_workers(engine: sa.Engine, missed: MissedBeats) -> None:
    with transaction(engine) as connection:
        # A worker has its row before it takes a job, so in this order a new one is never taken for dead.
        busy = queue_tables.busy_workers(connection)
        beats = workers.read_beats(connection)
        silent = missed.observe(beats)
        for worker in sorted(silent):
            workers.remove(connection, worker)
    for worker in busy - (beats.keys() - silent):
        logger.warning("Worker %s is gone, so its job goes back in the queue.", worker)
        queue.requeue_jobs_of(worker)
