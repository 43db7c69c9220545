"""The routes' way to the database, which keeps queries off the event loop and bounds their time."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Annotated, Any, Concatenate, ParamSpec, TypeVar, TypeVarTuple

import anyio
import sqlalchemy as sa
from fastapi import Depends, Request

from app.api.carpool import Carpool
from app.jobs.queue import Producer
from app.store.database import DatabaseUnavailableError, transaction

Arguments = ParamSpec("Arguments")
Keys = TypeVarTuple("Keys")
Answer = TypeVar("Answer")

_DEADLINE_S = 4.0
_SLOWEST_WRITE_BYTES_PER_S = 4_000_000


@dataclass(frozen=True)
class Backend:
    engine: sa.Engine
    producer: Producer
    is_closing: Callable[[], bool]

    async def query(
        self,
        function: Callable[Concatenate[sa.Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Runs a function of the store in a transaction of its own."""
        return await self.transact(lambda connection: function(connection, *args, **kwargs))

    async def transact(self, work: Callable[[sa.Connection], Answer], size: int = 0) -> Answer:
        """`size` is how many bytes the work writes."""
        return await _run(self.engine, work, _DEADLINE_S + size / _SLOWEST_WRITE_BYTES_PER_S)

    async def read(self, function: Callable[[sa.Connection, *Keys], Answer], *keys: *Keys) -> Answer:
        """For a function that writes nothing. It needs no transaction, and like calls can share an answer."""
        query = partial(
            _run, self._reading_engine, lambda connection: function(connection, *keys), _DEADLINE_S
        )
        answer: Answer = await self._carpool.ask((function, keys), query)
        return answer

    @cached_property
    def _carpool(self) -> Carpool[Any]:
        return Carpool()

    @cached_property
    def _reading_engine(self) -> sa.Engine:
        # SQLite begins no transaction for a read anyway.
        if self.engine.dialect.name == "sqlite":
            return self.engine
        return self.engine.execution_options(isolation_level="AUTOCOMMIT")


async def _run(engine: sa.Engine, work: Callable[[sa.Connection], Answer], deadline_s: float) -> Answer:
    gave_up = threading.Event()

    def run() -> Answer:
        with transaction(engine) as connection:
            answer = work(connection)
            if gave_up.is_set():
                # The client has been told to try again, so this attempt must leave nothing behind.
                connection.rollback()
            return answer

    with anyio.move_on_after(deadline_s):
        return await anyio.to_thread.run_sync(run, abandon_on_cancel=True)
    gave_up.set()
    raise DatabaseUnavailableError(f"no answer in {deadline_s:.0f} s")


async def _backend_of(request: Request) -> Backend:
    if "caller" in request.scope.get("state", {}):
        raise RuntimeError("A data route must query through its caller, who sees only their own schedules.")
    backend: Backend = request.app.state.backend
    return backend


UsesBackend = Annotated[Backend, Depends(_backend_of)]
