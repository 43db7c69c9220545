"""Runs an errand in a child process. AnyIO keeps the child warm for the next, and replaces one that dies."""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

import anyio
from anyio import to_process
from fastapi import HTTPException

from app.api.problems import RETRY_SOON

Arguments = TypeVarTuple("Arguments")
Answer = TypeVar("Answer")

# Each child may take a core and much memory, so errands take turns.
_children = anyio.CapacityLimiter(2)


async def run_in_child(errand: Callable[[*Arguments], Answer], *arguments: *Arguments) -> Answer:
    try:
        return await to_process.run_sync(errand, *arguments, cancellable=True, limiter=_children)
    except anyio.BrokenWorkerProcess:
        detail = "The process that worked on this died, perhaps for lack of memory. Try again."
        raise HTTPException(503, detail, RETRY_SOON) from None
