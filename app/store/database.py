"""Database connections and transactions. Every kind of outage is raised as `DatabaseUnavailableError`."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

import sqlalchemy as sa
from sqlalchemy import exc
from sqlalchemy.engine.interfaces import DBAPIConnection
from sqlalchemy.pool import ConnectionPoolEntry

logger = logging.getLogger(__name__)

_ENGINE_OPTIONS = {"hide_parameters": True, "pool_size": 8, "max_overflow": 8, "pool_timeout": 3}
# Without these a connection to a machine that has vanished hangs for many minutes.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}
_PING_AFTER_IDLE_S = 0.05

Answer = TypeVar("Answer")


class DatabaseUnavailableError(Exception):
    """The database did not answer. The same call may work later."""


def create_engine(url: str) -> sa.Engine:
    if not url.startswith("sqlite"):
        given = sa.make_url(url).query
        timeouts = {name: value for name, value in _POSTGRES_TIMEOUTS.items() if name not in given}
        engine = sa.create_engine(url, pool_use_lifo=True, connect_args=timeouts, **_ENGINE_OPTIONS)
        sa.event.listen(engine, "connect", _configure_postgres)
        sa.event.listen(engine, "checkin", _record_checkin)
        sa.event.listen(engine, "checkout", partial(_ping_if_idle, engine.dialect))
        return engine
    engine = sa.create_engine(url, connect_args={"timeout": 30}, **_ENGINE_OPTIONS)
    sa.event.listen(engine, "connect", _configure_sqlite)
    return engine


@contextmanager
def transaction(engine: sa.Engine) -> Iterator[sa.Connection]:
    """Commits on leaving. On SQLite it begins at the first write, so put conditions in that statement."""
    try:
        with engine.begin() as connection:
            yield connection
    except exc.DBAPIError as error:
        if not (error.connection_invalidated or isinstance(error, exc.OperationalError)):
            raise
        raise DatabaseUnavailableError(str(error.orig).strip()) from error
    except exc.TimeoutError as error:
        raise DatabaseUnavailableError("every connection is busy") from error


def _configure_postgres(connection: DBAPIConnection, _record: object) -> None:
    # A worker that freezes in a transaction would otherwise hold its locks, and so its job, for ever.
    connection.cursor().execute("SET idle_in_transaction_session_timeout = '10s'")
    # A query plan cached when the tables were small would scan them whole once they have grown.
    connection.cursor().execute("SET plan_cache_mode = force_custom_plan")
    connection.commit()


def _record_checkin(_connection: DBAPIConnection | None, entry: ConnectionPoolEntry) -> None:
    entry.info["returned_at"] = time.monotonic()


def _ping_if_idle(
    dialect: sa.Dialect, connection: DBAPIConnection, entry: ConnectionPoolEntry, _proxy: object
) -> None:
    """Replaces a connection that broke in the pool. One that was used just now is not tested."""
    now = time.monotonic()
    if now - entry.info.get("returned_at", now) > _PING_AFTER_IDLE_S:
        try:
            dialect.do_ping(connection)
        except dialect.loaded_dbapi.Error as error:
            raise exc.InvalidatePoolError(str(error)) from error


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = "IMMEDIATE"
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")


def retry_transaction(engine: sa.Engine, query: Callable[[sa.Connection], Answer]) -> Answer:
    """Runs `query` in a transaction, and repeats it until an outage is over. It must be safe to repeat."""
    while True:
        try:
            with transaction(engine) as connection:
                return query(connection)
        except DatabaseUnavailableError as error:
            logger.warning("Waiting for the database: %s", error)
            time.sleep(1)
