"""Follows the progress of schedules, for `Prefer: wait` and event streams. All share one poll."""

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import anyio
import sqlalchemy as sa
from fastapi import Request

from app.api.auth import ScheduleAccess, no_such_schedule
from app.api.database import Database
from app.schemas.schedule import ProgressEvent
from app.store import keys, schedules

_QUICKEST_POLL_S = 0.05
_SLOWEST_POLL_S = 0.25
_CLIENT_CHECK_S = 1.0
_IDS_PER_QUERY = 5_000


class _Poll(NamedTuple):
    has_keys: bool
    cooperative_by_digest: dict[str, int]
    progress_by_id: dict[str, ProgressEvent]


class ProgressPoller:
    """Reads the progress of every watched schedule, and the keys of their callers, in one transaction."""

    def __init__(self, database: Database, is_closing: Callable[[], bool]) -> None:
        self.is_closing = is_closing
        self._database = database
        self._last_poll_s = 0.0

    async def poll(self, target: ScheduleAccess, waited_s: float) -> ProgressEvent:
        """Waits for the next poll. Raises if the caller's key was revoked or the schedule deleted."""
        # A long wait needs a less prompt answer, and slow polls must leave the database time for other work.
        delay_s = max(_QUICKEST_POLL_S, min(waited_s / 50, _SLOWEST_POLL_S), min(3 * self._last_poll_s, 1.0))
        poll = await self._database.coalescer.share(self, self._query, target, delay_s)
        caller = target.caller
        caller.cooperative(poll.has_keys, poll.cooperative_by_digest.get(caller.digest or ""))
        if target.id not in poll.progress_by_id:
            raise no_such_schedule()
        return poll.progress_by_id[target.id]

    async def _query(self, targets: set[ScheduleAccess]) -> _Poll:
        began = anyio.current_time()
        try:
            return await self._database.query(_read_poll, targets)
        finally:
            self._last_poll_s = anyio.current_time() - began


class Watch:
    """One client's wait for one schedule. Query the schedule first, as polls do not check who owns it."""

    def __init__(self, target: ScheduleAccess, client: Request) -> None:
        self._target = target
        self._client = client
        self._poller: ProgressPoller = client.app.state.poller
        self._began = self._client_checked = anyio.current_time()

    async def next_progress(self) -> ProgressEvent:
        return await self._poller.poll(self._target, anyio.current_time() - self._began)

    async def should_end(self) -> bool:
        """True once the server shuts down or the client has left."""
        if self._poller.is_closing():
            return True
        if anyio.current_time() - self._client_checked < _CLIENT_CHECK_S:
            return False
        self._client_checked = anyio.current_time()
        return await self._client.is_disconnected()

    async def until_finished(self, timeout_s: float) -> None:
        """Returns when the schedule has finished, the time is up, or the watch should end."""
        with anyio.move_on_after(timeout_s):
            while not ((await self.next_progress()).status.is_finished or await self.should_end()):
                pass


def _read_poll(connection: sa.Connection, targets: set[ScheduleAccess]) -> _Poll:
    ids = iter({target.id for target in targets})
    progress: dict[str, ProgressEvent] = {}
    while some := list(islice(ids, _IDS_PER_QUERY)):
        progress |= schedules.progress_of(connection, some)
    digests = {target.caller.digest for target in targets if target.caller.digest}
    cooperatives = keys.cooperatives_of(connection, digests) if digests else {}
    return _Poll(bool(cooperatives) or keys.any_created(connection), cooperatives, progress)
