"""The API breaks no client of the stored description, and the comparison tells breaks from additions."""

import json

import pytest

from tests.upgrades.openapi_changes import breaking_changes
from tests.upgrades.snapshot import SNAPSHOT

GONE = object()
POST = "paths|/schedules|post"
LIST = "paths|/schedules|get"
FIELD = "components|schemas|CropField"
OPTIONS = "components|schemas|SolveOptions|properties"
OUTAGE = "components|schemas|Outage"
ROUTE = "components|schemas|Route"


def changes_after(place, value):
    old, new = (json.loads(SNAPSHOT.read_bytes()) for _ in range(2))
    *path, last = place.split("|")
    container = new
    for key in path:
        container = container[key]
    if value is GONE:
        del container[last]
    else:
        container[last] = value(container[last]) if callable(value) else value
    assert new != old
    return breaking_changes(old, new)


def adding(item):
    return lambda items: [*items, item]


def test_the_service_honours_the_snapshot(sqlite_server):
    served = sqlite_server.client.get("/openapi.json").json()
    assert breaking_changes(json.loads(SNAPSHOT.read_bytes()), served) == []


@pytest.mark.parametrize(
    ("place", "value", "complaint"),
    [
        ("paths|/healthz", GONE, "GET /healthz: the route is gone"),
        (POST, GONE, "POST /schedules: the route is gone"),
        (f"{POST}|responses|202", GONE, "the answer 202 is gone"),
        (f"{POST}|requestBody|content", {}, "application/json is gone"),
        (f"{LIST}|parameters", [], "query parameter limit is gone"),
        (
            f"{LIST}|parameters",
            adding({"in": "query", "name": "farm", "required": True}),
            "farm is now required",
        ),
        (f"{FIELD}|properties|crop", GONE, "body.fields[].crop: the key is gone"),
        (f"{FIELD}|required", adding("crop"), "crop: it is now required"),
        (f"{FIELD}|properties|id|anyOf", lambda both: both[:1], "id: it no longer takes integer"),
        (f"{FIELD}|properties|share_done|type", "integer", "no longer takes number"),
        (f"{FIELD}|properties|priority|maximum", 5, "maximum is stricter"),
        (f"{FIELD}|properties|priority|exclusiveMinimum", 1, "exclusiveMinimum is stricter"),
        (f"{FIELD}|properties|priority|enum", [1, 2], "now takes only"),
        (f"{OPTIONS}|algorithm|enum", ["mwoa", "mwoa-paper"], "'woa' is gone"),
        (f"{ROUTE}|properties|stops", GONE, "stops: the key is gone"),
        (f"{ROUTE}|required", [], "may now be missing"),
        (f"{ROUTE}|properties|completion_s|type", ["number", "null"], "may now be null"),
    ],
)
def test_a_breaking_change_is_named(place, value, complaint):
    assert any(complaint in change for change in changes_after(place, value))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths|/new", {"get": {"responses": {}}}),
        (f"{POST}|description", "Other words."),
        (f"{POST}|responses|418", {}),
        (f"{LIST}|parameters", adding({"in": "query", "name": "farm", "schema": {}})),
        (f"{FIELD}|properties|soil", {"type": "string"}),
        (f"{OUTAGE}|required", []),
        (f"{FIELD}|properties|priority|maximum", 100),
        (f"{OUTAGE}|properties|until_s|anyOf", adding({"type": "string"})),
        (f"{FIELD}|properties|share_done", {"type": "number", "minimum": 0, "maximum": 1}),
        (f"{FIELD}|properties|id|anyOf", lambda both: both[::-1]),
        (f"{OPTIONS}|algorithm|enum", adding("new")),
        (f"{ROUTE}|required", adding("fuel_l")),
        (f"{ROUTE}|properties|completion_s|type", "integer"),
    ],
)
def test_an_addition_passes(place, value):
    assert changes_after(place, value) == []
