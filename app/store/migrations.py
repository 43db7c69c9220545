"""Runs the Alembic migrations, under a lock so that several processes may start together."""

import sqlite3
import time
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from app.store.tables import metadata

_MIGRATION_LOCK = int.from_bytes(b"harvest")
_OLDEST_SQLITE = (3, 35)  # The first with RETURNING.


class NewerDatabaseError(Exception):
    """The database holds a revision that this release does not know."""


class OldSQLiteError(Exception):
    """This Python's SQLite library lacks statements that the service needs."""


def migrate(engine: sa.Engine) -> None:
    if engine.dialect.name == "sqlite" and sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise OldSQLiteError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and the service needs "
            f"{'.'.join(map(str, _OLDEST_SQLITE))} or newer. Install another Python, or name a Postgres "
            "database in HARVEST_DATABASE_URL."
        )
    config = Config()
    config.set_main_option("script_location", str(_migrations_folder()).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with engine.begin() as connection:
        if engine.dialect.name == "sqlite":
            _use_write_ahead_log(connection)
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in known:
            raise NewerDatabaseError(
                f"The database is at revision {current}, from a newer release or another program. "
                "Upgrade harvest-scheduler, or name another database in HARVEST_DATABASE_URL."
            )
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


def is_own_table(name: str | None, kind: str, _parents: object) -> bool:
    """Hides the queue's tables from Alembic's comparison, as on SQLite they share our namespace."""
    return kind != "table" or name in metadata.tables


def _migrations_folder() -> Path:
    package = Path(__file__).parents[1]
    in_wheel = package / "migrations"
    return in_wheel if in_wheel.is_dir() else package.parent / "migrations"


def _use_write_ahead_log(connection: sa.Connection) -> None:
    """Switches the file to WAL mode for good. It retries, as SQLite does not wait for this lock."""
    deadline = time.monotonic() + 30
    while True:
        try:
            connection.exec_driver_sql("PRAGMA journal_mode=WAL").close()
            return
        except sa.exc.OperationalError as error:
            is_busy = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
            if not is_busy or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
