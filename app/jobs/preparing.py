"""Brings our tables and the queue's up to date, waiting out an outage if asked to."""

import logging
import re
import time

import sqlalchemy as sa

from app.jobs.queue import migrate_queue
from app.store.migrating import migrate

logger = logging.getLogger(__name__)

_REPORT_EVERY = 10
# A failure to connect carries no SQLSTATE, so only the text tells a mistake in the address from an outage.
_MISTAKES = re.compile(
    r"does not exist|authentication failed|no password supplied|pg_hba\.conf|not permitted to log in"
    r"|permission denied for|invalid .* value|certificate|does not support SSL"
)


def prepare(engine: sa.Engine, *, wait: bool = False) -> None:
    failures = 0
    while True:
        try:
            migrate(engine)
            migrate_queue(engine.url.render_as_string(hide_password=False))
            return
        except sa.exc.DBAPIError as error:
            if not (wait and _may_pass(engine, error)):
                raise
            if failures % _REPORT_EVERY == 0:
                logger.warning(
                    "Waiting for the database: %s. If it is not down, check HARVEST_DATABASE_URL.",
                    str(error.orig).strip().partition("\n")[0],
                )
        failures += 1
        time.sleep(1)


def _may_pass(engine: sa.Engine, error: sa.exc.DBAPIError) -> bool:
    if engine.dialect.name == "sqlite":
        return "locked" in str(error.orig)
    is_outage = error.connection_invalidated or isinstance(error, sa.exc.OperationalError)
    return is_outage and not _MISTAKES.search(str(error.orig))
