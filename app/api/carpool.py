"""Lets requests that ask the same question at the same time share one query."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar

Answer = TypeVar("Answer")

# A query that hangs in an outage must not add its deadline to that of the next.
_PATIENCE_S = 0.1


class Carpool(Generic[Answer]):
    """This is no cache. Nobody joins a query that has begun, so each answer is newer than its question."""

    def __init__(self) -> None:
        self._boarding: dict[Hashable, asyncio.Task[Answer]] = {}
        self._under_way: dict[Hashable, asyncio.Task[Answer]] = {}

    async def ask(self, question: Hashable, query: Callable[[], Awaitable[Answer]]) -> Answer:
        if question not in self._boarding:
            self._boarding[question] = asyncio.create_task(self._depart(question, query))
        # One client that leaves does not take the answer from the others.
        return await asyncio.shield(self._boarding[question])

    async def _depart(self, question: Hashable, query: Callable[[], Awaitable[Answer]]) -> Answer:
        if ahead := self._under_way.get(question):
            await asyncio.wait([ahead], timeout=_PATIENCE_S)
        trip = self._under_way[question] = self._boarding.pop(question)
        try:
            return await query()
        finally:
            if self._under_way.get(question) is trip:
                del self._under_way[question]
