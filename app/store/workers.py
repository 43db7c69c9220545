"""The warm workers, each with a counter that it raises for as long as it lives."""

from datetime import timedelta

import sqlalchemy as sa

from app.store.tables import UtcTime, workers

_RECENT = timedelta(seconds=6)


def beat(connection: sa.Connection, worker_id: str) -> None:
    now = sa.func.current_timestamp()
    raised = workers.update().where(workers.c.id == worker_id).values(beats=workers.c.beats + 1, seen_at=now)
    if not connection.execute(raised).rowcount:
        connection.execute(workers.insert().values(id=worker_id, beats=1, seen_at=now))


def read_beats(connection: sa.Connection) -> dict[str, int]:
    return {row.id: row.beats for row in connection.execute(sa.select(workers.c.id, workers.c.beats))}


def remove(connection: sa.Connection, worker_id: str) -> None:
    connection.execute(workers.delete().where(workers.c.id == worker_id))


def any_alive(connection: sa.Connection) -> bool:
    """Both times are the database's, so the machines' clocks need not agree."""
    query = sa.select(sa.func.max(workers.c.seen_at), sa.func.current_timestamp(type_=UtcTime))
    seen_at, now = connection.execute(query).one()
    return seen_at is not None and bool(now - seen_at <= _RECENT)
