"""The service's state in figures. Nothing here grows with the number of finished schedules."""

from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from app.store import outbox, tallies, workers
from app.store.tables import schedules


@dataclass(frozen=True)
class Census:
    queued: int
    oldest_queued_s: float
    running: int
    workers: int
    webhooks_owed: int
    totals: dict[str, dict[str, float]]


def take(connection: sa.Connection) -> Census:
    figures = sa.select(sa.func.count(), sa.func.min(schedules.c.created_at))
    queued, oldest = connection.execute(figures.where(schedules.c.status == "queued")).one()
    running, _ = connection.execute(figures.where(schedules.c.status == "running")).one()
    return Census(
        queued=queued,
        oldest_queued_s=max((datetime.now(UTC) - oldest).total_seconds(), 0.0) if queued else 0.0,
        running=running,
        workers=workers.count_alive(connection),
        webhooks_owed=outbox.backlog(connection),
        totals=tallies.read(connection),
    )
