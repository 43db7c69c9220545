"""The limits on a body, on every route that takes one."""

import http.client
import json
from types import SimpleNamespace

import anyio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from starlette.exceptions import HTTPException

from app.api import limits
from app.api.limits import MAX_BODY_BYTES, SMALL_BODY_BYTES
from app.schemas.errors import InvalidInput
from tests.support.bodies import smallest

PADDING = {"notes": "x" * 3_000_000}


@pytest.fixture(scope="module")
def body_routes(sqlite_server):
    paths = sqlite_server.client.get("/openapi.json").json()["paths"]
    parent = sqlite_server.solve(smallest())["id"]
    routes = [path.format(id=parent) for path in paths if "requestBody" in paths[path].get("post", {})]
    assert len(routes) >= 5
    return routes


@pytest.mark.parametrize(
    ("length", "status"), [(MAX_BODY_BYTES + 1, 413), (10**18, 413), (10**30, 400), (-1, 400), ("1e3", 400)]
)
def test_a_bad_content_length_is_refused_before_the_body(sqlite_server, body_routes, length, status):
    for path in body_routes:
        connection = http.client.HTTPConnection("127.0.0.1", sqlite_server.port, timeout=20)
        connection.request("POST", path, headers={"Content-Length": str(length)})
        assert connection.getresponse().status == status, path
        connection.close()


def test_a_chunked_body_is_refused_and_gives_its_memory_back(sqlite_server, body_routes):
    for path in body_routes:
        chunks = (b" " * (MAX_BODY_BYTES // 64) for _ in range(65))
        assert sqlite_server.client.post(path, content=chunks).status_code == 413, path


def test_a_large_body_is_answered_like_a_small_one(sqlite_server):
    client, request = sqlite_server.client, smallest(metadata=PADDING)
    first, again = (
        client.post("/schedules", json=request, headers={"Idempotency-Key": "large"}) for _ in "12"
    )
    assert first.json()["id"] == again.json()["id"]
    assert client.get(first.headers["Location"] + "/request").json() == request
    assert client.post("/schedules", json=request | {"depot": 1}).json()["errors"][0]["pointer"] == "#/depot"
    assert client.post("/schedules", content=json.dumps(request)[:-1]).status_code == 400
    assert (
        "named `file`" in client.post("/imports/fields", files={"other": PADDING["notes"]}).json()["detail"]
    )
    for path in ("/schedules", "/evaluations"):
        refusal = client.post(path, json=request | {"fields": [{}] * 20_001})
        assert (refusal.status_code, refusal.json()["errors"][0]["pointer"]) == (422, "#/fields")


def size_errors(document, encoding="utf-8"):
    try:
        limits.check_list_sizes(json.dumps(document, ensure_ascii=False).encode(encoding))
    except InvalidInput as invalid:
        return [error.pointer for error in invalid.errors]
    return []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("over", [0, 1])
def test_the_size_check_has_the_same_limits_as_the_parser(encoding, over):
    lists = {
        "fields": [{"a": [1, 2]}] * (20_000 + over),
        "harvesters": [1] * (500 + over),
        "travel": {"distances_m": [[1, 2]] * (3_000 + over)},
    }
    decoys = PADDING | {"fields": [0] * 30_000, "distances_m": [0] * 4_000}
    expected = ["#/fields", "#/harvesters", "#/travel/distances_m"] * over
    assert size_errors({"metadata": decoys} | lists, encoding) == expected
    nested = json.loads("[" * (31 + over) + "]" * (31 + over))
    assert size_errors(PADDING | {"metadata": nested}, encoding) == ["#"] * over


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text('\\"[]{},: é'), st.integers(499, 502))
def test_brackets_in_strings_do_not_mislead_the_size_check(text, count):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "_SIZE_CHECK_FROM_BYTES", 0)
        patch.setattr(limits, "_BLOCK_BYTES", 997)
        document = {"name": '"harvesters":[' + text * 40, "harvesters": [{text: text}] * count}
        assert size_errors(document) == ["#/harvesters"] * (count > 500)


def test_a_large_body_waits_for_memory_until_a_stalled_upload_times_out(monkeypatch):
    monkeypatch.setattr(limits, "_large_bodies", limits.MemoryBudget(MAX_BODY_BYTES))
    monkeypatch.setattr(limits, "_STALL_TIMEOUT_S", 0.2)
    outcomes = []

    async def upload(name, size, pause_s):
        async def stream():
            yield bytes(size)
            await anyio.sleep(pause_s)

        caller = SimpleNamespace(check=anyio.lowlevel.checkpoint)
        request = SimpleNamespace(headers={}, stream=stream, state=SimpleNamespace(caller=caller))
        try:
            async with limits.read_body(request) as body:
                outcomes.append((name, len(body)))
        except HTTPException as refusal:
            outcomes.append((name, refusal.status_code))

    async def three_uploads():
        async with anyio.create_task_group() as group:
            group.start_soon(upload, "stalled", SMALL_BODY_BYTES + 1, 600)
            group.start_soon(upload, "large", SMALL_BODY_BYTES + 1, 0)
            group.start_soon(upload, "small", 10, 0)

    anyio.run(three_uploads)
    assert outcomes == [("small", 10), ("stalled", 408), ("large", SMALL_BODY_BYTES + 1)]
