"""A mistake and its place, and how both are put into words."""

import json
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple
from urllib.parse import quote

from app.schemas.errors import ErrorDetail
from app.schemas.values import id_as_text

Path = tuple[str | int, ...]

ITEM_NOUNS = {"fields": "Field", "harvesters": "Harvester"}
_SHOWN_LENGTH = 80


class Mistake(NamedTuple):
    path: Path
    complaint: str

    def as_error(self, document: object) -> ErrorDetail:
        owner = _owner(document, self.path)
        detail = f"{owner}: {self.complaint}" if owner else self.complaint
        return ErrorDetail(pointer=pointer_to(self.path), detail=detail)


def pointer_to(path: Path) -> str:
    """A JSON Pointer in its URI fragment form (RFC 6901, section 6)."""
    tokens = (str(part).replace("~", "~0").replace("/", "~1") for part in path)
    return "#" + "".join("/" + quote(token, safe="", errors="backslashreplace") for token in tokens)


def shown(value: object) -> str:
    """A user's value, short and safe enough to stand in a message."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace").decode()
    return text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + "..."


def subject(path: Path) -> str:
    """What a message calls the value at `path`. A field or harvester is named already, by `as_error`."""
    if len(path) >= 2 and path[0] in ITEM_NOUNS and isinstance(path[1], int):
        return subject(path[2:]) if path[2:] else "it"
    return ".".join(shown(str(part)).strip('"') for part in path) or "The request"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = word[:_SHOWN_LENGTH].strip().casefold()
    matches = get_close_matches(folded, by_folded, n=1)
    matches = matches or [candidate for candidate in by_folded if folded and folded in candidate]
    matches = matches or [short for short in by_folded if len(short) > 2 and folded.startswith(short)]
    return by_folded[matches[0]] if matches else None


def _owner(document: object, path: Path) -> str | None:
    if not (isinstance(document, dict) and len(path) >= 2 and isinstance(path[1], int)):
        return None
    if path[0] not in ITEM_NOUNS:
        return None
    noun, item = ITEM_NOUNS[str(path[0])], document[path[0]][path[1]]
    item_id = id_as_text(item.get("id")) if isinstance(item, dict) else None
    return f"{noun} {shown(item_id)}" if item_id else f"{noun} at index {path[1]}"
