"""Keeps the queue and the schedules consistent, so that no failure leaves a job unfinished for ever."""

import logging
import time
from typing import NoReturn

import sqlalchemy as sa

from app.jobs import queue, queue_tables
from app.store import workers
from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

_INTERVAL_S = 3
_BATCH = 200


def run_reconciliation(engine: sa.Engine, consumer: queue.Consumer) -> NoReturn:
    producer = queue.Producer(engine)
    while True:
        time.sleep(_INTERVAL_S)
        try:
            _release_jobs_if_idle(engine, consumer)
            requeue_lost(engine, producer)
            delete_obsolete_jobs(engine)
        except DatabaseUnavailableError:
            pass  # The heartbeat reports it.
        except Exception:
            logger.exception("Reconciling the queue failed, and will be tried again.")


def requeue_lost(engine: sa.Engine, producer: queue.Producer) -> None:
    with transaction(engine) as connection:
        lost = queue_tables.lost_schedules(connection, _BATCH)
    for schedule_id in lost:
        logger.warning("Schedule %s had lost its place in the queue.", schedule_id)
        with transaction(engine) as connection:
            producer.enqueue_again(connection, schedule_id)


def delete_obsolete_jobs(engine: sa.Engine) -> None:
    while True:
        with transaction(engine) as connection:
            obsolete = queue_tables.obsolete_jobs(connection, _BATCH)
            queue_tables.delete_jobs(connection, obsolete, waiting_too=True)
        if len(obsolete) < _BATCH:
            return
        time.sleep(0.1)


def _release_jobs_if_idle(engine: sa.Engine, consumer: queue.Consumer) -> None:
    """Requeues any job that an error left assigned to this worker, which is not solving it."""
    with consumer.hold_if_idle(_INTERVAL_S) as is_idle:
        if not is_idle:
            return
        with transaction(engine) as connection:
            workers.release(connection, consumer.worker_id)
            if consumer.worker_id not in queue_tables.busy_workers(connection):
                return
    # A job that it has only just taken starts during this pause.
    time.sleep(1)
    with consumer.hold_if_idle(_INTERVAL_S) as is_idle:
        if is_idle:
            queue.requeue_jobs_of(consumer.worker_id)
