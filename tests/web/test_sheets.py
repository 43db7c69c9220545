"""The drivers' sheets, on a screen and on paper."""

import re

from playwright.sync_api import expect

from tests.web.plans import MACHINE, open_plan, two_days


def test_each_driver_gets_their_days_on_a_page_of_their_own(page, sqlite_server):
    open_plan(page, sqlite_server, sqlite_server.solve(two_days()))
    page.get_by_label("Sheet for <b>Anna</b>").click()
    expect(page.locator(".sheet h2")).to_have_text(["<b>Anna</b>"])
    expect(page.locator(".sheet tbody tr")).to_have_text(
        [
            "Thursday 10 June 2027",
            "1East <b>bank</b>wheat · 20 ha10:3010:30Fri 11 Jun, 14:30x 5,000 m, y 0 m",
            "Friday 11 June 2027",
            "Carry on in East <b>bank</b> (no. 1), until 14:30.",
        ]
    )
    expect(page.locator(".sheet header")).to_contain_text("No workFri 11 Jun, 11:00 to 13:00")
    expect(page.locator(".sheet-end")).to_contain_text("Then drive to the depot, arriving Fri 11 Jun, 15:00.")
    page.get_by_label("East <b>bank</b> is done").check()

    page.get_by_role("combobox").select_option("All drivers")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".sheet h2")).to_have_text(["<b>Anna</b>", "__proto__"])
    expect(page.locator(".sheet-stop", has_text="西田")).to_contain_text("1 h late")
    expect(page.locator(".sheets b")).to_have_count(0)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A3"))) == 2

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_positions_open_a_map_and_a_wrong_link_says_so(page, sqlite_server):
    gate = {"lat": -33.5, "lon": 148.25}
    schedule = sqlite_server.solve(
        {
            "depot": gate,
            "fields": [
                {"id": 7, "location": gate, "harvest_time_s": 7200, "area_ha": 30, "max_harvesters": 2}
            ],
            "harvesters": [MACHINE | {"id": "one", "end": None}, MACHINE | {"id": "two"}],
            "options": {"max_evaluations": 200},
        }
    )
    sheets = f"{sqlite_server.url}/#/schedules/{schedule['id']}/sheets"
    page.goto(f"{sheets}/one")
    stop = page.locator(".sheet-stop")
    expect(stop).to_contain_text("Field 715 ha, 50% of the fieldShared with two0:00:000:00:001:00:00")
    expect(stop.get_by_role("link")).to_have_attribute("href", "geo:-33.50000,148.25000")
    expect(page.locator(".sheet-end")).to_have_text("Then stay at the last field.")

    page.goto(f"{sheets}/three")
    expect(page.locator(".sheets")).to_contain_text('This plan has no harvester "three".')
    expect(page.locator(".sheet")).to_have_count(0)
