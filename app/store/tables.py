"""The schema. Every change here needs a revision in `migrations/versions/`."""

from datetime import UTC, datetime

import sqlalchemy as sa


class UtcTime(sa.TypeDecorator[datetime]):
    """An instant that comes back in UTC, though SQLite keeps no zone and Postgres answers in its own."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

FIRST_COOPERATIVE = 1
"""Owns what is made while the service is open. The first cooperative gets this id, and those schedules."""

# Rows are never deleted: from the first one on, the service requires a key.
cooperatives = sa.Table(
    "cooperatives",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Index(None, "name", unique=True),
)

api_keys = sa.Table(
    "api_keys",
    metadata,
    sa.Column("id", sa.String(16), primary_key=True),
    sa.Column("cooperative_id", sa.ForeignKey(cooperatives.c.id), nullable=False),
    sa.Column("digest", sa.String(64), nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("revoked_at", UtcTime),
    sa.Index(None, "digest", unique=True),
)

schedules = sa.Table(
    "schedules",
    metadata,
    sa.Column("id", sa.String(36), primary_key=True),
    sa.Column("name", sa.Text),
    # No foreign key: a schedule never changes, even when its parent is deleted.
    sa.Column("parent_id", sa.String(36)),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("started_at", UtcTime),
    sa.Column("finished_at", UtcTime),
    sa.Column("fraction", sa.Double, nullable=False, default=0.0),
    sa.Column("best_s", sa.Double),
    sa.Column("error_code", sa.Text),
    sa.Column("error_detail", sa.Text),
    sa.Column("cancel_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("worker_id", sa.String(36)),
    sa.Column("starts", sa.Integer, nullable=False, default=0),
    # No foreign key: the first cooperative owns schedules before it has a row.
    sa.Column("cooperative_id", sa.Integer, nullable=False, default=FIRST_COOPERATIVE),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("request_hash", sa.String(64)),
    # The job's time limit, or an estimate where it has none.
    sa.Column("expected_s", sa.Double, nullable=False, default=0.0),
    sa.Column("callback_url", sa.Text),
    # The HTTP request that made the schedule, as the logs name it.
    sa.Column("request_id", sa.Text),
    sa.Column("gap", sa.Double),
    sa.Index(None, "cooperative_id", "idempotency_key", unique=True),
    sa.Index(None, "cooperative_id", "created_at", "id"),
    sa.Index(None, "cooperative_id", "status", "created_at", "id"),
    sa.Index(None, "finished_at"),
    sa.Index(None, "status", "created_at", "id"),
)

# JSON text is kept apart, so that polling and progress never read or rewrite megabytes.
requests = sa.Table(
    "schedule_requests",
    metadata,
    sa.Column("schedule_id", sa.ForeignKey(schedules.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("body", sa.Text, nullable=False),
    # For a replan: the time at which it starts, and what is left of the parent's plan.
    sa.Column("handover", sa.Text),
)

results = sa.Table(
    "schedule_results",
    metadata,
    sa.Column("schedule_id", sa.ForeignKey(schedules.c.id, ondelete="CASCADE"), primary_key=True),
    # The result without its routes, for the list.
    sa.Column("summary", sa.Text, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", sa.String(36), primary_key=True),
    sa.Column("beats", sa.BigInteger, nullable=False),
    sa.Column("seen_at", UtcTime, nullable=False),
)


# The outbox. A row is written with its schedule, is due once that has ended, and is deleted when sent.
webhooks = sa.Table(
    "webhooks",
    metadata,
    sa.Column("schedule_id", sa.ForeignKey(schedules.c.id, ondelete="CASCADE"), primary_key=True),
    sa.Column("destination", sa.Text, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("due_at", UtcTime, nullable=False),
    sa.Index(None, "due_at"),
)

# The counters behind /metrics, stored so that they survive restarts and deleted schedules.
tallies = sa.Table(
    "tallies",
    metadata,
    sa.Column("name", sa.String(64), primary_key=True),
    sa.Column("label", sa.String(64), primary_key=True),
    sa.Column("total", sa.Double, nullable=False),
)
