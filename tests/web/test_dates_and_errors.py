"""The date boxes of both forms, and the count of things to correct."""

from playwright.sync_api import expect

from tests.web.actions import (
    CALENDAR,
    control,
    expect_error,
    fits_a_phone,
    harvest,
    open_in_form,
    press,
    request_of,
    shown_id,
)


def test_dates_are_read_in_their_usual_forms_and_never_guessed(page, sqlite_server):
    days = ["2027-07-13", "2027/7/13", "13.7.2027", "13 Jul 2027", "July 13, 2027", "2027年7月13日"]
    days += ["13/07/2027", "7/13/2027"]
    cases = dict.fromkeys(days, "2027-07-13") | {f"{day} 14:30": "2027-07-13T14:30" for day in days}
    cases |= {"2027-07-13 2:30 PM": "2027-07-13T14:30", "2027-07-13 12am": "2027-07-13T00:00"}
    cases |= {text: text for text in ("2027-07-13T08:00:30+02:00", "2027-W28-2", "2027-07-13T24:00")}
    cases |= dict.fromkeys(["7/12/2027", "13.7.27", "13.7.", "2027-02-30", "2027-07", "12072027", "soon"])
    cases |= dict.fromkeys(["2027-07-13 25:00", "2027-07-13 noon", "2027-07-13 14:", "13 Foo 2027"])
    page.goto(sqlite_server.url)
    script = "async (texts) => texts.map((await import('./static/controls/reading.js')).readDate)"
    assert dict(zip(cases, page.evaluate(script, list(cases)), strict=True)) == cases


def test_a_bare_date_works_in_every_box_of_a_new_plan(page, sqlite_server):
    open_in_form(page, sqlite_server, harvest(1, calendar=CALENDAR))
    press(page, "More of field f0")
    press(page, "More of harvester a")
    press(page, "Add rain")
    typed = [
        ("Ripe from", 0, "17.7.2035", "Tuesday 17 July 2035, start of day"),
        ("Due by", 0, "2035-07-19", "Thursday 19 July 2035, end of day"),
        ("Available from", 0, "2035-07-16", "Monday 16 July 2035, start of day"),
        ("Available until", 0, "20 July 2035", "Friday 20 July 2035, end of day"),
        ("Start", 0, "2035-07-15", "Sunday 15 July 2035, start of day"),
        ("From", 1, "2035-07-17", "Tuesday 17 July 2035, start of day"),
        ("To", 1, "2035-07-18", "Wednesday 18 July 2035, start of day"),
    ]
    for label, nth, text, reading in typed:
        box = control(page, label).nth(nth)
        box.clear()
        box.press_sequentially(text)
        expect(box).to_have_accessible_description(reading)
    fits_a_phone(page)
    press(page, "Solve")

    schedule_id = shown_id(page)
    request = request_of(sqlite_server, schedule_id)
    assert request["fields"][0].items() >= {"ready_at": "2035-07-17", "due_at": "2035-07-19"}.items()
    available = {"available_from": "2035-07-16", "available_until": "2035-07-20"}
    assert request["harvesters"][0].items() >= available.items()
    assert request["calendar"]["start_at"] == "2035-07-15"
    routes = sqlite_server.get(schedule_id, wait_s=60)["result"]["routes"]
    assert [stop["start_at"][:16] for route in routes for stop in route["stops"]] == ["2035-07-18T08:00"]


def test_a_day_from_the_calendar_keeps_the_typed_time(page, sqlite_server):
    open_in_form(page, sqlite_server, harvest(1, calendar=CALENDAR))
    page.locator('[data-label="Start"] [type="date"]').fill("2035-07-18")
    expect(control(page, "Start")).to_have_value("2035-07-18 08:00")
    press(page, "Solve")
    assert request_of(sqlite_server, shown_id(page))["calendar"]["start_at"] == "2035-07-18T08:00"


def test_a_replan_takes_bare_dates_and_counts_its_errors_down(page, sqlite_server):
    parent = sqlite_server.solve(harvest(calendar=CALENDAR))
    page.goto(f"{sqlite_server.url}/#/schedules/{parent['id']}/replan")
    control(page, "Now").fill("today")
    control(page, "a").select_option("until")
    control(page, "a is back at").fill("2035-07")
    press(page, "Add rain")
    control(page, "From").fill("2035-07-17")
    press(page, "Replan")
    for left, label, text in [(3, "Now", "2035-07-16"), (2, "a is back at", "18.7.2035")]:
        expect(page.get_by_role("alert")).to_contain_text(f"{left} things to correct")
        expect_error(control(page, label), "with or without a time")
        control(page, label).fill(text)
    expect(page.get_by_role("alert")).to_contain_text("1 thing to correct")
    control(page, "To").fill("2035-07-18")
    expect(page.get_by_role("alert")).to_have_count(0)
    press(page, "Replan")

    request = request_of(sqlite_server, shown_id(page, other_than=parent["id"]))
    starts = [one["available_from"][:16] for one in request["harvesters"]]
    assert starts == ["2035-07-18T00:00", "2035-07-16T08:00"]
    assert request["calendar"]["pauses"] == [{"from": "2035-07-17", "to": "2035-07-18"}]


def test_the_count_falls_with_each_kind_of_correction(page, sqlite_server, expected_failures):
    expected_failures.add(422)
    request = harvest(30, calendar=CALENDAR | {"working_hours": [{"from": "08:00", "to": "08:00"}]})
    request["fields"][0] |= {"ready_at": "2035-07-20", "due_at": "7/12/2035"}
    for field in request["fields"][1:13]:
        field["area_ha"] = -1
    open_in_form(page, sqlite_server, request)
    press(page, "Solve")
    alert, due = page.get_by_role("alert"), control(page, "Due by").first
    expect_error(due, "Due by must be a date")
    due.fill("2035-07-17")
    expect(alert).to_have_count(0)
    press(page, "Solve")

    expect(alert).to_contain_text("14 things to correct")
    control(page, "Ripe from").first.fill("2035-07-16")
    expect(alert).to_contain_text("13 things to correct")
    control(page, "Area (ha) of field f1").fill("1")
    expect(alert).to_contain_text("12 things to correct")
    press(page, "Remove the 11 fields with errors")
    expect(alert).to_contain_text("1 thing to correct")
    control(page, "To").fill("18:00")
    expect(alert).to_have_count(0)
