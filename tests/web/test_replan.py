"""Replanning from the page."""

from datetime import datetime

from playwright.sync_api import expect

from tests.web.actions import (
    CALENDAR,
    control,
    expect_error,
    fits_a_phone,
    harvest,
    press,
    request_of,
    shown_id,
    wait_for_plan,
)


def stops_of(schedule):
    stops = [stop for route in schedule["result"]["routes"] for stop in route["stops"]]
    return sorted(stops, key=lambda stop: stop["end_s"])


def test_a_breakdown_rain_and_a_field_done_early(page, sqlite_server, expected_failures):
    expected_failures.add(422)
    parent = sqlite_server.solve(harvest(8, calendar=CALENDAR))
    page.goto(f"{sqlite_server.url}/#/schedules/{parent['id']}")
    page.get_by_role("link", name="Replan", exact=True).click()
    expect(control(page, "Now")).to_have_value("2035-07-16 08:00")

    # Each field takes two hours, so by eleven each harvester has finished one.
    control(page, "Now").fill("2035-07-16T11:00")
    first, second, *_, last = (stop["field"] for stop in stops_of(parent))
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(2)
    page.get_by_role("checkbox", name=last).check()
    control(page, "b").select_option("Down for good")
    press(page, "Add rain")
    control(page, "To").fill("2035-07-16T09:00")
    press(page, "Replan")
    expect_error(control(page, "To"), "before")
    fits_a_phone(page)
    control(page, "To").fill("2035-07-16T13:00")
    page.reload()
    press(page, "Replan")

    schedule_id = shown_id(page, other_than=parent["id"])
    wait_for_plan(page)
    request, result = request_of(sqlite_server, schedule_id), sqlite_server.get(schedule_id)["result"]
    assert {field["id"] for field in request["fields"]} == {f"f{n}" for n in range(8)} - {first, second, last}
    assert request["calendar"]["pauses"] == [{"from": "2035-07-16T11:00", "to": "2035-07-16T13:00"}]
    assert result["routes"][1]["stops"] == []
    assert result["changes"]
    expect(page.locator("main")).to_contain_text("moved")

    page.get_by_role("link", name="Replan", exact=True).click()
    expect(control(page, "Now")).to_have_value("2035-07-16 11:00")
    expect(control(page, "b")).to_be_disabled()
    page.go_back()
    page.get_by_role("link", name="the plan before").click()
    assert shown_id(page, other_than=schedule_id) == parent["id"]


def test_now_is_the_present_in_the_plans_zone_while_it_is_under_way(page, sqlite_server, expected_failures):
    expected_failures.add(422)
    parent = sqlite_server.solve(harvest(calendar=CALENDAR))
    page.clock.set_fixed_time(datetime.fromisoformat("2035-07-16T02:30:00+00:00"))
    page.goto(f"{sqlite_server.url}/#/schedules/{parent['id']}/replan")
    expect(control(page, "Now")).to_have_value("2035-07-16 10:30")
    control(page, "Now").fill("2035-07-20T10:30")
    press(page, "Replan")
    expect_error(control(page, "Now"), "untick the fields that are not done")


def test_without_a_calendar_times_are_elapsed(page, sqlite_server):
    parent = sqlite_server.solve(harvest())
    page.goto(f"{sqlite_server.url}/#/schedules/{parent['id']}/replan")
    control(page, "Now").fill("2:30")
    behind = stops_of(parent)[0]["field"]
    page.get_by_role("checkbox", name=behind).uncheck()
    control(page, "a").select_option("until")
    control(page, "a is back at").fill("1:00")
    control(page, "Rain stops all work from now until").fill("3 h")
    press(page, "Replan")
    expect_error(control(page, "a is back at"), "before now")
    control(page, "a is back at").fill("4:00")
    press(page, "Replan")

    request = request_of(sqlite_server, shown_id(page, other_than=parent["id"]))
    assert [one["available_from"][11:16] for one in request["harvesters"]] == ["04:00", "03:00"]
    assert len(request["fields"]) == 5
    assert behind in [field["id"] for field in request["fields"]]
    wait_for_plan(page)
    page.get_by_role("link", name="Replan", exact=True).click()
    expect(control(page, "Now")).to_have_value("3:00:00")
