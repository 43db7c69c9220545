"""Loads `vocabulary.toml`: the words of column names in each language, and how that language is spelled."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from app.formats.importers.values.cells import fold_name

_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


@dataclass
class Language:
    letters: str = ""
    """Those beyond ASCII. Empty for a language that is written in Chinese characters or Hangul."""
    never: str = ""
    """A pattern that its spelling excludes."""
    code_pages: list[str] = field(default_factory=list)
    sign_of_o: int = 0
    """What the letter O means in a longitude: 1 is east, and -1 west."""
    words: set[str] = field(default_factory=set)
    """As they are written, in lower case."""


@dataclass
class Vocabulary:
    languages: dict[str, Language] = field(default_factory=dict)
    written: dict[str, list[str]] = field(default_factory=dict)
    """The words of each term, as they are written."""
    terms: dict[str, dict[str, bool]] = field(default_factory=dict)
    """For each folded word, the terms that it stands for, and whether it is a basic word for them."""


@cache
def vocabulary() -> Vocabulary:
    found = Vocabulary()
    tiers = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
    for tier, sections in tiers.items():
        for code, section in sections.items():
            language = found.languages.setdefault(code, Language())
            language.letters += section.pop("letters", "")
            language.never += section.pop("never", "")
            language.code_pages += section.pop("code_pages", "").split()
            language.sign_of_o += section.pop("o", 0)
            for term, words in section.items():
                language.words.update(words.replace("_", " ").split())
                found.written.setdefault(term, []).extend(words.split())
                for word in {*words.split(), *words.translate(_SPELLED_OUT).split()}:
                    found.terms.setdefault(fold_name(word), {}).setdefault(term, tier == "basic")
    found.terms.pop("", None)
    return found


def means(text: str, *terms: str) -> bool:
    """Whether the whole text is a word for one of these terms."""
    return not vocabulary().terms.get(fold_name(text), {}).keys().isdisjoint(terms)


def mentions(text: str, *terms: str) -> bool:
    """Whether one of the text's words is."""
    return any(means(word, *terms) for word in re.findall(r"[^\W\d_]+", text))


def contains(text: str, term: str) -> bool:
    """Whether such a word is anywhere in the text, also within a compound, as Weizen is in Winterweizen."""
    return _pattern(term).search(fold_name(text)) is not None


@cache
def _pattern(term: str) -> re.Pattern[str]:
    words = (fold_name(word) for word in vocabulary().written[term])
    return re.compile("|".join(word for word in words if len(word) > 3 or not word.isascii()))


def sign_of_o(titles: Sequence[str]) -> int | None:
    """Whether O is east (1) or west (-1) in the language of these titles. None if they do not show it."""
    text = " ".join(map(fold_name, titles))
    english = " ".join(map(fold_name, vocabulary().languages["en"].words))
    signs: dict[str, set[int]] = {}
    for language in vocabulary().languages.values():
        for word in map(fold_name, language.words if language.sign_of_o else ()):
            if len(word) > 2 and word not in english:
                signs.setdefault(word, set()).add(language.sign_of_o)
    # A short word counts only by itself, and a long one also within a compound.
    own_words = {fold_name(word) for title in titles for word in re.split(r"[\W_]+", title)}
    known = "|".join(sorted((word for word in signs if len(word) > 4), key=len, reverse=True))
    found = (own_words & signs.keys()) | set(re.findall(known, text))
    votes = sum(sum(signs[word]) for word in found)
    return (votes > 0) - (votes < 0) or None
