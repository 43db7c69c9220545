import json

import pytest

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
        f"```json\n{collection(feature())}\n```\n",
        "\x1e" + json.dumps(feature()) + "\n",
        json.dumps({"type": "GeometryCollection", "geometries": [POINT, SQUARE]}),
        json.dumps({"type": "Polygon", "coordinates": [[[*corner, 80] for corner in degrees()[:0:-1]]]}),
        json.dumps({"type": "LineString", "coordinates": degrees()}),
        collection(feature(PROJECTED), crs=named("urn:ogc:def:crs:EPSG::25832")),
        collection(feature(), crs=named("urn:ogc:def:crs:EPSG::4326")),
        collection(feature(), crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")),
    ],
    ids=range(13),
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


def test_only_the_invalid_byte_of_utf8_text_is_replaced():
    imported = read(collection(feature(name="Höhe süß öde~")).encode().replace(b"~", b"\xe9"))
    assert (column(imported, "name"), codes(imported)) == (["Höhe süß öde\ufffd"], ["encoding_guessed"])


@pytest.mark.parametrize("coordinates", [[[["a", 1]] * 4], [[1, 2]], 5, [[[9, None]]], [[[9, 1e999]]]])
def test_broken_coordinates_name_their_feature(coordinates):
    text = collection(feature(), feature({"type": "Polygon", "coordinates": coordinates}))
    assert refusal(text).detail.startswith("Feature 2")
