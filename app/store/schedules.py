"""Queries on schedules for the API: add, read, list, cancel and delete, and the limit on queued jobs."""

import uuid
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import accumulate
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from app.schemas.schedule import ProgressEvent, ScheduleSummary, Status
from app.store import counters
from app.store.tables import FIRST_COOPERATIVE, requests, results, schedules

UNFINISHED = ("queued", "running")
MAX_QUEUED = 1_000
PAGE_CHARACTERS = 8_000_000

_QUEUE_LIMIT_LOCK = int.from_bytes(b"room")
_OF_COOPERATIVE = schedules.c.cooperative_id == sa.bindparam("cooperative")
_COUNT_QUEUED = sa.select(sa.func.count()).where(
    _OF_COOPERATIVE, schedules.c.status == sa.literal_column("'queued'")
)
_BY_KEY = sa.select(schedules.c.id, schedules.c.request_hash).where(
    _OF_COOPERATIVE, schedules.c.idempotency_key == sa.bindparam("key")
)

Position = tuple[datetime, str]
"""A place in the list: the `created_at` and `id` of a schedule, which need not exist any more."""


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


class IdempotencyKeyTakenError(Exception):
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
        raise IdempotencyKeyTakenError
    texts = {"body": new.request_json, "handover": new.handover_json}
    connection.execute(requests.insert(), {"schedule_id": row.id, **texts})
    return from_row(row, None)


def read(connection: sa.Connection, schedule_id: str) -> StoredSchedule | None:
    query = sa.select(schedules, results.c.body).outerjoin(results).where(schedules.c.id == schedule_id)
    row = connection.execute(query).first()
    return None if row is None else from_row(row, row.body)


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
    """What a replan needs, or only the status if the schedule is unfinished, failed or has no plan."""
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


def count_and_oldest_age_s(connection: sa.Connection, status: str) -> tuple[int, float]:
    query = sa.select(sa.func.count(), sa.func.min(schedules.c.created_at)).where(
        schedules.c.status == status
    )
    count, oldest = connection.execute(query).one()
    return count, max((datetime.now(UTC) - oldest).total_seconds(), 0.0) if count else 0.0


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
        counters.add(connection, counters.ENDS, "cancelled")


def from_row(row: Any, result_json: str | None) -> StoredSchedule:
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


class QueueFullError(Exception):
    """The cooperative has as many jobs waiting as it may."""


class KeyedSchedule(NamedTuple):
    """The schedule that an idempotency key has already made."""

    id: str
    request_hash: str


def find_by_key(
    connection: sa.Connection, cooperative_id: int, idempotency_key: str | None
) -> KeyedSchedule | None:
    if idempotency_key is None:
        return None
    row = connection.execute(_BY_KEY, {"cooperative": cooperative_id, "key": idempotency_key}).first()
    return None if row is None else KeyedSchedule(*row)


def check_admission(
    connection: sa.Connection, cooperative_id: int, idempotency_key: str | None
) -> KeyedSchedule | None:
    """Returns the schedule that the key already made, if any. Otherwise raises if the queue is full."""
    # Counted first, so that a retry finds its own job even if that job filled the queue.
    is_full = _count_queued(connection, cooperative_id) >= MAX_QUEUED
    found = find_by_key(connection, cooperative_id, idempotency_key)
    if is_full and found is None:
        raise QueueFullError
    return found


def enforce_queue_limit(connection: sa.Connection, cooperative_id: int) -> None:
    """Checks the limit under a lock. Call it last in the transaction that adds a schedule."""
    # On SQLite the insert has already shut out other writers.
    if connection.dialect.name != "sqlite":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_QUEUE_LIMIT_LOCK, cooperative_id)))
    if _count_queued(connection, cooperative_id) > MAX_QUEUED:
        raise QueueFullError


def _count_queued(connection: sa.Connection, cooperative_id: int) -> int:
    return connection.execute(_COUNT_QUEUED, {"cooperative": cooperative_id}).scalar_one()


@dataclass(frozen=True)
class Page:
    items: list[StoredSchedule]
    next: Position | None


def list_page(
    connection: sa.Connection, cooperative_id: int, status: Status | None, after: Position | None, limit: int
) -> Page:
    """Newest first, without routes. A page ends early if long lists of unassigned fields make it large."""
    size = sa.func.coalesce(sa.func.length(results.c.summary), 0).label("size")
    query = sa.select(schedules.c.created_at, schedules.c.id, size).outerjoin_from(schedules, results)
    query = query.order_by(schedules.c.created_at.desc(), schedules.c.id.desc())
    whole = query.with_only_columns(schedules, results.c.summary)
    query = query.where(schedules.c.cooperative_id == cooperative_id)
    if status is not None:
        query = query.where(schedules.c.status == status.value)
    if after is not None:
        query = query.where(sa.tuple_(schedules.c.created_at, schedules.c.id) < after)
    found = connection.execute(query.limit(limit + 1)).all()
    sizes_before = accumulate((row.size for row in found), initial=0)
    chosen = [
        row for row, before in zip(found[:limit], sizes_before, strict=False) if before < PAGE_CHARACTERS
    ]
    rows = connection.execute(whole.where(schedules.c.id.in_([row.id for row in chosen])))
    items = [from_row(row, row.summary) for row in rows if status in (None, row.status)]
    return Page(items, (chosen[-1].created_at, chosen[-1].id) if len(found) > len(chosen) else None)
