"""Parsers for the values that are not plain measurements: crops, lists, priorities and shares."""

import json
import re
import unicodedata
from contextlib import suppress

from app.formats.importers.values.cells import Cell, CellError, as_text, fold_text
from app.formats.importers.values.dates import read_date
from app.formats.importers.values.quantities import Notation, read_number, read_quantity
from app.formats.importers.vocabulary import contains, means, mentions, vocabulary

MAX_PRIORITY = 10
_MIN_EFFICIENCY = 0.1
# A separator inside brackets belongs to a remark, as in "wheat (winter, spring)".
_SEPARATOR = re.compile(r"[,;|\n、](?![^(]*\))")
_CROP_SEPARATOR = re.compile(r"[/+&・](?![^(]*\))")


def parse_text(cell: Cell, _: Notation) -> str:
    return cell.text


def parse_crop(cell: Cell, _: Notation) -> str:
    return unicodedata.normalize("NFKC", cell.text)


def parse_date(cell: Cell, notation: Notation) -> str:
    return read_date(cell.text, notation.date_order, notation.epoch)


def parse_ids(cell: Cell, _: Notation) -> list[str] | None:
    if means(cell.text, "ALL"):
        return None
    parts = (re.split(r" (?:[&+/]|and|or) ", entry) for entry in _entries(cell.text))
    return list(dict.fromkeys(part.strip() for entry in parts for part in entry))


def parse_crops(cell: Cell, notation: Notation) -> list[str] | None:
    if means(cell.text, "ALL") or not re.search(r"[^\W_]", cell.text):
        return None
    if mentions(cell.text, "ALL") and mentions(cell.text, "EXCEPT"):
        raise CellError("names what it cannot cut. List the crops that it can")
    entries = (
        part for entry in _entries(parse_crop(cell, notation)) for part in _CROP_SEPARATOR.split(entry)
    )
    crops = [crop for entry in entries for crop in _split_at_conjunctions(entry)]
    return None if any(means(crop, "ALL") for crop in crops) else list(dict.fromkeys(crops))


def _entries(text: str) -> list[str]:
    """Those of a JSON list, or of a list as people write it."""
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            return [entry for value in json.loads(text) if (entry := as_text(value))]
    return list(filter(None, map(str.strip, _SEPARATOR.split(text))))


def _split_at_conjunctions(text: str) -> list[str]:
    unspaced = "|".join(word for word in vocabulary().written["AND"] if word >= "\u4e00")
    words = re.sub(rf"(?<=\w)({unspaced})(?=\w)", r" \1 ", text).split()
    if len(words) > 1 and all(means(word, "CROP_NAME") for word in words):
        return words
    crops: list[list[str]] = [[]]
    for place, word in enumerate(words, start=1):
        is_in_brackets = "".join(crops[-1]).count("(") > "".join(crops[-1]).count(")")
        if means(word, "AND") and place < len(words) and not is_in_brackets:
            crops.append([])
        else:
            crops[-1].append(word)
    return [" ".join(crop) for crop in crops if crop]


def may_be_several_crops(crop: str) -> bool:
    """True for two crops with an unknown word between them, and for an exception."""
    words = re.sub(r"\(.*\)", "", crop).split()
    return sum(contains(word, "CROP_NAME") for word in words) > 1 or mentions(crop, "EXCEPT", "ALL")


def first_is_highest(remark: str) -> bool | None:
    """Whether a remark such as "1 = highest" or "1 low, 5 high" makes 1 the most urgent. None if unclear."""
    words = re.findall(r"\d+|[^\W\d_]+", fold_text(remark))
    numbers = [int(word) for word in words if word.isdecimal()]
    # Of "least urgent", the first word counts.
    ends = [n for n, word in enumerate(words) if means(word, "HIGH", "LOW")]
    highs = [means(words[n], "HIGH") for n in ends if n - 1 not in ends]
    if not numbers or not highs:
        return None
    if len(highs) == len(numbers):
        # Each number has its word, so the smallest one decides, unless it is the scale's other end.
        smallest = numbers.index(min(numbers))
        return highs[smallest] == (len(numbers) > 1 or numbers[0] <= 1)
    if len(highs) == 1:
        # As in "1-5, 1 = highest": the word goes with the number beside it.
        beside = [word for word in words[: ends[0]] if word.isdecimal()][-1:] or [str(numbers[0])]
        return highs[0] == (int(beside[0]) <= 1) if len(numbers) > 2 else None
    return highs[0] == (numbers[-2] < numbers[-1])


def parse_priority(cell: Cell, notation: Notation) -> int:
    number = read_number(cell)
    value = min(number.readings.values()) if number and not number.unit else 0
    if notation.last_rank and value >= 1 and value == int(value):
        steps = (notation.last_rank - value) * min(1, (MAX_PRIORITY - 1) / max(notation.last_rank - 1, 1))
        return 1 + round(steps)
    if value not in range(1, MAX_PRIORITY + 1):
        raise CellError("is not a priority. Write a whole number from 1 to 10")
    return int(value)


def parse_count(cell: Cell, _: Notation) -> int:
    if not re.fullmatch(r"\d{1,6}(?:[.,]0+)?", fold_text(cell.text)):
        raise CellError("is not a count. Write a whole number")
    return int(re.split("[.,]", cell.text)[0])


def parse_efficiency(cell: Cell, notation: Notation) -> float:
    value, has_unit = read_quantity(cell, notation)
    if not has_unit and value > 2:
        value /= 100
    if 0 < value < _MIN_EFFICIENCY:
        raise CellError(f"is an efficiency of {value:.1%}. Write it as in 80%")
    return value


def parse_share(cell: Cell, notation: Notation) -> float:
    value, has_unit = read_quantity(cell, notation)
    return value / 100 if not has_unit and notation.largest > 1 else value
