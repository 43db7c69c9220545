"""A job from its post to its end, the list of schedules, and what may go wrong on the way."""

import re
import uuid

from playwright.sync_api import expect

from tests.web.actions import CALENDAR, fits_a_phone, harvest, open_in_form, press, shown_id, wait_for_plan


def test_stopping_keeps_the_best_plan_even_after_a_broken_stream(page, sqlite_server, expected_failures):
    expected_failures.add("ERR_FAILED")
    request = harvest(200, calendar=CALENDAR, options={"time_limit_s": 600})
    request["fields"] = [field | {"area_ha": 1 + index / 97} for index, field in enumerate(request["fields"])]
    schedule_id = sqlite_server.submit(request)
    try:
        page.route("**/events", lambda route: route.abort())
        page.goto(f"{sqlite_server.url}/#/schedules/{schedule_id}")
        expect(page.locator("main")).to_contain_text("The connection was lost")
        page.unroute("**/events")
        expect(page.locator("main")).not_to_contain_text("The connection was lost")
        expect(page.locator("main")).to_contain_text(re.compile(r"so far is done on \w+ \d+ Jul, \d\d:\d\d"))
        fits_a_phone(page)
        press(page, "Stop and keep this plan")
        wait_for_plan(page)
        expect(page.locator(".badge.cancelled")).to_have_text("Stopped")
        schedule = sqlite_server.get(schedule_id)
        assert schedule["status"] == "cancelled"
        assert sum(len(route["stops"]) for route in schedule["result"]["routes"]) == 200
    finally:
        sqlite_server.client.post(f"/schedules/{schedule_id}/cancel")


def test_a_lost_answer_a_reload_and_a_double_click_make_one_job(page, sqlite_server, expected_failures):
    expected_failures.add("ERR_FAILED")
    page.add_init_script("delete Crypto.prototype.randomUUID; delete Crypto.prototype.subtle")
    name = uuid.uuid4().hex
    open_in_form(page, sqlite_server, harvest(name=name))

    def lose_the_answer(route):
        assert route.fetch().status == 202
        route.abort()

    def stored():
        items = sqlite_server.client.get("/schedules").json()["items"]
        return [item["id"] for item in items if item["name"] == name]

    page.route("**/schedules", lose_the_answer, times=1)
    press(page, "Solve")
    expect(page.get_by_role("alert")).to_contain_text("The service does not answer")
    page.reload()
    page.get_by_role("button", name="Solve").dblclick()
    assert [shown_id(page)] == stored()

    page.go_back()
    press(page, "Solve")
    shown_id(page)
    wait_for_plan(page)
    assert len(stored()) == 2


def test_each_refusal_is_explained(page, sqlite_server, expected_failures):
    expected_failures.update({404, 429, 502, 503})
    page.goto(sqlite_server.url)
    for status, headers, text in [
        (429, {"Retry-After": "30"}, re.compile("Too many plans are waiting.*Try again in 30 s")),
        (503, {}, "unavailable for now"),
        (502, {}, "status 502"),
    ]:
        answer = {"status": status, "headers": headers, "body": "<h1>From a proxy</h1>"}
        page.route("**/schedules", lambda route, _, answer=answer: route.fulfill(**answer), times=1)
        press(page, "Run the example")
        expect(page.get_by_role("alert")).to_contain_text(text)

    for address, title in [
        (f"schedules/{uuid.uuid4()}", "No such schedule"),
        ("nowhere", "No such page"),
        ("schedules/short/replan", "No such schedule"),
        ("schedules/short/sheets/%E4", "No such page"),
    ]:
        page.goto(f"{sqlite_server.url}/#/{address}")
        expect(page.get_by_role("heading", level=1)).to_have_text(title)


def test_a_failed_job_says_why_and_can_be_edited(page, sqlite_server):
    schedule = sqlite_server.solve(harvest())
    error = {"code": "worker_died", "detail": "Its worker died three times."}
    failed = schedule | {"status": "failed", "result": None, "error": error}
    page.route(f"**/schedules/{schedule['id']}", lambda route: route.fulfill(json=failed))
    page.goto(f"{sqlite_server.url}/#/schedules/{schedule['id']}")
    expect(page.get_by_role("alert")).to_contain_text(error["detail"])
    expect(page.get_by_role("link", name="Replan")).to_have_count(0)
    press(page, "Edit and solve again")
    expect(page.get_by_label("Id of field f5")).to_be_visible()


def test_the_list_pages_back_to_a_schedule_that_is_then_deleted(page, sqlite_server):
    name = uuid.uuid4().hex
    oldest = sqlite_server.solve(harvest(1, name=name, calendar=CALENDAR))
    for _ in range(20):
        sqlite_server.client.post(f"/schedules/{sqlite_server.submit(harvest(1))}/cancel")
    page.goto(f"{sqlite_server.url}/#/schedules")
    expect(page.get_by_role("rowheader")).to_have_count(20)
    fits_a_phone(page)
    press(page, "Show older schedules")
    expect(page.get_by_role("link", name=name)).to_be_focused()
    expect(page.get_by_role("row", name=name)).to_contain_text("Mon 16 Jul, 10:0")
    page.keyboard.press("Enter")
    assert shown_id(page) == oldest["id"]

    press(page, "Delete")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert sqlite_server.get(oldest["id"])
    press(page, "Delete")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Schedules")
    assert sqlite_server.client.get(f"/schedules/{oldest['id']}").status_code == 404


def test_a_screen_whose_code_did_not_arrive_can_be_tried_again(page, sqlite_server, expected_failures):
    expected_failures.add("ERR_FAILED")
    page.route("**/schedule/list.js", lambda route: route.abort(), times=1)
    page.goto(f"{sqlite_server.url}/#/schedules")
    expect(page.get_by_role("heading", level=1)).to_have_text("The service does not answer")
    press(page, "Try again")
    expect(page.get_by_role("heading", level=1)).to_have_text("Schedules")
