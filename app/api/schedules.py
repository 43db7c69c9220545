"""The routes under `/schedules`."""

import json
import re
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response

from app.api.accepting import accept, read_body
from app.api.backend import Backend, UsesBackend
from app.api.children import run_in_child
from app.api.openapi import CREATE_RESPONSES, REPLAN_BODY, REQUEST_BODY, REQUEST_RESPONSE, problems
from app.api.paging import ListQuery, cursor_at
from app.api.prefer import PreferredWait
from app.jobs import errands
from app.schemas.schedule import Schedule, SchedulePage, Status
from app.store import schedules
from app.store.database import DatabaseUnavailableError

router = APIRouter(prefix="/schedules", tags=["Schedules"], responses=problems(403, 503))

# A worker gets this long to hand in its last plan, which leaves room in the 2 s promised for a cancel.
_CANCEL_GRACE_S = 1.2


def _not_found() -> HTTPException:
    return HTTPException(
        404, "No schedule has this id. It may have been deleted; GET /schedules lists them all."
    )


def _no_plan(status: Status) -> HTTPException:
    if status.is_finished:
        ending = "failed" if status is Status.FAILED else "was cancelled before its first plan"
        return HTTPException(
            409, f"This schedule {ending}, so it cannot be replanned. Post its request again."
        )
    return HTTPException(
        409, f"This schedule is still {status}, so its plan may change. Wait for its end, or cancel it first."
    )


async def _schedule_id(id: Annotated[str, Path(description="The schedule's `id`.")]) -> str:
    if not re.fullmatch(r"[0-9a-f-]{36}", id):
        raise _not_found()
    return id


ScheduleId = Annotated[str, Depends(_schedule_id)]


@router.post(
    "",
    status_code=202,
    response_model=Schedule,
    response_description="The job is stored, and not yet finished.",
    responses=CREATE_RESPONSES,
    openapi_extra=REQUEST_BODY,
)
async def create_schedule(request: Request, backend: UsesBackend, wait_s: PreferredWait) -> Response:
    """Queues a solve. The body is read as JSON, whatever its `Content-Type`."""
    return await _submit(await accept(request), request, backend, wait_s)


async def _submit(new: schedules.NewSchedule, request: Request, backend: Backend, wait_s: float) -> Response:
    schedule = await backend.submit(new)
    schedule_id = schedule.state.id
    if wait_s:
        # The job is stored, so an error now would make the client post it twice.
        with suppress(DatabaseUnavailableError):
            await backend.wait_for_end(schedule_id, wait_s, request)
            schedule = await _read(backend, schedule_id)
    response = _respond(schedule, 201 if schedule.state.status.is_finished else 202)
    response.headers["Location"] = f"/schedules/{schedule_id}"
    return response


@router.get("", response_model=SchedulePage, responses=problems(422))
async def list_schedules(backend: UsesBackend, query: Annotated[ListQuery, Query()]) -> Response:
    """Newest first, without their routes. Only a null `next` marks the last page."""
    page = await backend.query(schedules.newest, query.status, query.position(), query.limit)
    items = ",".join(schedule.as_json() for schedule in page.items)
    cursor = json.dumps(page.next and cursor_at(page.next))
    return Response(f'{{"items":[{items}],"next":{cursor}}}', media_type="application/json")


@router.get("/{id}", response_model=Schedule, responses=problems(404))
async def get_schedule(
    schedule_id: ScheduleId, request: Request, backend: UsesBackend, wait_s: PreferredWait
) -> Response:
    """While it runs, `result` is the best plan so far."""
    await backend.wait_for_end(schedule_id, wait_s, request)
    return _respond(await _read(backend, schedule_id))


@router.get("/{id}/request", responses=REQUEST_RESPONSE | problems(404))
async def get_request(schedule_id: ScheduleId, backend: UsesBackend) -> Response:
    """The request as it was accepted. It can be posted again."""
    request_json = await backend.query(schedules.read_request, schedule_id)
    if request_json is None:
        raise _not_found()
    return Response(request_json, media_type="application/json")


@router.post("/{id}/cancel", response_model=Schedule, responses=problems(404))
async def cancel_schedule(schedule_id: ScheduleId, request: Request, backend: UsesBackend) -> Response:
    """Stops the solve within 2 s, and keeps its best plan. A finished schedule stays as it is."""
    await backend.query(schedules.ask_to_cancel, schedule_id)
    await backend.wait_for_end(schedule_id, _CANCEL_GRACE_S, request)
    await backend.query(schedules.force_cancel, schedule_id)
    return _respond(await _read(backend, schedule_id))


@router.post(
    "/{id}/replan",
    status_code=202,
    response_model=Schedule,
    response_description="The job is stored, and not yet finished.",
    responses=CREATE_RESPONSES | problems(404, 409),
    openapi_extra=REPLAN_BODY,
)
async def replan_schedule(
    schedule_id: ScheduleId, request: Request, backend: UsesBackend, wait_s: PreferredWait
) -> Response:
    """Queues a new schedule for the work that remains, starting from this one's plan. This one stays."""
    body = await read_body(request)
    parent = await backend.query(schedules.read_parent, schedule_id)
    if parent is None:
        raise _not_found()
    if isinstance(parent, Status):
        raise _no_plan(parent)
    has_roads = request.app.state.settings.osrm_url is not None
    return await _submit(
        await run_in_child(errands.replan, body, parent, has_roads), request, backend, wait_s
    )


@router.delete("/{id}", status_code=204, responses=problems(404))
async def delete_schedule(schedule_id: ScheduleId, backend: UsesBackend) -> None:
    """Stops the solve, and removes the schedule with its request and result."""
    if not await backend.query(schedules.delete, schedule_id):
        raise _not_found()


async def _read(backend: Backend, schedule_id: str) -> schedules.StoredSchedule:
    schedule = await backend.query(schedules.read, schedule_id)
    if schedule is None:
        raise _not_found()
    return schedule


def _respond(schedule: schedules.StoredSchedule, status_code: int = 200) -> Response:
    return Response(schedule.as_json(), status_code, media_type="application/json")
