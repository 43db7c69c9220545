"""The page's questions and warnings about an uploaded file."""

from playwright.sync_api import expect

from tests.cli.unclear_files import DATES, POLISH, collection, two_layers
from tests.web.actions import control, fits_a_phone, press, upload


def choose(page, words):
    page.locator(".choices").get_by_role("button", name=words).click()
    page.get_by_role("button", name="Read the file again").first.click()


def test_the_order_of_dates_and_the_layer_are_asked_for(page, sqlite_server, expected_failures):
    expected_failures.add(422)
    page.goto(sqlite_server.url)
    upload(page, "fields", "dates.csv", DATES)
    expect(control(page, "Order of dates")).to_be_focused()
    choose(page, "4 July 2027")
    press(page, "More of field a")
    expect(control(page, "Ripe from")).to_have_value("2027-07-04")

    upload(page, "fields", "export.zip", two_layers())
    expect(control(page, "Layer or sheet")).to_be_focused()
    expect(page.get_by_role("alert")).not_to_contain_text("`")
    fits_a_phone(page)
    choose(page, "parts")
    expect(page.locator("form")).to_contain_text("Read 2 fields from export.zip")


def test_a_guessed_encoding_can_be_changed(page, sqlite_server):
    page.goto(sqlite_server.url)
    upload(page, "fields", "pola.csv", POLISH)
    for encoding, name in [("windows-1252", "Kêty"), ("windows-1250", "Kęty")]:
        expect(page.locator("form")).to_contain_text("Read 2 fields")
        if not control(page, "Encoding").is_visible():
            page.get_by_text("Read it differently").click()
        control(page, "Encoding").fill(encoding)
        page.keyboard.press("Enter")
        expect(control(page, "Name of field 1")).to_have_value(name)


def test_a_warning_of_the_import_stands_at_its_row(page, sqlite_server):
    spans = {f"f{index}": (10 + index / 100, 10.005 + index / 100) for index in range(15)}
    page.goto(sqlite_server.url)
    upload(page, "fields", "map.geojson", collection(**spans, over=(10.143, 10.148)))
    expect(page.locator("form")).to_contain_text("See 1 warning in the first rows below")
    first_row = page.get_by_role("table", name="The fields").locator("tbody").first
    expect(first_row).to_contain_text("would be cut twice")
    assert first_row.get_by_label("Id of field").input_value() in ("f14", "over")
