"""Cooperatives and their keys, schedules with their requests and results, and the workers' heartbeats."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "cooperatives",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
    )
    _index("cooperatives", "name", unique=True)
    op.create_table(
        "api_keys",
        sa.Column("id", sa.String(16), primary_key=True),
        sa.Column("cooperative_id", sa.Integer, sa.ForeignKey("cooperatives.id"), nullable=False),
        sa.Column("digest", sa.String(64), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True)),
    )
    _index("api_keys", "digest", unique=True)
    op.create_table(
        "schedules",
        sa.Column("id", sa.String(36), primary_key=True),
        sa.Column("name", sa.Text),
        sa.Column("parent_id", sa.String(36)),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True)),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.Column("fraction", sa.Double, nullable=False),
        sa.Column("best_s", sa.Double),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
        sa.Column("cancel_requested", sa.Boolean, nullable=False),
        sa.Column("worker_id", sa.String(36)),
        sa.Column("starts", sa.Integer, nullable=False),
        sa.Column("cooperative_id", sa.Integer, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_hash", sa.String(64)),
        sa.Column("expected_s", sa.Double, nullable=False),
        sa.Column("callback_url", sa.Text),
        sa.Column("request_id", sa.Text),
        sa.Column("gap", sa.Double),
    )
    _index("schedules", "cooperative_id", "idempotency_key", unique=True)
    _index("schedules", "cooperative_id", "created_at", "id")
    _index("schedules", "cooperative_id", "status", "created_at", "id")
    _index("schedules", "status", "created_at", "id")
    _index("schedules", "finished_at")
    op.create_table(
        "schedule_requests",
        _schedule_id(),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("handover", sa.Text),
    )
    op.create_table(
        "schedule_results",
        _schedule_id(),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.String(36), primary_key=True),
        sa.Column("beats", sa.BigInteger, nullable=False),
        sa.Column("seen_at", sa.DateTime(timezone=True), nullable=False),
    )


def _schedule_id() -> sa.Column[str]:
    owner = sa.ForeignKey("schedules.id", ondelete="CASCADE")
    return sa.Column("schedule_id", sa.String(36), owner, primary_key=True)


def _index(table: str, *columns: str, unique: bool = False) -> None:
    op.create_index("_".join(("ix", table, *columns)), table, list(columns), unique=unique)
