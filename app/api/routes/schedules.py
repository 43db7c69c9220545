"""The routes under `/schedules`: create, list, read, cancel, replan, delete, and stream events."""

import json
import re
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import timedelta
from typing import Annotated

import anyio
from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field, field_validator

from app.api.auth import Caller, ScheduleAccess, UsesCaller, UsesSchedule
from app.api.openapi import (
    CREATE_RESPONSES,
    EVENTS_RESPONSE,
    REPLAN_BODY,
    REQUEST_BODY,
    REQUEST_RESPONSE,
    error_responses,
)
from app.api.progress import Watch
from app.api.submission import IdempotencyKey, accept_replan, accept_request
from app.schemas.calendar import EPOCH
from app.schemas.schedule import ProgressEvent, Schedule, SchedulePage, Status
from app.store import schedules
from app.store.database import DatabaseUnavailableError
from app.store.schedules import Position, StoredSchedule

router = APIRouter(prefix="/schedules", tags=["Schedules"])

# A worker gets this long to store its last plan, which leaves room in the 2 s promised for a cancel.
_CANCEL_GRACE_S = 1.2

MAX_WAIT_S = 120

_PREFER_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)"?\s*(?:$|[,;])', re.IGNORECASE)
_PREFER_PARAMETER = {
    "name": "Prefer",
    "in": "header",
    "schema": {"type": "string"},
    "description": (
        f"`wait=N` holds the answer until the job has ended, for at most N seconds (up to {MAX_WAIT_S})."
    ),
    "examples": {
        "wait": {"summary": "Wait for the plan", "value": "wait=60"},
        "no-wait": {"summary": "Answer at once", "value": "wait=0"},
    },
}
TAKES_PREFER = {"parameters": [_PREFER_PARAMETER]}

_MICROSECOND = timedelta(microseconds=1)
_CURSOR = re.compile(r"[0-9]{1,17}_[0-9a-f-]{36}")

# Proxies close a connection that is silent for long, and nginx holds back what it is not told to pass on.
KEEP_ALIVE_S = 10
_STREAM_HEADERS = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}

# When a job ends, all its streams want its result at once. The limit leaves connections for others.
_result_readers = anyio.CapacityLimiter(2)


# A cursor names a position and not a row, so pages stay stable as schedules come and go.
class ListQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    status: Status | None = Field(default=None, description="Only the schedules with this status.")
    limit: int = Field(default=50, ge=1, le=1000, description="The most schedules on a page.")
    cursor: str | None = Field(default=None, description="The `next` of the page before.")

    @field_validator("cursor")
    @classmethod
    def _check_cursor(cls, cursor: str | None) -> str | None:
        if cursor and not _CURSOR.fullmatch(cursor):
            raise ValueError("Pass the `next` of the page before, unchanged")
        return cursor

    def position(self) -> Position | None:
        if not self.cursor:
            return None
        microseconds, schedule_id = self.cursor.split("_")
        return EPOCH + int(microseconds) * _MICROSECOND, schedule_id


@router.post(
    "",
    status_code=202,
    response_model=Schedule,
    response_description="The job is stored.",
    responses=CREATE_RESPONSES,
    openapi_extra=REQUEST_BODY | TAKES_PREFER,
)
async def create_schedule(request: Request, caller: UsesCaller, key: IdempotencyKey) -> Response:
    """Queues a solve. The body is read as JSON, whatever its `Content-Type`."""
    return await _acknowledge(await accept_request(request, caller, key), caller, request)


@router.get("", response_model=SchedulePage, responses=error_responses(422))
async def list_schedules(caller: UsesCaller, query: Annotated[ListQuery, Query()]) -> Response:
    """Newest first, without their routes. Only a null `next` marks the last page."""
    page = await caller.query(schedules.list_page, query.status, query.position(), query.limit)
    items = ",".join(schedule.as_json() for schedule in page.items)
    cursor = json.dumps(page.next and cursor_at(page.next))
    return Response(f'{{"items":[{items}],"next":{cursor}}}', media_type="application/json")


@router.get("/{id}", response_model=Schedule, responses=error_responses(404), openapi_extra=TAKES_PREFER)
async def get_schedule(target: UsesSchedule, request: Request) -> Response:
    """While it runs, `result` is the best plan so far."""
    if wait_s := preferred_wait_s(request):
        await _wait(target, wait_s, request)
    return _respond(await target.schedule())


@router.get("/{id}/request", responses=REQUEST_RESPONSE | error_responses(404))
async def get_request(target: UsesSchedule) -> Response:
    """The request as it was accepted. It can be posted again."""
    return Response(await target.read(schedules.read_request), media_type="application/json")


@router.post("/{id}/cancel", response_model=Schedule, responses=error_responses(404))
async def cancel_schedule(target: UsesSchedule, request: Request) -> Response:
    """Stops the solve within 2 s, and keeps its best plan. A finished schedule stays as it is."""
    await target.query(schedules.ask_to_cancel)
    await _wait(target, _CANCEL_GRACE_S, request)
    await target.query(schedules.force_cancel)
    return _respond(await target.schedule())


@router.post(
    "/{id}/replan",
    status_code=202,
    response_model=Schedule,
    response_description="The job is stored.",
    responses=CREATE_RESPONSES | error_responses(404, 409),
    openapi_extra=REPLAN_BODY | TAKES_PREFER,
)
async def replan_schedule(target: UsesSchedule, request: Request, key: IdempotencyKey) -> Response:
    """Queues a new schedule for the work that remains, starting from this one's plan. This one stays."""
    return await _acknowledge(await accept_replan(request, target, key), target.caller, request)


@router.delete("/{id}", status_code=204, responses=error_responses(404))
async def delete_schedule(target: UsesSchedule) -> None:
    """Stops the solve, and removes the schedule with its request and result."""
    await target.query(schedules.delete)


async def _acknowledge(schedule: StoredSchedule, caller: Caller, request: Request) -> Response:
    wait_s = preferred_wait_s(request)
    target = ScheduleAccess(caller, schedule.state.id)
    if wait_s and not schedule.state.status.is_finished:
        # The job is stored, so an error now would make the client post it twice.
        with suppress(DatabaseUnavailableError, HTTPException):
            await Watch(target, request).until_finished(wait_s)
            schedule = await target.schedule()
    response = _respond(schedule, 201 if wait_s and schedule.state.status.is_finished else 202)
    response.headers["Location"] = f"/schedules/{target.id}"
    return response


async def _wait(target: ScheduleAccess, wait_s: float, request: Request) -> None:
    if not (await target.read(schedules.read_progress)).status.is_finished:
        await Watch(target, request).until_finished(wait_s)


def _respond(schedule: StoredSchedule, status_code: int = 200) -> Response:
    return Response(schedule.as_json(), status_code, media_type="application/json")


def parse_wait_s(prefer: str) -> float:
    """Reads `Prefer: wait=N`. As RFC 7240 asks, the first `wait` counts and an unreadable one is ignored."""
    match = _PREFER_WAIT.search(prefer)
    return min(float(match[1]), MAX_WAIT_S) if match else 0.0


def preferred_wait_s(request: Request) -> float:
    # The header may come several times, and FastAPI would pass only the first.
    return parse_wait_s(",".join(request.headers.getlist("prefer")))


def cursor_at(position: Position) -> str:
    created_at, schedule_id = position
    return f"{(created_at - EPOCH) // _MICROSECOND}_{schedule_id}"


@router.get("/{id}/events", response_class=Response, responses=EVENTS_RESPONSE | error_responses(404))
async def stream_events(target: UsesSchedule, request: Request) -> Response:
    """`progress` at once and at each change, then one `done` that holds the finished schedule."""
    first = await target.read(schedules.read_progress)
    return StreamingResponse(_events(target, first, request), 200, _STREAM_HEADERS, "text/event-stream")


async def _events(target: ScheduleAccess, sent: ProgressEvent, client: Request) -> AsyncIterator[str]:
    """Ends without `done` if the schedule is deleted, the key revoked or the server shut down."""
    yield _event("progress", sent.model_dump_json())
    watch, sent_at = Watch(target, client), anyio.current_time()
    while True:
        try:
            if sent.status.is_finished:
                yield _event("done", await _result(target))
                return
            if (progress := await watch.next_progress()) != sent:
                sent, sent_at = progress, anyio.current_time()
                yield _event("progress", progress.model_dump_json())
        except HTTPException:
            return
        except DatabaseUnavailableError:
            await anyio.sleep(0.5)
        if await watch.should_end():
            return
        if anyio.current_time() - sent_at >= KEEP_ALIVE_S:
            sent_at = anyio.current_time()
            yield ": keep-alive\n\n"


async def _result(target: ScheduleAccess) -> str:
    async with _result_readers:
        return (await target.schedule()).as_json()


def _event(name: str, one_line_json: str) -> str:
    return f"event: {name}\ndata: {one_line_json}\n\n"
