"""The stream of a schedule's progress."""

import json
from contextlib import ExitStack, contextmanager

import pytest
from sqlalchemy import make_url

from tests.support.api_keys import revoke
from tests.support.bodies import smallest
from tests.support.servers import Server, new_database, postgres_admin


@contextmanager
def listening(client, schedule_id):
    with client.stream("GET", f"/schedules/{schedule_id}/events") as response:
        assert response.headers["Content-Type"].startswith("text/event-stream")
        yield response.iter_lines()


def events_in(lines):
    for line in lines:
        if line.startswith("event: "):
            yield line.removeprefix("event: "), json.loads(next(lines).removeprefix("data: "))


def test_progress_then_one_done(client, store_plan):
    schedule_id = client.post("/schedules", json=smallest(name="a\nb\n\nevent: done")).json()["id"]
    with listening(client, schedule_id) as lines:
        events = events_in(lines)
        assert next(events) == ("progress", {"status": "queued", "fraction": 0, "best_s": None})
        store_plan(schedule_id, 0.5)
        running = {"status": "running", "fraction": 0.5, "best_s": pytest.approx(112.2, abs=0.1)}
        assert next(events) == ("progress", running)
        store_plan(schedule_id)
        ending = list(events)
    finished = client.get(f"/schedules/{schedule_id}").json()
    assert ending == [("progress", finished["progress"] | {"status": "succeeded"}), ("done", finished)]
    with listening(client, schedule_id) as lines:
        assert list(events_in(lines)) == ending


@pytest.mark.parametrize("cause", ["deleted", "revoked"])
def test_the_stream_ends_when_its_schedule_or_key_is_gone(closed_server, client, cause):
    schedule_id = client.post("/schedules", json=smallest()).json()["id"]
    with listening(client, schedule_id) as lines:
        if cause == "deleted":
            client.delete(f"/schedules/{schedule_id}")
        else:
            revoke(closed_server.database_url, client.key)
        assert [name for name, _ in events_in(lines)] == ["progress"]


def test_more_streams_than_threads_or_connections_leave_room_for_others(client):
    schedule_id = client.post("/schedules", json=smallest()).json()["id"]
    with ExitStack() as stack:
        streams = [stack.enter_context(listening(client, schedule_id)) for _ in range(80)]
        assert client.post(f"/schedules/{schedule_id}/cancel").status_code == 200
        assert {list(events_in(lines))[-1][1]["status"] for lines in streams} == {"cancelled"}


def test_a_stream_outlives_an_outage_and_ends_at_shutdown(tmp_path):
    with (
        new_database("postgres", tmp_path) as url,
        Server(url, tmp_path, workers=0) as server,
        postgres_admin() as admin,
    ):
        name, first, second = make_url(url).database, server.submit(smallest()), server.submit(smallest())
        with listening(server.client, first) as lines, listening(server.client, second) as others:
            admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            admin.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s", [name])
            assert ": keep-alive" in lines
            admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
            server.client.post(f"/schedules/{first}/cancel").raise_for_status()
            assert [name for name, _ in events_in(lines)] == ["progress", "done"]
            server.process.terminate()
            assert [name for name, _ in events_in(others)] == ["progress"]
        assert "Traceback" not in server.log
