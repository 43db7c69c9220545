"""What a worker writes about a schedule.

A job may run more than once. So each write applies only while the schedule is running and belongs to the
writer: a worker that was taken for dead can change nothing, and the result is written once.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

import sqlalchemy as sa

from app.schemas.result import Result
from app.store import tallies
from app.store.schedules import UNFINISHED
from app.store.tables import results, schedules, workers

IS_UNATTENDED = schedules.c.status.in_(UNFINISHED) & ~sa.exists().where(workers.c.id == schedules.c.worker_id)
"""The schedule has not started, or its worker is gone."""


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
        """Returns which start this is, or None if the schedule is finished, deleted or a live worker's."""
        is_new_start = sa.case((schedules.c.worker_id == self.worker_id, 0), else_=1)
        starts: int | None = connection.scalar(
            schedules.update()
            .where(schedules.c.id == self.schedule_id, IS_UNATTENDED | _is_running_on(self.worker_id))
            .values(
                status="running",
                worker_id=self.worker_id,
                starts=schedules.c.starts + is_new_start,
                started_at=datetime.now(UTC),
            )
            .returning(schedules.c.starts)
        )
        if starts is not None and starts > 1:
            tallies.add(connection, tallies.RESTARTS)
        return starts

    def read_request_id(self, connection: sa.Connection) -> str | None:
        query = sa.select(schedules.c.request_id).where(schedules.c.id == self.schedule_id)
        request_id: str | None = connection.scalar(query)
        return request_id

    def should_stop(self, connection: sa.Connection) -> bool:
        """True once the schedule is cancelled, deleted or in another worker's hands."""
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
            tallies.add(connection, tallies.FAILURES, code)

    def _end(self, connection: sa.Connection, **values: object) -> str | None:
        now = datetime.now(UTC)
        ending = self._update().values(finished_at=now, **values)
        facts = (schedules.c.status, schedules.c.started_at, schedules.c.gap)
        row = connection.execute(ending.returning(*facts)).first()
        if row is None:
            return None
        tallies.count_end(connection, row.status)
        if row.status == "succeeded":
            tallies.SOLVE_S.observe(connection, max((now - row.started_at).total_seconds(), 0.0))
            if row.gap is not None:
                tallies.GAP.observe(connection, row.gap)
        return str(row.status)

    def _update(self) -> sa.Update:
        return schedules.update().where(self._is_ours())

    def _is_ours(self) -> sa.ColumnElement[bool]:
        return (schedules.c.id == self.schedule_id) & _is_running_on(self.worker_id)


def forgive_start(connection: sa.Connection, worker_id: str) -> None:
    """A start that ends because its worker was asked to leave is not the job's fault."""
    connection.execute(
        schedules.update().where(_is_running_on(worker_id)).values(starts=schedules.c.starts - 1)
    )


def release(connection: sa.Connection, worker_id: str) -> None:
    """Lets go of any schedule that names this worker, which is solving none."""
    query = sa.select(schedules.c.id).where(_is_running_on(worker_id))
    if connection.scalar(query) is not None:
        connection.execute(schedules.update().where(_is_running_on(worker_id)).values(worker_id=None))


def _is_running_on(worker_id: str) -> sa.ColumnElement[bool]:
    return (schedules.c.status == "running") & (schedules.c.worker_id == worker_id)
