from collections import namedtuple

import pytest

from app.formats.importers.readers.decoding import decode_table
from app.formats.importers.report import Report, UnreadableTable
from app.formats.options import ImportOptions
from tests.formats.maps import column, fault, read, refusal

Decoded = namedtuple("Decoded", "text warning")


def decode(data):
    report = Report()
    text = decode_table(data, ImportOptions(), report)
    return Decoded(text, next((warning.detail for warning in report.warnings()), None))


@pytest.mark.parametrize(
    "word",
    ["Größe", "GRÖßE", "Süß", "Fläche", "créée", "Île", "Peñón", "Área", "m²", "48°N", "Ölmühle", "Cœur"],
)
def test_one_western_word_is_enough(word):
    text = f"id;name\n1;{word}\n"
    assert decode(text.encode("cp1252")) == (text, None)


@pytest.mark.parametrize("word", ["Blååsen", "Süüdhang", "Poêèle"])
def test_any_two_accents_inside_a_word_are_western(word):
    text = f"id;name\n1;{word}\n"
    assert decode(text.encode("cp1252")).text == text


@pytest.mark.parametrize("word", ["亩", "东", "A区", "小麦", "面积(亩)", "3号地", "张堃家", "河西B块"])
def test_one_chinese_word_is_enough(word):
    text = f"id,name\n1,{word}\n"
    assert decode(text.encode("gbk")).text == text


def test_gbk_is_sure_only_under_a_chinese_header():
    assert decode("编号\n小麦".encode("gbk")).warning is None
    assert '"cp949" (곤달)' in decode("id\n곤달".encode("cp949")).warning


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_with_and_without_a_mark(encoding):
    text = "编号,Fläche\n1,2"
    assert decode(text.encode(encoding)).text == text


@pytest.mark.parametrize("encoding", ["mac_roman", "cp850"])
def test_excels_other_code_pages_come_with_a_warning(encoding):
    text, warning = decode("Fläche;Größe;Mühle".encode(encoding))
    assert text == "Fläche;Größe;Mühle"
    assert "UTF-8" in warning


@pytest.mark.parametrize("data", ["Pré\n".encode() + "Fläche".encode("cp1252"), b"\x01\x02\x03"])
def test_other_bytes_are_refused_with_the_fix(data):
    with pytest.raises(UnreadableTable, match="CSV UTF-8"):
        decode(data)


def test_polish_tables():
    assert column(read(fault("cp1250")), "name") == ["Pole Kęty", "Góra Leśna"]
    named = {"lat": "Szerokość", "lon": "Długość", "area_ha": "Powierzchnia (ha)", "id": "Nr działki"}
    for columns in ({}, named):
        assert column(read(fault("polish"), columns=columns), "name") == ["Łąka za stodołą", "Źródło"]


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Kęty", "cp1250"),
        ("Příčná", "cp1250"),
        ("Şişli", "cp1254"),
        ("Жлищи", "cp1251"),
        ("Ąžuolė", "cp1257"),
    ],
)
def test_a_doubt_is_a_warning_and_encoding_settles_it(word, encoding):
    data = f"name,x,y,ha\n{word},1,2,3".encode(encoding)
    assert f'"{encoding}" ({word})' in read(data).warnings[0].detail
    settled = read(data, encoding=encoding)
    assert (column(settled, "name"), settled.warnings) == ([word], [])


@pytest.mark.parametrize("encoding", ["klingon", "rot13", "utf-8"])
def test_a_wrong_encoding_is_a_question(encoding):
    assert refusal(fault("cp1250"), encoding=encoding).pointer == "#/encoding"
