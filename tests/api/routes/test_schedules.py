"""The routes under `/schedules`, on a real server and on both databases."""

import json
from datetime import datetime

import pytest

from app.api.routes.schedules import parse_wait_s
from tests.referee import check_result
from tests.support.bodies import endless, scattered, smallest
from tests.support.servers import Server, wait_until

WAIT = {"Prefer": "wait=120"}


def test_a_post_is_acknowledged_and_then_solved(server):
    response = server.client.post("/schedules", json=smallest(name="Åker'); --"))
    assert response.status_code == 202
    assert response.json()["status"] == "queued"
    assert response.json()["result"] is None

    schedule = server.client.get(response.headers["Location"], headers=WAIT).json()
    assert (schedule["id"], schedule["name"]) == (response.json()["id"], "Åker'); --")
    assert (schedule["status"], schedule["error"], schedule["parent_id"]) == ("succeeded", None, None)
    assert schedule["progress"] == {"fraction": 1.0, "best_s": pytest.approx(112.2, abs=0.05)}
    assert schedule["created_at"] == response.json()["created_at"]
    times = [datetime.fromisoformat(schedule[f"{event}_at"]) for event in ("created", "started", "finished")]
    assert times == sorted(times)
    assert all(time.tzinfo for time in times)
    check_result(smallest(), schedule["result"])


def test_waiting_gives_201_and_the_plan(server):
    response = server.client.post("/schedules", json=smallest(), headers=WAIT)
    assert response.status_code == 201
    assert response.json()["status"] == "succeeded"
    assert server.client.get(response.headers["Location"]).json() == response.json()


def test_a_wait_that_runs_out_gives_202_and_delete_frees_the_worker(server):
    response = server.client.post("/schedules", json=endless(), headers={"Prefer": "wait=1"})
    assert response.status_code == 202
    address = response.headers["Location"]
    wait_until(lambda: server.client.get(address).json()["result"], "a first plan")

    assert server.client.delete(address).status_code == 204
    assert server.client.get(address).status_code == 404
    assert server.client.get(f"{address}/request").status_code == 404
    assert server.client.delete(address).status_code == 404
    server.solve(smallest())


def test_cancel_keeps_the_best_plan_and_a_queued_job_never_starts(server):
    running, queued = server.submit(endless()), server.submit(endless())
    so_far = wait_until(lambda: server.get(running)["result"], "a first plan")
    check_result(endless(), so_far)

    never_started = server.client.post(f"/schedules/{queued}/cancel").json()
    assert [never_started[key] for key in ("status", "started_at", "result")] == ["cancelled", None, None]
    cancelled = server.client.post(f"/schedules/{running}/cancel").json()
    assert cancelled["status"] == "cancelled"
    assert cancelled["progress"]["fraction"] < 1
    assert cancelled["result"]["makespan_s"] <= so_far["makespan_s"]
    check_result(endless(), cancelled["result"])

    server.solve(smallest())
    assert [server.get(running), server.get(queued)] == [cancelled, never_started]


def test_cancel_leaves_a_finished_schedule_alone(server):
    schedule = server.solve(smallest())
    assert server.client.post(f"/schedules/{schedule['id']}/cancel").json() == schedule


def test_the_stored_request_gives_the_same_plan_again(server):
    request = scattered(max_evaluations=500, seed=3) | {"metadata": {"z": [1, 2.5, None], "a": "🌾"}}
    first = server.solve(request)
    stored = server.client.get(f"/schedules/{first['id']}/request").json()
    assert stored == request
    assert server.solve(stored)["result"]["routes"] == first["result"]["routes"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_the_body_is_json_whatever_its_content_type(sqlite_server, encoding):
    body = json.dumps(smallest(name="Żniwa"), ensure_ascii=False).encode(encoding)
    headers = WAIT | {"Content-Type": "application/x-www-form-urlencoded"}
    assert sqlite_server.client.post("/schedules", content=body, headers=headers).json()["name"] == "Żniwa"


def test_the_list_shows_figures_without_routes(server):
    schedule = server.solve(smallest())
    del schedule["result"]["routes"]
    assert server.client.get("/schedules?limit=1").json()["items"] == [schedule]


def test_pages_are_stable_while_schedules_come_and_go(database_url, tmp_path):
    with Server(database_url, tmp_path, workers=0) as server:

        def listed(**query):
            page = server.client.get("/schedules", params=query).json()
            return [item["id"] for item in page["items"]], page["next"]

        assert listed() == ([], None)
        ids = [server.submit(smallest()) for _ in range(6)][::-1]
        first, cursor = listed(limit=3)
        assert first == ids[:3]
        server.client.delete(f"/schedules/{ids[2]}")
        server.submit(smallest())
        assert listed(limit=3, cursor=cursor) == (ids[3:], None)

        server.client.post(f"/schedules/{ids[4]}/cancel")
        assert listed(status="cancelled") == ([ids[4]], None)
        assert listed(status="queued", cursor=cursor) == ([ids[3], ids[5]], None)


@pytest.mark.parametrize(
    ("header", "wait_s"),
    [
        ("wait=5", 5),
        ('respond-async, Wait = "7"', 7),
        ("wait=3,wait=9", 3),
        ("wait=" + "9" * 5000, 120),
        ("wait=-1", 0),
        ("wait=nan", 0),
        ("await=5", 0),
    ],
    ids=range(7),
)
def test_the_prefer_header(header, wait_s):
    assert parse_wait_s(header) == wait_s
