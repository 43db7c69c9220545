"""The routes' way to the database, which keeps queries off the event loop and bounds their time."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Concatenate, ParamSpec, TypeVar

import anyio
import sqlalchemy as sa
from fastapi import Depends, Request

from app.jobs.queue import Producer
from app.store import schedules
from app.store.database import DatabaseUnavailableError, transaction

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_DEADLINE_S = 4.0
_SLOWEST_WRITE_BYTES_PER_S = 4_000_000
_POLL_INTERVAL_S = 0.05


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
        return await self._transact(lambda connection: function(connection, *args, **kwargs), _DEADLINE_S)

    async def submit(self, new: schedules.NewSchedule) -> schedules.StoredSchedule:
        """Stores the schedule and queues its job: both, or neither."""

        def store_and_enqueue(connection: sa.Connection) -> schedules.StoredSchedule:
            schedule = schedules.add(connection, new)
            self.producer.enqueue(connection, schedule.state.id)
            return schedule

        deadline_s = _DEADLINE_S + len(new.request_json) / _SLOWEST_WRITE_BYTES_PER_S
        return await self._transact(store_and_enqueue, deadline_s)

    async def wait_for_end(self, schedule_id: str, wait_s: float, client: Request) -> None:
        """Also returns when the client leaves or the server shuts down."""
        started = anyio.current_time()
        while (waited_s := anyio.current_time() - started) < wait_s:
            if self.is_closing() or await client.is_disconnected():
                return
            if not await self.query(schedules.is_unfinished, schedule_id):
                return
            # The longer a job has taken, the less a prompt answer matters.
            pause_s = min(max(_POLL_INTERVAL_S, waited_s / 50), 0.5)
            await anyio.sleep(min(pause_s, wait_s - waited_s))

    async def _transact(self, work: Callable[[sa.Connection], Answer], deadline_s: float) -> Answer:
        gave_up = threading.Event()

        def run() -> Answer:
            with transaction(self.engine) as connection:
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
    backend: Backend = request.app.state.backend
    return backend


UsesBackend = Annotated[Backend, Depends(_backend_of)]
