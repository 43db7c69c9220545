"""Removes finished schedules once they are old."""

from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from app.store.operating_tables import webhooks
from app.store.tables import schedules


def remove_expired(connection: sa.Connection, days: float, limit: int) -> int:
    """The age counts from the end. A schedule stays while its webhook is owed."""
    is_expired = schedules.c.finished_at < datetime.now(UTC) - timedelta(days=days)
    is_owed = sa.exists().where(webhooks.c.schedule_id == schedules.c.id)
    oldest = sa.select(schedules.c.id).where(is_expired, ~is_owed).order_by(schedules.c.finished_at)
    ids = connection.scalars(oldest.limit(limit)).all()
    return connection.execute(schedules.delete().where(schedules.c.id.in_(ids))).rowcount if ids else 0
