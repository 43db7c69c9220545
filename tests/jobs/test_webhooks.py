"""Every finished schedule is announced, signed and only to listed hosts, until the receiver accepts it."""

import asyncio
import base64
import json
from contextlib import suppress
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa
from pydantic import ValidationError
from standardwebhooks import Webhook

from app.jobs import webhooks
from app.jobs.webhooks import callback_url_error
from app.settings import Settings
from app.store import counters, outbox, tables
from tests.support.bodies import endless, smallest
from tests.support.database import enqueue, migrated_engine
from tests.support.servers import Server, read_metrics, wait_until
from tests.support.webhook_receiver import SECRET, Receiver

LISTED = Settings(webhook_hosts="Farm.example, hooks.example:8443,[::1]", webhook_secret=SECRET)


@pytest.mark.parametrize(
    "url",
    [
        "https://farm.example",
        "HTTP://FARM.example:81/a?b=@c#d",
        "https://hooks.example:8443/",
        "http://[::1]:9/ü",
    ],
)
def test_listed_addresses_pass(url):
    assert callback_url_error(url, LISTED) is None
    assert "HARVEST_WEBHOOK_HOSTS" in callback_url_error(url, Settings())


@pytest.mark.parametrize(
    "url",
    [
        "https://hooks.example/",
        "https://farm.example.other.example/",
        "https://sub.farm.example/",
        "https://farm.example@other.example/",
        "https://farm.example:80@other.example/",
        "https://other.example#@farm.example/",
        "https://farm.example\\@other.example/",
        "https://user@farm.example/",
        "https://farm%2eexample/",
        "https://farm\u3002example/",
        "https://hoo\u212as.example:8443/",
        "https://farm.example:65536/",
        "https://farm.example/\r\nHost: other.example",
        "https://farm.example/\n",
        "ftp://farm.example/",
        "//farm.example/",
    ],
)
def test_other_addresses_are_refused_without_quoting_their_query(url):
    assert callback_url_error(url, LISTED)
    assert "hidden" not in callback_url_error(url + "?hidden", LISTED)


@pytest.mark.parametrize(
    "setting",
    [{"webhook_hosts": "https://farm.example"}, {"webhook_hosts": "*"}, {"webhook_secret": "whsec_"}],
)
def test_unusable_settings_are_refused(setting):
    with pytest.raises(ValidationError):
        Settings(**setting)


@pytest.mark.usual_database("sqlite")
def test_each_end_is_announced_and_a_restart_forgets_none(database_url, tmp_path):
    with Receiver() as receiver, Receiver() as proxy:
        settings = {"HARVEST_WEBHOOK_HOSTS": receiver.host, "HARVEST_WEBHOOK_SECRET": SECRET}
        settings |= {"HTTP_PROXY": proxy.url, "http_proxy": proxy.url, "NO_PROXY": "", "no_proxy": ""}
        callback = {"callback_url": f"{receiver.url}/hook?token=hidden"}
        with Server(database_url, tmp_path, environment=settings) as first:
            ends = {first.solve(smallest(**callback))["id"]: "succeeded"}
            running, queued = first.submit(endless() | callback), first.submit(smallest(**callback))
            first.wait_for_log(f"Schedule {running} started")
            first.client.post(f"/schedules/{queued}/cancel")
            for schedule_id, status in (ends | {queued: "cancelled"}).items():
                (call,) = receiver.wait_for(schedule_id)
                event = Webhook(SECRET).verify(call.body, call.headers)
                assert (call.path, event["type"]) == ("/hook?token=hidden", f"schedule.{status}")
                assert event["data"] in first.client.get("/schedules").json()["items"]
            assert not receiver.calls_for(running)

            receiver.is_down = True
            first.client.post(f"/schedules/{running}/cancel")
            first.wait_for_log(f"Webhook attempt 2 for {running}")
            assert read_metrics(first)["harvest_webhook_backlog"] == 1
            first.kill()
        receiver.is_down = False
        with Server(database_url, tmp_path, workers=0, environment=settings) as second:
            delivered = 'harvest_webhook_attempts_total{outcome="delivered"}'
            wait_until(lambda: read_metrics(second)[delivered] == 3, "the delivery")
            assert read_metrics(second)["harvest_webhook_backlog"] == 0
        calls = receiver.calls_for(running)
        assert len(calls) >= 3
        assert len({(call.headers["webhook-id"], call.body) for call in calls}) == 1
        assert Webhook(SECRET).verify(calls[-1].body, calls[-1].headers)["data"]["result"]["makespan_s"] > 0
        assert not proxy.calls
        assert "hidden" not in first.log + second.log


def send_until(engine, hosts, is_done, senders=1):
    async def send():
        settings = Settings(webhook_hosts=hosts, webhook_secret=SECRET)
        tasks = [asyncio.create_task(webhooks.WebhookSender(engine, settings).run()) for _ in range(senders)]
        await asyncio.to_thread(wait_until, is_done, "the calls")
        for task in tasks:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task

    asyncio.run(send())


def read(engine, query):
    with engine.begin() as connection:
        return query(connection)


def test_receivers_that_misbehave(tmp_path, monkeypatch):
    monkeypatch.setattr(webhooks, "RETRY_DELAYS_S", (0,))
    monkeypatch.setattr(webhooks, "TIMEOUT_S", 2)
    with (
        migrated_engine(f"sqlite:///{tmp_path}/harvest.db") as engine,
        Receiver() as listed,
        Receiver() as unlisted,
    ):
        listed.redirect_to = unlisted.url
        calls = {"/moved": 2, "/gone": 1, "/dripping": 2, "/endless": 1}
        ids = {path: enqueue(engine, cancelled=True, callback_url=listed.url + path) for path in calls}
        enqueue(engine, cancelled=True, callback_url=unlisted.url)
        send_until(engine, listed.host, lambda: not read(engine, outbox.backlog))
        assert {path: len(listed.calls_for(ids[path])) for path in ids} == calls
        assert not unlisted.calls
        outcomes = read(engine, counters.read)[counters.WEBHOOK_ATTEMPTS]
        assert outcomes == {"delivered": 1, "retried": 3, "abandoned": 4}


def test_a_slow_receiver_holds_up_no_other_and_senders_share_the_work(database_url, monkeypatch):
    monkeypatch.setattr(webhooks, "TIMEOUT_S", 600)
    with migrated_engine(database_url) as engine, Receiver() as slow, Receiver() as quick:
        for _ in range(40):
            enqueue(engine, cancelled=True, callback_url=f"{slow.url}/dripping")
        ids = [enqueue(engine, cancelled=True, callback_url=quick.url) for _ in range(10)]
        send_until(engine, "127.0.0.1", lambda: read(engine, outbox.backlog) == 40 and slow.calls, senders=2)
        assert sorted(json.loads(call.body)["data"]["id"] for call in quick.calls) == sorted(ids)
        assert 0 < len(slow.calls) <= 32


@pytest.mark.parametrize(
    ("value", "wait_s"),
    [
        ("120", 120),
        (" 1.5 ", 1.5),
        ("Thu, 10 Jun 2027 08:02:00 GMT", 120),
        ("Thursday, 10-Jun-27 08:02:00 GMT", 120),
        ("Thu Jun 10 08:02:00 2027", 120),
        ("Thu, 10 Jun 2027 07:00:00 GMT", 0),
        ("Fri, 31 Dec 9999 23:59:59 GMT", webhooks.MAX_RETRY_AFTER_S),
        pytest.param("9" * 5000, webhooks.MAX_RETRY_AFTER_S, id="huge"),
        *[(junk, 0) for junk in ("", "-5", "nan", "soon", "\u00b2", "Thu, 10 Jun 99999999999 08:02:00 GMT")],
    ],
)
def test_retry_after_is_read_as_seconds_or_a_date(value, wait_s):
    assert webhooks.retry_after_s({"retry-after": value}, datetime(2027, 6, 10, 8, tzinfo=UTC)) == wait_s


def test_a_date_to_retry_at_counts_from_the_receivers_own_clock():
    headers = {"retry-after": "Sat, 01 Jan 2000 00:05:00 GMT", "date": "Sat, 01 Jan 2000 00:00:00 GMT"}
    assert webhooks.retry_after_s(headers, datetime.now(UTC)) == 300


def next_attempt_s(engine, began):
    return (read(engine, lambda one: one.scalar(sa.select(tables.webhooks.c.due_at))) - began).total_seconds()


@pytest.mark.parametrize(("asked_s", "pause_s"), [(5000, 5000), (1, 1000)])
def test_a_receiver_can_put_off_the_next_attempt_but_not_hasten_it(tmp_path, monkeypatch, asked_s, pause_s):
    monkeypatch.setattr(webhooks, "RETRY_DELAYS_S", (1000,))
    with migrated_engine(f"sqlite:///{tmp_path}/harvest.db") as engine, Receiver() as receiver:
        receiver.is_down, receiver.retry_after, began = True, str(asked_s), datetime.now(UTC)
        enqueue(engine, cancelled=True, callback_url=receiver.url)
        send_until(engine, receiver.host, lambda: read(engine, counters.read).get(counters.WEBHOOK_ATTEMPTS))
        assert pause_s <= next_attempt_s(engine, began) < 1.5 * pause_s


def test_no_second_attempt_falls_due_while_the_first_may_still_be_answered(tmp_path, monkeypatch):
    assert webhooks.TIMEOUT_S >= 15
    monkeypatch.setattr(webhooks, "TIMEOUT_S", 600)
    with migrated_engine(f"sqlite:///{tmp_path}/harvest.db") as engine, Receiver() as receiver:
        began = datetime.now(UTC)
        enqueue(engine, cancelled=True, callback_url=f"{receiver.url}/dripping")
        send_until(engine, receiver.host, lambda: receiver.calls)
        assert next_attempt_s(engine, began) > 600


@pytest.mark.parametrize(("length", "is_warned_of"), [(23, True), (24, False)])
def test_a_short_secret_is_warned_of_at_the_start(monkeypatch, caplog, length, is_warned_of):
    monkeypatch.setattr(webhooks.threading.Thread, "start", lambda _: None)
    secret = base64.b64encode(b"k" * length).decode()
    webhooks.start_webhook_sender(None, Settings(webhook_hosts="127.0.0.1", webhook_secret=f"whsec_{secret}"))
    assert (f"HARVEST_WEBHOOK_SECRET holds only {length} bytes" in caplog.text) == is_warned_of
    assert secret not in caplog.text
