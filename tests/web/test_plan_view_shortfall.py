"""A plan in which not all fits: the choice of what to keep, part-cut fields, and warnings by the finish."""

import pytest
from playwright.sync_api import expect

from tests.web.actions import (
    CALENDAR,
    control,
    fits_a_phone,
    harvest,
    open_in_form,
    press,
    request_of,
    shown_id,
)
from tests.web.plans import MACHINE, field, open_plan


def short_week():
    """The machine has 10 hours, and cuts 2 ha an hour, so half of the 40 ha stay standing."""
    return {
        "depot": {"x": 0, "y": 0},
        "calendar": CALENDAR,
        "fields": [field("big", 0, 0, 20, area_ha=40, name="Big")],
        "harvesters": [MACHINE | {"id": "a", "available_until": "2035-07-16"}],
        "options": {"when_short": "most_area", "max_evaluations": 2000},
    }


@pytest.mark.parametrize(
    ("options", "size", "sent"),
    [
        ({}, {"area_ha": 2}, "most_area"),
        ({}, {"length_m": 90, "width_m": 70}, "most_area"),
        ({}, {}, None),
        ({"algorithm": "woa"}, {"area_ha": 2}, None),
        ({"when_short": "most_fields"}, {"area_ha": 2}, "most_fields"),
    ],
)
def test_the_form_counts_hectares_where_it_can(page, sqlite_server, options, size, sent):
    request = harvest(2, options={"max_evaluations": 100} | options)
    request["fields"].append(field("timed", 9, 9, 1, **size))
    open_in_form(page, sqlite_server, request)
    press(page, "Solve")
    assert request_of(sqlite_server, shown_id(page))["options"].get("when_short") == sent


def test_both_options_can_be_set(page, sqlite_server):
    open_in_form(page, sqlite_server, harvest(2))
    control(page, "When not all fits").select_option("Finish the most fields")
    control(page, "Promptness (%)").fill("7,5")
    press(page, "Solve")
    options = request_of(sqlite_server, shown_id(page))["options"]
    assert (options["when_short"], options["promptness"]) == ("most_fields", 0.075)


def test_a_part_cut_field_is_on_its_route_and_never_done(page, sqlite_server):
    schedule = sqlite_server.solve(short_week())
    open_plan(page, sqlite_server, schedule)
    summary = page.get_by_role("region", name="Summary")
    expect(summary).to_contain_text("1 field · 1 only in part · 20 ha")
    expect(page.locator(".is-part-cut")).to_contain_text("Big · Left standing: 20 ha, 50% of the field")
    expect(page.locator(".plan-legend").first).to_contain_text("Part cut")
    expect(page.locator("main")).not_to_contain_text("left out", ignore_case=True)
    press(page, "Big")
    expect(page.get_by_label("Details")).to_contain_text("Stop 1 of 1")
    fits_a_phone(page)

    address = f"{sqlite_server.url}/#/schedules/{schedule['id']}"
    page.goto(f"{address}/sheets")
    expect(page.locator(".sheet-stop")).to_contain_text("Leave standing: 20 ha")
    page.goto(f"{address}/replan")
    control(page, "Now").fill("2035-07-16 19:00")
    expect(page.get_by_role("checkbox", name="only in part")).not_to_be_checked()


def test_a_warning_stands_by_the_finish_and_leads_to_its_field(page, sqlite_server):
    request = harvest(3, calendar=CALENDAR)
    request["fields"][1] |= {"area_ha": 200, "priority": 3}
    open_plan(page, sqlite_server, sqlite_server.solve(request))
    summary = page.get_by_role("region", name="Summary")
    expect(summary).to_contain_text("raise its “Harvesters at once” to 2")
    expect(summary).to_contain_text("ripe crop stands")
    press(page, "Show the field")
    expect(page.get_by_label("Details").get_by_role("heading")).to_have_text("f1")
