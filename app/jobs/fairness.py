"""Shares the workers among cooperatives: the order of the queue, and which job needs an overflow worker."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache

import sqlalchemy as sa

from app.jobs.queue_tables import tables_for
from app.store.tables import schedules
from app.store.workers import NEEDS_WORKER

_SHORT_JOB_S = 60.0
_LONG_JOB_S = 10.0
_MAX_PRIORITY = 2**31 - 1


@dataclass(frozen=True)
class StarvedJob:
    """A short job that waits while long ones hold every worker."""

    schedule_id: str
    host_id: str
    """The worker that should start an overflow worker for it."""


def next_priority(connection: sa.Connection, cooperative_id: int, expected_s: float) -> int:
    """The priority of a new job, lowest first, by self-clocked fair queueing.

    It is the virtual time at which the job would end if all cooperatives were served at once. The virtual
    clock is the priority now being served, so it starts again whenever the queue is empty.
    """
    own_last, served, first = connection.execute(
        _priorities_query(connection.dialect.name), {"cooperative_id": cooperative_id}
    ).one()
    clock = max(own_last or 0, served or first or 0)
    return min(clock + max(math.ceil(expected_s), 1), _MAX_PRIORITY)


@cache
def _priorities_query(dialect: str) -> sa.Executable:
    jobs = tables_for(dialect)
    is_own = schedules.c.cooperative_id == sa.bindparam("cooperative_id")
    own_last = (
        sa.select(jobs.priority)
        .select_from(jobs.with_schedules)
        .where(is_own, schedules.c.status == "queued")
        .order_by(schedules.c.created_at.desc(), schedules.c.id.desc())
        .limit(1)
    )
    served = sa.select(sa.func.max(jobs.priority)).where(jobs.is_held)
    first = sa.select(sa.func.min(jobs.priority)).where(jobs.is_waiting)
    return sa.select(*(query.scalar_subquery() for query in (own_last, served, first)))


def find_starved(connection: sa.Connection) -> StarvedJob | None:
    """The first short job that waits behind long jobs of another cooperative, if there is one."""
    jobs = tables_for(connection.dialect.name)
    columns = (jobs.worker_id, schedules.c.cooperative_id, schedules.c.expected_s, schedules.c.started_at)
    holding = sa.select(*columns).select_from(jobs.with_schedules).where(jobs.is_held).order_by(jobs.priority)
    held, now = connection.execute(holding.order_by(jobs.id)).all(), datetime.now(UTC)
    lengths_s = [max(job.expected_s, (now - (job.started_at or now)).total_seconds()) for job in held]
    if not held or min(lengths_s) < _LONG_JOB_S:
        return None
    is_short = schedules.c.expected_s <= min(_SHORT_JOB_S, min(lengths_s) / 2)
    waiting = sa.select(schedules.c.id, schedules.c.cooperative_id).select_from(jobs.with_schedules)
    waiting = waiting.where(jobs.is_waiting, NEEDS_WORKER, is_short)
    # A cooperative that holds every worker is only waiting for its own jobs.
    if len({job.cooperative_id for job in held}) == 1:
        waiting = waiting.where(schedules.c.cooperative_id != held[0].cooperative_id)
    first = connection.execute(waiting.order_by(jobs.priority).limit(1)).first()
    return None if first is None else StarvedJob(first.id, held[-1].executor_id)
