"""Runs slow work in a pool of child processes, where it cannot stall the API or load Numba into it."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from typing import TypeVar, TypeVarTuple, cast

import anyio
from anyio import to_thread
from fastapi import HTTPException

from app.api.errors import RETRY_SOON
from app.api.limits import SMALL_BODY_BYTES
from app.processes import ChildDiedError, FunctionChild

Arguments = TypeVarTuple("Arguments")
Answer = TypeVar("Answer")

_HEAVY_BYTES = 8 * 1024 * 1024
_LONGEST_IDLE_S = 300

# Each child may take a core and much memory. Heavy tasks get only one, which leaves the other for the rest.
_children = anyio.CapacityLimiter(2)
_heavy = anyio.CapacityLimiter(1)
# More threads would only take the interpreter from the event loop more often.
_threads = anyio.CapacityLimiter(2)
_idle_since: dict[FunctionChild, float] = {}


async def run_in_child(task: Callable[[*Arguments], Answer], *arguments: *Arguments, size: int) -> Answer:
    """`size` is the size of the task's input in bytes. The child is kept for later tasks."""
    async with _heavy if size > _HEAVY_BYTES else nullcontext(), _children:
        child = _take_child()
        try:
            answer, error = await to_thread.run_sync(child.call, task, *arguments, abandon_on_cancel=True)
        except BaseException as failure:
            child.close()
            if not isinstance(failure, ChildDiedError):
                raise
            detail = "The process that worked on this died, perhaps for lack of memory. Try again."
            raise HTTPException(503, detail, RETRY_SOON) from None
        _idle_since[child] = time.monotonic()
    if error is not None:
        raise error
    return cast(Answer, answer)


async def run_on_body(
    task: Callable[[bytes, *Arguments], Answer], body: bytes, *arguments: *Arguments
) -> Answer:
    """Uses a thread for a small body, and a child for a large one, as parsing holds the interpreter lock."""
    if len(body) > SMALL_BODY_BYTES:
        return await run_in_child(task, body, *arguments, size=len(body))
    return await to_thread.run_sync(task, body, *arguments, limiter=_threads)


def _take_child() -> FunctionChild:
    """Returns the live child that was used last, or a new one. Ends any other that has long been idle."""
    alive = [child for child in _idle_since if child.poll() is None]
    chosen = alive[-1] if alive else FunctionChild()
    _idle_since.pop(chosen, None)
    for child, since in list(_idle_since.items()):
        if child not in alive or time.monotonic() - since > _LONGEST_IDLE_S:
            del _idle_since[child]
            child.close()
    return chosen
