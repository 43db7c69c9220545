"""Deletes finished schedules once they are older than `HARVEST_RETENTION_DAYS`."""

import logging
import threading
import time
from datetime import UTC, datetime, timedelta
from typing import NoReturn

import sqlalchemy as sa

from app.settings import Settings
from app.store.database import DatabaseUnavailableError, transaction
from app.store.tables import schedules, webhooks

logger = logging.getLogger(__name__)

_BATCH = 50
_LONGEST_RETENTION_INTERVAL_S = 60


def start_retention(engine: sa.Engine, settings: Settings) -> None:
    """Deletes on a thread that ends with the process, if the settings ask for it."""
    if settings.retention_days is not None:
        threading.Thread(target=_keep_removing, args=(engine, settings.retention_days), daemon=True).start()


def remove_expired(engine: sa.Engine, days: float) -> int:
    """Returns how many it deleted. It pauses between small transactions, so that others can write."""
    total = 0
    while True:
        began = time.monotonic()
        with transaction(engine) as connection:
            removed = _remove_batch(connection, days)
        total += removed
        if removed < _BATCH:
            return total
        time.sleep(max(0.02, 3 * (time.monotonic() - began)))


def _remove_batch(connection: sa.Connection, days: float) -> int:
    """A schedule's age counts from its end, and it is kept while its webhook is still to be sent."""
    is_expired = schedules.c.finished_at < datetime.now(UTC) - timedelta(days=days)
    has_webhook = sa.exists().where(webhooks.c.schedule_id == schedules.c.id)
    oldest = sa.select(schedules.c.id).where(is_expired, ~has_webhook).order_by(schedules.c.finished_at)
    ids = connection.scalars(oldest.limit(_BATCH)).all()
    return connection.execute(schedules.delete().where(schedules.c.id.in_(ids))).rowcount if ids else 0


def _keep_removing(engine: sa.Engine, days: float) -> NoReturn:
    while True:
        try:
            if removed := remove_expired(engine, days):
                logger.info("Removed %d schedules that ended over %g days ago.", removed, days)
        except Exception as error:
            is_outage = isinstance(error, DatabaseUnavailableError)
            logger.warning("Old schedules stay for now: %s", error, exc_info=not is_outage)
        time.sleep(min(max(days * 86_400 / 10, 1), _LONGEST_RETENTION_INTERVAL_S))
