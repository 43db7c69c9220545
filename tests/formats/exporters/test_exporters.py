"""Each format, read back by a reader that did not write it."""

import csv
import io
import json
import time
from datetime import datetime
from itertools import pairwise
from zipfile import ZipFile

import openpyxl
import pyogrio.raw
import pytest
import shapely
from defusedxml import ElementTree
from openpyxl.utils.escape import unescape

from app.api.tasks import export_stored
from app.formats.exporters import MEDIA_TYPES
from app.formats.exporters.geojson import cut_at_antimeridian
from tests.planning.support import (
    example,
    field,
    gps_field,
    gps_harvest,
    harvest,
    harvester,
    job,
    solved,
    ten_hours,
)

FORMULAS = ["=1+1", "+1", "-1", "@x", "\t=1+1", "  =1+1", "\tx", "\r=1", "\uff1d1+1"]
PLAIN = [
    "<b>",
    "东沟麦田",
    "007",
    "1e5",
    "#N/A",
    'a,"b"\nc',
    " a ",
    "a\x01\x1b\uffffb",
    "_x0041_",
    "麦" * 1000,
]


def exported(suffix, request, result=None):
    return export_stored(suffix, json.dumps(request), json.dumps(result or solved(request)))


def csv_rows(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def workbook(request, result=None):
    return openpyxl.load_workbook(io.BytesIO(exported("xlsx", request, result)))


def records(sheet):
    heading, *rows = sheet.values
    return [dict(zip(heading, row, strict=True)) for row in rows]


def lines(request):
    features = json.loads(exported("geojson", request))["features"]
    routes = [one for one in features if one["properties"]["kind"] == "route"]
    return {one["properties"]["harvester"]: one["geometry"]["coordinates"] for one in routes}


def named(names):
    """One harvester cuts them in this order."""
    fields = [field(f"{index:03}", index, name=name, area_ha=1) for index, name in enumerate(names)]
    return harvest(fields, [harvester("=a", name="@b", end=None)], max_evaluations=5000)


@pytest.fixture(scope="module")
def week():
    request = example("week", max_evaluations=2000)
    request["fields"][0] |= {"due_at": "2027-07-21T11:00"}
    result = solved(request)
    # The tests loop over these stops, and would pass on an empty plan.
    assert sum(len(route["stops"]) for route in result["routes"]) >= len(request["fields"])
    return request, result


def test_csv_has_each_stop_of_the_result(week):
    request, result = week
    fields, rows = {one["id"]: one for one in request["fields"]}, iter(csv_rows(exported("csv", *week)))
    for route in result["routes"]:
        area_ha = 0
        for order, stop in enumerate(route["stops"], 1):
            row, source = next(rows), fields[stop["field"]]
            assert (row["harvester"], int(row["order"])) == (route["harvester"], order)
            assert (row["field_name"], row["crop"]) == (source["name"], source["crop"])
            assert {axis: float(row[axis]) for axis in ("lat", "lon")} == source["location"]
            assert {key: type(stop[key])(row[key]) for key in stop} == pytest.approx(stop, abs=1e-3)
            area_ha += float(row["area_ha"])
        assert area_ha == pytest.approx(route["area_ha"])
    assert next(rows, None) is None


def test_the_workbook_has_local_dates_and_numbers(week):
    book, routes = workbook(*week), week[1]["routes"]
    stops = [stop for route in routes for stop in route["stops"]]
    for row, stop in zip(records(book["Stops"]), stops, strict=True):
        assert row["end_at"] == datetime.fromisoformat(stop["end_at"]).replace(tzinfo=None)
        assert (row["field"], row["late_s"]) == (stop["field"], round(stop["late_s"], 3))
    assert [row["stops"] for row in records(book["Harvesters"])] == [len(one["stops"]) for one in routes]
    assert [sheet.freeze_panes for sheet in book] == ["A2"] * 3
    assert book["Stops"].column_dimensions["J"].width >= len("2027-07-19 10:00")


def test_every_format_shows_the_share_left_of_a_part_cut_field():
    request = ten_hours([job(20, "large", area_ha=40), job(2, "whole", area_ha=10)])
    expected = {"large": 0.6, "whole": 0}
    assert {
        row["field"]: float(row["standing_share"]) for row in csv_rows(exported("csv", request))
    } == expected
    stops = [one["properties"] for one in json.loads(exported("geojson", request))["features"][:2]]
    assert {stop["field"]: stop["standing_share"] for stop in stops} == expected
    [rest] = records(workbook(request)["Left out"])
    assert (rest["field"], rest["standing_share"], rest["standing_ha"]) == ("large", 0.6, 24)


def test_a_result_that_was_stored_without_shares_is_exported_with_them():
    request = harvest([field(area_ha=8, share_done=0.25, max_header_width_m=0.5)])
    result = solved(request)
    del result["mean_standing_s"], result["shortfall"], result["unassigned"][0]["share"]
    [rest] = records(workbook(request, result)["Left out"])
    assert (rest["standing_share"], rest["standing_ha"]) == (0.75, 6)


def test_a_date_that_excel_lacks_is_text():
    request = harvest([field(harvest_time_s=1)]) | {"calendar": {"start_at": "1900-01-05T00:00:00Z"}}
    assert records(workbook(request)["Stops"])[0]["end_at"] == "1900-01-05T00:00:01+00:00"


@pytest.fixture
def all_gdal_drivers():
    """The importer drops GDAL's GeoJSON driver in any process in which it has read a map."""
    pyogrio.set_gdal_config_options({"GDAL_SKIP": None})
    pyogrio.core._register_drivers()


def test_gdal_reads_a_point_for_each_stop_and_a_line_for_each_route(week, all_gdal_drivers):
    meta, _, shapes, columns = pyogrio.raw.read(exported("geojson", *week))
    table, shapes = dict(zip(meta["fields"], columns, strict=True)), shapely.from_wkb(shapes)
    places = {one["id"]: (one["location"]["lon"], one["location"]["lat"]) for one in week[0]["fields"]}
    assert meta["crs"] == "EPSG:4326"
    for route in week[1]["routes"]:
        *points, line = shapes[table["harvester"] == route["harvester"]]
        expected = [places[stop["field"]] for stop in route["stops"]]
        assert [point.coords[0] for point in points] == line.coords[1:-1] == expected


def test_csv_escapes_formulas_and_changes_nothing_else():
    rows = csv_rows(exported("csv", named([*FORMULAS, *PLAIN, "a;=1+1"])))
    names = {row["field"]: row["field_name"] for row in rows}
    escaped = ["'" + name.replace("\r", "\r'") for name in FORMULAS]
    assert [names[key] for key in sorted(names)] == [*escaped, *PLAIN, "a;'=1+1"]
    assert (rows[0]["harvester"], rows[0]["harvester_name"]) == ("'=a", "'@b")


def test_a_negative_number_stays_a_number():
    [row] = csv_rows(exported("csv", harvest([field(x=-5, harvest_time_s=1)])))
    assert (row["x"], row["area_ha"], "start_at" in row) == ("-5.0", "", False)


def test_text_stays_text_in_the_workbook_and_in_geojson():
    request = named(FORMULAS + PLAIN)
    expected = {one["id"]: one["name"] for one in request["fields"]}
    result = solved(request)
    sheet = workbook(request, result)["Stops"]
    assert {row["field"]: unescape(row["field_name"]) for row in records(sheet)} == expected
    assert {cell.data_type for column in "ABDE" for cell in sheet[column]} == {"s"}
    with ZipFile(io.BytesIO(exported("xlsx", request, result))) as parts:
        assert ElementTree.fromstring(parts.read("xl/worksheets/sheet1.xml")).find(".//{*}f") is None
    stops = [one["properties"] for one in json.loads(exported("geojson", request, result))["features"][:-1]]
    assert {stop["field"]: stop["field_name"] for stop in stops} == expected


def test_a_plan_with_no_stops_still_lists_what_is_left_out():
    request = harvest([field("01", name="=strip", length_m=9, width_m=0.5)])
    [row] = records(workbook(request)["Left out"])
    assert (row["field"], row["field_name"], row["reason"]) == ("01", "=strip", "too_narrow")
    assert csv_rows(exported("csv", request)) == []
    assert json.loads(exported("geojson", request))["features"] == []


def test_a_boundary_gives_the_position_and_the_area():
    ring = [[10, 50], [10.002, 50], [10.002, 50.001], [10, 50.001]]
    plot = {"id": "1", "boundary": {"type": "Polygon", "coordinates": [ring]}}
    [row] = csv_rows(exported("csv", gps_harvest((50, 10), [plot])))
    assert (float(row["lat"]), float(row["lon"])) == pytest.approx((50.0005, 10.001), abs=1e-6)
    assert float(row["area_ha"]) == pytest.approx(143.4 * 111.2 / 10_000, rel=1e-3)


def test_lines_follow_own_starts_and_ends():
    fleet = [
        harvester("own", start={"x": 1, "y": 2}, end={"x": 3, "y": 4}),
        harvester("open", end=None),
        harvester("standing", start_field="standing"),
        harvester("moving", start={"x": 5, "y": 6}),
        harvester("idle"),
    ]
    fields = [
        field(one["id"], 9, y, area_ha=1, allowed_harvesters=[one["id"]]) for y, one in enumerate(fleet)
    ]
    assert lines(harvest(fields[:3], fleet)) == {
        "own": [[1, 2], [9, 0], [3, 4]],
        "open": [[0, 0], [9, 1]],
        "standing": [[9, 2], [9, 2], [0, 0]],
        "moving": [[5, 6], [0, 0]],
    }


def test_a_flat_map_is_not_taken_for_degrees(all_gdal_drivers):
    assert pyogrio.read_info(exported("geojson", example("smallest")))["crs"].startswith(
        ("LOCAL_CS", "ENGCRS")
    )


def test_a_line_is_cut_at_the_antimeridian():
    assert lines(gps_harvest((-16, 179.9), [gps_field("1", -16.2, -179.9)]))["a"] == [
        [[179.9, -16], [180, -16.1]],
        [[-180, -16.1], [-179.9, -16.2], [-180, -16.1]],
        [[180, -16.1], [179.9, -16]],
    ]


@pytest.mark.parametrize("longitudes", [(180, -180), (179, -180, -179), (-180, 179, 180), (180, -179, 180)])
def test_points_on_the_antimeridian_make_no_line_round_the_earth(longitudes):
    way = [(lon, index) for index, lon in enumerate(longitudes)]
    cut = cut_at_antimeridian(way)
    legs = [leg for line in cut for leg in pairwise(line)]
    assert [(start[1], end[1]) for start, end in legs] == list(pairwise(range(len(way))))
    assert all(abs(start[0] - end[0]) <= 1 for start, end in legs)


@pytest.mark.parametrize("suffix", MEDIA_TYPES)
def test_the_bytes_do_not_depend_on_the_clock(week, suffix, monkeypatch):
    first = exported(suffix, *week)
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert exported(suffix, *week) == first


def test_the_workbook_has_a_fixed_timestamp(week):
    """openpyxl asks `datetime` for the time, which the test above cannot change."""
    properties = workbook(*week).properties
    assert properties.created == properties.modified == datetime(1980, 1, 1)
