"""The webhook outbox: the calls still to be made. A call is due as soon as its schedule has ended."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from app.store import counters
from app.store.schedules import StoredSchedule, read
from app.store.tables import results, schedules, webhooks

_has_ended = sa.exists().where(schedules.c.id == webhooks.c.schedule_id, schedules.c.finished_at.is_not(None))


@dataclass(frozen=True)
class Call:
    """One attempt at one webhook. Its number is a fencing token, so two senders never both make it."""

    schedule_id: str
    destination: str
    attempt: int

    def claim(self, connection: sa.Connection, lease_s: float) -> bool:
        """False if another sender was first. If this one dies, the next attempt follows the lease."""
        taken = webhooks.update().where(self._row(self.attempt - 1))
        return connection.execute(taken.values(attempts=self.attempt, due_at=_after(lease_s))).rowcount > 0

    def postpone(self, connection: sa.Connection, pause_s: float) -> None:
        connection.execute(webhooks.update().where(self._row(self.attempt)).values(due_at=_after(pause_s)))
        counters.add(connection, counters.WEBHOOK_ATTEMPTS, "retried")

    def finish(self, connection: sa.Connection, outcome: str) -> None:
        if connection.execute(webhooks.delete().where(webhooks.c.schedule_id == self.schedule_id)).rowcount:
            counters.add(connection, counters.WEBHOOK_ATTEMPTS, outcome)

    def _row(self, attempts: int) -> sa.ColumnElement[bool]:
        return (webhooks.c.schedule_id == self.schedule_id) & (webhooks.c.attempts == attempts)


@dataclass(frozen=True)
class Notification:
    """What a webhook sends, and where."""

    url: str
    request_id: str | None
    schedule: StoredSchedule
    """Without its routes."""


def add(connection: sa.Connection, schedule_id: str, destination: str) -> None:
    row = {"schedule_id": schedule_id, "destination": destination, "attempts": 0, "due_at": _after(0)}
    connection.execute(webhooks.insert(), row)


def due(connection: sa.Connection, skipped_destinations: Collection[str], limit: int) -> list[Call]:
    query = sa.select(webhooks).where(webhooks.c.due_at <= _after(0), _has_ended)
    if skipped_destinations:
        query = query.where(webhooks.c.destination.not_in(skipped_destinations))
    rows = connection.execute(query.order_by(webhooks.c.due_at).limit(limit))
    return [Call(row.schedule_id, row.destination, row.attempts + 1) for row in rows]


def read_notification(connection: sa.Connection, schedule_id: str) -> Notification | None:
    query = sa.select(schedules.c.callback_url, schedules.c.request_id, results.c.summary)
    row = connection.execute(query.outerjoin(results).where(schedules.c.id == schedule_id)).first()
    schedule = read(connection, schedule_id)
    if row is None or schedule is None:
        return None
    return Notification(row.callback_url, row.request_id, StoredSchedule(schedule.state, row.summary))


def backlog(connection: sa.Connection) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(webhooks).where(_has_ended)).scalar_one()


def _after(seconds: float) -> datetime:
    return datetime.now(UTC) + timedelta(seconds=seconds)
