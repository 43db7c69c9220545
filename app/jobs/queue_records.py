"""Reads the queue's own table, for what needs a join with ours. DBOS is pinned, and with it this layout."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache

import sqlalchemy as sa

from app.store.runs import IS_UNATTENDED
from app.store.tables import schedules

QUEUE = "solves"
"""Stored jobs carry this name."""

SHORT_S = 60.0
LONG_S = 10.0
_LAST_TURN = 2**31 - 1
_IN_FLIGHT = ("ENQUEUED", "PENDING")
_DETAILS = ("workflow_input", "workflow_output", "operation_outputs")


@dataclass(frozen=True)
class Starved:
    """A short job that waits while long ones hold every worker."""

    schedule_id: str
    host_id: str
    """The worker that should start a relief for it."""


class _Records:
    def __init__(self, schema: str | None) -> None:
        self.details = [sa.table(name, sa.column("workflow_uuid"), schema=schema) for name in _DETAILS]
        names = ("workflow_uuid", "status", "queue_name", "executor_id", "priority")
        self.table = sa.table("workflow_status", *map(sa.column, names), schema=schema)
        self.id, self.status, queue, self.worker_id, self.turn = self.table.c
        # Spelled out, as a partial index is chosen only for literals.
        in_flight = (queue == _literal(QUEUE)) & self.status.in_([*map(_literal, _IN_FLIGHT)])
        self.is_waiting = in_flight & (self.status == _literal("ENQUEUED"))
        self.is_held = in_flight & (self.status == _literal("PENDING"))
        self.with_schedules = self.table.join(schedules, schedules.c.id == self.id)


def _literal(text: str) -> sa.ColumnElement[str]:
    return sa.literal_column(f"'{text}'")


@cache
def _records(dialect: str) -> _Records:
    return _Records(None if dialect == "sqlite" else "dbos")


def next_turn(connection: sa.Connection, cooperative_id: int, expected_s: float) -> int:
    """Self-clocked fair queueing: a job's turn is when it would end, were all cooperatives served at once.

    The clock is the turn now being served, so it starts again whenever the queue is empty.
    """
    own_last, served, first = connection.execute(
        _turns_query(connection.dialect.name), {"cooperative_id": cooperative_id}
    ).one()
    clock = max(own_last or 0, served or first or 0)
    return min(clock + max(math.ceil(expected_s), 1), _LAST_TURN)


@cache
def _turns_query(dialect: str) -> sa.Executable:
    jobs = _records(dialect)
    is_own = schedules.c.cooperative_id == sa.bindparam("cooperative_id")
    own_last = (
        sa.select(jobs.turn)
        .select_from(jobs.with_schedules)
        .where(is_own, schedules.c.status == "queued")
        .order_by(schedules.c.created_at.desc(), schedules.c.id.desc())
        .limit(1)
    )
    served = sa.select(sa.func.max(jobs.turn)).where(jobs.is_held)
    first = sa.select(sa.func.min(jobs.turn)).where(jobs.is_waiting)
    return sa.select(*(query.scalar_subquery() for query in (own_last, served, first)))


def any_waiting_sql(engine: sa.Engine) -> str:
    jobs = _records(engine.dialect.name)
    return str(sa.select(sa.func.min(jobs.turn)).where(jobs.is_waiting).compile(engine))


def busy_workers(connection: sa.Connection) -> set[str]:
    """The workers that hold a job, alive or not."""
    jobs = _records(connection.dialect.name)
    return set(connection.scalars(sa.select(jobs.worker_id).where(jobs.is_held)))


def lost_schedules(connection: sa.Connection, limit: int) -> list[str]:
    """Unfinished, with neither a worker nor a place in the queue."""
    jobs = _records(connection.dialect.name)
    # The function makes the lookup go by id, and not through the index of the whole queue.
    has_place = sa.exists().where(jobs.id == schedules.c.id, sa.func.upper(jobs.status).in_(_IN_FLIGHT))
    query = sa.select(schedules.c.id).where(IS_UNATTENDED, ~has_place)
    return list(connection.scalars(query.order_by(schedules.c.created_at).limit(limit)))


def spent_jobs(connection: sa.Connection, limit: int) -> list[str]:
    """The records that no worker holds, and whose schedule has ended or is deleted."""
    jobs = _records(connection.dialect.name)
    is_needed = sa.exists().where(schedules.c.id == jobs.id, schedules.c.finished_at.is_(None))
    return list(
        connection.scalars(sa.select(jobs.id).where(jobs.status != "PENDING", ~is_needed).limit(limit))
    )


def forget(connection: sa.Connection, ids: list[str], *, waiting_too: bool) -> None:
    """Removes these records, unless a worker has taken one in the meantime."""
    jobs = _records(connection.dialect.name)
    removal = jobs.table.delete().where(jobs.id.in_(ids), jobs.status != "PENDING")
    if not waiting_too:
        removal = removal.where(jobs.status != "ENQUEUED")
    if ids and (removed := connection.scalars(removal.returning(jobs.id)).all()):
        for table in jobs.details:
            connection.execute(table.delete().where(table.c.workflow_uuid.in_(removed)))


def find_starved(connection: sa.Connection) -> Starved | None:
    jobs = _records(connection.dialect.name)
    columns = (jobs.worker_id, schedules.c.cooperative_id, schedules.c.expected_s, schedules.c.started_at)
    holding = sa.select(*columns).select_from(jobs.with_schedules).where(jobs.is_held).order_by(jobs.turn)
    held, now = connection.execute(holding.order_by(jobs.id)).all(), datetime.now(UTC)
    lengths_s = [max(job.expected_s, (now - (job.started_at or now)).total_seconds()) for job in held]
    if not held or min(lengths_s) < LONG_S:
        return None
    is_short = schedules.c.expected_s <= min(SHORT_S, min(lengths_s) / 2)
    waiting = sa.select(schedules.c.id, schedules.c.cooperative_id).select_from(jobs.with_schedules)
    waiting = waiting.where(jobs.is_waiting, IS_UNATTENDED, is_short)
    # A cooperative that holds every worker waits for itself alone.
    if len({job.cooperative_id for job in held}) == 1:
        waiting = waiting.where(schedules.c.cooperative_id != held[0].cooperative_id)
    first = connection.execute(waiting.order_by(jobs.turn).limit(1)).first()
    return None if first is None else Starved(first.id, held[-1].executor_id)
