import pytest

from app.schemas.examples import EXAMPLES
from tests.planning.support import example, field, harvest, harvester, solved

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


def test_a_field_left_out_names_the_nearest_miss():
    fleet = [harvester("tiny"), harvester("huge", header_width_m=9), harvester("big", header_width_m=6)]
    strip = field("strip", harvest_time_s={"big": 5, "huge": 5}, max_header_width_m=2)
    [entry] = solved(harvest([strip, field(area_ha=1)], fleet))["unassigned"]
    assert (
        'at most 2 m, and the narrowest among those in its harvest_time_s is 6 m (harvester "big")'
        in entry["detail"]
    )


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
