"""Failures that a real OSRM server cannot produce on demand, from a stub on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from app.planning import PlanningError, StoppedBeforePlanError
from app.planning.evaluation import evaluate_plan
from app.planning.roads import osrm
from app.schemas.evaluation import PlannedRoute
from tests.planning.support import gps_field, gps_harvest, parsed, solved

REQUEST = gps_harvest((48, 2), [gps_field("1", 48.01, 2)]) | {"travel": {"mode": "roads"}}
WAYPOINTS = [{"distance": 1}, {"distance": 2}]
TABLE = {
    "code": "Ok",
    "distances": [[0, 3000], [4000, 0]],
    "durations": [[0, 30], [40, 0]],
    "sources": WAYPOINTS,
    "destinations": WAYPOINTS,
}
SILENCE, HANG_UP = "silence", "hang up"


class ScriptedHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.targets.append(self.path)
        answer = self.server.script.pop(0)
        if answer == SILENCE:
            self.server.released.wait()
        elif answer != HANG_UP:
            status, body = answer
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_arguments):
        pass


@pytest.fixture
def stub(monkeypatch):
    monkeypatch.setattr(osrm, "RETRY_PAUSES_S", (0, 0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), ScriptedHandler) as server:
        server.url, server.released = f"http://127.0.0.1:{server.server_port}", threading.Event()
        server.targets = []
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.released.set()
        server.shutdown()


def test_transient_failures_are_retried_outside_the_time_limit(stub, monkeypatch):
    monkeypatch.setattr(osrm, "TIMEOUT_S", 2)
    stub.script = [SILENCE, (503, ""), HANG_UP, (200, TABLE)]
    result = solved(REQUEST | {"options": {"time_limit_s": 1.9}}, osrm_url=stub.url, roads=TABLE)
    assert (result["distance_m"], result["warnings"]) == (7000, [])


@pytest.mark.parametrize(
    ("script", "code", "words"),
    [
        ([(429, "")] * 4, "roads_unavailable", "status 429"),
        ([(200, "a web page")] * 4, "roads_unavailable", "not a table"),
        ([(200, TABLE | {"distances": [[0]], "durations": [[0]]})] * 4, "roads_unavailable", "not a table"),
        ([(400, {"code": "NoSegment", "message": "Not here"})], "roads_refused", '"NoSegment": "Not here"'),
        ([(400, {"code": "InvalidValue", "message": "Bad place"})] * 2, "roads_refused", "Bad place"),
        ([(404, "")], "roads_refused", "status 404"),
    ],
)
def test_a_lasting_failure_fails_the_job(stub, script, code, words):
    stub.script = list(script)
    with pytest.raises(PlanningError, match=words) as failure:
        solved(REQUEST, osrm_url=stub.url)
    assert (failure.value.code, stub.script) == (code, [])


@pytest.mark.parametrize("code", ["NotImplemented", "InvalidQuery"])
def test_a_server_that_knows_no_exclusions_is_asked_again_without(stub, code):
    stub.script = [(400, {"code": code}), (200, TABLE)]
    result = solved(REQUEST, osrm_url=stub.url, roads=TABLE)
    assert [warning["code"] for warning in result["warnings"]] == ["motorways_allowed"]
    assert ["exclude=motorway" in target for target in stub.targets] == [True, False]


def test_an_evaluation_warns_that_motorways_are_allowed(stub):
    stub.script = [(400, {"code": "InvalidQuery"}), (200, TABLE)]
    route = PlannedRoute(harvester=REQUEST["harvesters"][0]["id"], stops=[{"field": "1"}])
    evaluation = evaluate_plan(parsed(REQUEST), [route], stub.url)
    assert [warning.code for warning in evaluation.warnings] == ["motorways_allowed"]


def test_a_stop_ends_a_request_that_hangs(stub, monkeypatch):
    monkeypatch.setattr(osrm, "TIMEOUT_S", None)
    stub.script = [SILENCE]
    with pytest.raises(StoppedBeforePlanError):
        solved(REQUEST, osrm_url=stub.url, stop=lambda: not stub.script)


def test_a_worker_without_the_setting_says_so():
    with pytest.raises(PlanningError, match="HARVEST_OSRM_URL"):
        solved(REQUEST)
