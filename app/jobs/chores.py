"""Background work for whichever process has the settings for it: webhooks, and removing old schedules."""

import asyncio
import logging
import threading
import time
from typing import NoReturn

import sqlalchemy as sa

from app.settings import Settings
from app.store import retention
from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

_BATCH = 50
_LONGEST_RETENTION_INTERVAL_S = 60


def start_chores(engine: sa.Engine, settings: Settings) -> None:
    """They run on threads that end with the process. All their state is in the database."""
    if settings.webhook_hosts and settings.webhook_secret:
        threading.Thread(target=_send_webhooks, args=(engine, settings), daemon=True).start()
    elif settings.webhook_hosts or settings.webhook_secret:
        logger.warning(
            "Webhooks are off, as they need both HARVEST_WEBHOOK_HOSTS and HARVEST_WEBHOOK_SECRET."
        )
    if settings.retention_days is not None:
        threading.Thread(target=_keep_removing, args=(engine, settings.retention_days), daemon=True).start()


def remove_expired(engine: sa.Engine, days: float) -> int:
    """In small transactions with pauses between them, so that other writers get their turn."""
    total = 0
    while True:
        began = time.monotonic()
        with transaction(engine) as connection:
            removed = retention.remove_expired(connection, days, _BATCH)
        total += removed
        if removed < _BATCH:
            return total
        time.sleep(max(0.02, 3 * (time.monotonic() - began)))


def _send_webhooks(engine: sa.Engine, settings: Settings) -> None:
    from app.jobs.webhooks import Sender

    asyncio.run(Sender(engine, settings).run())


def _keep_removing(engine: sa.Engine, days: float) -> NoReturn:
    while True:
        try:
            if removed := remove_expired(engine, days):
                logger.info("Removed %d schedules that ended over %g days ago.", removed, days)
        except Exception as error:
            is_outage = isinstance(error, DatabaseUnavailableError)
            logger.warning("Old schedules stay for now: %s", error, exc_info=not is_outage)
        time.sleep(min(max(days * 86_400 / 10, 1), _LONGEST_RETENTION_INTERVAL_S))
