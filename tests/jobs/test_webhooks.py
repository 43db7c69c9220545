"""Every finished schedule is announced, signed and only to listed hosts, until the receiver accepts it."""

import asyncio
import json
from contextlib import suppress

import pytest
from pydantic import ValidationError
from standardwebhooks import Webhook

from app.jobs import webhooks
from app.jobs.webhooks import callback_url_error
from app.settings import Settings
from app.store import counters, outbox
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
