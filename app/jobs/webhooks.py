"""Calls each ended schedule's `callback_url`, signed as Standard Webhooks says, until it answers."""

import asyncio
import logging
import random
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import NoReturn, TypeVar

import httpx
import sqlalchemy as sa
from standardwebhooks import Webhook

from app.jobs.callbacks import callback_fault
from app.logs import about_job
from app.settings import Settings
from app.store import outbox
from app.store.database import DatabaseUnavailableError, transaction
from app.store.schedules import StoredSchedule

logger = logging.getLogger(__name__)

Answer = TypeVar("Answer")

PAUSES_S = (1, 3, 10, 30, 60, 120, 300, 900, 1800, *[3600] * 24)
TIMEOUT_S = 10.0
_LEASE_S = TIMEOUT_S + 5
_POLL_INTERVAL_S = 0.25
_CALLS_PER_DESTINATION = 16


class Sender:
    """Any number may run, in any processes. A slow receiver uses up only its own share of the calls."""

    def __init__(self, engine: sa.Engine, settings: Settings) -> None:
        self._engine = engine
        self._settings = settings
        self._signer = Webhook(settings.webhook_secret or "")
        # Unlike a client, a bare transport follows no redirect, keeps no cookie and knows no proxy.
        self._transport = httpx.AsyncHTTPTransport(limits=httpx.Limits(max_connections=None))
        self._calls: dict[asyncio.Task[None], str] = {}

    async def run(self) -> NoReturn:
        while True:
            try:
                has_started = await self._start_due_calls()
            except Exception as error:
                is_outage = isinstance(error, DatabaseUnavailableError)
                logger.warning("Webhooks wait for the database: %s", error, exc_info=not is_outage)
                await asyncio.sleep(2)
            else:
                await asyncio.sleep(0 if has_started else _POLL_INTERVAL_S)

    async def _start_due_calls(self) -> bool:
        load = Counter(self._calls.values())
        full = [destination for destination, calls in load.items() if calls >= _CALLS_PER_DESTINATION]
        due = await self._query(partial(outbox.due, skipped_destinations=full, limit=_CALLS_PER_DESTINATION))
        for call in due:
            has_room = load[call.destination] < _CALLS_PER_DESTINATION
            if has_room and await self._query(partial(call.take, lease_s=_LEASE_S)):
                load[call.destination] += 1
                task = asyncio.create_task(self._attempt(call))
                self._calls[task] = call.destination
                task.add_done_callback(self._calls.pop)
        return bool(due)

    async def _attempt(self, call: outbox.Call) -> None:
        try:
            news = await self._query(partial(outbox.read_news, schedule_id=call.schedule_id))
            if news is not None:
                with about_job(call.schedule_id, news.request_id):
                    await self._record(call, await self._send(news.url, news.schedule))
        except DatabaseUnavailableError:
            pass  # It falls due again when its lease ends.

    async def _send(self, url: str, schedule: StoredSchedule) -> int | str:
        """Returns the answer's status, or why there was none."""
        if fault := callback_fault(url, self._settings):
            return fault
        body, message_id, now = _payload(schedule), f"msg_{schedule.state.id}", datetime.now(UTC)
        headers = {
            "Content-Type": "application/json",
            "User-Agent": "harvest-scheduler",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": self._signer.sign(message_id, now, body),
        }
        try:
            # One deadline for it all, as a receiver that answers byte by byte never trips a read's time-out.
            async with asyncio.timeout(TIMEOUT_S):
                request = httpx.Request("POST", url, headers=headers, content=body)
                response = await self._transport.handle_async_request(request)
                await response.aclose()
        except Exception as error:
            # The error's text may quote the address, or whatever the receiver sent.
            return type(error).__name__
        return response.status_code

    async def _record(self, call: outbox.Call, answer: int | str) -> None:
        what = f"Webhook attempt {call.attempt} for {call.schedule_id} to {call.destination}"
        if isinstance(answer, int) and 200 <= answer < 300:
            await self._query(partial(call.close, outcome="delivered"))
            logger.info("%s was delivered.", what)
        elif answer == httpx.codes.GONE or call.attempt > len(PAUSES_S):
            await self._query(partial(call.close, outcome="abandoned"))
            logger.error("%s failed (%s), and was the last.", what, answer)
        else:
            pause_s = PAUSES_S[call.attempt - 1] * random.uniform(1, 1.1)
            await self._query(partial(call.postpone, pause_s=pause_s))
            logger.warning("%s failed (%s). The next is in %.0f s.", what, answer, pause_s)

    async def _query(self, query: Callable[[sa.Connection], Answer]) -> Answer:
        def run() -> Answer:
            with transaction(self._engine) as connection:
                return query(connection)

        return await asyncio.to_thread(run)


def _payload(schedule: StoredSchedule) -> str:
    """The same bytes at every attempt, as a schedule that has ended never changes."""
    state = schedule.state.model_dump(mode="json")
    head = f'"type":"schedule.{state["status"]}","timestamp":"{state["finished_at"]}"'
    return f'{{{head},"data":{schedule.as_json()}}}'
