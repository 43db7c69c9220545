"""Shapefiles and GeoPackages."""

import pyogrio
import pytest
import shapely

from tests.formats.maps import HECTARE, codes, column, read, refusal, shapefile, write_layer, zipped

TWO = {"ID": ["007", "008"], "NAME": ["Große Wiese", "Höhe"]}


def test_every_layer_is_found_in_any_folder_and_case(tmp_path):
    files = shapefile(tmp_path, TWO, "2027/north/a")
    files |= {
        name.upper(): content
        for name, content in shapefile(tmp_path, {"ID": ["009"]}, "south/b", north=-500).items()
    }
    imported = read(zipped(files | {"__MACOSX/2027/._a.shp": b"\0\5\x16\7"}))
    assert column(imported, "id") == ["007", "008", "009"]
    assert column(imported, "area_ha") == [HECTARE] * 3
    assert imported.warnings == []
    assert set(pyogrio.list_drivers()) == {"ESRI Shapefile", "GPKG"}


@pytest.mark.parametrize("has_cpg", [True, False])
@pytest.mark.parametrize(("encoding", "name"), [("UTF-8", "Höhe"), ("CP1252", "Höhe"), ("GBK", "东大田")])
def test_names_survive_their_code_page(tmp_path, encoding, name, has_cpg):
    files = shapefile(tmp_path, {"NAME": [name]}, encoding=encoding)
    if not has_cpg:
        del files["fields.cpg"]
    assert column(read(zipped(files)), "name") == [name]


def test_a_prj_may_have_labels_in_a_code_page(tmp_path):
    files = shapefile(tmp_path, TWO)
    assert b"ETRS_1989_UTM_Zone_32N" in files["fields.prj"]
    files["fields.prj"] = files["fields.prj"].replace(b"ETRS_1989_UTM_Zone_32N", "Süd".encode("cp1252"))
    assert column(read(zipped(files)), "area_ha") == [HECTARE] * 2


def test_no_prj_asks_for_crs_and_no_index_is_needed(tmp_path):
    files = shapefile(tmp_path, TWO)
    del files["fields.prj"], files["fields.shx"]
    error = refusal(zipped(files))
    assert (error.pointer, ".prj" in error.detail) == ("#/crs", True)
    assert column(read(zipped(files), crs="25832"), "area_ha") == [HECTARE] * 2


@pytest.mark.parametrize("part", ["fields.shp", "fields.dbf", "fields.shx"])
def test_a_part_that_is_cut_short_is_refused(tmp_path, part):
    files = shapefile(tmp_path, TWO)
    assert "damaged" in refusal(zipped(files | {part: files[part][:-8]})).detail


def test_a_shp_in_another_format_is_refused(tmp_path):
    # The NULs declare a length of 0, so the file passes our length check and reaches GDAL.
    files = shapefile(tmp_path, TWO) | {"fields.shp": b"<OGRVRTDataSource/>".ljust(200, b"\0")}
    assert "damaged" in refusal(zipped(files)).detail


def test_a_name_in_a_zip_is_never_a_path(tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    assert len(read(zipped(shapefile(tmp_path, TWO, f"../../../..{outside}/a"))).fields) == 2
    assert list(outside.iterdir()) == []


def test_a_geopackage_gives_all_its_layers(tmp_path):
    path = tmp_path / "farm.gpkg"
    write_layer(path, TWO, layer="north")
    write_layer(path, {"id": [9]}, layer="south", north=-500)
    write_layer(path, {"id": ["gate"]}, [shapely.Point(500_000, 5_700_000)], layer="gates")
    for data in (path.read_bytes(), zipped({"farm.gpkg": path.read_bytes()})):
        imported = read(data)
        assert column(imported, "id") == ["007", "008", "9"]
        assert column(imported, "area_ha") == [HECTARE] * 3
        assert codes(imported) == ["feature_left_out", "columns_unused"]
    assert "damaged" in refusal(path.read_bytes()[:9000]).detail


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_geopackage_with_no_system_asks_for_crs(tmp_path):
    write_layer(tmp_path / "farm.gpkg", TWO, crs=None)
    assert refusal((tmp_path / "farm.gpkg").read_bytes()).pointer == "#/crs"


@pytest.mark.parametrize(
    ("cpg", "encoding", "name"),
    [
        ("65001", "UTF-8", "Łąka"),
        ("ANSI 1250", "CP1250", "Łąka"),
        ("ANSI 936", "GBK", "东大田"),
        ("OEM 850", "CP850", "Höhe"),
        ("88592\r\n", "ISO-8859-2", "Łąka"),
        ("Windows-1251", "CP1251", "Поле"),
    ],
)
def test_every_spelling_of_a_cpg(tmp_path, cpg, encoding, name):
    files = shapefile(tmp_path, {"NAME": [name]}, encoding=encoding)
    imported = read(zipped(files | {"fields.cpg": cpg}))
    assert (column(imported, "name"), imported.warnings) == ([name], [])
    assert column(read(zipped(files | {"fields.cpg": "1252"}), encoding=cpg), "name") == [name]


def test_no_prj_offers_the_systems_that_fit_or_takes_a_neighbours(tmp_path):
    french = shapefile(tmp_path, {"ID": ["1"]}, shapes=[shapely.box(600_000, 6_800_000, 600_100, 6_800_100)])
    del french["fields.prj"]
    assert 'Choices: "EPSG:2154" (RGF93 v1 / Lambert-93: 48.29°N 1.65°E' in refusal(zipped(french)).detail
    files = shapefile(tmp_path, TWO, "parcels") | shapefile(tmp_path, TWO, "parts")
    del files["parts.prj"]
    imported = read(zipped(files), layer="parts")
    assert (column(imported, "area_ha"), codes(imported)) == ([HECTARE] * 2, ["crs_assumed"])
