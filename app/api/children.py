"""Runs an errand in a child process. AnyIO keeps the child warm for the next, and replaces one that dies."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import TypeVar, TypeVarTuple

import anyio
from anyio import to_process, to_thread
from fastapi import HTTPException

from app.api.bodies import SMALL_BODY_BYTES
from app.api.problems import RETRY_SOON

Arguments = TypeVarTuple("Arguments")
Answer = TypeVar("Answer")

_HEAVY_BYTES = 8 * 1024 * 1024

# Each child may take a core and much memory, so errands take turns. The heavy ones leave a child to the rest.
_children = anyio.CapacityLimiter(2)
_heavy = anyio.CapacityLimiter(1)
# More threads would only take the interpreter from the event loop more often.
_threads = anyio.CapacityLimiter(2)


async def run_in_child(errand: Callable[[*Arguments], Answer], *arguments: *Arguments, size: int) -> Answer:
    try:
        async with _heavy if size > _HEAVY_BYTES else nullcontext():
            return await to_process.run_sync(errand, *arguments, cancellable=True, limiter=_children)
    except anyio.BrokenWorkerProcess:
        detail = "The process that worked on this died, perhaps for lack of memory. Try again."
        raise HTTPException(503, detail, RETRY_SOON) from None


async def work_on_body(
    errand: Callable[[bytes, *Arguments], Answer], body: bytes, *arguments: *Arguments
) -> Answer:
    """Parsing holds the interpreter, so a large body would stall every other request from a thread too."""
    if len(body) > SMALL_BODY_BYTES:
        return await run_in_child(errand, body, *arguments, size=len(body))
    return await to_thread.run_sync(errand, body, *arguments, limiter=_threads)
