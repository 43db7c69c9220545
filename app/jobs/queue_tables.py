"""Queries on DBOS's own tables, for what needs a join with ours. DBOS is pinned, so their layout holds."""

from functools import cache

import sqlalchemy as sa

from app.store.tables import schedules
from app.store.workers import NEEDS_WORKER

QUEUE = "solves"
"""Stored jobs carry this name."""
_IN_FLIGHT = ("ENQUEUED", "PENDING")
_DETAIL_TABLES = ("workflow_input", "workflow_output", "operation_outputs")


class QueueTables:
    """The tables and columns that we use. A job is held while a worker has taken it."""

    def __init__(self, schema: str | None) -> None:
        self.details = [sa.table(name, sa.column("workflow_uuid"), schema=schema) for name in _DETAIL_TABLES]
        names = ("workflow_uuid", "status", "queue_name", "executor_id", "priority")
        self.table = sa.table("workflow_status", *map(sa.column, names), schema=schema)
        self.id, self.status, queue, self.worker_id, self.priority = self.table.c
        # Spelled out, as a partial index is chosen only for literals.
        in_flight = (queue == _literal(QUEUE)) & self.status.in_([*map(_literal, _IN_FLIGHT)])
        self.is_waiting = in_flight & (self.status == _literal("ENQUEUED"))
        self.is_held = in_flight & (self.status == _literal("PENDING"))
        self.with_schedules = self.table.join(schedules, schedules.c.id == self.id)


def _literal(text: str) -> sa.ColumnElement[str]:
    return sa.literal_column(f"'{text}'")


@cache
def tables_for(dialect: str) -> QueueTables:
    return QueueTables(None if dialect == "sqlite" else "dbos")


def any_waiting_sql(engine: sa.Engine) -> str:
    jobs = tables_for(engine.dialect.name)
    return str(sa.select(sa.func.min(jobs.priority)).where(jobs.is_waiting).compile(engine))


def busy_workers(connection: sa.Connection) -> set[str]:
    """The workers that hold a job, alive or not."""
    jobs = tables_for(connection.dialect.name)
    return set(connection.scalars(sa.select(jobs.worker_id).where(jobs.is_held)))


def lost_schedules(connection: sa.Connection, limit: int) -> list[str]:
    """The unfinished schedules that have neither a worker nor a job in the queue."""
    jobs = tables_for(connection.dialect.name)
    # The function makes the lookup go by id, and not through the index of the whole queue.
    has_job = sa.exists().where(jobs.id == schedules.c.id, sa.func.upper(jobs.status).in_(_IN_FLIGHT))
    query = sa.select(schedules.c.id).where(NEEDS_WORKER, ~has_job)
    return list(connection.scalars(query.order_by(schedules.c.created_at).limit(limit)))


def obsolete_jobs(connection: sa.Connection, limit: int) -> list[str]:
    """The jobs that no worker holds, and whose schedule has ended or is deleted."""
    jobs = tables_for(connection.dialect.name)
    is_needed = sa.exists().where(schedules.c.id == jobs.id, schedules.c.finished_at.is_(None))
    return list(
        connection.scalars(sa.select(jobs.id).where(jobs.status != "PENDING", ~is_needed).limit(limit))
    )


def delete_jobs(connection: sa.Connection, ids: list[str], *, waiting_too: bool) -> None:
    """Deletes these jobs, unless a worker has taken one in the meantime."""
    jobs = tables_for(connection.dialect.name)
    removal = jobs.table.delete().where(jobs.id.in_(ids), jobs.status != "PENDING")
    if not waiting_too:
        removal = removal.where(jobs.status != "ENQUEUED")
    if ids and (removed := connection.scalars(removal.returning(jobs.id)).all()):
        for table in jobs.details:
            connection.execute(table.delete().where(table.c.workflow_uuid.in_(removed)))
