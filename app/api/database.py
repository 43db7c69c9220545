"""The API's access to the database: queries run on threads, have a deadline, and can be shared."""

import asyncio
import threading
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass, field
from typing import Annotated, Any, Concatenate, ParamSpec, TypeVar, TypeVarTuple

import anyio
import sqlalchemy as sa
from fastapi import Depends, Request

from app.store.database import DatabaseUnavailableError, transaction

Arguments = ParamSpec("Arguments")
Keys = TypeVarTuple("Keys")
Answer = TypeVar("Answer")

_DEADLINE_S = 4.0
_SLOWEST_WRITE_BYTES_PER_S = 4_000_000

# A query that hangs in an outage must not add its deadline to that of the next.
_LONGEST_WAIT_FOR_PREVIOUS_S = 0.1
_DELAY_CHECK_S = 0.05


@dataclass
class _Batch:
    """The callers that wait for one query."""

    task: asyncio.Task[Any]
    starts_at: float
    items: set[Any] = field(default_factory=set)


class QueryCoalescer:
    """Lets concurrent callers with the same key share one query.

    It is not a cache: nobody joins a query that has begun, so an answer is never older than its call.
    """

    def __init__(self) -> None:
        self._waiting: dict[Hashable, _Batch] = {}
        self._running: dict[Hashable, _Batch] = {}

    async def share(
        self,
        key: Hashable,
        query: Callable[[set[Any]], Awaitable[Answer]],
        item: Hashable = None,
        delay_s: float = 0.0,
    ) -> Answer:
        """`query` gets the `item` of every caller, and begins when the first `delay_s` has passed."""
        starts_at = anyio.current_time() + delay_s
        if (batch := self._waiting.get(key)) is None:
            batch = self._waiting[key] = _Batch(asyncio.create_task(self._run(key, query)), starts_at)
            # If every caller has left, asyncio would log the query's error as never retrieved.
            batch.task.add_done_callback(lambda task: task.cancelled() or task.exception())
        batch.starts_at = min(batch.starts_at, starts_at)
        batch.items.add(item)
        # A caller that is cancelled must not cancel the query for the others.
        await asyncio.wait([batch.task])
        answer: Answer = batch.task.result()
        return answer

    async def _run(self, key: Hashable, query: Callable[[set[Any]], Awaitable[Answer]]) -> Answer:
        while (left_s := self._waiting[key].starts_at - anyio.current_time()) > 0:
            await asyncio.sleep(min(left_s, _DELAY_CHECK_S))
        if previous := self._running.get(key):
            await asyncio.wait([previous.task], timeout=_LONGEST_WAIT_FOR_PREVIOUS_S)
        batch = self._running[key] = self._waiting.pop(key)
        try:
            return await query(batch.items)
        finally:
            if self._running.get(key) is batch:
                del self._running[key]


class Database:
    """Runs functions of `app.store` with no check of the caller. Data routes use `app.api.auth` instead."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        # SQLite begins no transaction for a read anyway.
        is_sqlite = engine.dialect.name == "sqlite"
        self._reading_engine = engine if is_sqlite else engine.execution_options(isolation_level="AUTOCOMMIT")
        self.coalescer = QueryCoalescer()

    async def query(
        self,
        function: Callable[Concatenate[sa.Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Runs a function of the store in a transaction of its own."""
        return await self.transact(lambda connection: function(connection, *args, **kwargs))

    async def transact(self, work: Callable[[sa.Connection], Answer], size: int = 0) -> Answer:
        """Runs `work` in one transaction. `size`, the bytes that it writes, extends the deadline."""
        return await _run_on_thread(self._engine, work, _DEADLINE_S + size / _SLOWEST_WRITE_BYTES_PER_S)

    async def read(self, function: Callable[[sa.Connection, *Keys], Answer], *keys: *Keys) -> Answer:
        """Runs a function that writes nothing, with no transaction. Equal concurrent calls share a query."""
        return await self.coalescer.share(
            (function, keys),
            lambda _: _run_on_thread(
                self._reading_engine, lambda connection: function(connection, *keys), _DEADLINE_S
            ),
        )


async def _run_on_thread(
    engine: sa.Engine, work: Callable[[sa.Connection], Answer], deadline_s: float
) -> Answer:
    timed_out = threading.Event()

    def run() -> Answer:
        with transaction(engine) as connection:
            answer = work(connection)
            if timed_out.is_set():
                # The client has been told to try again, so this attempt must leave nothing behind.
                connection.rollback()
            return answer

    with anyio.move_on_after(deadline_s):
        return await anyio.to_thread.run_sync(run, abandon_on_cancel=True)
    timed_out.set()
    raise DatabaseUnavailableError(f"no answer in {deadline_s:.0f} s")


async def _unchecked_database(request: Request) -> Database:
    if "caller" in request.scope.get("state", {}):
        raise RuntimeError("A data route must query through its caller, who sees only their own schedules.")
    database: Database = request.app.state.database
    return database


UsesDatabase = Annotated[Database, Depends(_unchecked_database)]
