"""Matches the name of a column or attribute to a key of the registry, and finds the unit in that name."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from app.formats.importers.registry import ItemKind, Key
from app.formats.importers.report import UnreadableFile, listed, quoted
from app.formats.importers.values.cells import fold_name, fold_text
from app.formats.importers.values.quantities import Dimension, unit_size

_MAX_TITLE_LENGTH = 120
_MAX_UNIT_LENGTH = 24
_REMARK = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_CHINESE = re.compile(r"[\u4e00-\u9fff]+")
_PARTIAL_MATCH_PENALTY = 10


class Match(NamedTuple):
    """One thing that a column's title can mean."""

    key: Key
    unit: float | None
    """The title's unit, as a multiple of the key's own: 1/15 for an area in mu."""
    rank: int
    """Of several columns for one key, the lowest rank is the likeliest. The user's choice is below 0."""
    remark: str = ""
    """What the title has in brackets, where that is no known unit."""


class Column(NamedTuple):
    position: int
    title: str
    match: Match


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

    def _matches(self, title: str) -> list[Match]:
        """What the user chose for this title, or else its usual meanings for the keys that are still open."""
        usual = self.usual_matches(title)
        return self.chosen_matches(title) or [match for match in usual if match.key.name not in self.chosen]

    def usual_matches(self, title: str) -> list[Match]:
        """All that a title can mean: "Breite" is a latitude or a width, and "Breite (m)" only a width."""
        if len(title) > _MAX_TITLE_LENGTH or not re.search(r"[^\W\d]|#", title):
            return []
        text = fold_text(title)
        name, remarks = _REMARK.sub("", text), _REMARK.findall(text)
        if with_unit := [match for match in self._exact_matches(name) if match.unit]:
            return [_drop_contradicted_unit(match, remarks) for match in with_unit]
        if found := self._exact_matches(text):
            return found
        # A title in two languages, as in "面积 Area (mu)".
        parts = [name, _CHINESE.sub("", name), "".join(_CHINESE.findall(name)), *re.split(r"\n| / ", name)]
        for part in dict.fromkeys(parts):
            for remark in remarks:
                if found := self._exact_matches(part + remark):
                    return found
            if found := self._exact_matches(part):
                remark = ", ".join(remarks)
                return [
                    match._replace(
                        rank=match.rank + _PARTIAL_MATCH_PENALTY, remark="" if match.unit else remark
                    )
                    for match in found
                ]
        return []

    def chosen_matches(self, title: str) -> list[Match]:
        found = (self._chosen_match(self.kind.keys[key], name, title) for key, name in self.chosen.items())
        return [match for match in found if match]

    def _chosen_match(self, key: Key, name: str, title: str) -> Match | None:
        wanted, present, dimension = fold_name(name), fold_name(title), key.dimension
        if not present:
            return None
        if wanted == present:
            usual = [match.unit for match in self.usual_matches(title) if match.key is key]
            unit = next(filter(None, usual), None) or (
                _trailing_unit(title, dimension) if dimension else None
            )
            return Match(key, unit, -3 if name.strip() == title else -2)
        # Either of the two may add a unit to the other.
        short, long = sorted((wanted, present), key=len)
        unit = unit_size(long[len(short) :], dimension) if dimension and long.startswith(short) else None
        return Match(key, unit, -1) if unit else None

    def _exact_matches(self, text: str) -> list[Match]:
        """Where the text is a known name, alone or followed by a unit."""
        letters = fold_name(text)
        by_key, by_unit = _name_index(self.kind)
        if letters in by_unit:
            return [by_unit[letters]]
        found: dict[Key, Match] = {}
        for end in range(len(letters), max(len(letters) - _MAX_UNIT_LENGTH, 0), -1):
            name, rest = _fold_umlauts(letters[:end]), letters[end:]
            for key, rank in ((key, ranks[name]) for key, ranks in by_key.items() if name in ranks):
                if not rest:
                    found[key] = Match(key, None, rank)
                elif key.dimension and _is_own_word(text, rest) and (unit := unit_size(rest, key.dimension)):
                    found.setdefault(key, Match(key, unit, rank))
        return list(found.values())


@cache
def _name_index(kind: ItemKind[Any]) -> tuple[dict[Key, dict[str, int]], dict[str, Match]]:
    """The rank of each key's column names, and the match of each name that is only a unit."""
    by_key: dict[Key, dict[str, int]] = {}
    by_unit: dict[str, Match] = {}
    for key in kind.entries:
        for rank, names in enumerate(key.names):
            for name in filter(None, map(_fold_umlauts, names.split(","))):
                by_key.setdefault(key, {}).setdefault(name, rank)
        for names, unit in key.unit_names.items():
            match = Match(key, unit_size(unit, key.dimension or "ratio"), len(key.names))
            by_unit |= dict.fromkeys(map(fold_name, names.split(",")), match)
    return by_key, by_unit


def _fold_umlauts(name: str) -> str:
    """Makes Fläche, Flaeche and Flache one word."""
    return re.sub(r"(?<=[aou])e+", "", fold_name(name))


def _trailing_unit(title: str, dimension: Dimension) -> float | None:
    text = fold_text(title[-_MAX_TITLE_LENGTH:])
    endings = [text[gap.end() :] for gap in re.finditer(r"^|[\s_(\[/,]", text)]
    return next(filter(None, (unit_size(ending, dimension) for ending in endings)), None)


def _drop_contradicted_unit(match: Match, remarks: list[str]) -> Match:
    """`width_m (m)` is in metres, and `width_m (ft)` in no unit that can be trusted."""
    for remark in remarks:
        if match.key.dimension and unit_size(remark, match.key.dimension) not in (None, match.unit):
            return match._replace(unit=None, remark=remark)
    return match


def _is_own_word(text: str, unit: str) -> bool:
    """The e of "late" and the s of "harvest times" are no units, but the m of "widthM" is."""
    return unit not in ("a", "e", "n", "s", "h") or re.search(rf"(?<![a-z]){unit}\W*$", text) is not None
