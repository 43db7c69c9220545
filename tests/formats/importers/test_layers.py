import pytest

from tests.formats.maps import (
    codes,
    collection,
    column,
    degrees,
    feature,
    read,
    refusal,
)

POINT = {"type": "Point", "coordinates": [9, 51]}


def test_columns_names_the_id():
    text = collection(feature(id="1", Kennung="0042"))
    assert column(read(text, columns={"id": "kennung"}), "id") == ["0042"]
    error = refusal(text, columns={"id": "other"})
    assert (error.pointer, "Kennung" in error.detail) == ("#/columns", True)


def test_a_point_needs_an_area_with_a_unit():
    text = collection(feature(POINT, id="a", area=30))
    assert refusal(text).pointer == "#/area_unit"
    (field,) = read(text, area_unit="mu").fields
    assert (field["location"], field["area_ha"]) == ({"lat": 51, "lon": 9}, 2)
    assert column(read(collection(feature(POINT, area_ha="2,5"))), "area_ha") == [2.5]
    assert column(read(collection(feature(POINT, **{"metrics:area": 25_000}))), "area_ha") == [2.5]
    assert column(read(collection(feature(POINT, area=2.5), fiboa_version="0.2.0")), "area_ha") == [2.5]


def test_what_is_no_field_is_reported():
    line = {"type": "LineString", "coordinates": degrees()[:2]}
    others = [feature(POINT, id="b"), feature(line, id="c"), feature(id="d") | {"geometry": None}]
    imported = read(collection(feature(id="a"), *others))
    assert column(imported, "id") == ["a"]
    assert [warning.detail[:14] for warning in imported.warnings] == [
        'Feature 2: "b"',
        'Feature 3: "c"',
        'Feature 4: "d"',
    ]


def test_attributes_give_the_same_keys_as_columns_and_stay_in_metadata():
    attributes = {"Priorität": 5, "speed_factor": "60%", "ready_at": "10.07.2027", "max header (ft)": 20}
    imported = read(collection(feature(id="a", **attributes)))
    expected = {"priority": 5, "speed_factor": 0.6, "ready_at": "2027-07-10", "max_header_width_m": 6.096}
    assert imported.fields[0].items() >= (expected | {"metadata": attributes}).items()
    assert codes(imported) == ["needs_calendar"]


@pytest.mark.parametrize(
    ("key", "good", "bad"), [("priority", 3, 0), ("due_at", "2027-07-10", "soon"), ("speed_factor", 0.5, -1)]
)
def test_an_attribute_with_an_unusable_value_is_only_metadata_unless_columns_names_it(key, good, bad):
    text = collection(feature(id="a", **{key: good}), feature(id="b", **{key: bad}))
    imported = read(text)
    assert (column(imported, key), column(imported, "metadata")) == ([None, None], [{key: good}, {key: bad}])
    assert codes(imported) == ["column_not_used", "columns_unused"]
    assert "Feature 2" in imported.warnings[0].detail
    assert refusal(text, columns={key: key}).detail.startswith("Feature 2")


def test_a_time_overrules_a_boundary_only_under_its_exact_key():
    text = collection(
        feature(**{"Harvest time (min)": 5}),
        feature(POINT, **{"Harvest time (min)": 5}),
        feature(harvest_time_s=7),
    )
    assert column(read(text), "harvest_time_s") == [None, 300, 7]


def test_a_point_in_an_attribute_is_a_decimal_point_and_a_comma_needs_proof():
    assert column(read(collection(feature(POINT, area_m2="1.234"))), "area_ha") == [0.0001234]
    assert "may mean" in refusal(collection(feature(POINT, area_m2="1,234"))).detail
    assert column(read(collection(feature(POINT, ha="1,234"), feature(POINT, ha="2,5"))), "area_ha") == [
        1.234,
        2.5,
    ]
