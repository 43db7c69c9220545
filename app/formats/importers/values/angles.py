"""Parses latitudes and longitudes as people write them: 48,85 or 48°51'24"N or 北纬48度51分24秒."""

# ruff: noqa: RUF001

import re
from typing import Literal, NamedTuple

from app.formats.importers.values.cells import CellError, fold_text

Axis = Literal["lat", "lon"]

_HEMISPHERE_WORDS: dict[tuple[Axis, int], str] = {
    ("lat", 1): "n north nord norte noord nb kuzey k с.ш пн.ш 北纬 北緯 北",
    ("lat", -1): "s south sud sued sur sul syd zuid zb guney ю.ш пд.ш 南纬 南緯 南",
    ("lon", 1): "e east ost est este leste l oost ol dogu в.д сх.д 东经 東経 東經 东 東",
    ("lon", -1): "w west ouest oeste ovest vest v wl bati з.д зх.д 西经 西経 西經 西",
    # The letter O is east in German and Dutch, and west in French, Spanish, Portuguese and Italian.
    ("lon", 0): "o",
}
_HEMISPHERES = {word: side for side, words in _HEMISPHERE_WORDS.items() for word in words.split()}
# Turkish writes these after an angle. Alone, they are more often a grade, or the d of degrees.
_AFTER_ANGLES: dict[str, tuple[Axis, int]] = {"g": ("lat", -1), "d": ("lon", 1), "b": ("lon", -1)}
_PART = r"\d+(?:[.,]\d+)?"
_WORD = "|".join(map(re.escape, sorted(_HEMISPHERES, key=len, reverse=True)))
_ANGLE = re.compile(
    rf"(?P<before>{_WORD})?\s*(?P<sign>[+-])?\s*(?P<degrees>{_PART})"
    rf"(?:(?:\s*(?:[°d度:]|deg)\s*|[ -])(?P<minutes>{_PART})"
    rf"(?:(?:\s*['m分:]\s*|[ -])(?P<seconds>{_PART})\s*(?:\"|''|秒)?|\s*['分])?|\s*(?:[°度]|deg))?"
    rf"\s*(?P<after>{_WORD}|[gdb])?\.?"
)
_EXPONENT_FORM = re.compile(r"[+-]?\d(?:[.,]\d+)?e[+-]\d\d?")
_SIGNS = str.maketrans(
    dict.fromkeys("º˚", "°") | dict.fromkeys("\u2032\u2019\u2018\xb4`", "'") | dict.fromkeys("\u2033”“", '"')
)
_MAX_LENGTH = 100
_FORMS = "Write it as 48.8567 or 48°51'24\"N"


class Angle(NamedTuple):
    degrees: float
    axis: Axis | None
    """Known where a hemisphere is named."""


def hemisphere(text: str) -> tuple[Axis, int] | None:
    """The axis and the sign that a word such as W or Sud stands for. The letter O has the sign 0."""
    return _HEMISPHERES.get(fold_text(text).strip("°.()[] "))


def read_angle(text: str, sign_of_o: int | None = None) -> Angle:
    """`sign_of_o` says what the letter O means: east (Ost) is 1, and west (ouest, oeste) is -1."""
    text = _normalize(text)
    if _EXPONENT_FORM.fullmatch(text):
        return Angle(float(text.replace(",", ".")), None)
    found = _ANGLE.fullmatch(text)
    if found is None or (found["before"] and found["after"]):
        raise CellError(f"is not an angle. {_FORMS}")
    written = [part.replace(",", ".") for part in found.group("degrees", "minutes", "seconds") if part]
    parts = [float(part) for part in written]
    if any(part > 60 for part in parts[1:]) or any("." in part for part in written[:-1]):
        raise CellError(f"has impossible minutes or seconds. {_FORMS}")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    word = found["before"] or found["after"]
    if word == "s" and re.search(r"m\s*[\d.,]+s$", text):
        word = None  # The s of 48d51m24s is seconds.
    if word is None:
        return Angle(-degrees if found["sign"] == "-" else degrees, None)
    axis, side = _HEMISPHERES.get(word) or _AFTER_ANGLES[word]
    sign = side or sign_of_o
    if sign is None:
        raise CellError("has an O, which is east in German but west in French and Spanish. Write E or W")
    if found["sign"] == "-" and sign > 0:
        raise CellError("has a minus sign that contradicts its hemisphere. Remove one of them")
    return Angle(sign * degrees, axis)


def read_pair(text: str, sign_of_o: int | None = None) -> tuple[Angle, Angle]:
    """Two angles in one cell, in the order written. Only one way to split the cell may make sense."""
    text = _normalize(text).strip("()[] ")
    pairs = set()
    message = "is not one latitude and one longitude. Write them as 48.8567, 2.3508"
    for separator in (r"\s*[;/|]\s*|\s*,\s+", r"\s+", ",", r"(?<=[ns])|(?=[ewo])"):
        for gap in re.finditer(separator, text):
            try:
                first = read_angle(text[: gap.start()], sign_of_o)
                second = read_angle(text[gap.end() :], sign_of_o)
            except CellError as error:
                message = str(error) if "an O" in str(error) else message
                continue
            if (first.axis is None) == (second.axis is None) and (
                not first.axis or first.axis != second.axis
            ):
                pairs.add((first, second))
        if pairs:
            break
    # 48,85 is one number, far more likely than two whole degrees.
    if len(pairs) != 1 or re.fullmatch(r"-?\d+,\d+", text):
        raise CellError(message)
    return pairs.pop()


def _normalize(text: str) -> str:
    if len(text) > _MAX_LENGTH:
        raise CellError(f"is not an angle. {_FORMS}")
    return " ".join(fold_text(text.translate(_SIGNS)).split()).removeprefix("'")
