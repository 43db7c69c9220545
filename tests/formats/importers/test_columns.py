"""What a title, a neighbouring column or a row says about the values of a table."""

from datetime import date

import pytest

from app.formats.importers import plausibility
from app.formats.importers.values import dates
from app.formats.importers.values.cells import CellError
from tests.formats.maps import codes, collection, column, fault, feature, read, read_fleet, refusal

ACRE = 0.40468564224
FLEET = "id,travel_speed_kmh,harvest_speed_kmh,header_width_m"


@pytest.fixture(autouse=True)
def _before_the_harvest_of_2027(monkeypatch):
    class Fixed(date):
        @classmethod
        def today(cls):
            return cls(2027, 3, 1)

    monkeypatch.setattr(dates, "date", Fixed)
    monkeypatch.setattr(plausibility, "date", Fixed)


def table(titles, *rows):
    return "\n".join([f"id;lat;lon;{titles}", *(f"f{n};52.1;10.5;{row}" for n, row in enumerate(rows))])


@pytest.mark.parametrize(
    ("data", "hectares"),
    [
        (fault("ha-a-ca"), [1.953]),
        (fault("tillable"), [78.4 * ACRE]),
        (table("Surface (ha);ares", "1;95", "2;"), [1.95, 2]),
        (table("Superficie (ha);;", "1;95;30"), [1.953]),
        (table("Fläche ha;Fläche a;Fläche m²", "1;95;30"), [1.953]),
        (table("Acres;Guntha", "2;20"), [2.5 * ACRE]),
        (table("Area", "1 ha 95 a 30 ca", "1.95.30"), [1.953, 1.953]),
        (table("Area;Unit", "2;ha", "2;acres"), [2, 2 * ACRE]),
        (table("Alan (da)", "45,5"), [4.55]),
        (table("面積(a)", "30"), [0.3]),
        (table("Área (alqueires paulistas)", "10"), [24.2]),
        (table("Area (m2)", "1,23,456"), [12.3456]),
        (table("Área (ha)", "1.250", "320,75"), [1250, 320.75]),
        (table("町;反;畝", "1;2;5"), [1.2400826]),
        (table("Planted ac", "10"), [10 * ACRE]),
    ],
    ids=range(15),
)
def test_areas(data, hectares):
    imported = read(data)
    assert (column(imported, "area_ha"), codes(imported)) == (pytest.approx(hectares), [])


def test_one_area_in_two_units_is_not_added_up():
    imported = read(table("ha;acres", "1;2.47"))
    assert (column(imported, "area_ha"), codes(imported)) == ([1], ["columns_unused"])


@pytest.mark.parametrize(
    "data",
    [
        fault("80-A"),
        table("Size", "80a"),
        table("Size (A)", "80"),
        table("面積(畝)", "80"),
        table("Area (bigha)", "80"),
        table("Area (1000 m²)", "80"),
        table("Area (acre-guntha)", "2.20"),
        "id,lat,lon,Area\n,°,°,Morgen\na,52.1,10.5,80",
    ],
    ids=range(8),
)
def test_an_unclear_unit_is_asked_for(data):
    assert refusal(data).pointer == "#/area_unit"


def test_the_answers_settle_an_unclear_unit():
    assert column(read(fault("80-A"), area_unit="acre"), "area_ha") == [pytest.approx(32.3749, abs=1e-4)]
    named = {"area_ha": "Area (bigha) (0.25 ha)"}
    assert column(read(table("Area (bigha)", "8"), columns=named), "area_ha") == [2]


@pytest.mark.parametrize(
    ("titles", "row", "code", "named"),
    [
        ("Irrigated acres", "5", "column_guessed", "Irrigated"),
        ("Area (ha, with hedges)", "5", "remark_ignored", "with hedges"),
        ("ha;Crop (last year)", "5;rye", "remark_ignored", "last year"),
        ("Acres;Tillable acres", "80;75", "column_chosen", "Tillable acres"),
        ("ha;", "5;30", "column_not_used", "may continue"),
        ("ha;Speed factor (km/h)", "5;4", "column_not_used", "km/h"),
        ("ha;Owner;Yield (t/ha)", "5;Hof;8", "columns_unused", '"Owner", "Yield (t/ha)"'),
        ("ha;Previous crop", "5;rye", "crop_not_found", "Previous crop"),
        ("ha;Anbau", "5;Winterweizen", "crop_not_found", "Anbau"),
        ("ha", "50000", "value_unlikely", "50000"),
    ],
)
def test_what_is_not_understood_is_named_in_a_warning(titles, row, code, named):
    assert any(one.code == code and named in one.detail for one in read(table(titles, row)).warnings)


@pytest.mark.parametrize("day", ["2027-07-15", "15.07.27", "7/8/2027", "15 Jul 2027 14:00", "2026-08-01"])
def test_dates_under_an_unknown_name_get_a_warning_of_their_own(day):
    for text in (table("ha;Window", f"5;{day}", "5;-", "5;n/a"), collection(feature(id="1", Window=day))):
        (detail,) = [one.detail for one in read(text).warnings if one.code == "dates_unused"]
        assert "columns=ready_at:Window or columns=due_at:Window" in detail
        named = read(text, columns={"ready_at": "Window"}, date_order="dmy")
        assert column(named, "ready_at")[0]
        assert "dates_unused" not in codes(named)


@pytest.mark.parametrize(
    ("titles", "row"),
    [
        ("Checked", "2024-05-27"),
        ("Lease", "2035-09-30"),
        ("Postcode", "46500"),
        ("Sowing date", "2026-10-05"),
        ("last_edit", "2027-02-01"),
        ("ready_at;due_at;Window", "2027-07-01;2027-07-20;2027-07-15"),
    ],
)
def test_other_dates_are_only_listed_as_unused(titles, row):
    assert set(codes(read(table(f"ha;{titles}", f"5;{row}")))) - {"needs_calendar"} == {"columns_unused"}


@pytest.mark.parametrize(
    "titles",
    [
        "Harvest start;Harvest end",
        "Estimated maturity;Cut by",
        "Début de récolte;À récolter avant le",
        "Cosechable desde;Fin de cosecha",
    ],
)
def test_usual_names_of_dates(titles):
    imported = read(table(f"ha;{titles}", "5;2027-07-01;2027-07-20"))
    assert column(imported, "ready_at") + column(imported, "due_at") == ["2027-07-01", "2027-07-20"]


def test_lengths_in_yards():
    imported = read(table("Length (yds);Width (yards)", "500;100"))
    assert column(imported, "length_m") + column(imported, "width_m") == pytest.approx([457.2, 91.44])


def test_a_rate_is_no_area():
    assert refusal(table("Yield (t/ha);Rent per acre;Seed kg_ha", "8;200;150")).pointer == "#/columns"


def test_crops():
    assert column(read(fault("crop-with-year")), "crop") == ["Wheat"]
    assert column(read(table("ha;2027 crop;2026 crop", "1;rye;oats")), "crop") == ["rye"]
    assert column(read(table("ha;Kultur 2026/27", "1;Raps", '1;"')), "crop") == ["Raps", "Raps"]
    warning = read(fault("crop-not-seen")).warnings[0]
    assert (warning.code, '"NUTZ_BEZ", "NUTZUNG", "CODE_BEZ"' in warning.detail) == ("crop_not_found", True)


@pytest.mark.parametrize(
    ("title", "priorities"),
    [
        ("Priority (1 = highest)", [5, 1]),
        ("Priorität (1=hoch, 5=niedrig)", [5, 1]),
        ("Priority (1-5, 1 = most urgent)", [5, 1]),
        ("Priority 1=first", [5, 1]),
        ("Rank", [5, 1]),
        ("Priority (10 = highest)", [1, 5]),
        ("Priority (1 low, 5 high)", [1, 5]),
        ("priority", [1, 5]),
    ],
)
def test_priorities(title, priorities):
    assert column(read(table(f"ha;{title}", "1;1", "1;5")), "priority") == priorities


def test_a_scale_that_is_not_stated():
    assert column(read(fault("priority-1")), "priority") == [5, 1]
    assert codes(read(table("ha;Prio", "1;1", "1;5"))) == ["priority_assumed"]
    unknown = table("ha;Prio (1 = eka)", "1;1", "1;5")
    assert refusal(unknown).pointer == "#/columns"
    assert column(read(unknown, columns={"priority": "Prio (1 = eka) (1 = highest)"}), "priority") == [5, 1]


@pytest.mark.parametrize(
    ("data", "day"),
    [
        (fault("dotted-date"), "2027-07-04"),
        (fault("excel-serial"), "2027-07-04"),
        (fault("year-first"), "2027-07-15"),
        (table("ha;Ready", "1;27.07.15"), "2027-07-15"),
        (table("ha;Ready", "1;15/07/27"), "2027-07-15"),
        (table("ha;Ready (MM/DD/YYYY)", "1;07/04/2027"), "2027-07-04"),
        (table("ha;Ready gg/mm/aaaa", "1;04/07/2027"), "2027-07-04"),
        (table("ha;Ready;Due", "1;7.4.2027;7.15.2027"), "2027-07-04"),
        (table("ha;Ready", "1;20270704"), "2027-07-04"),
        (table("ha;Ready", "1;46572.5"), "2027-07-04T12:00:00"),
        (table("ha;Ready;Time", "1;2027-07-04;14:30"), "2027-07-04T14:30:00"),
        (table("ha;Ready", "1;4 lipca 2027"), "2027-07-04"),
        (table("ha;Ready", "1;Sunday, July 4th, 2027"), "2027-07-04"),
    ],
    ids=range(13),
)
def test_dates(data, day):
    imported = read(data)
    assert (imported.fields[0]["ready_at"], codes(imported)) == (day, ["needs_calendar"])


@pytest.mark.parametrize(
    "data",
    [fault("us-dates"), table("acres;Ready", "1;7.4.2027"), collection(feature(id="a", ready_at="7/4/2027"))],
    ids=range(3),
)
def test_date_order_settles_a_date(data):
    error = refusal(data)
    assert error.pointer == "#/date_order"
    assert error.detail.endswith('Choices: "dmy" (7 April 2027), "mdy" (4 July 2027).')
    assert column(read(data, date_order="mdy"), "ready_at") == ["2027-07-04"]


@pytest.mark.parametrize(
    "data",
    [
        fault("total-row"),
        "id;ha;lat;lon\nA;1,5;52,1;19,5\nB;2;52,2;19,5\nYekun;3,5;;",
        "id;ha;lat;lon\nYekun;3,5;;\nA;1,5;52,1;19,5\nB;2;52,2;19,5",
        "id;ha;lat;lon\nA;1,5;52,1;19,5\nB;2;52,3;19,7\nYekun;3,5;52,2;19,6",
    ],
    ids=range(4),
)
def test_a_row_that_adds_up_the_others_is_a_total(data):
    imported = read(data)
    assert (len(imported.fields), codes(imported)) == (2, ["total_row_skipped"])


def test_a_field_may_be_as_large_as_those_above():
    assert len(read("id;ha;lat;lon\nA;1,5;52,1;19,5\nB;2;52,3;19,7\nC;3,5;52,4;19,6").fields) == 3


def test_every_key_of_a_field_can_be_a_column_or_an_attribute():
    [field] = read(fault("share-done")).fields
    assert (field["share_done"], field["allowed_harvesters"], field["max_harvesters"]) == (0.5, ["a"], 2)
    assert field["metadata"] == {"share_done": "0.5", "allowed_harvesters": "a", "max_harvesters": "2"}
    expected = {"ready_at": "2027-07-10", "due_at": "2027-07-12", "priority": 5, "speed_factor": 0.6}
    assert read(fault("ready-at")).fields[0].items() >= (expected | {"metadata": expected}).items()
    keys = {
        "allowed_harvesters": ["a", "b"],
        "harvest_time_s": {"a": 600},
        "location": {"lat": 51.45, "lon": 9.0},
        "share_done": 0.25,
    }
    assert read(collection(feature(id="1", **keys))).fields[0].items() >= keys.items()
    imported = read(table("ha;% done;Allowed combines", "1;1;01, 02", "1;100;", "1;50;all"))
    assert column(imported, "share_done") == [0.01, 0.5]
    assert (column(imported, "allowed_harvesters"), codes(imported)) == ([["01", "02"], None], ["field_done"])


def test_every_key_of_a_harvester_can_be_a_column():
    [harvester] = read_fleet(fault("available-until")).harvesters
    assert (harvester["available_from"], harvester["available_until"]) == ("2027-07-10", "2027-07-12")
    rows = "a,25,5,6,52.1,10.5,stay,\nb,25,5,6,,,52.2 N 10.6 E,007"
    first, second = read_fleet(f"{FLEET},start_lat,start_lon,end,start_field\n{rows}").harvesters
    assert (first["start"], first["end"]) == ({"lat": 52.1, "lon": 10.5}, None)
    assert (second["end"], second["start_field"], "start" in second) == (
        {"lat": 52.2, "lon": 10.6},
        "007",
        False,
    )


@pytest.mark.parametrize(
    "data",
    [
        fault("work-rate"),
        f"{FLEET},Efficiency (ha/h)\na,25,5,6,0.9",
        f"{FLEET},Efficiency\na,25,5,6,15",
        f"{FLEET},Efficiency\na,25,5,6,3 ac/hr",
    ],
    ids=range(4),
)
def test_a_work_rate_is_no_efficiency(data):
    imported = read_fleet(data)
    assert "field_efficiency" not in imported.harvesters[0]
    assert "work rate" in imported.warnings[0].detail


def test_lists_of_crops():
    crops = [harvester["crops"] for harvester in read_fleet(fault("crops-joined")).harvesters]
    assert crops == [["Corn", "Soybeans"], ["Corn", "Soybeans"], ["Weizen", "Gerste"]]
    for text in ("soja e milho", "blé et orge d'hiver", "小麦和水稻", "wheat barley", "oats or rye"):
        assert len(read_fleet(f"{FLEET},crops\na,25,5,6,{text}").harvesters[0]["crops"]) == 2
    assert read_fleet(f"{FLEET},Crop 1,Crop 2\na,25,5,6,rye,oats").harvesters[0]["crops"] == ["rye", "oats"]
    [warning] = read_fleet(f"{FLEET},crops\na,25,5,6,wheat plus barley").warnings
    assert (warning.code, warning.pointer) == ("crops_unclear", "#/harvesters/0")


@pytest.mark.parametrize("data", [table("Alan (da)", "1.250", "850"), table("Superficie (mq)", "12.500")])
def test_thousands_beside_degrees_with_decimal_points_are_refused(data):
    assert "may mean" in refusal(data).detail


def test_a_harvested_amount_is_no_share():
    imported = read(table("ha;Harvested", "20;12.5"))
    assert (column(imported, "share_done"), codes(imported)[0]) == ([None], "column_not_used")


def test_a_date_of_the_last_harvest_is_not_taken_for_one_two_years_on(monkeypatch):
    class December(date):
        today = staticmethod(lambda: date(2026, 12, 21))

    monkeypatch.setattr(dates, "date", December)
    with pytest.raises(CellError, match="date_order"):
        dates.read_date("28/07/26", None)
    assert dates.read_date("15/07/26", None) == "2026-07-15"
