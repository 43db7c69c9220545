"""XLS and ODS, and the number formats and merged cells of every kind of workbook."""

from pathlib import Path

import pytest

from app.formats.importers.readers.spreadsheet import read_cell
from tests.formats import ods
from tests.formats.maps import codes, column, fault, read, refusal, zipped

# Written with xlwt. It has the cells of `ods.FIELDS`, a hidden row, and a hidden sheet with an error.
XLS = Path(__file__).with_name("fields.xls").read_bytes()


@pytest.mark.parametrize(
    "data", [XLS, ods.FIELDS, zipped({"a.ods": ods.FIELDS})], ids=["xls", "ods", "zipped"]
)
def test_values_formats_and_merged_cells(data):
    imported = read(data)
    assert (column(imported, "id"), column(imported, "name")) == (
        ["007", "008", "009"],
        ["Höhe", "东田", "Mill"],
    )
    assert (column(imported, "area_ha"), imported.fields[0]["location"]) == (
        [10, 10, 1],
        {"lat": 41.5868, "lon": -93.625},
    )
    assert (imported.fields[0]["ready_at"], imported.fields[0]["share_done"]) == ("2027-07-04", 0.25)
    assert [one.pointer for one in imported.warnings if one.code == "cell_merged"] == [
        "#/fields/0",
        "#/fields/1",
    ]


def test_hidden_rows_and_sheets():
    assert {"rows_hidden", "sheet_skipped"} <= set(codes(read(XLS)))
    assert "formula's error" in refusal(XLS, layer="Alt").detail


def test_a_merged_area_counts_once():
    assert column(read(fault("merged-area")), "area_ha") == [10, 10]


def test_a_value_that_is_repeated_without_end_is_refused():
    assert (
        "too large"
        in refusal(ods.ods([ods.cell("1", 1, more='table:number-columns-repeated="99999999"')])).detail
    )


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (93.625, r"0.000\°\W", "93.625°W"),
        (93.625, '"W "General', "W 93.625"),
        (-12.5, '0.0"N";0.0"S"', "-12.5S"),
        (-12.5, "#,##0.00_);[Red](#,##0.00)", "-12.5"),
        (80, '[Blue]#,##0.0\\ "ac"_-', "80 ac"),
        (19530, '0" ha "00" a "00" ca"', "1 ha 95 a 30 ca"),
        (520724.2, "00°00\\'00.0", "52°07'24.2"),
        (12000, "0.0,", "12000 (shown in thousands)"),
        (80, '0"%"', "80%"),
    ],
)
def test_a_number_keeps_what_its_format_shows(value, number_format, shown):
    assert read_cell(value, number_format).text == shown


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3", "a PDF"),
        (b"\x89PNG\r\n", "a picture"),
        (b"<html><table>", "a web page"),
    ],
)
def test_other_files_are_named(data, named):
    assert refusal(data).detail.startswith(f"This is {named}")
