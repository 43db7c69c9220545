"""Reads a body within the limits of size, time and memory. Every route with a body comes through here."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

import anyio
from fastapi import HTTPException, Request

from app.api.callers import caller_of

MAX_BODY_BYTES = 64 * 1024 * 1024
SMALL_BODY_BYTES = 512 * 1024
"""Up to here a body waits for no other, and may be parsed in the API's own process."""

# A stalled upload must give its share of the memory back.
_PATIENCE_S = 30
_SLOWEST_BYTES_PER_S = 20_000


class Allowance:
    """Memory to share. A body that has to wait stays with its sender, as TCP holds it back."""

    def __init__(self, size: int) -> None:
        self._free = size
        self._waiting: list[anyio.Event] = []

    @asynccontextmanager
    async def taken(self, size: int) -> AsyncIterator[None]:
        while size > self._free:
            self._waiting.append(freed := anyio.Event())
            await freed.wait()
        self._free -= size
        try:
            yield
        finally:
            self._free += size
            while self._waiting:
                self._waiting.pop(0).set()


_large_bodies = Allowance(3 * MAX_BODY_BYTES)


@asynccontextmanager
async def held_body(request: Request) -> AsyncIterator[bytes]:
    """Keep the work on the body inside the block, as its share of the memory is held until the end."""
    await (await caller_of(request)).check()
    declared = int(request.headers.get("content-length", 0))
    _check_size(declared)
    async with AsyncExitStack() as share:
        yield await _read(request, declared, share)


async def _read(request: Request, declared: int, share: AsyncExitStack) -> bytes:
    chunks: list[bytes] = []
    size = 0
    with anyio.move_on_after(_PATIENCE_S) as patience:
        async for chunk in request.stream():
            _check_size(size + len(chunk))
            if size <= SMALL_BODY_BYTES < size + len(chunk):
                patience.deadline = float("inf")
                await share.enter_async_context(_large_bodies.taken(declared or MAX_BODY_BYTES))
            size += len(chunk)
            chunks.append(chunk)
            earned = patience.deadline + len(chunk) / _SLOWEST_BYTES_PER_S
            patience.deadline = min(earned, anyio.current_time() + _PATIENCE_S)
        return b"".join(chunks)
    detail = f"The body stopped arriving for {_PATIENCE_S} s, or came too slowly. Send it again."
    raise HTTPException(408, detail, {"Connection": "close"})


def _check_size(size: int) -> None:
    if size > MAX_BODY_BYTES:
        raise HTTPException(413, "The body is over the limit of 64 MB. Send fewer fields, or less metadata.")
