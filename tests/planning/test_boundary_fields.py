"""Boundaries in a request. The swaths themselves are tested beside their code."""

import pytest
from pyproj import Geod

from tests.planning.support import gps_harvest, harvester, solved


def polygon(*corners_m, swapped=False):
    """From metres east and north of the depot."""
    earth, ring = Geod(ellps="WGS84"), []
    for east_m, north_m in (*corners_m, corners_m[0]):
        lon, lat, _ = earth.fwd(*earth.fwd(2, 48, 90, east_m)[:2], 0, north_m)
        ring.append([lat, lon] if swapped else [lon, lat])
    return {"type": "Polygon", "coordinates": [ring]}


def rectangle(east_m, north_m, **keys):
    return polygon((1000, 0), (1000 + east_m, 0), (1000 + east_m, north_m), (1000, north_m), **keys)


def solved_with(**keys):
    plain = {"id": "a plain one", "location": {"lat": 48, "lon": 2}, "harvest_time_s": 0}
    return solved(gps_harvest((48, 2), [{"id": "z", **keys}, plain], [harvester(header_width_m=5)]))


def test_a_boundary_gives_the_place_the_area_and_the_time():
    result = solved_with(boundary=rectangle(100, 100))
    [route] = result["routes"]
    assert route["distance_m"] == pytest.approx(2 * 1051, abs=10)
    assert (route["area_ha"], route["harvest_s"]) == pytest.approx((1, 2000), rel=0.002)
    assert result["warnings"] == []


def test_a_location_and_a_measured_time_count_before_it():
    result = solved_with(boundary=rectangle(100, 100), location={"lat": 48, "lon": 2}, harvest_time_s=7)
    assert result["makespan_s"] == 7


def test_the_shape_limits_the_header_unless_the_request_does():
    [left_out] = solved_with(boundary=rectangle(100, 4))["unassigned"]
    assert left_out["reason"] == "too_narrow"
    assert solved_with(boundary=rectangle(100, 4), max_header_width_m=5)["unassigned"] == []


@pytest.mark.parametrize(
    ("keys", "code", "key", "words"),
    [
        ({"area_ha": 1.2}, "sizes_differ", "area_ha", "boundary was used"),
        ({"length_m": 100, "width_m": 2}, "sizes_differ", "length_m", "boundary was used"),
        ({"location": {"lat": 48.1, "lon": 2}}, "far_from_boundary", "location", "11 km"),
        (
            {"boundary": polygon((0, 0), (90, 90), (90, 0), (0, 90))},
            "boundary_repaired",
            "boundary",
            "0.405 ha",
        ),
        ({"boundary": rectangle(100, 100, swapped=True)}, "far_from_depot", "boundary", "swapped"),
        (
            {"boundary": rectangle(100, 100, swapped=True), "location": {"lat": 48, "lon": 2}},
            "far_from_boundary",
            "location",
            "swapped",
        ),
    ],
)
def test_warnings(keys, code, key, words):
    [warning] = solved_with(**{"boundary": rectangle(100, 100)} | keys)["warnings"]
    assert (warning["code"], warning["pointer"]) == (code, f"#/fields/0/{key}")
    assert words in warning["detail"]
