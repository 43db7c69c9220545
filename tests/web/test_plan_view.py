"""The plan of a schedule: its words, and how the map, the timeline and the details follow each other."""

import pytest
from playwright.sync_api import expect

from tests.web.plans import MACHINE, field, map_position, metres_per_pixel, middle_of, open_plan, two_days


@pytest.fixture(scope="module")
def schedule(sqlite_server):
    return sqlite_server.solve(two_days())


@pytest.fixture
def plan(page, sqlite_server, schedule):
    page.set_viewport_size({"width": 1440, "height": 1600})
    open_plan(page, sqlite_server, schedule)
    return page.locator(".plan")


def test_the_top_is_in_the_calendars_zone_and_names_stay_text(plan):
    expect(plan.locator(".is-finish")).to_contain_text(
        "The planned fields are done Friday 11 June 2027, 15:00"
    )
    expect(plan.locator(".is-finish")).to_contain_text("Asia/Shanghai")
    expect(plan.locator(".is-left-out")).to_contain_text("1 field is left outStrip · No header fits")
    expect(plan.locator(".is-left-out")).to_contain_text("takes a header of at most 2 m")
    expect(plan.locator(".notice.is-late")).to_contain_text(
        "西田 · 1 h late Due Thu 10 Jun, 13:00; __proto__ finishes it Thu 10 Jun, 14:00."
    )
    expect(plan.locator(".plan-table tbody tr").first).to_contain_text("<b>Anna</b>")
    expect(plan.locator(".plan-track").first).to_contain_text("1 · East <b>bank</b>")

    plan.get_by_role("button", name="Strip").click()
    expect(plan.get_by_label("Details")).to_contain_text("Left out. No header fits.")
    expect(plan.locator("b")).to_have_count(0)


def test_nights_rain_and_work_are_drawn_at_their_times(plan):
    plan.get_by_label("Shorten nights").uncheck()
    origin = plan.locator(".plan-track").first.bounding_box()["x"]
    noon = plan.locator(".plan-tick", has_text="12:00").first.bounding_box()["x"]

    def hours(*xs):
        """From Thursday's midnight. The axis begins at 08:00."""
        return pytest.approx([8 + 4 * (x - origin) / (noon - origin) for x in xs], abs=0.1)

    def spans(selector):
        edges = "n => { const box = n.getBoundingClientRect(); return [box.left, box.right] }"
        return hours(*plan.locator(selector).evaluate_all(f"nodes => nodes.flatMap({edges})"))

    assert spans(".plan-band.is-night") == [8, 10, 20, 34]
    assert spans(".plan-band.is-pause") == [35, 37]
    assert spans(".plan-track .is-waiting") == [10.5, 12]
    is_cutting = """(path, [perHour, hours]) => hours.map(
        hour => path.isPointInFill(new DOMPoint((hour - 8) * perHour, 17)))"""
    probes = {
        10.3: False,
        19.8: True,
        20.2: False,
        33.8: False,
        34.5: True,
        36: False,
        38.3: True,
        38.7: False,
    }
    bar = plan.locator(".plan-track .is-cutting").first
    assert bar.evaluate(is_cutting, [(noon - origin) / 4, list(probes)]) == list(probes.values())


def test_the_map_and_the_timeline_follow_each_other(page, plan):
    details, label = plan.get_by_label("Details"), plan.locator(".plan-track text", has_text="East").first

    page.mouse.move(*middle_of(label))
    expect(plan.locator(".plan-ring.is-hovered")).to_be_visible()
    assert middle_of(plan.locator(".plan-ring.is-hovered")) == pytest.approx(
        map_position(page, 5000, 0), abs=2
    )
    page.mouse.click(*middle_of(label))
    expect(details).to_contain_text("Thu 10 Jun, 10:30Starts10:30FinishesFri 11 Jun, 14:30In the field12 h")

    second_row = plan.locator(".plan-row").nth(1)
    page.mouse.move(*map_position(page, 0, 5000))
    expect(second_row.locator(".plan-outline.is-hovered")).to_be_visible()
    expect(plan.locator(".plan-map .plan-tooltip")).to_contain_text(
        "North__proto__ · Thu 10 Jun, 14:42 to 15:42"
    )
    page.mouse.click(*map_position(page, -5000, 0))
    expect(details.get_by_role("heading")).to_have_text("西田")
    expect(second_row.locator(".plan-outline.is-selected")).to_be_visible()
    expect(second_row.get_by_role("button")).to_have_attribute("aria-pressed", "true")

    page.mouse.click(*map_position(page, 4000, -4000))
    expect(details).to_contain_text("Choose a harvester")


def test_all_works_by_keyboard(page, plan):
    details, keys = plan.get_by_label("Details"), page.keyboard
    plan.get_by_label("Fit the timeline").focus()
    for key in ("Tab", "ArrowDown", "ArrowRight", "ArrowRight"):
        keys.press(key)
    expect(plan.locator(".plan-voice")).to_contain_text("Stop 2 of 2 of __proto__: North.")
    keys.press("Tab")
    expect(plan.get_by_label("Find a field")).to_be_focused()
    keys.type("EAST")
    keys.press("Enter")
    expect(details.get_by_role("heading")).to_have_text("East <b>bank</b>")
    keys.press("Escape")
    expect(details).to_contain_text("Choose a harvester")

    before = metres_per_pixel(page)
    plan.locator(".plan-surface").focus()
    for key in ("+", "ArrowUp", "ArrowUp", "Enter"):
        keys.press(key)
    expect(details.get_by_role("heading")).to_have_text("North")
    assert metres_per_pixel(page) == pytest.approx(before / 1.7, rel=0.01)
    details.get_by_label("Previous stop").press("Enter")
    expect(details.get_by_role("heading")).to_have_text("西田")
    expect(details.locator(".plan-details-content")).to_be_focused()


def test_a_replan_shows_its_past_and_what_moved(page, sqlite_server):
    fields = [field(f"f{number}", 0, 1000 * number, 1) for number in range(1, 15)]
    fleet = [MACHINE | {"id": "one"}, MACHINE | {"id": "two"}]
    options = {"max_evaluations": 200}
    parent = sqlite_server.solve(
        {"depot": {"x": 0, "y": 0}, "fields": fields, "harvesters": fleet, "options": options}
    )
    body = {"at_s": 1800, "harvesters_out": [{"harvester": "two"}]}
    address = f"/schedules/{parent['id']}/replan"
    replan = sqlite_server.client.post(address, json=body, headers={"Prefer": "wait=120"}).json()
    moves = len(replan["result"]["changes"])

    open_plan(page, sqlite_server, replan)
    expect(page.locator(".plan-band.is-past")).to_be_visible()
    # Its calendar of 1970 is only a stand-in.
    expect(page.locator(".is-finish")).to_contain_text("The harvest is done in")
    expect(page.locator(".is-moved li")).to_have_count(4)
    page.get_by_role("button", name=f"Show all {moves}").click()
    expect(page.locator(".is-moved li", has_text="from two to one")).to_have_count(moves)
