import io
import re
import zipfile

import pytest
from openpyxl import Workbook

from tests.formats.maps import zipped

HEADER = ["id", "lat", "lon", "area_ha"]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, pattern=None, replacement=b""):
    """The workbook's bytes, with its XML edited to imitate what other programs write."""
    original = io.BytesIO()
    book.save(original)
    if pattern is None:
        return original.getvalue()
    with zipfile.ZipFile(original) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    edited = {name: re.sub(pattern, replacement, part) for name, part in parts.items()}
    assert edited != parts
    return zipped(edited)


def test_numbers_as_ids_and_merged_cells(read_fields):
    rows = [["Harvest"], [*HEADER, "farm"], [12.0, 48, 2, 1.234, "North"], [7, 48, 2, 15]]
    book = workbook(Fields=[*rows, [None, None, None, "=SUM(D3:D4)"]])
    book.active.merge_cells("A1:E1")
    book.active.merge_cells("E3:E4")
    book.active["A4"].number_format = "000"
    book.active["D4"].number_format = '0.0" mu"'
    imported = read_fields(saved(book))
    assert [(field["id"], field["area_ha"], field["metadata"]["farm"]) for field in imported.fields] == [
        ("12", 1.234, "North"),
        ("007", 1, "North"),
    ]
    assert [warning.code for warning in imported.warnings] == ["total_row_skipped", "columns_unused"]


def test_a_formula_needs_its_saved_result(read_fields, errors_of):
    book = workbook(Fields=[HEADER, ["a", 48, 2, "=2*3"]])
    [error] = errors_of(read_fields, saved(book))
    assert 'Sheet "Fields", row 2' in error
    assert "no saved result" in error
    assert read_fields(saved(book, rb"<v ?/>|<v></v>", b"<v>6</v>")).fields[0]["area_ha"] == 6


def test_a_wrong_dimension_cuts_nothing_off(read_fields):
    book = workbook(Fields=[HEADER, ["a", 48, 2, 1], ["b", 48, 2, 1]])
    assert len(read_fields(saved(book, b'ref="A1:D3"', b'ref="A1:B2"')).fields) == 2


def test_fields_and_harvesters_come_from_their_own_visible_sheets(read_fields, read_harvesters):
    fleet = [["id", "travel_speed_kmh", "harvest_speed_kmh", "header_width_m", "Efficiency (%)"]]
    book = workbook(
        Fleet=[*fleet, ["h", 25, 5, 6, 0.8]],
        North=[HEADER, ["a", 48, 2, 1]],
        South=[HEADER, ["b", 47, 2, 1]],
        Old=[HEADER, ["c", 47, 2, 1]],
    )
    book["Old"].sheet_state = "hidden"
    book["Fleet"]["E2"].number_format = "0%"
    imported = read_fields(saved(book))
    assert [field["id"] for field in imported.fields] == ["a", "b"]
    assert [warning.code for warning in imported.warnings] == ["sheets_joined", *["sheet_skipped"] * 2]
    assert read_harvesters(saved(book)).harvesters[0]["field_efficiency"] == 0.8


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not an XLS workbook"),
        (zipped({"content.xml": "<", "META-INF/manifest.xml": ""}), "damaged"),
        (b"PK\x03\x04 cut off", "damaged"),
    ],
    ids=["xls", "ods", "damaged"],
)
def test_damaged_workbooks_are_refused_with_the_fix(read_fields, errors_of, data, cause):
    [error] = errors_of(read_fields, data)
    assert cause in error
