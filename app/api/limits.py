"""Limits on a request's body: its size, its upload time, its memory, and the length of its lists.

Child processes import this module, so it loads Starlette's exception and not FastAPI.
"""

import json
import re
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import TYPE_CHECKING

import anyio
from starlette.exceptions import HTTPException

from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS
from app.schemas.travel import MAX_POINTS
from app.schemas.validation.json_text import MAX_NESTING

if TYPE_CHECKING:
    from fastapi import Request

MAX_BODY_BYTES = 64 * 1024 * 1024
SMALL_BODY_BYTES = 512 * 1024
"""A body up to this size needs no memory reserved, and is parsed in the API's own process."""

# A stalled upload must release its memory.
_STALL_TIMEOUT_S = 30
_SLOWEST_BYTES_PER_S = 20_000

_SIZE_CHECK_FROM_BYTES = 2 * 1024 * 1024
_BLOCK_BYTES = 1024 * 1024
_COMMA = 64
_LIST_LIMITS = {
    ("fields",): (MAX_FIELDS, "fields"),
    ("add_fields",): (MAX_FIELDS, "fields"),
    ("harvesters",): (MAX_HARVESTERS, "harvesters"),
    ("add_harvesters",): (MAX_HARVESTERS, "harvesters"),
    ("plan",): (MAX_HARVESTERS, "routes"),
    ("travel", "distances_m"): (MAX_POINTS, "rows in the matrix"),
}


class MemoryBudget:
    """A semaphore counted in bytes. An upload that waits for it is held back by TCP, and takes no memory."""

    def __init__(self, size: int) -> None:
        self._free = size
        self._waiting: list[anyio.Event] = []

    @asynccontextmanager
    async def reserve(self, size: int) -> AsyncIterator[None]:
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


_large_bodies = MemoryBudget(3 * MAX_BODY_BYTES)


@asynccontextmanager
async def read_body(request: "Request") -> AsyncIterator[bytes]:
    """Reads a body within the limits. Its memory stays reserved inside the block, so work on it there."""
    await request.state.caller.check()
    declared = int(request.headers.get("content-length", 0))
    _check_size(declared)
    async with AsyncExitStack() as reservation:
        yield await _read(request, declared, reservation)


async def _read(request: "Request", declared: int, reservation: AsyncExitStack) -> bytes:
    chunks: list[bytes] = []
    size = 0
    with anyio.move_on_after(_STALL_TIMEOUT_S) as timeout:
        async for chunk in request.stream():
            _check_size(size + len(chunk))
            if size <= SMALL_BODY_BYTES < size + len(chunk):
                timeout.deadline = float("inf")
                await reservation.enter_async_context(_large_bodies.reserve(declared or MAX_BODY_BYTES))
            size += len(chunk)
            chunks.append(chunk)
            extended = timeout.deadline + len(chunk) / _SLOWEST_BYTES_PER_S
            timeout.deadline = min(extended, anyio.current_time() + _STALL_TIMEOUT_S)
        return b"".join(chunks)
    detail = f"The body stopped arriving for {_STALL_TIMEOUT_S} s, or came too slowly. Send it again."
    raise HTTPException(408, detail, {"Connection": "close"})


def _check_size(size: int) -> None:
    if size > MAX_BODY_BYTES:
        raise HTTPException(413, "The body is over the limit of 64 MB. Send fewer fields, or less metadata.")


def check_list_sizes(body: bytes) -> None:
    """Refuses a large JSON body whose lists are too long or too deeply nested, without parsing it.

    Parsed, 60 MB of empty fields take over a gigabyte and many seconds. Whatever passes is still parsed and
    checked in full, so this may miss an error, but must never refuse a valid body.
    """
    if len(body) < _SIZE_CHECK_FROM_BYTES:
        return
    if (encoding := json.detect_encoding(body)) != "utf-8":
        body = body.decode(encoding, "replace").encode()
    if not re.match(rb"\s*[\[{]", body):
        return
    text = body.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    levels = _nesting_levels(text)
    errors = [
        ErrorDetail(
            pointer="#/" + "/".join(path),
            detail=f"There are {count:,} {noun}, and the limit is {limit:,}. Split the request.",
        )
        for path, (limit, noun) in _LIST_LIMITS.items()
        if (count := _list_length(text, levels, path)) > limit
    ]
    if errors:
        raise InvalidInput(errors)


def _nesting_levels(text: bytes) -> bytearray:
    """For each byte, how deep it is nested, plus `_COMMA` for a comma between items."""
    import numpy as np

    levels = bytearray()
    depth, starts_in_text = 0, False
    for start in range(0, len(text), _BLOCK_BYTES):
        block = np.frombuffer(text[start : start + _BLOCK_BYTES], np.uint8)
        in_text = np.logical_xor.accumulate(block == ord('"')) ^ starts_in_text
        signs = block * ~in_text
        opens, closes = (signs == ord("[")) | (signs == ord("{")), (signs == ord("]")) | (signs == ord("}"))
        depths = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32) + depth
        if depths.min() < 0:
            return bytearray()
        if depths.max() > MAX_NESTING:
            detail = f"Objects and lists are nested more than {MAX_NESTING} deep. Flatten them."
            raise InvalidInput([ErrorDetail(pointer="#", detail=detail)])
        levels += (depths.astype(np.uint8) + (signs == ord(",")) * np.uint8(_COMMA)).tobytes()
        depth, starts_in_text = int(depths[-1]), bool(in_text[-1])
    return levels


def _list_length(text: bytes, levels: bytearray, path: tuple[str, ...]) -> int:
    """The length of the list at this path. At most 1 if there is no such list."""
    start, end = 0, len(levels)
    for depth, key in enumerate(path, 1):
        opening = rb"\[" if depth == len(path) else rb"\{"
        found = re.compile(rb'"%b"\s*:\s*%b' % (key.encode(), opening)).finditer(text, start, end)
        start = next((match.end() for match in found if levels[match.start()] == depth), -1)
        if start < 0 or (end := levels.find(depth, start)) < 0:
            return 0
    return levels.count(_COMMA + len(path) + 1, start, end) + 1
