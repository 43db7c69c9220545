"""What a dispatcher does on the page, and a small harvest to do it with."""

import json
import re

from playwright.sync_api import expect

QUICK = {"max_evaluations": 2000}
FLEET = [
    {"id": own_id, "travel_speed_kmh": 25, "harvest_speed_kmh": 5, "header_width_m": 6} for own_id in "ab"
]
CALENDAR = {
    "start_at": "2035-07-16T08:00",
    "timezone": "Asia/Shanghai",
    "working_hours": [{"from": "08:00", "to": "18:00"}],
}


def harvest(field_count=6, **keys):
    fields = [
        {
            "id": f"f{index}",
            "area_ha": 6,
            "location": {"x": 300 * (index % 40), "y": 200 + 300 * (index // 40)},
        }
        for index in range(field_count)
    ]
    return {"depot": {"x": 0, "y": 0}, "fields": fields, "harvesters": FLEET, "options": QUICK} | keys


def upload(page, subject, name, content):
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    data = text if isinstance(text, bytes) else text.encode()
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label(f"Choose a file of {subject}").set_input_files(file)


def open_in_form(page, server, request):
    page.goto(server.url)
    upload(page, "fields", "request.json", request)
    expect(page.locator("form")).to_contain_text("The form now holds request.json")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def control(page, label):
    return page.get_by_label(label, exact=True)


def shown_id(page, other_than=None):
    """Waits for a schedule's own screen."""
    page.wait_for_url(re.compile(rf"#/schedules/(?!{other_than})[0-9a-f-]{{36}}$"))
    return page.url.rpartition("/")[2]


def wait_for_plan(page):
    expect(page.get_by_role("link", name="Replan", exact=True)).to_be_visible()


def request_of(server, schedule_id):
    return server.client.get(f"/schedules/{schedule_id}/request").json()


def expect_error(field, text):
    """The input is marked, and a screen reader is given the message with it."""
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(field).to_have_accessible_description(re.compile(re.escape(text)))


def fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    page.set_viewport_size({"width": 1440, "height": 900})
