"""Positions in tables: hemispheres, degrees over several columns, and coordinate systems."""

import pytest

from tests.formats.maps import codes, column, fault, place, read, refusal

HARZ, IOWA, BRAZIL = (52.123389, 10.543194), (41.5868, -93.625), (-12.545278, -55.711389)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("degrees-minutes-seconds-in", HARZ),
        ("degrees-minutes-seconds-under", HARZ),
        ("longitude-W-in-header", (52.2083, -1.5527)),
        ("W-in-units-row", IOWA),
        ("W-in-number-format", IOWA),
        ("hemisphere-in-own-column", IOWA),
        ("brazilian-O", BRAZIL),
    ],
)
def test_faults(name, expected):
    imported = read(fault(name))
    assert (place(imported.fields[0]), codes(imported)) == (expected, [])


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ('id,ha,Lat °,\',"""",Lon °,\',""""\nA,1,52,7,24.2,10,32,35.5', HARZ),
        ("id,ha,Latitude,,,Longitude,,\nA,1,52,7,24.2,10,32,35.5", HARZ),
        ("id,ha,lat_d,lon_d,lat_m,lon_m,lat_s,lon_s\nA,1,52,10,7,32,24.2,35.5", HARZ),
        ("id;ha;Breite;;;Länge;;\n;;Grad;Min;Sek;Grad;Min;Sek\nA;1;52;7;24,2;10;32;35,5", HARZ),
        ("id,ha,Lat deg,Lat min,Lon deg,Lon min\nA,1,41,35.208,-93,37.5", IOWA),
        ("id,ha,Lat deg,Lat min,Lon deg,Lon min\nA,1,51,30,-0,30", (51.5, -0.5)),
        ("Talhão;ha;Lat graus;min;seg;Hem;Long graus;min;seg;Hem\nA;1;12;32;43;S;55;42;41;O", BRAZIL),
        ("Lote;ha;Latitud Sur;Longitud Oeste\nA;1;12,545278;55,711389", BRAZIL),
        ("Talhão;ha;Latitude (S);Longitude (O)\nA;1;12,545278;55,711389", BRAZIL),
        ("id,ha,Lat,Long (degrees west)\nA,1,41.5868,93.625", IOWA),
        ("id,ha,LatN,LonW\nA,1,41.5868,93.625", IOWA),
        ("id,ha,Lat °N,Lon °W\nA,1,41.5868,-93.625", IOWA),
        ("id,ha,北纬,西经\nA,1,41.5868,93.625", IOWA),
        ("id,ha,Lat,Lon\n,,North,West\nA,1,41.5868,93.625", IOWA),
        (",,N,W\nid,ha,Lat,Lon\nA,1,41.5868,93.625", IOWA),
        ("id,ha,,Lat,,Lon\nA,1,N,41.5868,W,93.625", IOWA),
        ("id,ha,Lat,Dir,Lon,Dir\nA,1,41.5868,North,93.625,West", IOWA),
        ("id,ha,Lat,Lon,Hemisphere\nA,1,41.5868,93.625,NW", IOWA),
        ('id,ha,Coordinates (N/W)\nA,1,"41.5868, 93.625"', IOWA),
        ('id,ha,"Coordinates (lon, lat)"\nA,1,"10.543194, 52.123389"', HARZ),
        ("id,ha,Lat (N/S),Lon (E/W)\nA,1,41.5868,-93.625", IOWA),
        ("Tarla;ha;Enlem;Boylam\nA;1;52°07'24,2\"K;10°32'35,5\"D", HARZ),
        ("Perceel;ha;Breedtegraad;Lengtegraad\nA;1;52°07'24,2\"NB;10°32'35,5\"O", HARZ),
    ],
)
def test_degrees_as_people_spread_them(table, expected):
    imported = read(table)
    assert (place(imported.fields[0]), codes(imported)) == (expected, [])


@pytest.mark.parametrize(
    ("table", "pointer"),
    [
        (fault("x-y-degrees"), "#/crs"),
        ("id,ha,x,y\nA,1,10.5,52.1\nB,1,10.6,52", "#/crs"),
        ("id,ha,Lat (DD.MMSS),Lon (DD.MMSS)\nA,1,52.0724,10.3235", "#/crs"),
        ("id,ha,Lat (rad),Lon (rad)\nA,1,0.9097,0.184", "#/crs"),
        ("id,ha,Lat (XYZ99),Lon (XYZ99)\nA,1,52.1,10.5", "#/crs"),
        ("id,ha,Lat,Lon (west positive)\nA,1,41.5,93.6", "#/columns"),
        ("id,ha,Lat,Lon (W)\nA,1,52.1,0.5\nB,1,52.1,-0.2", "#/columns"),
        ("All longitudes are west\nid,ha,Lat,Lon\nA,1,41.5,93.6", "#/columns"),
        ("id,ha,Lat,Lon,Side\nA,1,41.5,93.6,W", "#/columns"),
        ("id,ha,Zone,Easting,Northing\nA,1,54,700000,6100000\nB,1,55,300000,6100000", "#"),
    ],
    ids=range(10),
)
def test_what_is_unclear_is_asked(table, pointer):
    assert refusal(table).pointer == pointer


def test_columns_adds_a_hemisphere_and_a_lost_sign_is_noticed():
    table = "id,acres,Lat,Long\nA,1,41.5868,93.625"
    assert codes(read(table)) == ["position_unlikely"]
    assert place(read(table, columns={"lon": "Long (W)"}).fields[0]) == IOWA
    [warning] = read("id,ha,lat,lon\nA,1,41.5,-93.6\nB,1,41.6,93.6\nC,1,41.7,-93.6").warnings
    assert (warning.code, warning.pointer) == ("position_unlikely", "#/fields/1")


@pytest.mark.parametrize(
    ("table", "crs"),
    [
        (fault("gcj02"), "GCJ-02"),
        ("id,ha,lng_gcj02,lat_gcj02\nA,1,114.35,34.79", "GCJ-02"),
        ("坐标系: 高德\nid,ha,经度,纬度\nA,1,114.35,34.79", "GCJ-02"),
        ("id,ha,经度(百度),纬度(百度)\nA,1,114.35,34.79", "BD-09"),
        ("id,ha,Lat (ED50),Lon (ED50)\nA,1,40.4,-3.7", "EPSG:4230"),
        ("id,ha,Lat,Lon,Datum\nA,1,40.4,-3.7,ED50", "EPSG:4230"),
        ("id,ha,X (Lambert 93),Y (Lambert 93)\nA,1,600000,6800000", "EPSG:2154"),
        ("id,ha,X (EPSG:25832),Y (EPSG:25832)\nA,1,600000,5800000", "EPSG:25832"),
        ("id,ha,N (SWEREF99 TM),E (SWEREF99 TM)\nA,1,6600000,650000", "EPSG:3006"),
        ("SIRGAS 2000 UTM 22S\nid,ha,Easting,Northing\nA,1,600000,7800000", "EPSG:31982"),
    ],
    ids=range(10),
)
def test_a_system_that_the_table_names_is_used(table, crs):
    assert read(table).fields == read(table, crs=crs).fields
    if "Lat" in str(table):
        assert read(table).fields != read(table, crs="EPSG:4326").fields


@pytest.mark.parametrize(
    "table",
    [
        fault("state-plane"),
        "id,ha,Easting,Northing\nA,1,1608000,580000",
        "id,ha,X,Y\nA,1,1608000 ft,580000 ft",
        "id,ha,X (m),Y (m)\nA,1,490119.38,176784.354",
    ],
    ids=range(4),
)
def test_a_system_in_feet(table):
    assert place(read(table, crs="EPSG:3418").fields[0]) == (41.591866, -93.618507)


def test_x_may_be_north():
    east_first, north_first = (
        read(f"id,ha,X,Y\nA,1,{pair}", crs="EPSG:3006") for pair in ("650000,6600000", "6600000,650000")
    )
    assert (north_first.fields, codes(north_first)) == (east_first.fields, ["order_assumed"])
    polish = "id,ha,X,Y\nA,1,480000,630000"
    assert refusal(polish, crs="EPSG:2180").pointer == "#/columns"
    [field] = read(polish, crs="EPSG:2180", columns={"x": "Y", "y": "X"}).fields
    assert field["location"] == pytest.approx({"lat": 52.17, "lon": 20.90}, abs=0.01)


@pytest.mark.parametrize("rows", ["A,1,521.2,10.5", "A,1,52.1,10.5\nB,1,5212,10.5", "A,1,52.1,1054"])
def test_one_mistyped_number_is_no_question_of_crs(rows):
    error = refusal(f"id,ha,lat,lon\n{rows}")
    assert (error.pointer, "crs" in error.detail, "must be from" in error.detail) == ("#", False, True)


def test_metres_under_latitude_get_the_systems_that_fit():
    error = refusal("id,ha,lat,lon\nA,1,6800000,600000")
    assert error.pointer == "#/crs"
    assert '"EPSG:2154" (RGF93 v1 / Lambert-93: 48.29°N 1.65°E, 81 km from Paris)' in error.detail


def test_the_areas_of_a_geometry_collection_count():
    assert column(read(fault("geometrycollection")), "area_ha") == [pytest.approx(10, rel=1e-3)]
    square = "POLYGON ((0 0, 0.001 0, 0.001 0.001, 0 0.001, 0 0))"
    mixed = f'id,wkt\na,"GEOMETRYCOLLECTION (POINT (0 0), LINESTRING (0 0, 1 1), {square})"'
    assert column(read(mixed), "area_ha") == [pytest.approx(1.231, abs=1e-3)]
