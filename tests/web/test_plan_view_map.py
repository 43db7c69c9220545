"""The map: geography, background tiles, and the ways to move it."""

import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.support.servers import Server
from tests.web.plans import MACHINE, map_position, metres_per_pixel, middle_of, open_plan

DEGREE_M = 111_320
TILE = b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'


def ring(lon, lat, half):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return [[lon + east * half * 2, lat + north * half] for east, north in corners]


@pytest.fixture(scope="module")
def schedule(sqlite_server):
    """At 60° N, where a degree east is half a degree north, with the antimeridian through the middle."""
    holed = {"type": "Polygon", "coordinates": [ring(-179.97, 60, 0.01), ring(-179.97, 60, 0.006)]}
    parts = {
        "type": "MultiPolygon",
        "coordinates": [[ring(179.96, 60, 0.005)], [ring(179.98, 60.007, 0.002)]],
    }
    fields = [{"id": "holed", "boundary": holed}, {"id": "parts", "boundary": parts}]
    fields += [
        {"id": f"p{n}", "area_ha": 1, "location": {"lat": 59.995, "lon": 179.99 + n / 500}} for n in range(5)
    ]
    fields += [{"id": "astray", "area_ha": 1, "location": {"lat": 10, "lon": 60}, "max_header_width_m": 1}]
    request = {"depot": {"lat": 60, "lon": 180}, "fields": fields, "harvesters": [MACHINE | {"id": "a"}]}
    return sqlite_server.solve(request | {"options": {"max_evaluations": 100}})


@pytest.fixture
def tile_server():
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(TILE)

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_boundaries_are_drawn_to_scale_across_the_antimeridian(page, sqlite_server, schedule):
    open_plan(page, sqlite_server, schedule)
    page.locator(".plan-surface").scroll_into_view_if_needed()
    title = page.get_by_label("Details").get_by_role("heading")

    def click(east_degrees, north_degrees):
        page.mouse.click(*map_position(page, east_degrees * DEGREE_M / 2, north_degrees * DEGREE_M))

    click(0.047, 0.008)
    expect(title).to_have_text("holed")
    # 2,232 by 2,228 m on the ellipsoid, less a hole of 36%.
    expect(page.get_by_label("Details")).to_contain_text("318 ha")
    click(0.03, 0)
    expect(title).to_have_count(0)
    click(-0.02, 0.007)
    expect(title).to_have_text("parts")
    expect(page.locator(".plan-tiles, .plan-attribution")).to_have_count(0)

    page.get_by_role("button", name="Show 1 far-off place too").click()
    expect(page.locator(".plan-scale")).to_contain_text("000 km")


def test_wheel_drag_and_pinch_move_the_map_and_one_finger_the_page(page, sqlite_server, schedule):
    page.set_viewport_size({"width": 390, "height": 1300})
    open_plan(page, sqlite_server, schedule)
    marker, bar = page.locator(".plan-ring.is-selected"), page.locator(".plan-scale")
    touch = page.context.new_cdp_session(page)

    def settle():
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def swipe(*fingers):
        """Each finger is the x and y at which it begins, and how far it goes."""
        for step in range(6):
            points = [{"x": x + right * step / 5, "y": y + down * step / 5} for x, y, right, down in fingers]
            kind = "touchMove" if step else "touchStart"
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        settle()

    x, y = middle_of(page.locator(".plan-surface"))
    scale, shown = metres_per_pixel(page), bar.get_attribute("style")
    page.mouse.move(x, y)
    page.mouse.wheel(0, -100)
    expect(bar).not_to_have_attribute("style", shown)
    assert metres_per_pixel(page) < scale / 1.2

    scale = metres_per_pixel(page)
    swipe((x - 30, y, -30, 0), (x + 30, y, 30, 0))
    assert metres_per_pixel(page) == pytest.approx(scale / 2, rel=0.02)

    # The details rise over the lower part of the screen, and the page makes way.
    page.locator(".plan-surface").press("Enter")
    x, y = middle_of(marker)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y - 30)
    page.mouse.up()
    settle()
    assert middle_of(marker) == pytest.approx((x + 40, y - 30), abs=1)

    page.keyboard.press("Escape")
    page.evaluate("scrollTo(0, 0)")
    swipe((*middle_of(page.locator(".plan-surface")), 0, -120))
    page.wait_for_function("() => scrollY > 0")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_tiles_come_from_the_operators_address(page, sqlite_server, schedule, tile_server, tmp_path):
    address, asked = tile_server
    settings = {"HARVEST_TILE_URL": address + "/{z}/{x}/{y}", "HARVEST_TILE_ATTRIBUTION": "© <i>Us</i>"}
    with Server(sqlite_server.database_url, tmp_path, workers=0, environment=settings) as server:
        open_plan(page, server, schedule)
        expect(page.locator(".plan-attribution")).to_have_text("© <i>Us</i>")
        page.locator(".plan-tiles img").evaluate_all("images => Promise.all(images.map(one => one.decode()))")

    # The depot is in the middle, on the west edge of column 0.
    across = 2 ** (zoom := int(asked[0].split("/")[1]))
    row, part = divmod((1 - math.asinh(math.tan(math.radians(60))) / math.pi) / 2 * across, 1)
    assert {f"/{zoom}/0/{row:.0f}", f"/{zoom}/{across - 1}/{row:.0f}"} <= set(asked)
    tile = page.locator(f'img[src$="/{zoom}/0/{row:.0f}"]').bounding_box()
    depot = (tile["x"], tile["y"] + part * tile["height"])
    assert depot == pytest.approx(middle_of(page.locator(".plan-surface")), abs=2)
