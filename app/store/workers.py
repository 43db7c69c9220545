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


def count_alive(connection: sa.Connection) -> int:
    """Both times are the database's, so the machines' clocks need not agree."""
    query = sa.select(workers.c.seen_at, sa.func.current_timestamp(type_=UtcTime))
    return sum(now - seen_at <= _RECENT for seen_at, now in connection.execute(query))


def any_alive(connection: sa.Connection) -> bool:
    return count_alive(connection) > 0
