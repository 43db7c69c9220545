"""The tables that no client reads. Every change here needs a revision in `migrations/versions/`."""

import sqlalchemy as sa

from app.store.tables import UtcTime, metadata, schedules

# A row is written with its schedule, counts once that has ended, and goes when the call has been made.
webhooks = sa.Table(
    "webhooks",
    metadata,
    sa.Column("schedule_id", sa.ForeignKey(schedules.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("destination", sa.Text, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("due_at", UtcTime, nullable=False),
    sa.Index(None, "due_at"),
)

# Running totals for the metrics, which so outlive both processes and deleted schedules.
tallies = sa.Table(
    "tallies",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("label", sa.String(64), primary_key=True),
    sa.Column("total", sa.Double, nullable=False),
)
