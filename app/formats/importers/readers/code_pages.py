"""Guesses the code page of text that is not Unicode, and reads the names that files and users give one.

Statistical detectors need more text than a table of ten fields holds. So each code page is judged by how
well the words that it gives are spelled, in the best of the languages that use it.
"""

import codecs
import re
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from app.formats.importers.vocabulary import Language, vocabulary

_SAMPLE_WORDS = 400
_WORD_BYTES = re.compile(rb"[0-9A-Za-z\x80-\xff](?:(?<=[\x80-\xff])[\x40-\x7e]|[0-9A-Za-z\x80-\xff])*")
_USUAL_SIGN = re.compile(
    r"\xa0|(?<=[mtм])[²³]|(?<=[^\W\d])[\u2019\xb4]|(?<![^\W\d])[«„“\u2018£§©¿¡№]"
    r"|(?<![^\W\d_Nn])°|[ºª»”“€£…½¼¾\xd7±·\xb4\u2019\u2013\u2014](?![^\W\d])"
)
# For each double-byte code page, the bytes of its punctuation and of the characters in daily use.
_COMMON_CHARACTERS = {
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]|\xa8[\xa1-\xba]|\xa9\x4f",
    "cp950": rb"[\xa1-\xc5].",
    "cp932": rb"[\x81-\x83\x87-\x97].|\x98[\x40-\x72]",
    "euc_jp": rb"[\xa1-\xa5\xb0-\xcf].",
    "cp949": rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]",
}
_IDEOGRAPH = "[\u3040-\ufaff\uff61-\uff9f]"
_IDEOGRAPH_IN_WORD = re.compile(
    rf"(?<=[a-z]){_IDEOGRAPH}(?![^\x00-\x7f])|(?<![^\x00-\x7f]){_IDEOGRAPH}(?=[a-z])"
)
# Less than one fault, so it only breaks ties. Two accented letters side by side pass for one Chinese
# character, so a tie goes to an alphabet.
_RARITY = {"cp1252": 0, "cp1250": 0, "cp1251": 0, "cp1254": 0, "gb18030": 0.5, "cp932": 0.6, "cp949": 0.7}
_MOST_RARITY = 0.8
_NOT_WINDOWS = {"mac_roman", "cp850", "cp852", "cp866", "iso8859_2", "koi8_u", "euc_jp"}


class Reading(NamedTuple):
    code_page: str
    faults: float
    """How many characters are out of place in the language."""
    known_words: int
    sample: str


class Guess(NamedTuple):
    readings: list[Reading]
    """The best of each text that a code page gives, the likeliest first."""
    is_sure: bool
    is_legible: bool

    @property
    def code_page(self) -> str:
        return self.readings[0].code_page


def guess_code_page(data: bytes) -> Guess:
    found = dict.fromkeys(word[0][:200] for word in _WORD_BYTES.finditer(data[:2_000_000]))
    foreign = [word for word in found if not word.isascii()][:_SAMPLE_WORDS]
    if not foreign:
        foreign = re.findall(rb"[\x80-\xff][\x40-\xff]{0,200}", data)[:_SAMPLE_WORDS]
    plain = {
        word.decode().lower() for word in list(found)[:_SAMPLE_WORDS] if word.isalpha() and len(word) > 3
    }
    judged = [
        _judge(b" ".join(foreign), code_page, language, plain)
        for language in vocabulary().languages.values()
        for code_page in language.code_pages
    ]
    by_text: dict[str, Reading] = {}
    for reading in sorted(judged, key=_merit):
        by_text.setdefault(reading.sample, reading)
    readings = list(by_text.values())
    best = readings[0]
    letters = len(re.findall(r"[^\x00-\x7f]", best.sample))
    is_alone = len(readings) == 1 or _merit(readings[1]) > _merit(best)
    is_proven = best.code_page == "cp1252" or (best.known_words > 0 and best.code_page not in _NOT_WINDOWS)
    return Guess(
        readings,
        is_alone and is_proven and best.faults < max(best.known_words, 1),
        best.faults <= max(letters / 2, 2),
    )


def _merit(reading: Reading) -> float:
    return reading.faults - reading.known_words + _RARITY.get(reading.code_page, _MOST_RARITY)


def _judge(words: bytes, code_page: str, language: Language, plain_words: set[str]) -> Reading:
    text = words.decode(code_page, "replace")
    if code_page in _COMMON_CHARACTERS:
        rare = sum(not _is_common(character, code_page) for character in re.findall(r"[^\x00-\x7f]", text))
        faults = rare + 2 * len(_IDEOGRAPH_IN_WORD.findall(text)) + 2 * text.count("\ufffd")
        known = sum(len(word) > 1 or word in "亩号" for word in language.words if word in text)
        return Reading(code_page, faults, known, text)
    faults = sum(_spelling_faults(word, language) for word in _USUAL_SIGN.sub(" ", text).split())
    own_words = plain_words | set(re.findall(r"[^\W\d]{3,}", text.lower()))
    known_words = own_words & language.words - vocabulary().languages["en"].words
    # A word in plain letters shows the language, but is no reason to overlook a fault.
    known = sum(not word.isascii() for word in known_words) + bool(known_words and not faults)
    return Reading(code_page, faults, known, text)


@cache
def _is_common(character: str, code_page: str) -> bool:
    return (
        re.fullmatch(_COMMON_CHARACTERS[code_page], character.encode(code_page, "replace"), re.S) is not None
    )


def _spelling_faults(word: str, language: Language) -> int:
    if word.isascii():
        return 0
    lower = word.replace("İ", "i").lower()
    faults = sum(not letter.isascii() and letter not in language.letters for letter in lower)
    faults += len(re.findall(language.never, lower)) if language.never else 0
    faults += sum(
        a.islower() and a != "ß" and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)
    )
    if language.letters < "\u0370":
        # Latin words have their accents a few at a time, and other letters between them.
        return faults + len(re.findall(r"[^\x00-\x7f]{4}|^[^a-zA-Z]{2,3}$", word)) * max(len(word) // 2, 1)
    # Other alphabets do not mix with the Latin one, and have no words of two capitals.
    is_mixed = re.search(r"[a-zA-Z][^\x00-\x7f]|[^\x00-\x7f][a-zA-Z]", word)
    return (
        faults
        + 2 * bool(is_mixed)
        + (len(word) > 1 and word[1].isupper() and (len(word) < 3 or not word.isupper()))
    )


def codec_named(name: str) -> str | None:
    """Python's codec for a name such as "windows-1250", "65001", "ANSI 1250", "OEM 850" or "88591"."""
    label = re.sub(r"(?i)^(?:ansi|oem|dos|windows|win|cp|x-)[ _-]?", "", name.strip())
    if iso := re.fullmatch(r"(?i)(?:iso)?[ _-]?8859[ _-]?(\d\d?)|28(59\d|60\d)", label):
        label = f"iso8859-{iso[1] or int(iso[2]) - 590}"
    for spelling in (f"cp{label}", label):
        with suppress(LookupError, ValueError):
            codec = codecs.lookup(spelling).name
            # Python also has codecs that are no character sets, such as rot13 and unicode_escape.
            if re.match(r"cp\d|iso8859|utf-(?:8|16|32)|koi8|mac-|gb|big5|euc|shift|tis|ascii", codec):
                return _SUPERSETS.get(codec, codec)
    return None


# Windows writes the larger character set under the name of the smaller.
_SUPERSETS = {
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "big5": "cp950",
    "iso8859-1": "cp1252",
}
