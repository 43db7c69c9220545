"""One poll of the database serves every waiting request and open stream, however many there are."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import anyio
import sqlalchemy as sa
from fastapi import HTTPException, Request

from app.api.backend import Backend
from app.api.callers import Target, no_such_schedule
from app.schemas.schedule import ProgressEvent
from app.store import access, keys, schedules

_QUICKEST_POLL_S = 0.05
_SLOWEST_POLL_S = 0.25
_CLIENT_CHECK_S = 1.0
_IDS_PER_QUERY = 5_000


class Watch:
    """The latest news of one schedule, for one caller."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.since = anyio.current_time()
        self.news: ProgressEvent | Exception | None = None
        self.woken = asyncio.Event()

    async def pause(self, longest_s: float = _CLIENT_CHECK_S) -> None:
        """Until there is news, or it is time to see whether the client is still there."""
        with anyio.move_on_after(min(longest_s, _CLIENT_CHECK_S)):
            await self.woken.wait()
        self.woken.clear()

    def tell(self, news: ProgressEvent | Exception) -> None:
        if news != self.news:
            self.news = news
            self.woken.set()


class Lookout:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._watches: set[Watch] = set()
        self._polling: asyncio.Task[None] | None = None

    @contextmanager
    def watching(self, target: Target) -> Iterator[Watch]:
        """Query the target first: that is what shows it to be the caller's."""
        self._watches.add(watch := Watch(target))
        if self._polling is None or self._polling.done():
            self._polling = asyncio.create_task(self._poll())
        try:
            yield watch
        finally:
            self._watches.remove(watch)

    async def is_over(self, client: Request) -> bool:
        return self._backend.is_closing() or await client.is_disconnected()

    async def wait_for_end(self, target: Target, wait_s: float, client: Request) -> None:
        """Also returns when the client leaves or the server shuts down."""
        with self.watching(target) as watch:
            while (left_s := watch.since + wait_s - anyio.current_time()) > 0:
                await watch.pause(left_s)
                if isinstance(watch.news, Exception):
                    raise watch.news.with_traceback(None)
                if (watch.news and watch.news.status.is_finished) or await self.is_over(client):
                    return

    async def _poll(self) -> None:
        polled, took_s = 0.0, 0.0
        while self._watches:
            now = anyio.current_time()
            # The longer all have waited, the less a prompt answer matters.
            age_s = now - max(watch.since for watch in self._watches)
            if now - polled >= max(min(age_s / 50, _SLOWEST_POLL_S), min(3 * took_s, 1.0)):
                await self._tell_all(list(self._watches))
                polled = anyio.current_time()
                took_s = polled - now
            await anyio.sleep(_QUICKEST_POLL_S)

    async def _tell_all(self, watches: list[Watch]) -> None:
        try:
            has_keys, holders, states = await self._backend.query(_survey, watches)
        except Exception as error:
            for watch in watches:
                watch.tell(error)
            return
        for watch in watches:
            caller = watch.target.caller
            try:
                caller.cooperative(has_keys, holders.get(caller.digest or ""))
            except HTTPException as refusal:
                watch.tell(refusal)
            else:
                watch.tell(states.get(watch.target.id) or no_such_schedule())


def _survey(
    connection: sa.Connection, watches: list[Watch]
) -> tuple[bool, dict[str, int], dict[str, ProgressEvent]]:
    ids = iter({watch.target.id for watch in watches})
    states: dict[str, ProgressEvent] = {}
    while some := list(islice(ids, _IDS_PER_QUERY)):
        states |= schedules.progress_of(connection, some)
    digests = {watch.target.caller.digest for watch in watches if watch.target.caller.digest}
    holders = access.holders(connection, digests) if digests else {}
    return bool(holders) or keys.any_created(connection), holders, states


def lookout_of(request: Request) -> Lookout:
    lookout: Lookout = request.app.state.lookout
    return lookout
