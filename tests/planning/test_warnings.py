import json
from pathlib import Path

import pytest

from app.planning.to_problem import prepare_problem
from app.planning.warnings import request_warnings
from tests.planning.support import (
    example,
    field,
    gps_field,
    gps_harvest,
    harvest,
    harvester,
    job,
    matrix_harvest,
    parsed,
    solved,
    warning_places,
    week,
)

REQUESTS_FOLDER = Path(__file__).parent / "warned_requests"


def warnings_of(request):
    return request_warnings(prepare_problem(parsed(request)))


def test_warnings_point_into_the_request_as_it_was_listed():
    fields = [field("z", 200_001, area_ha=1), field("a", length_m=100, width_m=100, area_ha=1.2)]
    result = solved(harvest(fields, [harvester("b"), harvester("a", harvest_speed_kmh=51)]))
    assert [(warning["code"], warning["pointer"]) for warning in result["warnings"]] == [
        ("far_from_depot", "#/fields/0/location"),
        ("sizes_differ", "#/fields/1/area_ha"),
        ("fast_harvest_speed", "#/harvesters/1/harvest_speed_kmh"),
    ]


def test_values_at_the_thresholds_give_no_warning():
    fields = [field(x=200_000, length_m=100, width_m=100, area_ha=1.1)]
    assert warnings_of(harvest(fields, [harvester(harvest_speed_kmh=50)])) == []


@pytest.mark.parametrize("name", ["smallest", "paper-60", "plots-120", "week"])
def test_the_examples_give_no_warning(name):
    assert warnings_of(example(name)) == []


@pytest.mark.parametrize(
    ("depot", "place", "words"),
    [((500_000, 5_400_000), (5_400_100, 500_200), "swapped"), ((2.35, 48.85), (2.41, 48.8), "degrees")],
)
def test_suspect_coordinates(depot, place, words):
    request = harvest([field("1", *place, area_ha=1)]) | {"depot": dict(zip("xy", depot, strict=True))}
    assert {words in warning.detail for warning in warnings_of(request)} == {True}


def test_over_a_hundred_of_one_kind_are_counted_and_hide_no_other():
    fields = [field(index, 300_000, area_ha=1) for index in range(130)]
    *listed, rest, other = warnings_of(harvest(fields, [harvester(harvest_speed_kmh=60)]))
    assert len(listed) == 100
    assert (rest.code, rest.detail.split()[0]) == ("far_from_depot", "30")
    assert other.code == "fast_harvest_speed"


@pytest.mark.parametrize(
    ("depot", "places", "expected"),
    [
        ((48, 2), [(48.1, 2), (48, 2.1), (47.9, 2)], []),
        ((-17, 179.99), [(-17, -179.99)], []),
        ((48, 2), [(48.1, 2), (2.1, 48), (48, 2)], [("far_from_depot", "#/fields/1/location", True)]),
        ((48, 2), [(48.1, 2), (48, -2), (48, 2)], [("far_from_depot", "#/fields/1/location", False)]),
        (
            (2, 48),
            [(48.1, 2), (48, 2.1)],
            [("looks_swapped", "#/depot", True)]
            + [("far_from_depot", f"#/fields/{index}/location", True) for index in (0, 1)],
        ),
        ((75.8, 30.9), [(75.81, 30.9)], [("looks_swapped", "#/depot", True)]),
    ],
    ids=["near", "antimeridian", "one field", "a wrong sign", "the depot", "all of them"],
)
def test_swapped_and_far_off_degrees(depot, places, expected):
    request = gps_harvest(depot, [gps_field(9 - index, *place) for index, place in enumerate(places)])
    assert [(one.code, one.pointer, "swapped" in one.detail) for one in warnings_of(request)] == expected


def test_a_far_start_gets_a_warning():
    result = solved(harvest([job(1)], [harvester(start={"x": 300_000, "y": 0})]))
    assert warning_places(result) == [("far_from_depot", "#/harvesters/0/start")]


def test_the_shared_instances_give_no_warning(shared_folder):
    files = sorted((shared_folder / "instances").glob("*.json"))
    assert {file.name: warnings_of(json.loads(file.read_text())) for file in files} == {
        file.name: [] for file in files
    }
    assert files


@pytest.mark.parametrize(
    ("name", "code", "pointer", "words"),
    [
        ("parts-far-apart", "parts_far_apart", "#/fields/0/boundary", "8 km apart"),
        ("big-number-as-no-road", "number_for_no_road", "#/travel/distances_m/0/1", "write null"),
        ("due-before-ready", "due_before_ready", "#/fields/0/due_at", "not ripe before 2027-07-12"),
    ],
)
def test_valid_requests_that_were_not_meant(name, code, pointer, words):
    [warning] = warnings_of(json.loads((REQUESTS_FOLDER / f"{name}.json").read_text()))
    assert (warning.code, warning.pointer, words in warning.detail) == (code, pointer, True)


@pytest.mark.parametrize(
    ("wests", "is_warned"),
    [
        ([10, 10.005], False),
        ([10, 10.008, 10.016, 10.024], False),
        ([179.998, -179.999], False),
        ([10, 10.002, 10.02, 10.022], True),
    ],
    ids=["across a road", "a long chain", "antimeridian", "two pairs"],
)
def test_parts_are_far_apart_only_across_a_gap(wests, is_warned):
    squares = [[[[lon, 0], [lon + 0.001, 0], [lon + 0.001, 0.001], [lon, 0.001], [lon, 0]]] for lon in wests]
    fields = [{"id": "1", "boundary": {"type": "MultiPolygon", "coordinates": squares}}]
    codes = [warning.code for warning in warnings_of(gps_harvest((0, wests[0]), fields))]
    assert codes == ["parts_far_apart"] * is_warned


@pytest.mark.parametrize(
    ("distance_m", "is_warned"),
    [(9_999, True), (99_999, True), (500_000, True), (1e9, True), (48_210, False), (0, False), (None, False)],
)
def test_a_number_that_stands_for_no_road(distance_m, is_warned):
    request = matrix_harvest([[0, 900, 700], [900, 0, 800], [700, distance_m, 0]])
    request["fields"].reverse()
    assert [one.pointer for one in warnings_of(request)] == ["#/travel/distances_m/2/1"] * is_warned


@pytest.mark.parametrize(("distance_m", "is_warned"), [(0, True), (99_999, False)])
def test_a_distance_is_judged_by_how_far_apart_its_places_are(distance_m, is_warned):
    request = matrix_harvest([[0, distance_m], [distance_m, 0]])
    request["fields"][0]["location"]["x"] = 80_000
    assert [one.code for one in warnings_of(request)] == ["number_for_no_road"] * is_warned


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"due_at": "2026-06-12"}, [("due_before_ready", "the plan only starts")]),
        ({"ready_at": "2027-06-11T20:00", "due_at": "2027-06-12T07:00"}, [("due_too_soon", "only 0 min")]),
        ({"due_at": "2027-06-10T11:00"}, [("due_too_soon", "raise its max_harvesters")]),
        ({"due_at": "2027-06-10T11:00", "max_harvesters": 2}, []),
        ({"due_at": "2027-06-10T11:00", "share_done": 0.25}, []),
        ({"ready_at": "2027-06-12", "due_at": "2027-06-12"}, []),
    ],
)
def test_a_due_time_that_no_plan_can_keep(keys, expected):
    hours = [{"from": "08:00", "to": "20:00"}]
    found = warnings_of(week([job(4, **keys)], [harvester("a"), harvester("b")], working_hours=hours))
    for warning, (code, words) in zip(found, expected, strict=True):
        assert (warning.code, warning.pointer, words in warning.detail) == (code, "#/fields/0/due_at", True)


@pytest.mark.parametrize(
    ("crops", "expected"),
    [
        (["Weat"], [("crops/0", 'Did you mean "Wheat"?')]),
        (["winter barley", "weat"], [("crops/1", 'Did you mean "Wheat"?')]),
        (["barley"], [("crops/0", 'Did you mean "winter barley"?')]),
        (["ble"], [("crops/0", 'Did you mean "blé"?')]),
        (["maize"], [("crops", 'They grow "Wheat", "winter barley", "blé"')]),
        (["WHEAT", "maize", "spring barley"], []),
        (["wheat", "durum wheat"], []),
    ],
)
def test_a_harvester_s_crops_that_no_field_grows(crops, expected):
    fields = [job(1, crop, crop=crop) for crop in ("Wheat", "winter barley", "blé")]
    found = warnings_of(harvest(fields, [harvester("z"), harvester("a", crops=crops)]))
    for warning, (place, words) in zip(found, expected, strict=True):
        assert (warning.code, warning.pointer) == ("crop_unmatched", f"#/harvesters/1/{place}")
        assert words in warning.detail


def test_crops_give_no_warning_where_no_field_names_one():
    assert warnings_of(harvest([job(1)], [harvester(crops=["maize"])])) == []


@pytest.mark.parametrize(
    ("keys", "options", "suggested"),
    [
        ({}, {}, 3),
        ({"max_harvesters": 2}, {}, 3),
        ({"allowed_harvesters": ["a", "b"]}, {}, 2),
        ({"ready_at": "2027-07-20"}, {}, 3),
        ({"max_harvesters": 3}, {}, None),
        ({"allowed_harvesters": ["a"]}, {}, None),
        ({"area_ha": 0.9}, {}, None),
        ({"ready_at": "2027-07-20", "harvest_time_s": 3000}, {}, None),
        ({}, {"objective": "total_time"}, None),
    ],
)
def test_one_large_field_sets_the_finish_while_others_idle(keys, options, suggested):
    fields = [job(1, "z"), job(20, "large") | keys, job(1, "a")]
    warnings = solved(week(fields, [harvester(name) for name in "abc"], options))["warnings"]
    assert [(one["code"], one["pointer"], one["detail"].split("its ")[-1]) for one in warnings] == [
        ("field_sets_finish", "#/fields/1/max_harvesters", f"max_harvesters to {suggested}.")
    ] * bool(suggested)


def test_large_fields_that_keep_all_busy_give_no_warning():
    assert solved(harvest([job(20, "1"), job(19, "2")], [harvester("a"), harvester("b")]))["warnings"] == []
