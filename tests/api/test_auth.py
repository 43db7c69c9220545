"""Every route of the OpenAPI file asks for a key and hides other cooperatives, future routes included."""

import http.client
from typing import Any

import anyio
import httpx
import pytest

from app.api.application import create_app
from app.api.database import UsesDatabase
from app.settings import Settings
from app.store.database import create_engine
from tests.support.api_keys import bearer, revoke
from tests.support.bodies import smallest

PUBLIC = {"/healthz", "/readyz", "/metrics"}


def data_routes(server):
    paths = server.client.get("/openapi.json").json()["paths"]
    routes = [(method, path, one) for path in paths.keys() - PUBLIC for method, one in paths[path].items()]
    assert len(routes) >= 11
    return routes


def test_no_data_route_answers_without_a_live_key(closed_server, client):
    schedule_id = client.post("/schedules", json=smallest()).json()["id"]
    revoke(closed_server.database_url, client.key)
    strangers = [{}, bearer(client.key), bearer("hk_0"), {"Authorization": b"Bearer \xff"}]
    for method, path, operation in data_routes(closed_server):
        assert operation["security"] == [{"key": []}]
        assert "401" in operation["responses"]
        for headers in strangers:
            for address in (path.format(id=schedule_id), path.format(id="x") + "?wrong=1"):
                response = closed_server.client.request(method, address, headers=headers)
                assert response.status_code == 401, (method, address)
                assert response.headers["WWW-Authenticate"].startswith("Bearer")
                assert "harvest keys create" in response.json()["detail"]


def test_the_refusal_comes_before_the_body(closed_server):
    routes = [
        (method, path) for method, path, operation in data_routes(closed_server) if "requestBody" in operation
    ]
    assert len(routes) >= 5
    for method, path in routes:
        for size in (1000, 10**9):
            connection = http.client.HTTPConnection("127.0.0.1", closed_server.port, timeout=20)
            headers = bearer("hk_0") | {"Content-Length": str(size)}
            connection.request(method.upper(), path.format(id="0" * 36), headers=headers)
            assert connection.getresponse().status == 401, path
            connection.close()


@pytest.mark.parametrize("fraction", [0.5, 1.0])
def test_another_cooperatives_schedule_answers_like_a_missing_one(
    closed_server, new_client, store_plan, fraction
):
    owner, other = new_client(), new_client()
    schedule_id = owner.post("/schedules", json=smallest()).json()["id"]
    store_plan(schedule_id, fraction)
    before = owner.get(f"/schedules/{schedule_id}").json()
    for method, path, _ in data_routes(closed_server):
        if "{id}" in path:
            theirs, unknown = (
                other.request(method, path.format(id=one), json={"at_s": 1}, headers={"Prefer": "wait=100"})
                for one in (schedule_id, "0" * 36)
            )
            assert (theirs.status_code, theirs.json()) == (404, unknown.json()), path
        elif method == "get":
            assert schedule_id not in other.get(path).text
    assert owner.get(f"/schedules/{schedule_id}").json() == before
    assert [item["id"] for item in owner.get("/schedules").json()["items"]] == [schedule_id]


def test_the_public_addresses_need_no_key_from_any_host(closed_server):
    for path in ("/", "/docs", "/openapi.json", "/healthz", "/metrics"):
        assert (
            closed_server.client.get(
                path, headers={"Host": "farm.example"}, follow_redirects=False
            ).status_code
            < 400
        )
    assert closed_server.client.get("/readyz").status_code == 503


def test_a_route_with_no_check_of_its_own_still_needs_a_key(closed_server, client):
    settings = Settings(database_url=closed_server.database_url)
    engine = create_engine(settings.database_url)
    application = create_app(settings, engine, lambda: False)

    @application.get("/careless")
    def careless() -> str:
        return "a secret"

    @application.get("/unscoped")
    def unscoped(database: UsesDatabase) -> Any:
        return "everyone's data"

    def get(path, headers):
        caller = httpx.AsyncClient(transport=httpx.ASGITransport(application), headers=headers)
        return anyio.run(caller.get, closed_server.url + path)

    assert get("/careless", {}).status_code == 401
    assert get("/careless", bearer(client.key)).json() == "a secret"
    with pytest.raises(RuntimeError, match="through its caller"):
        get("/unscoped", bearer(client.key))
    engine.dispose()
