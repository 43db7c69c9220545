import pytest

from app.formats.importers.values.angles import read_angle, read_pair
from app.formats.importers.values.cells import CellError


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("48,51", 48.51),
        ("48°30'36\"N", 48.51),
        ("48º 30\u2032 36,0\u2033 Sud", -48.51),
        ("N 48 30.6", 48.51),
        ("48:30:36", 48.51),
        ("48d30m36s", 48.51),
        ("北纬48度30分36秒", 48.51),
        ("-0°30'", -0.5),
        ("\u22120.5", -0.5),
        ("0.5° W", -0.5),
    ],
)
def test_angles(text, degrees):
    assert read_angle(text).degrees == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["48°75'", "-48N", "2°30'O", "48.123.456", "north", "48.5 30"])
def test_doubtful_angles_are_refused(text):
    with pytest.raises(CellError):
        read_angle(text)


@pytest.mark.parametrize(
    "text",
    ["48.5, 2.25", "48.5,2.25", "48,5; 2,25", "48,5 2,25", "(48,5, 2,25)", "48°30'N 2°15'E", "N48 30 E2 15"],
)
def test_pairs(text):
    assert [angle.degrees for angle in read_pair(text)] == [48.5, 2.25]
