"""GML, and the subsidy offices' XML that holds it."""

from xml.sax.saxutils import escape

import pytest
import shapely

from tests.formats.maps import HECTARE, codes, column, degrees, metres, read, refusal, zipped
from tests.formats.subsidy import gml, polygon_2, surface_3, telepac


@pytest.mark.parametrize(
    "geometry",
    [
        polygon_2(metres()),
        polygon_2(metres(), crs='srsName="http://www.opengis.net/gml/srs/epsg.xml#25832"'),
        f"<gml:MultiPolygon><gml:polygonMember>{polygon_2(metres())}</gml:polygonMember></gml:MultiPolygon>",
        surface_3(metres(), dimensions=3),
        surface_3(metres(), "urn:adv:crs:ETRS89_UTM32"),
        surface_3(degrees(), "EPSG:4326"),
        surface_3([corner[::-1] for corner in degrees()], "urn:ogc:def:crs:EPSG::4258"),
        escape(surface_3(metres())),
        f"SRID=25832;{shapely.Polygon(metres()).wkt}",
    ],
    ids=range(9),
)
def test_every_form_gives_the_same_field(geometry):
    [field] = read(gml(geometry)).fields
    assert (field["id"], field["name"], field["area_ha"]) == ("1a", "Höhe 1", HECTARE)
    assert field["boundary"]["coordinates"][0][0] == pytest.approx(degrees()[0], abs=1e-7)


def test_holes_count_and_a_schema_in_the_zip_is_passed_over():
    files = {"a.gml": gml(polygon_2(metres(), metres(10, 50, 10))), "a.xsd": "<schema/>"}
    assert column(read(zipped(files)), "area_ha") == [pytest.approx(0.75, rel=1e-3)]


def test_no_system_is_a_question():
    text = gml(polygon_2(metres(), crs=""))
    assert (refusal(text).pointer, '"EPSG:25832"' in refusal(text).detail) == ("#/crs", True)
    assert column(read(text, crs="25832"), "area_ha") == [HECTARE]


def test_of_a_nested_application_the_crop_counts():
    def shape(side):
        return f"<geometrie>{escape(surface_3(metres(0, side)))}</geometrie>"

    number = "<teilflaechennummer>7.01</teilflaechennummer>"
    crop = f"<hauptnutzungsflaeche>{shape(100)}{number}</hauptnutzungsflaeche>"
    text = f"<antrag><parzelle>{shape(200)}<teilflaechen>{crop}</teilflaechen></parzelle></antrag>"
    imported = read(text)
    assert (column(imported, "id"), column(imported, "area_ha")) == (["7.01"], [HECTARE])
    assert codes(imported) == ["layer_left_out"]
    assert column(read(text, layer="parzelle"), "area_ha") == [pytest.approx(4, rel=1e-3)]


def test_no_link_is_followed_and_no_entity_expanded(tmp_path):
    (tmp_path / "other.gml").write_text(polygon_2(metres(200)))
    address = (tmp_path / "other.gml").as_uri()
    link = f'<gml:MultiSurface><gml:surfaceMember href="{address}"/></gml:MultiSurface>'
    imported = read(gml(polygon_2(metres()), link))
    assert (column(imported, "id"), codes(imported)) == (["1a"], ["link_not_followed", "feature_left_out"])
    for text in (gml(polygon_2(metres())), telepac()):
        assert "entities" in refusal(text.replace("?>", '?><!DOCTYPE a [<!ENTITY e "text">]>')).detail


@pytest.mark.parametrize(
    ("text", "corner"),
    [(telepac(), [1.65, 48.29]), (telepac("97411", 340_000, 7_680_000), [55.46, -20.97])],
    ids=["mainland", "Réunion"],
)
def test_telepac_gives_its_parcels(text, corner):
    imported = read(text)
    assert (column(imported, "id"), column(imported, "crop")) == (["3.1", "3.2"], ["BTH", "ORH"])
    assert (column(imported, "area_ha"), imported.warnings) == (pytest.approx([1, 1], rel=2e-3), [])
    assert imported.fields[0]["boundary"]["coordinates"][0][0] == pytest.approx(corner, abs=0.01)
    assert "FR00" not in imported.model_dump_json()
