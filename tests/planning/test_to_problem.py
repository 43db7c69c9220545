"""Cutting times and the rules of fields and harvesters, on cases small enough to check on paper."""

import pytest

from app.schemas.examples import EXAMPLES
from tests.planning.support import (
    HOUR_S,
    example,
    field,
    first_stop,
    harvest,
    harvester,
    job,
    solved,
    warning_places,
    week,
)

SMALL = {"header_width_m": 1.5, "harvest_speed_kmh": 15}
PLOT = {"length_m": 55, "width_m": 10}


@pytest.mark.parametrize(
    ("size", "machine", "harvest_s"),
    [
        (PLOT, SMALL, 88.8),
        (PLOT, SMALL | {"turn_time_s": 20}, 212.4),
        ({"length_m": 100, "width_m": 4.2}, {"header_width_m": 1.4}, 300),
        ({"area_ha": 2}, {"header_width_m": 5, "harvest_speed_kmh": 5, "field_efficiency": 0.7}, 4114.29),
        ({"area_ha": 1}, {"header_width_m": 8, "turn_time_s": 10}, 1250 + 12 * 10),
        (PLOT, SMALL | {"setup_time_s": 60, "field_efficiency": 0.5}, 60 + 2 * 88.8),
        ({"harvest_time_s": 100}, {"setup_time_s": 60, "field_efficiency": 0.5, "turn_time_s": 9}, 160),
        (PLOT | {"harvest_time_s": 0}, SMALL, 0),
        (PLOT | {"area_ha": 9}, SMALL, 88.8),
    ],
)
def test_time_in_the_field(size, machine, harvest_s):
    [route] = solved(harvest([field(**size)], [harvester(**machine)]))["routes"]
    assert route["harvest_s"] == pytest.approx(harvest_s, abs=0.005)


def test_the_smallest_request():
    result = solved(example("smallest", max_evaluations=10))
    [route] = result["routes"]
    [stop] = route.pop("stops")
    times = {"arrival_s": 11.7, "start_s": 11.7, "end_s": 100.5}
    assert stop == pytest.approx({"field": "1", **times, "share": 1, "late_s": 0}, abs=0.05)
    totals = {"completion_s": 112.2, "travel_s": 23.4, "harvest_s": 88.8, "wait_s": 0, "distance_m": 162.3}
    assert route == pytest.approx({"harvester": "a", **totals, "area_ha": 0.055}, abs=0.05)
    assert result["warnings"] == []


@pytest.mark.parametrize(("size", "taker"), [({}, "timed"), ({"area_ha": 0.01}, "other")])
def test_a_harvester_missing_from_the_map_needs_another_size(size, taker):
    fleet = [harvester("timed"), harvester("other")]
    result = solved(harvest([field(harvest_time_s={"timed": 900}, **size)], fleet))
    assert [route["harvester"] for route in result["routes"] if route["stops"]] == [taker]


@pytest.mark.parametrize(
    ("size", "fits"),
    [
        ({"length_m": 2.9, "width_m": 100}, False),
        ({"length_m": 100, "width_m": 3 - 1e-10}, True),
        ({"length_m": 100, "width_m": 2, "max_header_width_m": 3}, True),
        ({"length_m": 100, "width_m": 2, "harvest_time_s": 60}, False),
        ({"area_ha": 0.0001}, True),
        ({"area_ha": 5, "max_header_width_m": 2.5}, False),
    ],
)
def test_header_check(size, fits):
    result = solved(harvest([field(**size)], [harvester(header_width_m=3)]))
    assert [entry["reason"] for entry in result["unassigned"]] == ([] if fits else ["too_narrow"])


@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
def test_the_ends_of_every_range_give_a_valid_plan(algorithm):
    slowest = {"travel_speed_kmh": 0.01, "harvest_speed_kmh": 0.01, "header_width_m": 0.01}
    fleet = [
        harvester("slow", **slowest, turn_time_s=1e9, setup_time_s=1e9, field_efficiency=0.001),
        harvester("fast", travel_speed_kmh=1000, harvest_speed_kmh=1000, header_width_m=1000),
    ]
    fields = [
        field("vast", 1e9, -1e9, length_m=1e6, width_m=1e6, max_header_width_m=1),
        field("wide", -1e9, 1e9, area_ha=1e6),
        field("speck", 5e-324, 0, length_m=5e-324, width_m=5e-324, max_header_width_m=1e6),
        field("free", harvest_time_s=0),
    ]
    assert solved(harvest(fields, fleet, algorithm=algorithm, seed=2**63 - 1))["unassigned"] == []


@pytest.mark.parametrize(("name", "left_out"), [("smallest", []), ("mixed-fleet", ["orchard-strip"])])
def test_the_reference_examples_do_what_they_say(name, left_out):
    result = solved(EXAMPLES[name]["value"] | {"options": {"max_evaluations": 500}})
    assert [entry["field"] for entry in result["unassigned"]] == left_out


@pytest.mark.parametrize(
    ("min_split_ha", "hours", "areas_ha"), [(0.5, 3, [6, 12]), (8, 4, [8, 10]), (10, 4.5, [0, 18])]
)
def test_18_ha_are_shared_by_speed(min_split_ha, hours, areas_ha):
    fleet = [
        harvester("a", header_width_m=5, harvest_speed_kmh=4),
        harvester("b", header_width_m=8, harvest_speed_kmh=5),
    ]
    result = solved(
        harvest([field(area_ha=18)], fleet, max_harvesters_per_field=2, min_split_ha=min_split_ha)
    )
    assert result["makespan_s"] == pytest.approx(hours * HOUR_S)
    assert [route["area_ha"] for route in result["routes"]] == pytest.approx(areas_ha)


@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
def test_a_lodged_crop_half_cut_on_an_open_route(algorithm):
    fields = [field(x=100, length_m=100, width_m=2, speed_factor=0.5, share_done=0.25, crop="RAPS")]
    fleet = [
        harvester("a", start={"x": 60, "y": 0}, end=None, crops=["Raps"], turn_time_s=8),
        harvester("b", end={"x": 0, "y": 30}, crops=[]),
    ]
    routes = solved(harvest(fields, fleet, algorithm=algorithm))["routes"]
    assert [route["completion_s"] for route in routes] == pytest.approx([40 + 0.75 * (400 + 8), 30])


def test_a_start_field_comes_first_and_takes_no_setup():
    fleet = [harvester(start_field="far", setup_time_s=600)]
    result = solved(harvest([job(1, "near"), job(1, "far", x=50)], fleet))
    assert (first_stop(result)["field"], first_stop(result)["end_s"]) == ("far", HOUR_S)
    assert warning_places(result) == []


def test_a_start_field_that_cannot_be_finished_goes_to_another():
    fleet = [harvester("a", start_field="1", available_until="2027-06-10T09:00"), harvester("b")]
    result = solved(week([job(5, x=10)], fleet))
    assert [len(route["stops"]) for route in result["routes"]] == [0, 1]
    assert warning_places(result) == [("start_field_left", "#/harvesters/0/start_field")]


@pytest.mark.parametrize(
    "keys",
    [{"available_until": "2027-06-01"}, {"available_until": "2027-06-10T09:00", "end": {"x": 7200, "y": 0}}],
)
def test_a_harvester_with_no_time_stays_idle(keys):
    result = solved(week([job(0)], [harvester(**keys)]))
    assert [entry["reason"] for entry in result["unassigned"]] == ["no_time"]
    assert warning_places(result) == [("harvester_unavailable", "#/harvesters/0/available_until")]
