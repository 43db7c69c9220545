"""Keeps the queue and the schedules in step, so that no mishap leaves a job waiting or running for ever."""

import logging
import time
from typing import NoReturn

import sqlalchemy as sa

from app.jobs import queue, queue_records
from app.store import runs
from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

_INTERVAL_S = 3
_BATCH = 200


def keep_up(engine: sa.Engine, consumer: queue.Consumer) -> NoReturn:
    producer = queue.Producer(engine)
    while True:
        time.sleep(_INTERVAL_S)
        try:
            _let_go_if_idle(engine, consumer)
            requeue_lost(engine, producer)
            forget_spent(engine)
        except DatabaseUnavailableError:
            pass  # The heartbeat reports it.
        except Exception:
            logger.exception("The queue's upkeep failed, and will be tried again.")


def requeue_lost(engine: sa.Engine, producer: queue.Producer) -> None:
    with transaction(engine) as connection:
        lost = queue_records.lost_schedules(connection, _BATCH)
    for schedule_id in lost:
        logger.warning("Schedule %s had lost its place in the queue.", schedule_id)
        with transaction(engine) as connection:
            producer.enqueue_again(connection, schedule_id)


def forget_spent(engine: sa.Engine) -> None:
    while True:
        with transaction(engine) as connection:
            spent = queue_records.spent_jobs(connection, _BATCH)
            queue_records.forget(connection, spent, waiting_too=True)
        if len(spent) < _BATCH:
            return
        time.sleep(0.1)


def _let_go_if_idle(engine: sa.Engine, consumer: queue.Consumer) -> None:
    """A fault may leave a job in the name of a live worker that is not solving it."""
    with consumer.kept_idle(_INTERVAL_S) as is_idle:
        if not is_idle:
            return
        with transaction(engine) as connection:
            runs.release(connection, consumer.worker_id)
            if consumer.worker_id not in queue_records.busy_workers(connection):
                return
    # A job that it has only just taken starts during this pause.
    time.sleep(1)
    with consumer.kept_idle(_INTERVAL_S) as is_idle:
        if is_idle:
            queue.requeue_jobs_of(consumer.worker_id)
