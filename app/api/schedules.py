"""The routes under `/schedules`."""

import json
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from app.api.accepting import IdempotencyKey, accept_replan, accept_request
from app.api.callers import Caller, Target, UsesCaller, UsesTarget
from app.api.openapi import CREATE_RESPONSES, REPLAN_BODY, REQUEST_BODY, REQUEST_RESPONSE, problems
from app.api.paging import ListQuery, cursor_at
from app.api.prefer import TAKES_PREFER, preferred_wait_s
from app.api.watching import lookout_of
from app.schemas.schedule import Schedule, SchedulePage
from app.store import listing, schedules
from app.store.database import DatabaseUnavailableError
from app.store.schedules import StoredSchedule

router = APIRouter(prefix="/schedules", tags=["Schedules"])

# A worker gets this long to hand in its last plan, which leaves room in the 2 s promised for a cancel.
_CANCEL_GRACE_S = 1.2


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


@router.get("", response_model=SchedulePage, responses=problems(422))
async def list_schedules(caller: UsesCaller, query: Annotated[ListQuery, Query()]) -> Response:
    """Newest first, without their routes. Only a null `next` marks the last page."""
    page = await caller.query(listing.newest, query.status, query.position(), query.limit)
    items = ",".join(schedule.as_json() for schedule in page.items)
    cursor = json.dumps(page.next and cursor_at(page.next))
    return Response(f'{{"items":[{items}],"next":{cursor}}}', media_type="application/json")


@router.get("/{id}", response_model=Schedule, responses=problems(404), openapi_extra=TAKES_PREFER)
async def get_schedule(target: UsesTarget, request: Request) -> Response:
    """While it runs, `result` is the best plan so far."""
    if wait_s := preferred_wait_s(request):
        await _wait(target, wait_s, request)
    return _respond(await target.schedule())


@router.get("/{id}/request", responses=REQUEST_RESPONSE | problems(404))
async def get_request(target: UsesTarget) -> Response:
    """The request as it was accepted. It can be posted again."""
    return Response(await target.read(schedules.read_request), media_type="application/json")


@router.post("/{id}/cancel", response_model=Schedule, responses=problems(404))
async def cancel_schedule(target: UsesTarget, request: Request) -> Response:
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
    responses=CREATE_RESPONSES | problems(404, 409),
    openapi_extra=REPLAN_BODY | TAKES_PREFER,
)
async def replan_schedule(target: UsesTarget, request: Request, key: IdempotencyKey) -> Response:
    """Queues a new schedule for the work that remains, starting from this one's plan. This one stays."""
    return await _acknowledge(await accept_replan(request, target, key), target.caller, request)


@router.delete("/{id}", status_code=204, responses=problems(404))
async def delete_schedule(target: UsesTarget) -> None:
    """Stops the solve, and removes the schedule with its request and result."""
    await target.query(schedules.delete)


async def _acknowledge(schedule: StoredSchedule, caller: Caller, request: Request) -> Response:
    wait_s = preferred_wait_s(request)
    target = Target(caller, schedule.state.id)
    if wait_s and not schedule.state.status.is_finished:
        # The job is stored, so an error now would make the client post it twice.
        with suppress(DatabaseUnavailableError, HTTPException):
            await lookout_of(request).wait_for_end(target, wait_s, request)
            schedule = await target.schedule()
    response = _respond(schedule, 201 if wait_s and schedule.state.status.is_finished else 202)
    response.headers["Location"] = f"/schedules/{target.id}"
    return response


async def _wait(target: Target, wait_s: float, request: Request) -> None:
    if not (await target.read(schedules.read_progress)).status.is_finished:
        await lookout_of(request).wait_for_end(target, wait_s, request)


def _respond(schedule: StoredSchedule, status_code: int = 200) -> Response:
    return Response(schedule.as_json(), status_code, media_type="application/json")
