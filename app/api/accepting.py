"""From the bytes of a POST to a request that is fit to store."""

import anyio
from fastapi import HTTPException, Request

from app.schemas.parsing import parse_request
from app.store.schedules import NewSchedule

MAX_BODY_BYTES = 64 * 1024 * 1024
_LARGE_BODY_BYTES = 1024 * 1024

# Parsing takes many times a body's size in memory, so large ones take turns.
_large_bodies = anyio.CapacityLimiter(1)


async def accept(request: Request) -> NewSchedule:
    body = await read_body(request)
    limiter = _large_bodies if len(body) > _LARGE_BODY_BYTES else None
    has_roads = request.app.state.settings.osrm_url is not None
    return await anyio.to_thread.run_sync(_validate, body, has_roads, limiter=limiter)


async def read_body(request: Request) -> bytes:
    """Refuses a body that is too large by its declared length or, if chunked, as it passes the limit."""
    _check_size(int(request.headers.get("content-length", 0)))
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        _check_size(size)
        chunks.append(chunk)
    return b"".join(chunks)


def _check_size(size: int) -> None:
    if size > MAX_BODY_BYTES:
        raise HTTPException(413, "The body is over the limit of 64 MB. Send fewer fields, or less metadata.")


def _validate(body: bytes, has_roads: bool) -> NewSchedule:
    request = parse_request(body, has_roads=has_roads)
    return NewSchedule(request.name, request.as_json())
