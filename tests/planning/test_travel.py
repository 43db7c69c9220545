"""Degrees, detours and matrices."""

import random

import numpy as np
import pytest
from pyproj import Geod

from solver import StraightTravel
from tests.planning.support import (
    field,
    gps_field,
    gps_harvest,
    harvest,
    harvester,
    job,
    matrix_harvest,
    solved,
)
from tests.referee import best_possible

ALGORITHMS = ["mwoa", "mwoa-paper", "woa"]


def routes_of(result):
    return {route["harvester"]: [stop["field"] for stop in route["stops"]] for route in result["routes"]}


def random_matrix(rng, points, missing=0.0):
    return [
        [None if rng.random() < missing else rng.randint(1, 5000) for _ in range(points)]
        for _ in range(points)
    ]


@pytest.mark.parametrize("length_m", [1, 1e3, 2e5, 5e6, 9e6])
def test_the_globe_agrees_with_the_geodesic(length_m):
    rng = np.random.default_rng(0)
    lat = np.r_[90, -90, 0, rng.uniform(-90, 90, 5000)]
    lon = np.r_[0, 180, -180, rng.uniform(-180, 180, 5000)]
    bearings = rng.uniform(0, 360, len(lat))
    far_lon, far_lat, _ = Geod(ellps="WGS84").fwd(lon, lat, bearings, np.full(len(lat), length_m))
    travel = StraightTravel.on_globe(np.r_[lat, far_lat], np.r_[lon, far_lon])
    np.testing.assert_allclose(
        travel.distances_m(*np.arange(2 * len(lat)).reshape(2, -1)), length_m, rtol=1e-3
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_fields_on_both_sides_of_the_antimeridian(algorithm):
    fields = [gps_field(n, -16.8 + n / 500, (-1) ** n * (179.999 - n / 1000)) for n in range(24)]
    request = gps_harvest((-16.8, 180), fields, [harvester("a"), harvester("b")], algorithm=algorithm)
    result = solved(request | {"travel": {"detour_factor": 1.3}})
    assert result["distance_m"] < 200_000
    assert result["warnings"] == []


def test_a_detour_factor_lengthens_each_drive():
    request = harvest([field("1", 30, 40, harvest_time_s=7)]) | {"travel": {"detour_factor": 1.5}}
    result = solved(request)
    assert (result["distance_m"], result["makespan_s"]) == (150, 157)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_matrix_is_read_from_row_to_column(algorithm):
    result = solved(matrix_harvest([[None, 50, 1], [2, 9, 50], [50, 4, 0]], algorithm=algorithm))
    assert (routes_of(result), result["distance_m"]) == ({"a": ["2", "1"]}, 7)


@pytest.mark.parametrize(("algorithm", "missing"), [("mwoa", 0.3), ("woa", 0)])
def test_the_order_of_the_lists_changes_no_plan(algorithm, missing):
    rng = random.Random(0)
    distances_m = random_matrix(rng, 25, missing)
    request = matrix_harvest(distances_m, [harvester(name) for name in "abc"], algorithm=algorithm)
    order = [0, *rng.sample(range(1, 25), 24)]
    shuffled = request | {
        "fields": [request["fields"][point - 1] for point in order[1:]],
        "travel": {"mode": "matrix", "distances_m": [[distances_m[a][b] for b in order] for a in order]},
    }
    assert routes_of(solved(shuffled)) == routes_of(solved(request))


def test_a_field_is_reached_by_way_of_another_but_not_without_a_way_back():
    no = None
    distances_m = [
        [0, 1, no, 1, no],
        [no, 0, 2, 1, no],
        [3, no, 0, 1, no],
        [no, no, no, 0, no],
        [1, 1, 1, 1, 0],
    ]
    request = matrix_harvest(distances_m)
    result = solved(request)
    assert routes_of(result) == {"a": ["1", "2"]}
    assert {one["field"]: one["reason"] for one in result["unassigned"]} == dict.fromkeys("34", "unreachable")

    request["fields"][0]["max_header_width_m"] = 0.5
    assert [one["reason"] for one in solved(request)["unassigned"]] == ["too_narrow"] + ["unreachable"] * 3


@pytest.mark.parametrize("seed", range(30))
def test_tiny_matrices_with_missing_roads_match_brute_force(seed):
    rng = random.Random(seed)
    fleet = [harvester(name, travel_speed_kmh=rng.randint(5, 30)) for name in "ab"]
    request = matrix_harvest(random_matrix(rng, 6, rng.choice([0, 0.4, 0.65])), fleet)
    assert solved(request)["makespan_s"] == pytest.approx(best_possible(request).objective_s)


def test_a_matrix_lists_own_starts_and_ends_in_the_order_of_the_request():
    here = {"x": 0, "y": 0}
    fleet = [harvester("z", start=here, end=here), harvester("m", end=None), harvester("a", end=here)]
    distances_m = [[10 * origin + destination for destination in range(5)] for origin in range(5)]
    request = harvest([job(0, allowed_harvesters=["z"])], fleet)
    routes = solved(request | {"travel": {"mode": "matrix", "distances_m": distances_m}})["routes"]
    assert [route["distance_m"] for route in routes] == [21 + 13, 0, 4]
