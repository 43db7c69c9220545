"""Request ids and the log line of each request."""

import json

import pytest

from tests.support.bodies import smallest
from tests.support.servers import wait_until


def lines_of(server, request_id):
    lines = map(json.loads, server.log.split("\n")[:-1])
    return [line for line in lines if line.get("request_id") == request_id]


def test_a_request_id_follows_its_job_into_the_worker(sqlite_server):
    headers = {"X-Request-ID": "order-17", "Prefer": "wait=120"}
    response = sqlite_server.client.post("/schedules?token=hidden", json=smallest(), headers=headers)
    assert response.headers["X-Request-ID"] == "order-17"
    wait_until(lambda: len(lines_of(sqlite_server, "order-17")) == 3, "the start, the end and the request")
    lines = lines_of(sqlite_server, "order-17")
    assert {line["job_id"] for line in lines} == {response.json()["id"]}
    (access,) = (line for line in lines if line["logger"] == "app.access")
    assert (access["method"], access["path"], access["status"]) == ("POST", "/schedules", 201)
    assert "hidden" not in json.dumps(lines)


@pytest.mark.parametrize("given", [b"", b'a" b', b"x" * 129, b"\xff"])
def test_an_unusable_request_id_is_replaced(sqlite_server, given):
    response = sqlite_server.client.get("/no%0Aroute", headers={"X-Request-ID": given})
    request_id = response.headers["X-Request-ID"]
    assert len(request_id) == 32
    (line,) = wait_until(lambda: lines_of(sqlite_server, request_id), "the request's line")
    assert line["path"] == "/no%0Aroute"
