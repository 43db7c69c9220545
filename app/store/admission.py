"""Whether a cooperative may add a schedule: it is no repeat, and their queue has room."""

from typing import NamedTuple

import sqlalchemy as sa

from app.store.tables import schedules

MAX_QUEUED = 1_000

_QUEUE_LOCKS = int.from_bytes(b"room")
_IS_THEIRS = schedules.c.cooperative_id == sa.bindparam("cooperative")
_QUEUED = sa.select(sa.func.count()).where(_IS_THEIRS, schedules.c.status == sa.literal_column("'queued'"))
_EARLIER = sa.select(schedules.c.id, schedules.c.request_hash).where(
    _IS_THEIRS, schedules.c.idempotency_key == sa.bindparam("key")
)


class QueueFullError(Exception):
    """The cooperative has as many jobs waiting as it may."""


class Earlier(NamedTuple):
    """The schedule that an idempotency key has already made."""

    id: str
    request_hash: str


def earlier(connection: sa.Connection, cooperative_id: int, idempotency_key: str | None) -> Earlier | None:
    if idempotency_key is None:
        return None
    row = connection.execute(_EARLIER, {"cooperative": cooperative_id, "key": idempotency_key}).first()
    return None if row is None else Earlier(*row)


def screen(connection: sa.Connection, cooperative_id: int, idempotency_key: str | None) -> Earlier | None:
    """The quick check before a body is read. A repeat needs no room."""
    # Counted first, so that a repeat finds the very job that filled the queue.
    is_full = _queued(connection, cooperative_id) >= MAX_QUEUED
    found = earlier(connection, cooperative_id, idempotency_key)
    if is_full and found is None:
        raise QueueFullError
    return found


def confirm_room(connection: sa.Connection, cooperative_id: int) -> None:
    """The exact check, as the last step of the transaction that adds a schedule."""
    # On SQLite the insert has already shut out other writers.
    if connection.dialect.name != "sqlite":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_QUEUE_LOCKS, cooperative_id)))
    if _queued(connection, cooperative_id) > MAX_QUEUED:
        raise QueueFullError


def _queued(connection: sa.Connection, cooperative_id: int) -> int:
    return connection.execute(_QUEUED, {"cooperative": cooperative_id}).scalar_one()
