"""What a worker writes about a schedule.

A job may run more than once. So each write applies only while the schedule is running and belongs to the
writer: a worker that was taken for dead can change nothing, and the result is written once.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Self

import sqlalchemy as sa

from app.schemas.result import Result
from app.store.schedules import UNFINISHED
from app.store.tables import results, schedules


@dataclass(frozen=True)
class Snapshot:
    """A plan, and how far the search had come."""

    fraction: float
    best_s: float
    summary_json: str
    result_json: str

    @classmethod
    def of(cls, fraction: float, result: Result) -> Self:
        summary_json = result.model_dump_json(exclude={"routes"})
        return cls(fraction, result.objective_s, summary_json, result.model_dump_json())


@dataclass(frozen=True)
class Run:
    """One worker's attempt at one schedule. Every method is safe to repeat."""

    schedule_id: str
    worker_id: str

    def claim(self, connection: sa.Connection) -> int | None:
        """Returns which start this is, or None if the schedule is finished or deleted."""
        is_new_start = sa.case((schedules.c.worker_id == self.worker_id, 0), else_=1)
        starts: int | None = connection.scalar(
            schedules.update()
            .where(schedules.c.id == self.schedule_id, schedules.c.status.in_(UNFINISHED))
            .values(
                status="running",
                worker_id=self.worker_id,
                starts=schedules.c.starts + is_new_start,
                started_at=datetime.now(UTC),
            )
            .returning(schedules.c.starts)
        )
        return starts

    def should_stop(self, connection: sa.Connection) -> bool:
        """True once the schedule is cancelled, deleted or in another worker's hands."""
        cancel_requested = connection.scalar(sa.select(schedules.c.cancel_requested).where(self._is_ours()))
        return cancel_requested is not False

    def save(self, connection: sa.Connection, snapshot: Snapshot) -> None:
        progress = self._update().values(fraction=snapshot.fraction, best_s=snapshot.best_s)
        if connection.execute(progress).rowcount:
            connection.execute(results.delete().where(results.c.schedule_id == self.schedule_id))
            texts = {"summary": snapshot.summary_json, "body": snapshot.result_json}
            connection.execute(results.insert().values(schedule_id=self.schedule_id, **texts))

    def finish(self, connection: sa.Connection, snapshot: Snapshot | None) -> None:
        if snapshot is not None:
            self.save(connection, snapshot)
        status = sa.case((schedules.c.cancel_requested, "cancelled"), else_="succeeded")
        fraction = sa.case((schedules.c.cancel_requested, schedules.c.fraction), else_=1.0)
        connection.execute(
            self._update().values(status=status, fraction=fraction, finished_at=datetime.now(UTC))
        )

    def fail(self, connection: sa.Connection, code: str, detail: str) -> None:
        failed = self._update().values(status="failed", error_code=code, error_detail=detail)
        connection.execute(failed.values(finished_at=datetime.now(UTC)))

    def _update(self) -> sa.Update:
        return schedules.update().where(self._is_ours())

    def _is_ours(self) -> sa.ColumnElement[bool]:
        return (schedules.c.id == self.schedule_id) & _is_running_on(self.worker_id)


def forgive_start(connection: sa.Connection, worker_id: str) -> None:
    """A start that ends because its worker was asked to leave is not the job's fault."""
    connection.execute(
        schedules.update().where(_is_running_on(worker_id)).values(starts=schedules.c.starts - 1)
    )


def _is_running_on(worker_id: str) -> sa.ColumnElement[bool]:
    return (schedules.c.status == "running") & (schedules.c.worker_id == worker_id)
