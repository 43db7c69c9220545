"""Queries for workers: their heartbeats, and what they write about the schedules that they solve.

A job may run more than once. So each write applies only while the schedule is running and belongs to the
writer: a worker that was taken for dead can change nothing, and the result is written once.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

import sqlalchemy as sa

from app.schemas.result import Result
from app.store import counters
from app.store.schedules import UNFINISHED
from app.store.tables import UtcTime, results, schedules, workers

NEEDS_WORKER = schedules.c.status.in_(UNFINISHED) & ~sa.exists().where(workers.c.id == schedules.c.worker_id)
"""The schedule has not started, or its worker is gone."""

_ALIVE_WITHIN = timedelta(seconds=6)


@dataclass(frozen=True)
class Snapshot:
    """A plan, and how far the search had come."""

    fraction: float
    best_s: float
    summary_json: str
    result_json: str
    gap: float | None = None

    @classmethod
    def of(cls, fraction: float, result: Result) -> Self:
        summary_json = result.model_dump_json(exclude={"routes"})
        return cls(fraction, result.objective_s, summary_json, result.model_dump_json(), result.gap)


@dataclass(frozen=True)
class Run:
    """One worker's attempt at one schedule. Every method is safe to repeat."""

    schedule_id: str
    worker_id: str

    def claim(self, connection: sa.Connection) -> int | None:
        """Returns the start's number, or None if the schedule is finished, deleted or a live worker's."""
        is_new_start = sa.case((schedules.c.worker_id == self.worker_id, 0), else_=1)
        starts: int | None = connection.scalar(
            schedules.update()
            .where(schedules.c.id == self.schedule_id, NEEDS_WORKER | _is_running_on(self.worker_id))
            .values(
                status="running",
                worker_id=self.worker_id,
                starts=schedules.c.starts + is_new_start,
                started_at=datetime.now(UTC),
            )
            .returning(schedules.c.starts)
        )
        if starts is not None and starts > 1:
            counters.add(connection, counters.RESTARTS)
        return starts

    def read_request_id(self, connection: sa.Connection) -> str | None:
        query = sa.select(schedules.c.request_id).where(schedules.c.id == self.schedule_id)
        request_id: str | None = connection.scalar(query)
        return request_id

    def should_stop(self, connection: sa.Connection) -> bool:
        """True once the schedule is cancelled, deleted or taken over by another worker."""
        cancel_requested = connection.scalar(sa.select(schedules.c.cancel_requested).where(self._is_ours()))
        return cancel_requested is not False

    def save(self, connection: sa.Connection, snapshot: Snapshot) -> None:
        progress = self._update().values(fraction=snapshot.fraction, best_s=snapshot.best_s, gap=snapshot.gap)
        if connection.execute(progress).rowcount:
            connection.execute(results.delete().where(results.c.schedule_id == self.schedule_id))
            texts = {"summary": snapshot.summary_json, "body": snapshot.result_json}
            connection.execute(results.insert().values(schedule_id=self.schedule_id, **texts))

    def finish(self, connection: sa.Connection, snapshot: Snapshot | None) -> str | None:
        """Returns the final status, or None if the schedule is no longer ours."""
        if snapshot is not None:
            self.save(connection, snapshot)
        status = sa.case((schedules.c.cancel_requested, "cancelled"), else_="succeeded")
        fraction = sa.case((schedules.c.cancel_requested, schedules.c.fraction), else_=1.0)
        return self._end(connection, status=status, fraction=fraction)

    def fail(self, connection: sa.Connection, code: str, detail: str) -> None:
        if self._end(connection, status="failed", error_code=code, error_detail=detail):
            counters.add(connection, counters.FAILURES, code)

    def _end(self, connection: sa.Connection, **values: object) -> str | None:
        now = datetime.now(UTC)
        ending = self._update().values(finished_at=now, **values)
        facts = (schedules.c.status, schedules.c.started_at, schedules.c.gap)
        row = connection.execute(ending.returning(*facts)).first()
        if row is None:
            return None
        counters.add(connection, counters.ENDS, row.status)
        if row.status == "succeeded":
            counters.SOLVE_S.observe(connection, max((now - row.started_at).total_seconds(), 0.0))
            if row.gap is not None:
                counters.GAP.observe(connection, row.gap)
        return str(row.status)

    def _update(self) -> sa.Update:
        return schedules.update().where(self._is_ours())

    def _is_ours(self) -> sa.ColumnElement[bool]:
        return (schedules.c.id == self.schedule_id) & _is_running_on(self.worker_id)


def uncount_start(connection: sa.Connection, worker_id: str) -> None:
    """Takes back the start of this worker's job, as an orderly shutdown must not count as a crash."""
    connection.execute(
        schedules.update().where(_is_running_on(worker_id)).values(starts=schedules.c.starts - 1)
    )


def release(connection: sa.Connection, worker_id: str) -> None:
    """Removes an idle worker's id from any schedule that still has it."""
    query = sa.select(schedules.c.id).where(_is_running_on(worker_id))
    if connection.scalar(query) is not None:
        connection.execute(schedules.update().where(_is_running_on(worker_id)).values(worker_id=None))


def _is_running_on(worker_id: str) -> sa.ColumnElement[bool]:
    return (schedules.c.status == "running") & (schedules.c.worker_id == worker_id)


def beat(connection: sa.Connection, worker_id: str) -> None:
    """Raises the worker's heartbeat counter, and adds its row if it has none."""
    now = sa.func.current_timestamp()
    raised = workers.update().where(workers.c.id == worker_id).values(beats=workers.c.beats + 1, seen_at=now)
    if not connection.execute(raised).rowcount:
        connection.execute(workers.insert().values(id=worker_id, beats=1, seen_at=now))


def read_beats(connection: sa.Connection) -> dict[str, int]:
    return {row.id: row.beats for row in connection.execute(sa.select(workers.c.id, workers.c.beats))}


def remove(connection: sa.Connection, worker_id: str) -> None:
    connection.execute(workers.delete().where(workers.c.id == worker_id))


def count_alive(connection: sa.Connection) -> int:
    """Counts the workers with a recent heartbeat, by the database's clock, as the machines' may differ."""
    query = sa.select(workers.c.seen_at, sa.func.current_timestamp(type_=UtcTime))
    return sum(now - seen_at <= _ALIVE_WITHIN for seen_at, now in connection.execute(query))
