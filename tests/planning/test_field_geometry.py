import json
import math
import subprocess
import sys

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from shapely.geometry import mapping, shape

from app.planning.field_geometry import measure_boundaries
from app.schemas.geometry import Boundary
from tests.referee import swaths as referee

SEEDED = settings(derandomize=True, deadline=None, database=None)
EARTH = Geod(ellps="WGS84")
WIDTHS_M = np.array([3, 4.5, 6, 7.5, 9, 12])
PLACES = [(2.0, 48.0), (179.9995, -17.0), (25.0, 78.0), (0.0, 89.9999), (-60.0, 0.0)]


def placed(flat, place=PLACES[0], angle=0.0, decimals=12):
    """A shape in metres as GeoJSON."""

    def to_degrees(points_m):
        bearings = np.degrees(np.arctan2(*points_m.T)) + angle
        lon, lat, _ = EARTH.fwd(*np.broadcast_to(place, points_m.shape).T, bearings, np.hypot(*points_m.T))
        return np.c_[lon, lat].round(decimals)

    return json.loads(json.dumps(mapping(shapely.transform(flat, to_degrees))))


def measured(geometries, widths_m=(5.0,)):
    return measure_boundaries([Boundary.model_validate(one) for one in geometries], np.array(widths_m))


def cut_s(measures, turn_s=0.0):
    """At 1 m/s, so that with no turn time it is the metres driven."""
    each = np.ones(len(measures.header_widths_m))
    return measures.cut_s(each, turn_s * each, each)


@pytest.fixture(scope="module")
def real_fields(shared_folder):
    collection = json.loads((shared_folder / "fields/fr_rpg_combinable.geojson").read_bytes())
    return [feature["geometry"] for feature in collection["features"]]


@settings(SEEDED, max_examples=150)
@given(
    length_m=st.integers(20, 900),
    passes=st.sampled_from([1, 2, 3, 3.5, 7, 10.2, 40]),
    header_m=st.sampled_from([1.5, 4.2, 6, 12]),
    angle=st.floats(0, 360),
    place=st.sampled_from(PLACES),
    turn_s=st.sampled_from([0, 30]),
    spacing_m=st.sampled_from([7, 1000]),
)
def test_a_rectangle_takes_the_rectangles_time(length_m, passes, header_m, angle, place, turn_s, spacing_m):
    sides_m = length_m, passes * header_m
    flat = shapely.box(0, 0, *sides_m).segmentize(spacing_m)
    measures = measured([placed(flat, place, angle, decimals=7)], [header_m])
    counts = [math.ceil(across_m / header_m - 1e-9) for across_m in sides_m[::-1]]
    expected_s = min(n * along_m + (n - 1) * turn_s for n, along_m in zip(counts, sides_m, strict=True))
    assert cut_s(measures, turn_s)[0, 0] == pytest.approx(expected_s, rel=0.02)
    assert min(sides_m) <= measures.max_header_width_m[0] <= min(sides_m) + 0.04


@pytest.mark.parametrize(
    ("width_m", "driven_m", "turns"), [(15.04, 1012 * 15.04 / 5, 2), (15.06, 4 * 1012, 3)]
)
def test_a_last_strip_under_five_centimetres_needs_no_pass(width_m, driven_m, turns):
    measures = measured([placed(shapely.box(0, 0, 1012, width_m))])
    assert cut_s(measures, 100)[0, 0] == pytest.approx(driven_m + 100 * turns)


def test_each_harvester_and_speed_factor_has_its_own_direction():
    measures = measured([placed(shapely.box(0, 0, 55, 10))] * 2, [1.5, 1.5])
    speed_m_s = np.full(2, 15 / 3.6)
    times_s = measures.cut_s(speed_m_s, np.array([0, 20.0]), np.array([1, 0.5]), np.array([1, 0.001]))
    assert times_s == pytest.approx(np.array([[88.8, 2 * 212.4], [88_800, 2 * (88_800 + 36 * 20)]]))


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    "flat",
    [
        shapely.box(0, 0, 200, 120) - shapely.Point(90, 60).buffer(35),
        shapely.box(0, 0, 200, 120) - shapely.box(31, 23, 172, 130),
        shapely.box(0, 0, 80, 41) | shapely.Polygon([(150, 0), (260, 30), (170, 90)]),
    ],
    ids=["hole", "horseshoe", "parts"],
)
def test_shapes_agree_with_the_referee_anywhere(flat, place):
    geometry = placed(flat, place, angle=20)
    measures = measured([geometry, placed(flat.reverse(), place, angle=20)], [9.0])
    assert measures.area_ha == pytest.approx(flat.area / 10_000, rel=1e-6)
    assert measures.inscribed_diameter_m == pytest.approx(referee.inscribed_diameter_m(geometry), rel=0.005)
    assert cut_s(measures, 25) == pytest.approx(referee.cut_s(geometry, 9, 1, 25), rel=referee.CUT_TOLERANCE)
    assert not measures.was_repaired.any()
    bearing, _, length_m = EARTH.inv(*place, measures.lon[0], measures.lat[0])
    bearing = math.radians(bearing - 20)
    assert flat.contains(shapely.Point(length_m * math.sin(bearing), length_m * math.cos(bearing)).buffer(5))


def test_faulty_rings_are_repaired():
    bow_tie = shapely.Polygon([(0, 0), (100, 100), (100, 0), (0, 100)])
    overlapping = shapely.MultiPolygon([shapely.box(0, 0, 100, 100), shapely.box(50, 0, 150, 100)])
    line = {"type": "Polygon", "coordinates": [[[2, 48], [2, 48.001], [2, 48.002]]]}
    measures = measured([placed(bow_tie), line, placed(overlapping)])
    assert measures.area_ha == pytest.approx([0.5, 0, 1.5])
    assert measures.was_repaired[[0, 2]].all()
    assert measures.max_header_width_m[1] == 0
    assert np.isfinite(cut_s(measures)).all()


def test_holes_and_parts_that_rounding_collapsed_are_dropped():
    [outline] = placed(shapely.box(0, 0, 100, 100))["coordinates"]
    dot, dash = [[2.0005, 48.0005]] * 3, [[2.1, 48], [2.1001, 48], [2.1, 48]]
    measures = measured([{"type": "MultiPolygon", "coordinates": [[dash], [outline, dot]]}])
    assert measures.area_ha == pytest.approx([1])
    assert cut_s(measures)[0] == pytest.approx([2000], rel=1e-4)


def test_a_field_cut_at_the_antimeridian_is_one_valid_field():
    halves = shapely.MultiPolygon(
        [shapely.box(179.999, 0, 180, 0.002), shapely.box(-180, 0, -179.999, 0.002)]
    )
    measures = measured([json.loads(shapely.to_geojson(halves))])
    assert measures.inscribed_diameter_m[0] == pytest.approx(221.15, abs=0.02)
    assert not measures.was_repaired[0]


@pytest.mark.parametrize(
    "flat",
    [shapely.box(0, 0, 150_000, 90_000), shapely.Point(0, 0).buffer(900, quad_segs=10_000)],
    ids=["huge", "detailed"],
)
def test_extreme_fields_and_fleets_stay_close_to_area_over_width(flat):
    widths_m = np.geomspace(0.01, 15, 500)
    measures = measured([placed(flat)], widths_m)
    overlap = cut_s(measures)[0] * widths_m / flat.area
    assert overlap == pytest.approx(1.01, abs=0.011)


def test_real_fields_have_their_geodesic_area_and_are_covered(real_fields):
    measures, shapes = measured(real_fields, WIDTHS_M), shapely.orient_polygons([*map(shape, real_fields)])
    areas_m2 = np.array([EARTH.geometry_area_perimeter(one)[0] for one in shapes])
    assert measures.area_ha * 10_000 == pytest.approx(areas_m2, rel=1e-5)
    assert (cut_s(measures) >= measures.area_ha[:, None] * 10_000 / WIDTHS_M * (1 - 1e-12)).all()
    assert shapely.contains_xy(shapes, measures.lon, measures.lat).all()


def test_turning_a_real_field_keeps_its_time(real_fields):
    turned = [placed(referee.flat_shape(one), angle=37 * number) for number, one in enumerate(real_fields)]
    before, after = measured(real_fields, WIDTHS_M), measured(turned, WIDTHS_M)
    for turn_s in (0, 30):
        assert np.abs(cut_s(after, turn_s) / cut_s(before, turn_s) - 1).max() < 0.02


def test_real_fields_agree_with_the_referee(real_fields):
    sample = real_fields[::100]
    measures = measured(sample, [7.5])
    expected_s = [referee.cut_s(one, 7.5, 1, 30) for one in sample]
    assert cut_s(measures, 30)[:, 0] == pytest.approx(expected_s, rel=referee.CUT_TOLERANCE)
    assert measures.inscribed_diameter_m == pytest.approx(
        [*map(referee.inscribed_diameter_m, sample)], rel=referee.DIAMETER_TOLERANCE
    )


def test_importing_does_not_load_numba():
    check = "import sys, app.planning.field_geometry; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
