"""Replans and evaluations over HTTP."""

import sys
from pathlib import Path

import pytest

from app.schemas.examples import EXAMPLES
from tests.referee import check_result
from tests.support.bodies import endless, scattered

WAIT = {"Prefer": "wait=120"}


def examples_of(server, path):
    operation = server.client.get("/openapi.json").json()["paths"][path]["post"]
    examples = operation["requestBody"]["content"]["application/json"]["examples"]
    assert examples
    return [example["value"] for example in examples.values()]


def replan(server, parent, body):
    response = server.client.post(f"/schedules/{parent['id']}/replan", json=body, headers=WAIT)
    assert response.status_code == 201, response.text
    child = response.json()
    assert (child["status"], child["parent_id"]) == ("succeeded", parent["id"]), server.log
    request = server.client.get(response.headers["Location"] + "/request").json()
    check_result(request, child["result"])
    return child, request


def test_a_replan_can_be_replanned_and_its_request_posted_again(server):
    parent = server.solve(scattered(max_evaluations=500))
    child, request = replan(server, parent, {"at_s": 3000, "harvesters_out": [{"harvester": "6 m"}]})
    assert "6 m" in {change["from"] for change in child["result"]["changes"]}
    assert server.get(parent["id"]) == parent
    check_result(request, server.solve(request)["result"])

    server.client.delete(f"/schedules/{parent['id']}")
    kept, _ = replan(server, child, {"at_s": 4000})
    assert kept["result"]["changes"] == []
    assert kept["result"]["makespan_s"] == pytest.approx(child["result"]["makespan_s"])
    refused = server.client.post(f"/schedules/{child['id']}/replan", json={"at_s": 2000})
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "#/at_s")


def test_only_a_finished_plan_is_replanned(sqlite_server):
    client = sqlite_server.client
    running, queued = sqlite_server.submit(endless()), sqlite_server.submit(endless())
    try:
        assert client.post(f"/schedules/{running}/replan", json={"at_s": 0}).status_code == 409
        client.post(f"/schedules/{queued}/cancel")
        refused = client.post(f"/schedules/{queued}/replan", json={"at_s": 0})
        assert refused.status_code == 409
        assert "before its first plan" in refused.json()["detail"]
    finally:
        client.delete(f"/schedules/{queued}")
        client.delete(f"/schedules/{running}")
    assert client.post(f"/schedules/{running}/replan", json={"at_s": 0}).status_code == 404


def test_every_example_of_the_reference_works(sqlite_server):
    parent = sqlite_server.solve(EXAMPLES["mixed-fleet"]["value"])
    for body in examples_of(sqlite_server, "/schedules/{id}/replan"):
        replan(sqlite_server, parent, body)
    [body] = examples_of(sqlite_server, "/evaluations")
    evaluation = sqlite_server.client.post("/evaluations", json=body).json()
    assert [(one["code"], one["field"]) for one in evaluation["violations"]] == [("too_narrow", "brook")]


@pytest.mark.parametrize(("body", "status"), [(b"{", 400), (b"[]", 422), (b"{}", 422)])
def test_an_evaluation_refuses_a_body_that_is_not_a_plan(sqlite_server, body, status):
    assert sqlite_server.client.post("/evaluations", content=body).status_code == status


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_boundaries_are_evaluated_without_numba_in_the_api(sqlite_server):
    ring = [[11.0, 52.0], [11.004, 52.0], [11.004, 52.002], [11.0, 52.002], [11.0, 52.0]]
    fields = [{"id": "1", "boundary": {"type": "Polygon", "coordinates": [ring]}}]
    request = scattered(max_evaluations=10) | {"depot": {"lat": 52.01, "lon": 11.0}, "fields": fields}
    parent = sqlite_server.solve(request)
    routes = parent["result"]["routes"]
    assert (
        sqlite_server.client.post("/evaluations", json=request | {"plan": routes}).json()["routes"] == routes
    )
    child, _ = replan(sqlite_server, parent, {"at_s": 10})
    assert child["result"]["makespan_s"] == pytest.approx(parent["result"]["makespan_s"])
    assert "llvmlite" in Path(f"/proc/{sqlite_server.worker_pids[0]}/maps").read_text()
    assert "llvmlite" not in Path(f"/proc/{sqlite_server.process.pid}/maps").read_text()
