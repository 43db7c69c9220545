"""A worker sits out a database outage, as giving up would lose its job."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

import sqlalchemy as sa

from app.store.database import DatabaseUnavailableError, transaction

logger = logging.getLogger(__name__)

Answer = TypeVar("Answer")


def patiently(engine: sa.Engine, query: Callable[[sa.Connection], Answer]) -> Answer:
    """Runs `query` in a transaction until one commits. It must be safe to repeat."""
    while True:
        try:
            with transaction(engine) as connection:
                return query(connection)
        except DatabaseUnavailableError as error:
            logger.warning("Waiting for the database: %s", error)
            time.sleep(1)
