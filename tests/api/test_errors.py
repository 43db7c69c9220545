"""Every error is an `application/problem+json` document."""

import http.client
import json

import pytest

from tests.support.bodies import smallest
from tests.support.servers import Server

LIMIT = 64 * 1024 * 1024


def problem_of(response, status):
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    problem = response.json()
    assert problem["status"] == status
    assert problem["title"]
    assert problem["detail"]
    return problem


def test_all_mistakes_come_at_once_and_nothing_is_stored(sqlite_server):
    before = sqlite_server.client.get("/schedules?limit=1").json()
    request = smallest()
    request["fields"][0]["width_m"] = -1
    request["harvesters"][0]["turn_time"] = 5
    problem = problem_of(sqlite_server.client.post("/schedules", json=request), 422)
    pointers = {error["pointer"] for error in problem["errors"]}
    assert pointers == {"#/fields/0/width_m", "#/harvesters/0/turn_time"}
    assert sqlite_server.client.get("/schedules?limit=1").json() == before


@pytest.mark.parametrize("body", [b"", b"{", b"\xff\x00\xfe", b"depot=1"])
def test_a_body_that_is_not_json(sqlite_server, body):
    assert problem_of(sqlite_server.client.post("/schedules", content=body), 400)["errors"]


@pytest.mark.parametrize("text", ["\x00", "\ud800"], ids=["nul", "surrogate"])
def test_text_that_no_database_can_hold(server, text):
    for keys in ({"name": text}, {"metadata": {text: text}}, {text: 1}):
        problem_of(server.client.post("/schedules", content=json.dumps(smallest(**keys))), 422)


@pytest.mark.parametrize("schedule_id", ["nothing", "%00", "0" * 36])
def test_an_unknown_schedule(server, schedule_id):
    for method, suffix in [("GET", ""), ("GET", "/request"), ("POST", "/cancel"), ("DELETE", "")]:
        problem_of(server.client.request(method, f"/schedules/{schedule_id}{suffix}"), 404)


@pytest.mark.parametrize("query", ["limit=0", "limit=1e99", "status=done", "cursor=%00", "staus=queued"])
def test_a_bad_query_names_its_parameter(sqlite_server, query):
    problem = problem_of(sqlite_server.client.get(f"/schedules?{query}"), 422)
    assert [error["pointer"] for error in problem["errors"]] == ["#/" + query.partition("=")[0]]


def test_unknown_routes_and_methods(sqlite_server):
    problem_of(sqlite_server.client.get("/schedule"), 404)
    response = sqlite_server.client.put("/schedules")
    problem_of(response, 405)
    assert response.headers["Allow"] == "GET, POST"


def test_a_large_body_is_refused_before_it_is_sent(sqlite_server):
    connection = http.client.HTTPConnection("127.0.0.1", sqlite_server.port, timeout=30)
    connection.request("POST", "/schedules", headers={"Content-Length": str(LIMIT + 1)})
    assert connection.getresponse().status == 413
    connection.close()


def test_a_chunked_body_is_refused_at_the_limit(sqlite_server):
    chunks = (b" " * (LIMIT // 64) for _ in range(65))
    problem_of(sqlite_server.client.post("/schedules", content=chunks), 413)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "farm.example"},
        {"Host": "localhost.farm.example"},
        {"Host": "127.0.0.1.farm.example:8000"},
        {"Origin": "https://farm.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_the_open_service_refuses_foreign_headers(sqlite_server, headers):
    problem_of(sqlite_server.client.post("/schedules", json=smallest(), headers=headers), 403)


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:8000", "[::1]:8000"])
def test_the_open_service_takes_its_own_pages(sqlite_server, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert sqlite_server.client.get("/schedules", headers=headers).status_code == 200


def test_auth_off_takes_any_host_and_without_a_worker_is_alive_but_not_ready(tmp_path):
    with Server("sqlite:///harvest.db", tmp_path, workers=0, environment={"HARVEST_AUTH": "off"}) as server:
        headers = {"Host": "farm.example", "Origin": "https://farm.example"}
        assert server.client.get("/healthz", headers=headers).status_code == 200
        assert "worker" in problem_of(server.client.get("/readyz"), 503)["detail"]
