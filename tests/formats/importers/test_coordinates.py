import pytest

from tests.formats.maps import (
    HECTARE,
    collection,
    column,
    degrees,
    feature,
    metres,
    read,
    refusal,
)

PROJECTED = {"type": "Polygon", "coordinates": [metres()]}


@pytest.mark.parametrize(
    ("crs", "cause"),
    [
        (None, "is not a position in WGS84"),
        ("EPSG:999999", "is not known"),
        ("+proj=utm +zone=32 +nadgrids=grid.gsb", "refers to another file"),
        ({"type": "link", "properties": {"href": "fields.prj"}}, "links are never followed"),
    ],
)
def test_an_unknown_system_asks_for_crs(crs, cause):
    text = collection(feature(PROJECTED), crs=crs)
    error = refusal(text)
    assert (error.pointer, cause in error.detail) == ("#/crs", True)
    assert column(read(text, crs="EPSG:25832"), "area_ha") == [HECTARE]


def test_gcj02_is_shifted_back():
    # The WGS84 point (116.404, 39.915) in Beijing, as Chinese web maps show it.
    shown = {"type": "Point", "coordinates": [116.41024449916938, 39.91640428150164]}
    (field,) = read(collection(feature(shown, area_ha=1)), crs="gcj-02").fields
    assert field["location"] == pytest.approx({"lat": 39.915, "lon": 116.404}, abs=1e-7)


def test_a_crossed_ring_and_one_across_the_antimeridian_have_their_area():
    first, second, third, fourth, _ = degrees()
    crossed = {"type": "Polygon", "coordinates": [[first, third, second, fourth]]}
    corners = [[179.9995, 0], [-179.9995, 0], [-179.9995, 0.001], [179.9995, 0.001]]
    imported = read(collection(feature(crossed), feature({"type": "Polygon", "coordinates": [corners]})))
    assert column(imported, "area_ha") == pytest.approx([0.5, 1.1132 * 1.1057], rel=1e-3)
