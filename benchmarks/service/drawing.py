"""Measures how fast the page draws a large plan."""

import json
from collections.abc import Iterator
from itertools import pairwise
from statistics import median
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright
from shapely.geometry import shape

from benchmarks.instances import shared_folder
from benchmarks.service.measurement import Figure, Setup, p95, serving
from tests.web.conftest import FLAGS, find_chromium

TARGET_S = 2
_OPENINGS = 5
_DRAG_STEPS = 120
_FIELDS, _FLEET = "fields/fr_rpg_combinable.geojson", "instances/parcels-1491.json"
_CALENDAR = {
    "start_at": "2027-07-19T08:00",
    "timezone": "Europe/Paris",
    "working_hours": [{"from": "10:00", "to": "20:00"}],
}

# The scale bar is set once the map is painted. The frame after that is on the screen.
_NOTE_WHEN_DRAWN = """window.drawn = new Promise(done => {
    const look = () => {
        const isDrawn = document.querySelector(".plan-scale")?.textContent
            && document.querySelector(".plan-track .is-cutting");
        requestAnimationFrame(isDrawn ? () => done(performance.now()) : look);
    };
    look();
})"""
_NOTE_FRAMES = """() => {
    window.frameTimes = [];
    const note = () => { frameTimes.push(performance.now()); requestAnimationFrame(note); };
    requestAnimationFrame(note);
}"""


def drawing(setup: Setup) -> Iterator[Figure]:
    """The dispatcher's page opens the link to a plan of the 1,491 boundaries of `fr_rpg_combinable.geojson`,
    in Chromium at 1,440 pixels with an empty cache and no GPU. Then its map is dragged. This part needs the
    public data."""
    if not (shared_folder() / _FIELDS).exists():
        return
    with serving(setup, workers=1) as server, sync_playwright() as playwright:
        request = _request(server)
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        for name, more in (("around the clock", {}), ("with working hours", {"calendar": _CALENDAR})):
            schedule = server.solve(request | more)
            yield from _measure(browser, f"{server.url}/#/schedules/{schedule['id']}", name)


def _request(server: Any) -> dict[str, Any]:
    imported = server.client.post("/imports/fields", content=(shared_folder() / _FIELDS).read_bytes())
    fields = imported.raise_for_status().json()["fields"]
    middles = [shape(field["boundary"]).centroid for field in fields]
    return {
        "depot": {"lon": median(point.x for point in middles), "lat": median(point.y for point in middles)},
        "fields": fields,
        "harvesters": json.loads((shared_folder() / _FLEET).read_bytes())["harvesters"],
        "options": {"time_limit_s": 5},
    }


def _measure(browser: Browser, link: str, name: str) -> list[Figure]:
    drawn_s, frames_ms = [], []
    for _ in range(_OPENINGS):
        with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
            page.add_init_script(_NOTE_WHEN_DRAWN)
            page.goto(link)
            drawn_s.append(page.evaluate("window.drawn") / 1000)
            frames_ms += _frames_while_dragging_ms(page)
    return [
        Figure(f"{name}, link to drawn plan, median of {_OPENINGS}, s", median(drawn_s), at_most=TARGET_S),
        Figure(f"{name}, link to drawn plan, slowest, s", max(drawn_s)),
        Figure(f"{name}, frame while panning, p95, ms", p95(frames_ms)),
    ]


def _frames_while_dragging_ms(page: Page) -> list[float]:
    surface = page.locator(".plan-surface")
    surface.hover()
    box = surface.bounding_box()
    if box is None:
        raise RuntimeError("the map is not shown")
    page.mouse.down()
    page.evaluate(_NOTE_FRAMES)
    for across in (0.2, 0.8):
        page.mouse.move(
            box["x"] + box["width"] * across, box["y"] + box["height"] / 2, steps=_DRAG_STEPS // 2
        )
    times_ms: list[float] = page.evaluate("frameTimes")
    return [later - earlier for earlier, later in pairwise(times_ms)]
