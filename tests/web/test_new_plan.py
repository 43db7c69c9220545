"""From the first visit to a plan."""

import json
from pathlib import Path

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
    upload,
    wait_for_plan,
)

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_example_runs_by_keyboard_and_its_plan_downloads(page, sqlite_server):
    page.goto(sqlite_server.url)
    expect(page.get_by_role("heading", level=1)).to_have_text("Plan a harvest")
    fits_a_phone(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Run the example")).to_be_focused()
    page.keyboard.press("Enter")
    schedule_id = shown_id(page)
    wait_for_plan(page)
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    expect(page).to_have_title("Barley and wheat, week of 19 July · Harvest scheduler")
    assert sqlite_server.get(schedule_id)["status"] == "succeeded"
    fits_a_phone(page)

    for label in ("CSV", "XLSX", "GeoJSON"):
        with page.expect_download() as download:
            press(page, f"Download {label}")
        assert download.value.suggested_filename.endswith(f".{label.lower()}")
    served = sqlite_server.client.get(f"/schedules/{schedule_id}/routes.geojson")
    assert download.value.path().read_bytes() == served.content


def test_uploads_and_typing_survive_a_reload_and_become_the_request(page, sqlite_server):
    page.goto(sqlite_server.url)
    upload(page, "fields", "fields.csv", (EXAMPLES / "fields.csv").read_text())
    upload(page, "harvesters", "fleet.csv", (EXAMPLES / "harvesters.csv").read_text())
    press(page, "Remove field 008")
    control(page, "Setup (min) of harvester 02").fill("7,5")
    control(page, "Efficiency (%) of harvester 02").fill("57")
    control(page, "Crops of harvester 02").fill("wheat, oats")
    press(page, "Use the fields' centre")
    expect(control(page, "Depot")).to_have_value("48.31842, 1.64108")
    control(page, "Depot").fill("48°18\u2032N 1°37\u203230″E")
    control(page, "Start").fill("2035-07-16T07:30")
    control(page, "Time zone").fill("Europe/Paris")
    control(page, "From").fill("9.30")
    press(page, "Add rain")
    control(page, "From").last.fill("2035-07-16T12:00")
    control(page, "To").last.fill("2035-07-16T15:00")
    control(page, "Search time (s)").fill("0.2")
    page.reload()
    expect(control(page, "From").first).to_have_value("09:30")
    fits_a_phone(page)
    press(page, "Solve")

    request = request_of(sqlite_server, shown_id(page))
    wait_for_plan(page)
    assert [field["id"] for field in request["fields"]] == [f"00{number}" for number in range(1, 8)]
    edited = {"setup_time_s": 450, "field_efficiency": 0.57, "crops": ["wheat", "oats"]}
    assert request["harvesters"][1].items() >= edited.items()
    assert request["depot"] == {"lat": 48.3, "lon": 1.625}
    assert request["options"] == {"time_limit_s": 0.2, "when_short": "most_area"}
    assert request["calendar"] == {
        "start_at": "2035-07-16T07:30",
        "timezone": "Europe/Paris",
        "working_hours": [{"from": "09:30", "to": "20:00"}],
        "pauses": [{"from": "2035-07-16T12:00", "to": "2035-07-16T15:00"}],
    }


def test_a_request_passes_through_the_form_unchanged(page, sqlite_server):
    request = json.loads((EXAMPLES / "week.json").read_text())
    request["options"] |= {"max_evaluations": 500, "seed": 2**63 - 1, "when_short": "most_fields"}
    request["calendar"]["start_at"] = "2027-07-19T08:00:30+02:00"
    request["metadata"] = {"__proto__": {"kept": True}}
    open_in_form(page, sqlite_server, request)
    page.reload()
    press(page, "Solve")
    assert request_of(sqlite_server, shown_id(page)) == request
    wait_for_plan(page)


def test_a_bad_file_loses_nothing_and_an_unclear_one_is_settled(page, sqlite_server, expected_failures):
    expected_failures.add(422)
    open_in_form(page, sqlite_server, harvest())
    upload(page, "fields", "cut.json", json.dumps(harvest())[:-20])
    expect(page.get_by_role("alert")).to_contain_text("not valid JSON")
    upload(page, "fields", "<b>.zip", "PK\x03\x04 and no more")
    expect(page.get_by_role("alert")).to_contain_text("<b>.zip was not read")
    expect(control(page, "Id of field f5")).to_be_visible()

    upload(page, "fields", "unclear.csv", "id,x,y,Qty\nn1,11.3511,52.0512,150\nn2,11.3613,52.0614,30\n")
    control(page, "Your column").fill("Qty")
    page.keyboard.press("Enter")
    control(page, "Unit of the areas").select_option("mu")
    control(page, "Coordinate system").fill("EPSG:4326")
    fits_a_phone(page)
    press(page, "Read the file again")
    expect(control(page, "Area (ha) of field n1")).to_have_value("10")
    expect(control(page, "Position of field n2")).to_have_value("52.0614, 11.3613")

    upload(page, "fields", "plots.csv", "id,x,y,area_ha\np1,11.3511,52.0512,1\n")
    page.get_by_label("are metres on a flat map").check()
    press(page, "Read the file again")
    expect(control(page, "Position of field p1")).to_have_value("x 11.3511, y 52.0512")
    press(page, "Undo")
    expect(control(page, "Id of field n2")).to_be_visible()


def test_errors_far_down_the_list_come_to_the_top_beside_their_rows(page, sqlite_server, expected_failures):
    expected_failures.add(422)
    request = harvest(1491, calendar=CALENDAR | {"timezone": "Europe/Berlim"})
    request["fields"][1400]["area_ha"] = -3
    request["fields"][1410]["id"] = "f3"
    del request["fields"][1420]["area_ha"]
    request["fields"][1450]["colour"] = "red"
    request["fields"][1490]["priority"] = 11
    open_in_form(page, sqlite_server, request)
    control(page, "Header (m) of harvester b").fill("1,500")
    press(page, "Solve")
    expect_error(control(page, "Header (m) of harvester b"), "must be a number")
    control(page, "Header (m) of harvester b").fill("1.5")
    press(page, "Solve")

    area = control(page, "Area (ha) of field f1400")
    expect_error(area, "Area (ha) must be above 0, not -3")
    expect(area).to_be_focused()
    expect_error(page.get_by_role("textbox", name="Priority"), "at most 10")
    expect_error(control(page, "Time zone"), 'Did you mean "Europe/Berlin"?')
    fits_a_phone(page)
    area.fill("3")
    expect_error(control(page, "Id of field f3").first, "Another field has the same id")
    control(page, "Id of field f3").first.fill("f1410")
    expect(page.locator("form")).to_contain_text("It has no size")
    control(page, "Area (ha) of field f1420").fill("2")
    press(page, "Remove colour")
    press(page, "Remove field f1490")
    control(page, "Time zone").fill("Europe/Berlin")
    expect(page.locator(".message")).to_have_count(0)
    control(page, "Find fields").fill("F1234")
    control(page, "Crop of field f1234").fill("rye")
    press(page, "Solve")

    schedule_id = shown_id(page)
    page.goto("about:blank")
    sqlite_server.client.post(f"/schedules/{schedule_id}/cancel")
    fields = request_of(sqlite_server, schedule_id)["fields"]
    assert (len(fields), fields[1400]["area_ha"], fields[1234]["crop"]) == (1490, 3, "rye")


def test_a_warning_of_the_plan_shows_beside_its_row(page, sqlite_server):
    request = harvest(30)
    request["fields"][25]["location"]["x"] = 900_000
    page.goto(f"{sqlite_server.url}/#/schedules/{sqlite_server.solve(request)['id']}")
    press(page, "Edit and solve again")
    first_row = page.get_by_role("table", name="The fields").locator("tbody").first
    expect(first_row.get_by_label("Id of field")).to_have_value("f25")
    expect(first_row).to_contain_text("Warning:")


def test_names_stay_text_on_every_screen(page, sqlite_server):
    request = harvest(2, name="<b>week</b>")
    request["fields"][0] |= {"id": "__proto__", "name": "=1+1"}
    request["fields"][1] |= {"name": "<img src=x>东田"}
    request["harvesters"] = [request["harvesters"][0] | {"id": "a/b?#%", "name": "<b>big</b>"}]
    open_in_form(page, sqlite_server, request)
    expect(control(page, "Name of field __proto__")).to_have_value("=1+1")
    press(page, "Solve")
    address = f"{sqlite_server.url}/#/schedules/{shown_id(page)}"
    wait_for_plan(page)
    for screen, texts in [
        (address, ["<b>week</b>", "<b>big</b>"]),
        (f"{address}/replan", ["Which fields are done?", "<b>big</b>", "=1+1", "<img src=x>东田"]),
        (f"{address}/sheets/a%2Fb%3F%23%25", ["Driver's sheet", "<b>big</b>", "=1+1"]),
        (f"{sqlite_server.url}/#/schedules", ["Harvest done", "<b>week</b>"]),
    ]:
        page.goto(screen)
        for text in texts:
            expect(page.locator("main")).to_contain_text(text)
        expect(page.locator("main img")).to_have_count(0)


def test_positions_and_times_are_read_in_their_usual_forms(page, sqlite_server):
    page.goto(sqlite_server.url)

    def read(reader, cases, *rest):
        script = """async ([reader, texts, rest]) => {
            const readers = await import("./static/controls/reading.js");
            return texts.map((text) => readers[reader](text, ...rest));
        }"""
        assert dict(zip(cases, page.evaluate(script, [reader, list(cases), rest]), strict=True)) == cases

    north_east = [
        *("52.5, 11.25", "52.5,11.25", "52.5 11.25", "52,5; 11,25", "52,5, 11,25", "52.5\t11.25"),
        *(
            "(52.5, 11.25)",
            "52.5°N 11.25°E",
            "E11.25 N52.5",
            "N 52 30.0 E 11 15.0",
            "52°30'00\"N, 11°15'00\"E",
        ),
        *("52° 30\u2032, 11° 15\u2032", "geo:52.5,11.25", "https://maps.example/@52.5,11.25,14z"),
    ]
    positions = {text: {"lat": 52.5, "lon": 11.25} for text in north_east}
    positions |= {text: {"lat": -33.5, "lon": -70.25} for text in ("33.5 S, 70.25 W", "-33.5, -70.25")}
    positions |= dict.fromkeys(["", "52.5", "52,5123", "116.4, 39.9", "52N 11N", "52°61'N 11°E", "home"])
    read("readPosition", positions | {"x 5, y -7.5": {"x": 5, "y": -7.5}}, False)
    read("readPosition", {"1200, -45": {"x": 1200, "y": -45}, "0,0": {"x": 0, "y": 0}, "12": None}, True)
    read("readNumber", {"7,5": 7.5, "0,125": 0.125, "1.500": 1.5, "1,500": None, "6 m": None, "0x10": None})
    read("readElapsed", {"1:30": 5400, "0:42:56": 2576, "1 h 5 min": 3900, "1,5h": 5400, "90": None, "0": 0})


def test_a_dropped_file_too_large_to_keep_says_so_and_the_typing_stays(page, sqlite_server):
    page.goto(sqlite_server.url)
    script = """(field) => {
        const fields = Array.from({length: 20000}, (_, id) => ({...field, id, name: "n".repeat(300)}));
        const transfer = new DataTransfer();
        const harvesters = [{id: "1", name: "From the file"}];
        transfer.items.add(new File([JSON.stringify({fields, harvesters})], "large.json"));
        return transfer;
    }"""
    transfer = page.evaluate_handle(script, harvest()["fields"][0])
    page.get_by_text("Drop your fields here").dispatch_event("drop", {"dataTransfer": transfer})
    expect(page.locator("form")).to_contain_text("20,000 fields, 120,000 ha")
    expect(page.locator("form")).to_contain_text("cannot keep these fields past a reload")
    control(page, "Name of harvester 1").fill("Typed")
    page.reload()
    expect(control(page, "Name of harvester 1")).to_have_value("Typed")


def test_it_works_under_a_path_prefix(page, sqlite_server):
    def proxy(route):
        address = route.request.url
        assert address.startswith(f"{sqlite_server.url}/harvest/")
        route.continue_(url=address.replace("/harvest/", "/", 1))

    schedule = sqlite_server.solve(harvest())
    page.route("**/*", proxy)
    page.goto(f"{sqlite_server.url}/harvest/#/schedules/{schedule['id']}")
    wait_for_plan(page)
