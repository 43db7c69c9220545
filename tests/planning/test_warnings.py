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
    parsed,
    solved,
    warning_places,
)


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


@pytest.mark.parametrize("name", ["smallest", "paper-60", "plots-120"])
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
