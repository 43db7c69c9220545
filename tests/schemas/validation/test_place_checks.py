import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.planning.support import field, gps_field, gps_harvest, harvest, matrix_harvest, parsed
from tests.schemas.support import check_round_trip_or_refusal, errors_of

TRIANGLE = {"type": "Polygon", "coordinates": [[[2, 48], [2.01, 48], [2, 48.01], [2, 48]]]}
FLAT = harvest([field(area_ha=1)])
MATRIX = "#/travel/distances_m"


def located(location):
    return gps_harvest((48, 2), [{"id": "1", "area_ha": 1, "location": location}])


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        (located({"x": 1, "y": 2}), "#/fields/0/location", "one kind of location"),
        (located({"lat": 116.4, "lon": 39.9}), "#/fields/0/location/lat", "swapped"),
        (located({"lat": 48, "lon": 181}), "#/fields/0/location/lon", "at most 180"),
        (located({"lat": 48}), "#/fields/0/location/lon", "missing"),
        (located(None), "#/fields/0/location", "or a boundary"),
        (harvest([{"id": 1, "boundary": TRIANGLE}]), "#/fields/0/boundary", "lat and lon"),
        (FLAT | {"travel": {"mode": "roads"}}, "#/depot", "lat and lon"),
        (FLAT | {"travel": {"mode": "road"}}, "#/travel/mode", "'roads'"),
        (FLAT | {"travel": {"detour_factor": 0.3}}, "#/travel/detour_factor", "at least 1"),
        (FLAT | {"travel": {"mode": "matrix"}}, MATRIX, "missing"),
        (FLAT | {"travel": {"distances_m": [[0, 1], [1, 0]]}}, MATRIX, '"mode": "matrix"'),
        (FLAT | {"travel": {"mode": "matrix", "distances_m": [[0]]}}, MATRIX, "Give 2"),
        (
            located({"lat": 1, "lon": 1}) | {"travel": {"mode": "roads", "detour_factor": 2}},
            "#/travel/detour_factor",
            "Remove",
        ),
        (matrix_harvest([[0, 1], [1]]), f"{MATRIX}/1", "Give 2"),
        (matrix_harvest([[0, 1], 1]), f"{MATRIX}/1", "a list"),
        (matrix_harvest([[0, -1], [1, 0]]), f"{MATRIX}/0/1", "write null"),
        (matrix_harvest([[0, 1], [True, 0]]), f"{MATRIX}/1/0", "a number"),
        (matrix_harvest([[0, 1], [float("nan"), 0]]), f"{MATRIX}/1/0", "finite"),
        (matrix_harvest([[None, 1], [None, 0]], algorithm="woa"), f"{MATRIX}/1/0", "options.algorithm"),
    ],
)
def test_one_wrong_value_gives_one_error_at_its_place(request_, pointer, words):
    errors = errors_of(request_)
    assert list(errors) == [pointer]
    assert words in errors[pointer]


@pytest.mark.parametrize("key", ["lng", "longitude", "Lon"])
def test_other_names_for_a_longitude(key):
    assert 'Did you mean "lon"?' in errors_of(located({"lat": 48, key: 2}))[f"#/fields/0/location/{key}"]


def test_roads_take_3000_points():
    fields = [gps_field(index, 48, 2) for index in range(3000)]
    roads = {"travel": {"mode": "roads"}}
    assert len(parsed(gps_harvest((48, 2), fields[1:]) | roads).fields) == 2999
    assert "3,001" in errors_of(gps_harvest((48, 2), fields) | roads)["#/travel/mode"]


def test_a_matrix_comes_back_as_it_was_written():
    assert '"distances_m":[[0,1.5],[null,0]]' in parsed(matrix_harvest([[0, 1.5], [None, 0]])).as_json()


WORDS = st.sampled_from(
    ["matrix", "roads", "mode", "distances_m", "lat", "lon", "x", "Polygon", "\0", "\ud800"]
)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=5,
)
HOLDERS = [
    located,
    lambda value: FLAT | {"travel": value},
    lambda value: FLAT | {"travel": {"mode": "matrix", "distances_m": value}},
    lambda value: matrix_harvest([[0, value], value], algorithm="woa"),
    lambda value: matrix_harvest([[0, value], [1, 0]]),
    lambda value: gps_harvest((48, 2), [{"id": 1, "boundary": TRIANGLE | {"coordinates": value}}]),
]


@settings(derandomize=True, deadline=None, database=None, max_examples=500)
@given(holder=st.sampled_from(HOLDERS), value=JSON)
def test_any_value_is_kept_or_refused_in_valid_text(holder, value):
    check_round_trip_or_refusal(holder(value))
