"""Each piece of ground is one field, however often a map draws it."""

import pytest
import shapely

from tests.formats.maps import (
    codes,
    collection,
    column,
    degrees,
    fault,
    feature,
    metres,
    read,
    refusal,
    shapefile,
    square,
    write_layer,
    zipped,
)


def hectares(*values):
    return pytest.approx(list(values), rel=2e-3)


def warned(imported):
    return [(warning.code, warning.pointer) for warning in imported.warnings]


def strip(north, width, length=300):
    return shapely.box(500_000, 5_700_000 + north, 500_000 + length, 5_700_000 + north + width)


def test_faults():
    twice = read(fault("same-ground"))
    assert (column(twice, "area_ha"), warned(twice)) == (hectares(10), [("ground_repeated", "#/fields/0")])
    assert column(read(fault("guidance")), "area_ha") == hectares(9)
    assert column(read(fault("hole-in")), "area_ha") == hectares(9)


@pytest.mark.parametrize(
    ("others", "areas"),
    [
        ([feature(square(1), id="b")], [1]),
        ([feature(square(10, 50, 10), id="b")], [1]),
        ([feature(square(10, 50, 10))], [0.75]),
        ([feature(square(10, 50, 10), id="b", crop="oats")], [0.75, 0.25]),
        ([feature(square(x, 50, y), id=f"{x}{y}") for x in (0, 50) for y in (0, 50)], [0.25] * 4),
    ],
    ids=["redrawn", "part", "hole", "other crop", "outline"],
)
def test_ground_inside_a_field(others, areas):
    imported = read(collection(feature(square(), id="a"), *others))
    assert (column(imported, "area_ha"), warned(imported)) == (
        hectares(*areas),
        [("ground_repeated", "#/fields/0")],
    )


def test_an_overlap_is_reported_and_a_shared_edge_is_not():
    imported = read(
        collection(feature(square(), id="a"), feature(square(98), id="b"), feature(square(170), id="c"))
    )
    assert (len(imported.fields), warned(imported)) == (3, [("fields_overlap", "#/fields/2")])


def test_a_repeated_polygon_in_a_table():
    row = f'"{shapely.Polygon(degrees()).wkt}"'
    assert column(read(f"id,wkt\na,{row}\nb,{row}"), "id") == ["a"]


def test_layers_of_one_land_are_a_question(tmp_path):
    files = shapefile(tmp_path, {"ID": ["1"]}, "parcels", shapes=[strip(0, 300)])
    files |= shapefile(tmp_path, {"ID": ["1a", "1b"]}, "parts", shapes=[strip(0, 150), strip(150, 150)])
    files |= shapefile(tmp_path, {"ID": ["h"]}, "hedges", shapes=[strip(300, 4)])
    error = refusal(zipped(files))
    assert (error.pointer, '"parts" (2 features, 9.0 ha)' in error.detail) == ("#/layer", True)
    assert column(read(zipped(files), layer="Parts"), "id") == ["1a", "1b"]
    assert column(read(zipped(files), layer="parcels,hedges"), "id") == ["h", "1"]
    assert refusal(zipped(files), layer="other").detail.endswith('Choices: "hedges", "parcels", "parts".')
    imported = read(zipped({name: content for name, content in files.items() if "parts" not in name}))
    assert (column(imported, "id"), codes(imported)) == (["1"], ["layer_left_out"])


def test_two_seasons_in_a_geopackage(tmp_path):
    for year, crop in (("2026", "rye"), ("2027", "oats")):
        write_layer(tmp_path / "farm.gpkg", {"id": ["1"], "crop": [crop]}, layer=year)
    data = (tmp_path / "farm.gpkg").read_bytes()
    assert refusal(data).pointer == "#/layer"
    assert column(read(data, layer="2027"), "crop") == ["oats"]


@pytest.mark.parametrize(("side", "attributes"), [(4, {}), (20, {"Yield": 8.1})])
def test_a_yield_map_is_a_question(side, attributes):
    cells = collection(*(feature(square(side * n, side), id=n, **attributes) for n in range(40)))
    error = refusal(cells)
    assert (error.pointer, "yield" in error.detail) == ("#/layer", True)
    assert len(read(cells, layer="features").fields) == 40
    both = zipped({"yield.geojson": cells, "field.geojson": collection(feature(id="a"))})
    assert column(read(both), "id") == ["a"]


def test_parts_far_apart_become_fields():
    parts = {"type": "MultiPolygon", "coordinates": [[degrees()], [degrees(8_000)], [degrees(300)]]}
    imported = read(collection(feature(parts, id="1", crop="rye", harvest_time_s=900)))
    assert (column(imported, "id"), column(imported, "crop")) == (["1", "1-2"], ["rye", "rye"])
    assert (column(imported, "area_ha"), column(imported, "harvest_time_s")) == (
        hectares(2, 1),
        hectares(600, 300),
    )
    assert warned(imported) == [("field_split", "#/fields/0"), ("field_split", "#/fields/1")]
    wkt = shapely.MultiPolygon([shapely.Polygon(metres()), shapely.Polygon(metres(3_000))]).wkt
    assert column(read(f'id,ha,wkt\na,2.2,"{wkt}"', crs="25832"), "area_ha") == hectares(1.1, 1.1)
