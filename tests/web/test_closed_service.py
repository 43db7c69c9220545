"""The page on a service with keys and background tiles, and how its files are served."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pydantic import ValidationError

from app.settings import Settings
from tests.support.api_keys import new_key, revoke
from tests.support.servers import Process, Server, free_port, new_database
from tests.web.actions import control, harvest, open_in_form, press, shown_id, wait_for_plan

ROOT = Path(__file__).parents[2]
STATIC = ROOT / "app/web/static"
TILE_ORIGIN = f"http://127.0.0.1:{free_port()}"
TILES = {"url": f"{TILE_ORIGIN}/{{z}}/{{x}}/{{y}}.png", "attribution": "© <b>The map's makers"}


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("closed")
    environment = {
        "HARVEST_AUTH": "required",
        "HARVEST_TILE_URL": TILES["url"],
        "HARVEST_TILE_ATTRIBUTION": TILES["attribution"],
    }
    with (
        new_database("sqlite", folder) as url,
        Server(url, folder, workers=0, environment=environment) as server,
    ):
        yield server


def enter_key(page, key):
    control(page, "API key").fill(key)
    page.keyboard.press("Enter")


def policy_of(server):
    directives = server.client.get("/").headers["Content-Security-Policy"].split("; ")
    return dict(directive.split(" ", 1) for directive in directives)


def test_a_key_is_asked_for_used_everywhere_and_forgotten(page, closed, expected_failures, tmp_path):
    expected_failures.update({401, 404, 503})
    key, stranger = new_key(closed.database_url), new_key(closed.database_url)
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    open_in_form(page, closed, harvest())
    control(page, "Name of the plan").fill("Typed before the key")
    press(page, "Solve")
    press(page, "Cancel")
    expect(page.get_by_role("alert")).to_contain_text("A key is needed")
    press(page, "Solve")
    enter_key(page, "hk_wrong")
    expect(page.get_by_role("dialog")).to_contain_text("unknown or revoked")
    enter_key(page, f" {key} ")
    shown_id(page)
    expect(page.get_by_role("heading", level=1)).to_have_text("Typed before the key")

    expect(page.locator("main")).to_contain_text("No worker is ready yet")
    with Process(["worker"], closed.database_url, tmp_path) as worker:
        worker.wait_for_log("is ready")
        wait_for_plan(page)
    page.reload()
    with page.expect_download() as download:
        press(page, "Download CSV")
    assert "f5" in download.value.path().read_text(encoding="utf-8-sig")
    assert not any(key in address for address in [*addresses, page.url])
    assert key not in page.evaluate("JSON.stringify(localStorage)")

    press(page, "Key")
    page.get_by_label("Remember it on this device").check()
    control(page, "API key").fill(stranger)
    press(page, "Use this key")
    expect(page.get_by_role("heading", level=1)).to_have_text("No such schedule")
    assert stranger in page.evaluate("JSON.stringify(localStorage)")
    revoke(closed.database_url, stranger)
    page.get_by_role("link", name="See all schedules").click()
    press(page, "Forget my key")
    expect(page.get_by_role("heading", level=1)).to_have_text("A key is needed")
    assert "hk_" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")


def test_a_job_that_is_stopped_while_it_waits_has_no_plan(page, closed, expected_failures):
    expected_failures.update({401, 503})
    page.goto(closed.url)
    press(page, "Run the example")
    enter_key(page, new_key(closed.database_url))
    press(page, "Stop")
    expect(page.locator("main")).to_contain_text("Stopped before there was a plan")


def test_every_file_is_public_typed_and_revalidated(closed):
    types = {
        ".css": "text/css",
        ".js": "text/javascript",
        ".svg": "image/svg+xml",
        ".json": "application/json",
    }
    files = {f"/static/{path.relative_to(STATIC).as_posix()}": path for path in STATIC.rglob("*.*")}
    files["/"] = files.pop("/static/index.html")
    files["/static/example.json"] = ROOT / "examples/week.json"
    for address, path in files.items():
        response = closed.client.get(address)
        assert response.content == path.read_bytes(), address
        assert response.headers["Content-Type"].startswith(types.get(path.suffix, "text/html"))
        assert response.headers["X-Content-Type-Options"] == "nosniff"
        assert response.headers["Cache-Control"] == "no-cache"
        again = closed.client.get(address, headers={"If-None-Match": response.headers["ETag"]})
        assert (again.status_code, again.content) == (304, b"")


@pytest.mark.parametrize("name", ["missing.js", "plan", "", "..%2Fpage.py", "%00"])
def test_nothing_else_is_served(closed, name):
    assert closed.client.get(f"/static/{name}").status_code == 404


def test_only_the_tiles_origin_is_added_to_the_policy(closed, sqlite_server):
    strict = policy_of(sqlite_server)
    assert strict["default-src"] == "'none'"
    assert all(re.fullmatch("'(self|none|script)'", sources) for sources in strict.values())
    assert policy_of(closed) == strict | {"img-src": f"'self' {TILE_ORIGIN}"}
    assert sqlite_server.client.get("/static/settings.json").json() == {"tiles": None}
    assert closed.client.get("/static/settings.json").json() == {"tiles": TILES}


@pytest.mark.parametrize(
    "url",
    [
        "tiles.example.org/{z}/{x}/{y}.png",
        "https://tiles.example.org/{z}/{x}.png",
        "https://{s}.tiles.example.org/{z}/{x}/{y}.png",
        "https://tiles.example.org/{z}/{x}/{y}{r}.png",
        "https://user:secret@tiles.example.org/{z}/{x}/{y}.png",
        "https://tiles.example.org; script-src */{z}/{x}/{y}.png",
    ],
)
def test_a_tile_address_that_cannot_work_is_refused(url):
    with pytest.raises(ValidationError, match="such as https://"):
        Settings(tile_url=url)
