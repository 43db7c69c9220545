"""Keeps a SQLite file usable with every supported SQLite library, whichever one made it.

With SQLite 3.42 or newer, DBOS gives its columns a default that is NULL on an older one, so that no job can
be queued there. Such a default is replaced by the one that DBOS writes for older libraries.
"""

import sqlalchemy as sa

NEWER_DEFAULT = "(unixepoch('subsec') * 1000)"
PORTABLE_DEFAULT = "(strftime('%s','now') * 1000)"

_TABLES = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND instr(sql, ?)"
_DEPENDENTS = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND type != 'table' AND sql IS NOT NULL"


def make_portable(engine: sa.Engine) -> None:
    """Changes all tables or none, and is safe while other processes use the file."""
    with engine.connect() as connection:
        if not connection.exec_driver_sql(_TABLES, (NEWER_DEFAULT,)).all():
            return
        # Dropping a table must not delete the rows that refer to it. This connection is then not reused.
        connection.detach()
        connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        # Read again under the lock, as another process may have been first.
        for name, definition in connection.exec_driver_sql(_TABLES, (NEWER_DEFAULT,)).all():
            _rebuild(connection, name, definition.replace(NEWER_DEFAULT, PORTABLE_DEFAULT))
        connection.commit()


def _rebuild(connection: sa.Connection, name: str, definition: str) -> None:
    """SQLite cannot alter a default, and a library in defensive mode refuses to edit the schema's text."""
    table = connection.dialect.identifier_preparer.quote_identifier(name)
    indexes_and_triggers = connection.exec_driver_sql(_DEPENDENTS, (name,)).scalars().all()
    for statement in (
        f"CREATE TEMP TABLE saved_rows AS SELECT * FROM {table}",
        f"DROP TABLE {table}",
        definition,
        f"INSERT INTO {table} SELECT * FROM temp.saved_rows",
        "DROP TABLE temp.saved_rows",
        *indexes_and_triggers,
    ):
        connection.exec_driver_sql(statement)
