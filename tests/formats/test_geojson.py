import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.formats.ids import unique_ids
from app.formats.records import Record
from tests.formats.maps import HECTARE, codes, collection, column, degrees, feature, metres, read, refusal

SQUARE = {"type": "Polygon", "coordinates": [degrees()]}
PROJECTED = {"type": "Polygon", "coordinates": [metres()]}
POINT = {"type": "Point", "coordinates": [9, 51]}


def named(crs):
    return {"type": "name", "properties": {"name": crs}}


@pytest.mark.parametrize(
    "text",
    [
        collection(feature()),
        json.dumps(feature()),
        json.dumps(SQUARE),
        "// Exported on Monday\r\n# by {name}\n" + collection(feature(name="a // b")),
        "/* A licence.\n" + "All rights reserved. " * 400 + "*/ " + collection(feature()) + "\n// The end",
        "\x1e" + json.dumps(feature()) + "\n",
        json.dumps({"type": "GeometryCollection", "geometries": [POINT, SQUARE]}),
        json.dumps({"type": "Polygon", "coordinates": [[[*corner, 80] for corner in degrees()[:0:-1]]]}),
        json.dumps({"type": "LineString", "coordinates": degrees()}),
        collection(feature(PROJECTED), crs=named("urn:ogc:def:crs:EPSG::25832")),
        collection(feature(), crs=named("urn:ogc:def:crs:EPSG::4326")),
        collection(feature(), crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")),
    ],
    ids=range(12),
)
def test_every_form_gives_the_same_field(text):
    (field,) = read(text).fields
    assert field["area_ha"] == HECTARE
    assert pytest.approx(degrees()[0], abs=1e-8) in field["boundary"]["coordinates"][0]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "Große Wiese") for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        ("gbk", "东大田"),
        ("cp1251", "Северное поле"),
    ],
)
def test_names_survive_their_encoding(encoding, name):
    assert column(read(collection(feature(name=name)).encode(encoding)), "name") == [name]


def test_holes_and_parts_count():
    parts = {"type": "MultiPolygon", "coordinates": [[degrees(), degrees(10, 50, 10)], [degrees(200)]]}
    assert column(read(json.dumps(parts)), "area_ha") == [pytest.approx(1.75, rel=1e-3)]


def test_a_stray_byte_spoils_only_itself():
    imported = read(collection(feature(name="Höhe süß öde~")).encode().replace(b"~", b"\xe9"))
    assert (column(imported, "name"), codes(imported)) == (["Höhe süß öde\ufffd"], ["encoding_guessed"])


def test_a_crossed_ring_and_one_across_the_antimeridian_have_their_area():
    first, second, third, fourth, _ = degrees()
    crossed = {"type": "Polygon", "coordinates": [[first, third, second, fourth]]}
    corners = [[179.9995, 0], [-179.9995, 0], [-179.9995, 0.001], [179.9995, 0.001]]
    imported = read(collection(feature(crossed), feature({"type": "Polygon", "coordinates": [corners]})))
    assert column(imported, "area_ha") == pytest.approx([0.5, 1.1132 * 1.1057], rel=1e-3)


def test_ids_keep_their_zeros_and_are_made_unique():
    imported = read(collection(feature(id="007"), feature(id="007"), feature(id=8.0), feature()))
    assert column(imported, "id") == ["007", "007-2", "8", "field-4"]
    assert codes(imported) == ["ids_made_up", "ids_repeated"]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([None, "a", "a-2", "a-3", "field-1", "field-2", "x" * 300])))
def test_any_ids_end_unique_and_the_first_of_each_stays(given_ids):
    ids, _ = unique_ids([Record("here", own) for own in given_ids], "field")
    assert len(set(ids)) == len(given_ids)
    assert all(len(own) <= 200 for own in ids)
    assert all(ids[given_ids.index(own)] == own for own in given_ids if own and len(own) <= 200)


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


@pytest.mark.parametrize(
    "members",
    [
        {},
        {"crs": named("EPSG:999999")},
        {"crs": named("+proj=utm +zone=32 +nadgrids=grid.gsb")},
        {"crs": {"type": "link", "properties": {"href": "fields.prj"}}},
    ],
)
def test_an_unknown_system_asks_for_crs(members):
    text = collection(feature(PROJECTED), **members)
    assert refusal(text).pointer == "#/crs"
    assert column(read(text, crs="EPSG:25832"), "area_ha") == [HECTARE]


def test_gcj02_is_shifted_back():
    # The WGS84 point (116.404, 39.915) in Beijing, as Chinese web maps show it.
    shown = {"type": "Point", "coordinates": [116.41024449916938, 39.91640428150164]}
    (field,) = read(collection(feature(shown, area_ha=1)), crs="gcj-02").fields
    assert field["location"] == pytest.approx({"lat": 39.915, "lon": 116.404}, abs=1e-7)


@pytest.mark.parametrize("coordinates", [[[["a", 1]] * 4], [[1, 2]], 5, [[[9, None]]], [[[9, 1e999]]]])
def test_broken_coordinates_name_their_feature(coordinates):
    text = collection(feature(), feature({"type": "Polygon", "coordinates": coordinates}))
    assert refusal(text).detail.startswith("Feature 2")
