"""The route `/schedules/{id}/events`: server-sent events."""

from collections.abc import AsyncIterator

import anyio
from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import StreamingResponse

from app.api.callers import Target, UsesTarget
from app.api.openapi import EVENTS_RESPONSE, problems
from app.api.watching import Watch, lookout_of
from app.schemas.schedule import ProgressEvent
from app.store import schedules
from app.store.database import DatabaseUnavailableError

router = APIRouter(tags=["Schedules"])

# Proxies close a connection that is silent for long, and nginx holds back what it is not told to pass on.
KEEP_ALIVE_S = 10
_HEADERS = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}

# When a job ends, all its streams want its result at once. They leave the connections to other requests.
_result_readers = anyio.CapacityLimiter(2)


@router.get("/schedules/{id}/events", response_class=Response, responses=EVENTS_RESPONSE | problems(404))
async def stream_events(target: UsesTarget, request: Request) -> Response:
    """`progress` at once and at each change, then one `done` that holds the finished schedule."""
    first = await target.read(schedules.read_progress)
    return StreamingResponse(_events(target, first, request), 200, _HEADERS, "text/event-stream")


async def _events(target: Target, sent: ProgressEvent, client: Request) -> AsyncIterator[str]:
    """Ends without `done` if the schedule is deleted, the key revoked or the server shut down."""
    lookout = lookout_of(client)
    yield _event("progress", sent.model_dump_json())
    sent_at = anyio.current_time()
    with lookout.watching(target) as watch:
        while True:
            try:
                if sent.status.is_finished:
                    yield _event("done", await _result(target))
                    return
                await watch.pause()
                if news := _change(watch, sent):
                    sent, sent_at = news, anyio.current_time()
                    yield _event("progress", news.model_dump_json())
            except HTTPException:
                return
            except DatabaseUnavailableError:
                await anyio.sleep(0.5)
            if await lookout.is_over(client):
                return
            if anyio.current_time() - sent_at >= KEEP_ALIVE_S:
                sent_at = anyio.current_time()
                yield ": keep-alive\n\n"


def _change(watch: Watch, sent: ProgressEvent) -> ProgressEvent | None:
    if isinstance(watch.news, Exception):
        raise watch.news.with_traceback(None)
    return None if watch.news == sent else watch.news


async def _result(target: Target) -> str:
    async with _result_readers:
        return (await target.schedule()).as_json()


def _event(name: str, one_line_json: str) -> str:
    return f"event: {name}\ndata: {one_line_json}\n\n"
