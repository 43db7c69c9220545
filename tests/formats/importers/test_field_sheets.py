import csv
import io
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

CLEAN = "id,lat,lon,area_ha\n007,48.5,2.25,1.5\n008,48.75,-2.5,12\n"
FIELDS = [
    {"id": "007", "location": {"lat": 48.5, "lon": 2.25}, "area_ha": 1.5},
    {"id": "008", "location": {"lat": 48.75, "lon": -2.5}, "area_ha": 12},
]


@pytest.mark.parametrize(
    "table",
    [
        CLEAN,
        CLEAN.replace("48.5", "4.85E+01").replace("007", "007\0\0"),
        "sep=|\r\n" + CLEAN.replace(",", "|").replace("\n", "\r\n"),
        "Ernte 2027, Hof Süd\n;;;\nSchlag-Nr.;Breite;Länge;Größe [ha]\n"
        "007;48,5;2°15'O;1,5\n\n008;48,75;-2,5;12".encode("cp1252"),
        "N° parcelle\tLatitude\tLongitude\tSurface en m²\n"
        "007\t48,5\t2,25\t15\xa0000\n008\t48,75\t2°30'O\t120 000".encode("utf-16"),
        "Código;Latitud;Longitud;Superficie (m2)\n007;48,5;2,25;15.000\n008;48,75;-2,5;120.000,0",
        "地块编号,纬度,经度,面积\uff08亩\uff09\n007,48.5,2.25,\uff12\uff12.5\n008,48.75,-2.5,180".encode(
            "gbk"
        ),
        ' ID , LAT ,Long, Area \n="007", "48.5" ,2.25,1.5 ha\n008,48.75,-2.5,"120,000 m²"',
        "id,lat,lon,area\n,°,°,ha\n007,48.5,2.25,1.5\nid,lat,lon,area\n,°,°,ha\n008,48.75,-2.5,12",
        "Field,Position,,Hectares\n,Lat,Lon,\n007,48.5,2.25,1.5\n008,48.75,-2.5,12",
        'id,"lat, lon",ha\n007,"48.5, 2.25",1.5\n008,48°45\'N 2°30\'W,12',
        "id,WKT,ha\n007,POINT (2.25 48.5),1.5\n008,POINT(-2.5 48.75),12",
    ],
)
def test_tables_as_people_save_them(read_fields, table):
    imported = read_fields(table)
    assert (imported.fields, imported.warnings) == (FIELDS, [])


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("Total,,,13.5", "total_row_skipped"),
        ("合计,97.25,-0.25,13.5", "total_row_skipped"),
        (",,,13.5", "total_row_skipped"),
        ("* leased, until 2030", "note_skipped"),
        ("Source: own survey", "note_skipped"),
    ],
)
def test_totals_and_notes_are_skipped_with_a_warning(read_fields, row, code):
    imported = read_fields(CLEAN + row)
    assert imported.fields == FIELDS
    assert [(warning.code, "line 4" in warning.detail) for warning in imported.warnings] == [(code, True)]


def test_a_field_may_be_called_total(read_fields):
    assert read_fields(CLEAN + "Total,48.1,2.1,3").fields[2]["id"] == "Total"


def test_an_unclosed_quote_does_not_hide_the_rows_below(read_fields):
    fields = read_fields('name,lat,lon,ha\n"Top,1,2,3\nMid,1,2,3\n"Low",1,2,3').fields
    assert [field["name"] for field in fields] == ['"Top', "Mid", "Low"]


def test_all_errors_come_at_once(read_fields, errors_of):
    errors = errors_of(read_fields, CLEAN + "a,48,2,much\nb,,,3\nc,48,2,1,5\nd,48,2,-1\ne,95,200,1\nf,48,2,")
    assert sorted(error.split("Line ")[1][0] for error in errors) == list("456789")
    assert '"much"' in errors[0]


def test_an_area_needs_its_unit(read_fields, errors_of):
    table = CLEAN.replace("area_ha", "area")
    [error] = errors_of(read_fields, table)
    assert error.startswith("#/area_unit")
    assert read_fields(table, area_unit="acre").fields[1]["area_ha"] == pytest.approx(4.85622771)


def test_a_separator_is_settled_by_its_column_or_refused(read_fields, errors_of):
    table = "id;x;y;ha\na;1;2;1.234\n"
    [error] = errors_of(read_fields, table)
    assert all(part in error for part in ("Line 2", '"1.234"', "1234 without a separator"))
    assert read_fields(table + "b;1;2;2.5").fields[0]["area_ha"] == 1.234
    assert read_fields(table.replace("ha", "area m2") + "b;1;2;900,5").fields[0]["area_ha"] == 0.1234


def test_columns_names_what_is_not_recognised(read_fields, errors_of):
    table = CLEAN.replace("area_ha", "Extent")
    [error] = errors_of(read_fields, table)
    assert error.startswith("#/columns")
    assert read_fields(table, columns={"area_ha": "extent (ha)"}).fields == FIELDS
    assert "no column has that name" in errors_of(read_fields, CLEAN, columns={"name": "Title"})[0]


def test_two_columns_for_one_key_are_refused(read_fields, errors_of):
    assert "could both be area_ha" in errors_of(read_fields, "x,y,area_ha,Area (ha)\n1,2,3,4")[0]


def test_a_rectangle_on_a_flat_map(read_fields):
    [field] = read_fields("Nr;X;Y;Länge (ft);Breite (m);Pächter\n1;75;31;100;10;Hof Süd").fields
    assert field == {
        "id": "1",
        "location": {"x": 75, "y": 31},
        "length_m": 30.48,
        "width_m": 10,
        "metadata": {"Pächter": "Hof Süd"},
    }


def test_x_and_y_follow_crs(read_fields, errors_of):
    [field] = read_fields("id,Easting,Northing,ha\na,500000,0,1", crs="EPSG:32632").fields
    assert field["location"] == pytest.approx({"lat": 0, "lon": 9})
    degrees = "id,x,y,ha\na,2.2512,48.5123,1"
    assert errors_of(read_fields, degrees)[0].startswith("#/crs")
    assert read_fields(degrees, crs="EPSG:4326").fields[0]["location"] == {"lat": 48.5123, "lon": 2.2512}


def test_a_chinese_pair_has_the_longitude_first(read_fields):
    table = '编号,经纬度,亩数\n1,"116.404,39.915",15'
    assert read_fields(table).fields[0]["location"] == {"lat": 39.915, "lon": 116.404}
    shifted = read_fields(table, crs="GCJ-02").fields[0]["location"]
    assert shifted == pytest.approx({"lat": 39.9136, "lon": 116.3978}, abs=1e-4)


def test_a_polygon_is_a_position_and_a_size(read_fields):
    [field] = read_fields('id,wkt\na,"POLYGON ((0 0, 0.001 0, 0.001 0.001, 0 0.001, 0 0))"').fields
    assert field["boundary"]["type"] == "Polygon"
    assert field["area_ha"] == pytest.approx(1.231, abs=1e-3)


def test_crop_priority_speed_factor_and_dates(read_fields, errors_of):
    table = "x,y,ha,Kultur,Priorität,speed_factor,ready_at,Deadline\n1,2,3,Raps,5,60%,03/08/2027,{} 18:00"
    [field] = read_fields(table.format("13/08/2027")).fields
    week = {"crop": "Raps", "priority": 5, "speed_factor": 0.6}
    week |= {"ready_at": "2027-08-03", "due_at": "2027-08-13T18:00:00"}
    assert week.items() <= field.items()
    assert "day or the month" in errors_of(read_fields, table.format("2027-08-13"))[0]


@pytest.mark.parametrize("text", ["3.7.2027", "03-Jul-27", "July 3, 2027", "3 juillet 2027", "2027年7月3日"])
def test_dates(read_fields, text):
    imported = read_fields(f"x;y;ha;due_at\n1;2;3;{text}")
    assert imported.fields[0]["due_at"] == "2027-07-03"
    assert "needs_calendar" in [warning.code for warning in imported.warnings]


def test_the_example(read_fields):
    imported = read_fields((Path(__file__).parents[3] / "examples/fields.csv").read_bytes())
    assert (len(imported.fields), imported.warnings) == (8, [])


LANGUAGES = [
    (["ID", "Name", "Latitude", "Longitude", "Area (acres)"], 0.40468564224, "cp1252", 'ab ,;"\n'),
    (
        ["Nr.", "Schlagname", "Breitengrad", "Längengrad", "Fläche (ha)"],
        1,
        "cp1252",
        ["äb", "ößa", "üb", "a", " ", ";"],
    ),
    (
        ["Code", "Nom", "Latitude", "Longitude", "Surface (ares)"],
        0.01,
        "cp1252",
        ["éa", "èb", "éés", "çà ", "'"],
    ),
    (["编号", "名称", "纬度", "经度", "面积(亩)"], 1 / 15, "gbk", "东西河村地A1"),
]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.data(), st.sampled_from(LANGUAGES), st.sampled_from(",;\t"), st.sampled_from(".,"))
def test_round_trip(read_fields, data, language, delimiter, mark):
    titles, hectares, code_page, syllables = language
    names = st.lists(st.sampled_from(syllables), max_size=8).map(lambda parts: f"F{''.join(parts)}d")
    row = st.tuples(names, st.floats(-89, 89), st.floats(-179, 179), st.floats(0.5, 9_000))
    rows = data.draw(st.lists(row, min_size=1, max_size=5))
    order = data.draw(st.permutations(range(5)))
    lines = [titles] + [
        [f"{number:03}", name, *(f"{value:.6f}".replace(".", mark) for value in values)]
        for number, (name, *values) in enumerate(rows)
    ]
    text = io.StringIO()
    text.write(data.draw(st.sampled_from(["", "Harvest 2027\r\n\r\n"])))
    csv.writer(text, delimiter=delimiter).writerows([line[column] for column in order] for line in lines)

    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", code_page]))
    fields = read_fields(text.getvalue().encode(encoding)).fields

    for number, (field, (name, lat, lon, area)) in enumerate(zip(fields, rows, strict=True)):
        assert (field["id"], field["name"]) == (f"{number:03}", name)
        assert field["location"] == pytest.approx({"lat": lat, "lon": lon}, abs=1e-6)
        assert field["area_ha"] == pytest.approx(area * hectares, rel=1e-5)
