"""Webhooks: which addresses are allowed, and the sender, which signs as Standard Webhooks says and retries.

Every process imports this for the address check, so only a sender loads the HTTP client.
"""

import asyncio
import logging
import random
import re
import threading
from collections import Counter
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from http import HTTPStatus
from typing import NamedTuple, NoReturn, TypeVar

import sqlalchemy as sa

from app.logs import job_context
from app.settings import HOST_AND_PORT, NEW_SECRET_ADVICE, Settings, webhook_key
from app.store import outbox
from app.store.database import DatabaseUnavailableError, transaction
from app.store.schedules import StoredSchedule

logger = logging.getLogger(__name__)

# URL parsers disagree on user names, backslashes, escapes and non-ASCII hosts, so all are refused.
_URL = re.compile(
    rf"(?P<scheme>https?)://{HOST_AND_PORT.pattern}(?:[/?#][^\x00-\x20\x7f]*)?", HOST_AND_PORT.flags
)

Answer = TypeVar("Answer")

RETRY_DELAYS_S = (1, 3, 10, 30, 60, 120, 300, 900, 1800, *[3600] * 24)
MAX_RETRY_AFTER_S = 6 * 3600
TIMEOUT_S = 15.0
# A lease outlasts the wait for an answer by this much, which is for the queries before and after it.
_LEASE_MARGIN_S = 5
_SHORTEST_KEY_BYTES = 24
_POLL_INTERVAL_S = 0.25
_CALLS_PER_DESTINATION = 16


class _Reply(NamedTuple):
    status: int | str
    """The answer's status, or why there was none."""
    retry_after_s: float = 0.0


def destination_of(url: str) -> str | None:
    """The `host:port` that a well-formed address leads to."""
    match = _URL.fullmatch(url)
    if match is None:
        return None
    port = int(match["port"] or (443 if match["scheme"].lower() == "https" else 80))
    return f"{match['host'].lower()}:{port}" if port <= 65535 else None


def callback_url_error(url: str, settings: Settings) -> str | None:
    """Why this address is refused, if it is. Its path and query may be secret, so they are not quoted."""
    if not (settings.webhook_hosts and settings.webhook_secret):
        return (
            "This service sends no webhooks. Leave out callback_url, or have the operator set "
            "HARVEST_WEBHOOK_HOSTS and HARVEST_WEBHOOK_SECRET."
        )
    destination = destination_of(url)
    if destination is None:
        return (
            "callback_url must look like https://dispatch.example.org/hooks/harvest: http or https, "
            "a host in ASCII, and no user name, password or spaces."
        )
    if settings.webhook_hosts.isdisjoint({destination, destination.rpartition(":")[0]}):
        return (
            f"callback_url leads to {destination}, where this service may not send webhooks. "
            "Use another address, or have the operator add it to HARVEST_WEBHOOK_HOSTS."
        )
    return None


def start_webhook_sender(engine: sa.Engine, settings: Settings) -> None:
    """Sends on a thread that ends with the process, if the settings allow webhooks."""
    if settings.webhook_hosts and settings.webhook_secret:
        if (length := len(webhook_key(settings.webhook_secret))) < _SHORTEST_KEY_BYTES:
            logger.warning(
                "HARVEST_WEBHOOK_SECRET holds only %d bytes, and Standard Webhooks asks for %d or more; %s",
                length,
                _SHORTEST_KEY_BYTES,
                NEW_SECRET_ADVICE,
            )
        threading.Thread(
            target=lambda: asyncio.run(WebhookSender(engine, settings).run()), daemon=True
        ).start()
    elif settings.webhook_hosts or settings.webhook_secret:
        logger.warning(
            "Webhooks are off, as they need both HARVEST_WEBHOOK_HOSTS and HARVEST_WEBHOOK_SECRET."
        )


class WebhookSender:
    """Sends the outbox's calls. Several may run at once, and a slow receiver delays only its own calls."""

    def __init__(self, engine: sa.Engine, settings: Settings) -> None:
        import httpx
        from standardwebhooks import Webhook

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
            if has_room and await self._query(partial(call.claim, lease_s=TIMEOUT_S + _LEASE_MARGIN_S)):
                load[call.destination] += 1
                task = asyncio.create_task(self._attempt(call))
                self._calls[task] = call.destination
                task.add_done_callback(self._calls.pop)
        return bool(due)

    async def _attempt(self, call: outbox.Call) -> None:
        try:
            notification = await self._query(partial(outbox.read_notification, schedule_id=call.schedule_id))
            if notification is not None:
                with job_context(call.schedule_id, notification.request_id):
                    await self._record(call, await self._send(notification.url, notification.schedule))
        except DatabaseUnavailableError:
            pass  # It falls due again when its lease ends.

    async def _send(self, url: str, schedule: StoredSchedule) -> _Reply:
        import httpx

        if reason := callback_url_error(url, self._settings):
            return _Reply(reason)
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
            return _Reply(type(error).__name__)
        return _Reply(response.status_code, retry_after_s(response.headers, datetime.now(UTC)))

    async def _record(self, call: outbox.Call, reply: _Reply) -> None:
        answer = reply.status
        what = f"Webhook attempt {call.attempt} for {call.schedule_id} to {call.destination}"
        if isinstance(answer, int) and 200 <= answer < 300:
            await self._query(partial(call.finish, outcome="delivered"))
            logger.info("%s was delivered.", what)
        elif answer == HTTPStatus.GONE or call.attempt > len(RETRY_DELAYS_S):
            await self._query(partial(call.finish, outcome="abandoned"))
            logger.error("%s failed (%s), and was the last.", what, answer)
        else:
            pause_s = max(RETRY_DELAYS_S[call.attempt - 1], reply.retry_after_s) * random.uniform(1, 1.1)
            await self._query(partial(call.postpone, pause_s=pause_s))
            logger.warning("%s failed (%s). The next is in %.0f s.", what, answer, pause_s)

    async def _query(self, query: Callable[[sa.Connection], Answer]) -> Answer:
        def run() -> Answer:
            with transaction(self._engine) as connection:
                return query(connection)

        return await asyncio.to_thread(run)


def retry_after_s(headers: Mapping[str, str], now: datetime) -> float:
    """The wait that an answer asks for, up to `MAX_RETRY_AFTER_S`. It is 0 if there is none to be read."""
    value = headers.get("retry-after", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        wait_s = float(value)
    elif until := _http_date(value):
        # By the receiver's own clock where it tells the time, as ours may differ.
        wait_s = (until - (_http_date(headers.get("date", "")) or now)).total_seconds()
    else:
        return 0.0
    return min(max(wait_s, 0.0), MAX_RETRY_AFTER_S)


def _http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _payload(schedule: StoredSchedule) -> str:
    """The same bytes at every attempt, as a schedule that has ended never changes."""
    state = schedule.state.model_dump(mode="json")
    head = f'"type":"schedule.{state["status"]}","timestamp":"{state["finished_at"]}"'
    return f'{{{head},"data":{schedule.as_json()}}}'
