"""Matches the title of a column or attribute to a key of the registry, and accounts for every word in it.

A title is a key's name, and around it a unit, a hemisphere, or words that change nothing. Whatever else it
holds is the match's `remark`, which the table must ask about or warn of.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from app.formats.importers.registry import ItemKind, Key
from app.formats.importers.report import UnreadableFile, listed, quoted
from app.formats.importers.values.angles import hemisphere
from app.formats.importers.values.cells import fold_name, fold_text
from app.formats.importers.values.units import Dimension, is_unit, possible_areas, unit_size
from app.formats.importers.vocabulary import means, vocabulary

_MAX_TITLE_LENGTH = 120
_MAX_WORDS = 24
_MAX_PHRASE_WORDS = 5
_MAX_TERM_LENGTH = 30
_REMARK_PENALTY = 10
_GUESS_PENALTY = 20

_CJK = "\u3040-\u30ff\u4e00-\u9fff"
_LETTER = rf"(?:[^\W\d_{_CJK}]|[\u0300-\u036f\u0900-\u0963\u0e31-\u0e4e])"
_WORD = re.compile(rf"[{_CJK}]+|{_LETTER}+|\d+|[%°#$€£]")
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
# What starts a new part of a title: a bracket, a second language, or a number or date pattern after a name.
_BREAK = re.compile(r"[()\[\]【】\n,;]|: | [/-] ")
_STARTS_REMARK = re.compile(r"(?<=[^\W\d] )\d|([^\W\d])\1+[./-]")
_YEAR = re.compile(r"20\d\d(?:[/-](?:20)?\d\d)?年?")
_FACTOR = re.compile(r"\W*(\d+(?:\.\d+)?) ?(\D.*)")
# Units that are also ordinary words. They count only at the end of their part of a title.
_WEAK_UNITS = {"a", "ar", "are", "ca", "da", "cent", "cents", "in", "d", "g", "h", "s", "m"}


class Match(NamedTuple):
    """One thing that a column's title can mean."""

    key: Key
    unit: float | None
    """The title's unit, as a multiple of the key's own: 1/15 for an area in mu."""
    rank: int
    """Of several columns for one key, the lowest rank is the likeliest. The user's choice is below 0."""
    remark: str = ""
    """The words of the title that are not understood."""
    hemispheres: tuple[str, ...] = ()
    """Those that the title names, as it writes them."""
    year: int = 0
    is_basic: bool = True
    """False if the column stays in `metadata` too, as `vocabulary.toml` explains."""

    @property
    def is_guess(self) -> bool:
        """The words that are not understood are part of the name itself, as in "Irrigated acres"."""
        return self.rank >= _GUESS_PENALTY


class Column(NamedTuple):
    position: int
    title: str
    match: Match


class _Word(NamedTuple):
    letters: str
    start: int
    end: int
    part: int
    is_bracketed: bool


class _Name(NamedTuple):
    key: Key
    rank: int
    is_basic: bool


class NameMatcher:
    """Matches titles to the keys of one kind of item. `chosen` is the `columns` option."""

    def __init__(self, kind: ItemKind[Any], chosen: Mapping[str, str]) -> None:
        if unknown := [name for name in chosen if name not in kind.keys]:
            cause = (
                f"`columns` has no key {listed(map(quoted, unknown))}. Use one of: {', '.join(kind.keys)}."
            )
            raise UnreadableFile(cause, parameter="columns")
        self.kind, self.chosen = kind, chosen
        self.matches = cache(self._matches)
        self.usual_matches = cache(self._usual_matches)

    def _matches(self, title: str) -> list[Match]:
        """What the user chose for this title, or else its usual meanings for the keys that are still open."""
        usual = self.usual_matches(title)
        return self.chosen_matches(title) or [match for match in usual if match.key.name not in self.chosen]

    def _usual_matches(self, title: str) -> list[Match]:
        """All that a title can mean: "Breite" is a latitude or a width, and "Breite (m)" only a width."""
        if len(title) > _MAX_TITLE_LENGTH or not re.search(r"[^\W\d]|[#№]", title):
            return []
        best: dict[Key, Match] = {}
        for match in sorted(_Title(title, self.kind).matches(), key=_quality):
            best.setdefault(match.key, match)
        clearest = min((_quality(match)[:2] for match in best.values()), default=None)
        return [match for match in best.values() if _quality(match)[:2] == clearest]

    def chosen_matches(self, title: str) -> list[Match]:
        found = (self._chosen_match(self.kind.keys[key], name, title) for key, name in self.chosen.items())
        return [match for match in found if match]

    def _chosen_match(self, key: Key, name: str, title: str) -> Match | None:
        """The user's name may add to the title what it lacks, as in "Prep (min)", or leave out its unit."""
        wanted, present = fold_name(name), fold_name(title)
        if not present or len(title) > _MAX_TITLE_LENGTH * 4:
            return None
        if not wanted.startswith(present):
            unit = (
                key.dimension
                and present.startswith(wanted)
                and unit_size(present[len(wanted) :], key.dimension)
            )
            return Match(key, unit, -1) if unit else None
        own = next((match for match in self.usual_matches(title) if match.key is key), None)
        if own is None:
            brackets = " ".join(re.findall(r"[(\[].*?[)\]]", unicodedata.normalize("NFKC", title)))
            own = _Title(brackets, self.kind).as_remark_on(key)
            if key.dimension and not own.remark and not own.unit and not possible_areas(title):
                own = own._replace(unit=trailing_unit(title, key.dimension))
        elif own.is_guess and not key.is_position:
            own = own._replace(remark="")
        if wanted == present:
            return own._replace(rank=-3 if name.strip() == title else -2, is_basic=True)
        addition = name[next(n for n in range(len(name) + 1) if len(fold_name(name[:n])) >= len(present)) :]
        added = _Title(addition, self.kind).as_remark_on(key)
        if key.dimension and (scaled := _FACTOR.fullmatch(addition)) and not added.unit:
            size = float(scaled[1]) * (unit_size(scaled[2], key.dimension) or 0)
            added = added._replace(unit=size or None, remark="" if size else added.remark)
        is_explained = key.reads_remark is not None and key.reads_remark(added.remark) is not None
        if (added.unit or added.hemispheres) and not added.remark:
            return added._replace(rank=-1)
        return added._replace(rank=-1) if is_explained else None


def _quality(match: Match) -> tuple[int, bool, bool, int]:
    """Sorts the meanings of one title. In "Field (ha)", the area explains more than the id does."""
    is_unclear = match.unit is None and match.rank >= _REMARK_PENALTY
    return match.rank // _REMARK_PENALTY, is_unclear, not match.is_basic, match.rank


def trailing_unit(title: str, dimension: Dimension) -> float | None:
    text = fold_text(title[-_MAX_TITLE_LENGTH:])
    endings = [text[gap.end() :] for gap in re.finditer(r"^|[\s_(\[/,]", text)]
    return next(filter(None, (unit_size(ending, dimension) for ending in endings)), None)


class _Title:
    """A title split into words."""

    def __init__(self, title: str, kind: ItemKind[Any]) -> None:
        self._kind = kind
        self._text = _CAMEL_CASE.sub(" ", unicodedata.normalize("NFKC", title.replace("№", " no ")))
        self._words = list(_split(self._text))[:_MAX_WORDS]

    def matches(self) -> Iterator[Match]:
        words = self._words
        outside = [word for word in words if not word.is_bracketed]
        sequences = (words, outside) if len(outside) < len(words) else (words,)
        found = [one for own in sequences for n in range(len(own)) for one in self._matches_from(own[n:])]
        # The longest name counts: "Field length" is no "Field".
        yield from (match for name, match in found if not any(name < other for other, _ in found))
        for key in self._kind.entries:
            if key.unit_names and (match := self._named_by_unit(key)):
                yield match

    def as_remark_on(self, key: Key) -> Match:
        return self._account(_Name(key, 0, True), [], self._words)._replace(rank=0, is_basic=True)

    def _matches_from(self, words: list[_Word]) -> Iterator[tuple[set[int], Match]]:
        """The matches whose name starts at the first word, each with the places of that name's words."""
        letters = "".join(word.letters for word in words)
        for length, name in _names_at_start(self._kind, letters):
            used, count = 0, 0
            while used < length:
                used, count = used + len(words[count].letters), count + 1
            own, glued = words[:count], letters[length:used]
            rest = [word for word in self._words if word not in own]
            if glued:
                # A unit may end the name's last word, as in "widthM". The s of "times" is none.
                last = own[-1]
                ending = self._text[last.end - len(glued) - 1 : last.end]
                is_side = name.key.is_position and re.fullmatch("[a-z][NSEW]", ending)
                size = (
                    name.key.dimension
                    and glued not in _WEAK_UNITS - {"m"}
                    and unit_size(glued, name.key.dimension)
                )
                if not is_side and not size:
                    continue
                own[-1] = last._replace(end=last.end - len(glued))
                rest = sorted([*rest, last._replace(letters=glued, start=own[-1].end)], key=lambda w: w.start)
            match = self._account(name, own, rest)
            if glued and match.is_guess:
                continue
            if match.remark and all(word.is_bracketed for word in own):
                continue
            # A lone letter, as in "Vitamin E", is too little to go by.
            if not match.is_guess or (name.key.may_be_guessed and letters[:length] not in ("e", "n")):
                yield {word.start for word in own}, match

    def _named_by_unit(self, key: Key) -> Match | None:
        """For a title such as "Hectares" or "Tillable acres". "Yield (t/ha)" is a rate, and gives None."""
        letters = "".join(word.letters for word in self._words if not word.is_bracketed)
        for names, unit in key.unit_names.items():
            if letters in map(fold_name, names.split(",")):
                name = _Name(key, len(key.names), True)
                rest = [word for word in self._words if word.is_bracketed]
                return self._account(name, [], rest, {unit_size(unit, key.dimension or "ratio") or 1})
        match = self._account(_Name(key, len(key.names), False), [], self._words)
        if not match.unit or _WEAK_UNITS.intersection(word.letters for word in self._words) - {"m"}:
            return None
        if any(len(word) <= 2 and word < "\u3040" for word in re.findall(r"\w+|[%$€£]", match.remark)):
            return None
        return match._replace(rank=len(key.names) + _GUESS_PENALTY) if match.remark else match

    def _account(
        self, name: _Name, own: list[_Word], rest: list[_Word], units: set[float] | None = None
    ) -> Match:
        """Explains the words around a name."""
        key, units = name.key, units or set()
        sides = [self._span(own)] if own and key.dimension == "angle" and hemisphere(self._span(own)) else []
        unknown: list[_Word] = []
        year, is_basic, is_doubtful = 0, name.is_basic, False
        while rest:
            for count in range(min(len(rest), _MAX_PHRASE_WORDS), 0, -1):
                phrase, following = rest[:count], rest[count : count + 1]
                if phrase[0].part != phrase[-1].part or any(
                    phrase[0].start < w.start < phrase[-1].end for w in own
                ):
                    continue
                text, letters = self._span(phrase), "".join(word.letters for word in phrase)
                is_last = not following or following[0].part != phrase[-1].part
                size = unit_size(letters, key.dimension) if key.dimension else None
                if (
                    key.is_position
                    and hemisphere(text)
                    and (is_last or phrase[0].is_bracketed or len(text) > 2)
                ):
                    sides.append(text)
                elif size and (is_last or letters not in _WEAK_UNITS):
                    units.add(size)
                    is_doubtful |= bool(key.dimension == "area" and possible_areas(text))
                    is_doubtful |= bool(unknown) and self._is_divided(unknown[-1], phrase[0])
                elif key.may_have_year and _YEAR.fullmatch(text):
                    year, is_basic = int(text[:4]), is_basic and phrase[0].is_bracketed
                elif self._adds_nothing(letters, key):
                    is_basic &= all(phrase[0].part != word.part for word in own) and bool(own)
                else:
                    continue
                rest = rest[count:]
                break
            else:
                unknown.append(rest[0])
                rest = rest[1:]
        is_doubtful |= len(units) > 1 or any(_changes_unit(word.letters) for word in unknown)
        remark = self._remark(unknown)
        if len(units) > 1 and not remark:
            remark = ", ".join(re.findall(r"[(\[](.*?)[)\]]", self._text)) or self._text
        is_guess = any(word.part == mine.part for word in unknown for mine in own)
        penalty = _GUESS_PENALTY if is_guess else _REMARK_PENALTY if remark else 0
        unit = None if is_doubtful or not units else units.pop()
        return Match(key, unit, name.rank + penalty, remark, tuple(sides), year, is_basic and not is_guess)

    def _span(self, words: list[_Word]) -> str:
        return self._text[words[0].start : words[-1].end]

    def _remark(self, unknown: list[_Word]) -> str:
        parts = dict.fromkeys(word.part for word in unknown)
        return ", ".join(self._span([word for word in unknown if word.part == part]) for part in parts)

    def _is_divided(self, before: _Word, unit: _Word) -> bool:
        between = self._text[before.end : unit.start]
        return before.part == unit.part and ("/" in between or means(before.letters, "PER"))

    def _adds_nothing(self, letters: str, key: Key) -> bool:
        """True for a word such as "optional", and for the same name in another language."""
        names = _names_at_start(self._kind, letters)
        return means(letters, "REMARK", "LINK", *key.qualifiers) or any(
            length == len(letters) and name.key is key for length, name in names
        )


def _changes_unit(letters: str) -> bool:
    """A factor, as in "1000 ha", or a second unit, as in "ha/h"."""
    return letters.isdecimal() or is_unit(letters)


def _split(text: str) -> Iterator[_Word]:
    part, depth, end, was_cjk = 0, 0, 0, False
    for found in _WORD.finditer(text):
        gap, is_cjk = text[end : found.start()], "\u3040" <= found[0][0] <= "\u9fff"
        for bracket in re.findall(r"[()\[\]【】]", gap):
            depth = depth + 1 if bracket in "([【" else max(depth - 1, 0)
        is_other_script = is_cjk != was_cjk and not depth and "/" not in gap
        starts_remark = not depth and _STARTS_REMARK.match(text, found.start()) and gap == " "
        part += bool(_BREAK.search(gap) or is_other_script or starts_remark)
        if letters := found[0] if found[0] in "$€£" else fold_name(found[0]):
            yield _Word(letters, found.start(), found.end(), part, depth > 0)
        end, was_cjk = found.end(), is_cjk


def _names_at_start(kind: ItemKind[Any], letters: str) -> Iterator[tuple[int, _Name]]:
    """Each name that the letters begin with, and its length."""
    names, beginnings, literals = _name_index(kind)
    known = vocabulary().terms
    pending: list[tuple[int, tuple[str, ...], bool]] = [(0, (), True)]
    while pending:
        start, terms, is_basic = pending.pop()
        for end in range(start + 1, min(start + _MAX_TERM_LENGTH, len(letters)) + 1):
            word = letters[start:end]
            meanings = known.get(word, {}) | ({word: True} if word in literals else {})
            for term, is_basic_word in meanings.items():
                longer = (*terms, term)
                for name in names.get(longer, ()):
                    yield end, name._replace(is_basic=is_basic and is_basic_word)
                if longer in beginnings:
                    pending.append((end, longer, is_basic and is_basic_word))
                elif term == "LINK" and terms:
                    pending.append((end, terms, is_basic and is_basic_word))


@cache
def _name_index(
    kind: ItemKind[Any],
) -> tuple[dict[tuple[str, ...], list[_Name]], set[tuple[str, ...]], set[str]]:
    """The keys of each sequence of terms, the beginnings of those sequences, and their literal words."""
    names: dict[tuple[str, ...], list[_Name]] = {}
    for key in kind.entries:
        for rank, group in enumerate(key.names):
            for name in filter(str.split, group.split(",")):
                terms = tuple(
                    word if word.isascii() and word.isupper() else fold_name(word) for word in name.split()
                )
                names.setdefault(terms, []).append(_Name(key, rank, True))
    beginnings = {terms[:count] for terms in names for count in range(1, len(terms))}
    return names, beginnings, {term for terms in names for term in terms}
