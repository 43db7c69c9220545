"""What clients do to schedules: add, read, cancel and delete."""

import uuid
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from app.schemas.schedule import ProgressEvent, ScheduleSummary, Status
from app.store import tallies
from app.store.tables import FIRST_COOPERATIVE, requests, results, schedules

UNFINISHED = ("queued", "running")


@dataclass(frozen=True)
class StoredSchedule:
    state: ScheduleSummary
    """Everything but the result."""
    result_json: str | None

    def as_json(self) -> str:
        # The result goes out as it was stored: parsing megabytes to print them again would stall the API.
        head = self.state.model_dump_json(exclude={"result"}).removesuffix("}")
        return f'{head},"result":{self.result_json or "null"}}}'


@dataclass(frozen=True)
class NewSchedule:
    name: str | None
    request_json: str
    parent_id: str | None = None
    handover_json: str | None = None
    expected_s: float = 0.0
    callback_url: str | None = None
    idempotency_key: str | None = None
    request_hash: str | None = None
    request_id: str | None = None


class KeyTakenError(Exception):
    """The cooperative has a schedule with this idempotency key. The transaction can go on."""


@dataclass(frozen=True)
class StoredParent:
    """What a replan is made from."""

    id: str
    request_json: str
    result_json: str
    handover_json: str | None
    callback_url: str | None


_PROGRESS = sa.select(schedules.c.id, schedules.c.status, schedules.c.fraction, schedules.c.best_s).where(
    schedules.c.id.in_(sa.bindparam("ids", expanding=True))
)
_ADD = {
    "sqlite": sqlite.insert(schedules).on_conflict_do_nothing().returning(schedules),
    "postgresql": postgresql.insert(schedules).on_conflict_do_nothing().returning(schedules),
}


def add(
    connection: sa.Connection, new: NewSchedule, cooperative_id: int = FIRST_COOPERATIVE
) -> StoredSchedule:
    values = {name: value for name, value in vars(new).items() if name in schedules.c}
    values |= {"id": str(uuid.uuid4()), "status": "queued", "created_at": datetime.now(UTC)}
    row = connection.execute(
        _ADD[connection.dialect.name], values | {"cooperative_id": cooperative_id}
    ).first()
    if row is None:
        raise KeyTakenError
    texts = {"body": new.request_json, "handover": new.handover_json}
    connection.execute(requests.insert(), {"schedule_id": row.id, **texts})
    return stored(row, None)


def read(connection: sa.Connection, schedule_id: str) -> StoredSchedule | None:
    query = sa.select(schedules, results.c.body).outerjoin(results).where(schedules.c.id == schedule_id)
    row = connection.execute(query).first()
    return None if row is None else stored(row, row.body)


def read_request(connection: sa.Connection, schedule_id: str) -> str | None:
    body: str | None = connection.scalar(
        sa.select(requests.c.body).where(requests.c.schedule_id == schedule_id)
    )
    return body


def read_handover(connection: sa.Connection, schedule_id: str) -> str | None:
    handover: str | None = connection.scalar(
        sa.select(requests.c.handover).where(requests.c.schedule_id == schedule_id)
    )
    return handover


def read_parent(connection: sa.Connection, schedule_id: str) -> StoredParent | Status | None:
    """Only the status, for a schedule that is unfinished, has failed or has no plan."""
    texts = (requests.c.body, results.c.body.label("result"), requests.c.handover, schedules.c.callback_url)
    query = sa.select(schedules.c.status, *texts).select_from(schedules.join(requests).outerjoin(results))
    row = connection.execute(query.where(schedules.c.id == schedule_id)).first()
    if row is None:
        return None
    if row.status not in ("succeeded", "cancelled") or row.result is None:
        return Status(row.status)
    return StoredParent(schedule_id, row.body, row.result, row.handover, row.callback_url)


def read_progress(connection: sa.Connection, schedule_id: str) -> ProgressEvent | None:
    return progress_of(connection, [schedule_id]).get(schedule_id)


def progress_of(connection: sa.Connection, schedule_ids: Collection[str]) -> dict[str, ProgressEvent]:
    return {
        row.id: ProgressEvent(status=Status(row.status), fraction=row.fraction, best_s=row.best_s)
        for row in connection.execute(_PROGRESS, {"ids": list(schedule_ids)})
    }


def ask_to_cancel(connection: sa.Connection, schedule_id: str) -> None:
    """Ends a queued schedule. A running one is left for its worker to end, with the best plan that it has."""
    connection.execute(_update_unfinished(schedule_id).values(cancel_requested=True))
    _cancel(connection, _update_unfinished(schedule_id).where(schedules.c.status == "queued"))


def force_cancel(connection: sa.Connection, schedule_id: str) -> None:
    """Ends a schedule without its worker, keeping the plan that was stored last."""
    _cancel(connection, _update_unfinished(schedule_id))


def delete(connection: sa.Connection, schedule_id: str) -> bool:
    return connection.execute(schedules.delete().where(schedules.c.id == schedule_id)).rowcount > 0


def _update_unfinished(schedule_id: str) -> sa.Update:
    return schedules.update().where(schedules.c.id == schedule_id, schedules.c.status.in_(UNFINISHED))


def _cancel(connection: sa.Connection, update: sa.Update) -> None:
    if connection.execute(update.values(status="cancelled", finished_at=datetime.now(UTC))).rowcount:
        tallies.count_end(connection, "cancelled")


def stored(row: Any, result_json: str | None) -> StoredSchedule:
    state = ScheduleSummary.model_validate(
        {
            "id": row.id,
            "name": row.name,
            "parent_id": row.parent_id,
            "status": row.status,
            "created_at": row.created_at,
            "started_at": row.started_at,
            "finished_at": row.finished_at,
            "progress": {"fraction": row.fraction, "best_s": row.best_s},
            "result": None,
            "error": row.error_code and {"code": row.error_code, "detail": row.error_detail},
        }
    )
    return StoredSchedule(state, result_json)
