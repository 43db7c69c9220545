"""Ids that are unique, and the same each time that a file is read."""

from collections import Counter
from collections.abc import Sequence

from app.formats.errors import clean_text, listed, quoted
from app.formats.records import Record
from app.schemas.imports import FileWarning
from app.schemas.values import MAX_ID_LENGTH

# Leaves room for the number that tells repeats apart.
_MAX_STEM_LENGTH = MAX_ID_LENGTH - 10


def as_text(value: object) -> str | None:
    """Text keeps its leading zeros, and a whole number that was stored as 17.0 is "17"."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else clean_text(str(value)).strip() or None


def unique_ids(records: Sequence[Record], noun: str) -> tuple[list[str], list[FileWarning]]:
    """A record with no id goes by its name, or else its number. A repeat gets -2, -3 and so on."""
    given = [as_text(record.id) for record in records]
    names = [as_text(record.name) for record in records]
    stems = [own or name or f"{noun}-{n}" for n, (own, name) in enumerate(zip(given, names, strict=True), 1)]
    # An id that the file gives is never taken by one that we make.
    reserved = set(given)
    spoken_for = reserved | set(stems)
    used: set[str] = set()
    repeats: Counter[str] = Counter()
    ids, made_up, changed = [], [], []
    for record, own, name, stem in zip(records, given, names, stems, strict=True):
        chosen = stem
        if stem in used or len(stem) > MAX_ID_LENGTH or (own is None and stem in reserved):
            short = stem[:_MAX_STEM_LENGTH]
            while chosen in spoken_for or chosen in used:
                repeats[short] += 1
                chosen = f"{short}-{repeats[short] + 1}"
        if own is None and name is None:
            made_up.append(f"{record.place} is {quoted(chosen)}")
        elif chosen != stem:
            changed.append(f"{quoted(stem)} at {record.place} is now {quoted(chosen)}")
        used.add(chosen)
        ids.append(chosen)
    return ids, _warnings(made_up, changed)


def _warnings(made_up: list[str], changed: list[str]) -> list[FileWarning]:
    warnings = []
    if made_up:
        detail = (
            f"Where the file gives no id or name, the id counts from its start: {listed(made_up, 3)}. "
            "If a column holds the ids, name it with `columns`, as in columns=id:NUMBER."
        )
        warnings.append(FileWarning(code="ids_made_up", detail=detail))
    if changed:
        detail = f"Ids that are repeated or too long got a number: {listed(changed)}."
        warnings.append(FileWarning(code="ids_repeated", detail=detail))
    return warnings
