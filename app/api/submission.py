"""Stores a posted request or replan and queues its job, only once for each `Idempotency-Key`."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial
from typing import Annotated

import anyio
import sqlalchemy as sa
from fastapi import Depends, Header, HTTPException, Request

from app.api.auth import Caller, ScheduleAccess
from app.api.limits import read_body
from app.api.offload import run_in_child, run_on_body
from app.api.tasks import hash_request, prepare_replan, prepare_request
from app.jobs.queue import Producer
from app.logs import request_id
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.schedule import Status
from app.store import schedules
from app.store.schedules import KeyedSchedule, NewSchedule, StoredSchedule

MAX_KEY_LENGTH = 255

_KEY_DESCRIPTION = (
    f"Up to {MAX_KEY_LENGTH} characters of your choice, such as a UUID. "
    "Sending the same key and body again returns the same schedule."
)

# A replan's body is small, but the parent that it loads may not be.
_replans = anyio.CapacityLimiter(2)


async def accept_request(request: Request, caller: Caller, key: str | None) -> StoredSchedule:
    async def prepare(body: bytes) -> NewSchedule:
        return await run_on_body(prepare_request, body, request.app.state.settings)

    return await _accept(request, caller, key, None, prepare)


async def accept_replan(request: Request, target: ScheduleAccess, key: str | None) -> StoredSchedule:
    async def prepare(body: bytes) -> NewSchedule:
        async with _replans:
            parent = await target.read(schedules.read_parent)
            if isinstance(parent, Status):
                raise _cannot_replan(parent)
            size = len(body) + len(parent.request_json)
            return await run_in_child(prepare_replan, body, parent, request.app.state.settings, size=size)

    return await _accept(request, target.caller, key, target.id, prepare)


async def _accept(
    request: Request,
    caller: Caller,
    key: str | None,
    parent_id: str | None,
    prepare: Callable[[bytes], Awaitable[NewSchedule]],
) -> StoredSchedule:
    earlier = await caller.query(schedules.check_admission, key)
    async with read_body(request) as body:
        request_hash = None if key is None else await run_on_body(hash_request, body, parent_id)
        if earlier and (same := await caller.transact(lambda db, _: _replay(db, earlier, request_hash))):
            return same
        new = replace(
            await prepare(body),
            idempotency_key=key,
            request_hash=request_hash,
            request_id=request_id.get(),
        )
        store = partial(_store, new=new, producer=request.app.state.producer)
        return await caller.transact(store, size=len(new.request_json))


def _store(
    connection: sa.Connection, cooperative_id: int, *, new: NewSchedule, producer: Producer
) -> StoredSchedule:
    """Stores the schedule and queues its job: both, or neither."""
    while True:
        try:
            schedule = schedules.add(connection, new, cooperative_id)
        except schedules.IdempotencyKeyTakenError:
            # A concurrent retry stored it first. If that schedule was just deleted, the key is free again.
            earlier = schedules.find_by_key(connection, cooperative_id, new.idempotency_key)
            if earlier and (same := _replay(connection, earlier, new.request_hash)):
                return same
        else:
            producer.enqueue(connection, schedule.state.id)
            schedules.enforce_queue_limit(connection, cooperative_id)
            return schedule


def _replay(
    connection: sa.Connection, earlier: KeyedSchedule, request_hash: str | None
) -> StoredSchedule | None:
    """Returns the schedule that the key made before, provided that the request is the same."""
    if earlier.request_hash != request_hash:
        raise _invalid_key(
            f"made schedule {earlier.id} from another request. Use a new key for each request."
        )
    return schedules.read(connection, earlier.id)


def _cannot_replan(status: Status) -> HTTPException:
    if status.is_finished:
        ending = "failed" if status is Status.FAILED else "was cancelled before its first plan"
        return HTTPException(
            409, f"This schedule {ending}, so it cannot be replanned. Post its request again."
        )
    return HTTPException(
        409, f"This schedule is still {status}, so its plan may change. Wait for its end, or cancel it first."
    )


def _invalid_key(reason: str) -> InvalidInput:
    return InvalidInput([ErrorDetail(pointer="#/Idempotency-Key", detail=f"This Idempotency-Key {reason}")])


async def _idempotency_key(
    key: Annotated[str | None, Header(alias="Idempotency-Key", description=_KEY_DESCRIPTION)] = None,
) -> str | None:
    if key is not None and not 0 < len(key) <= MAX_KEY_LENGTH:
        raise _invalid_key(f"has {len(key):,} characters. Give it 1 to {MAX_KEY_LENGTH}, as a UUID has.")
    return key


IdempotencyKey = Annotated[str | None, Depends(_idempotency_key)]
