"""An error at a place in a body, and the wording of messages so that each says what to write instead."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple, get_args
from urllib.parse import quote

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from app.schemas.calendar import zone_names
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.travel import MATRIX_PATH
from app.schemas.values import Path, id_as_text

ITEM_NOUNS = {"fields": "Field", "harvesters": "Harvester"}
_SHOWN_LENGTH = 80
_EXPECTATIONS = {
    "bool_type": "true or false",
    "dict_type": "an object",
    "finite_number": "a finite number",
    "float_type": "a number",
    "greater_than": "above {gt}",
    "greater_than_equal": "at least {ge}",
    "id_type": "text or a whole number",
    "int_type": "a whole number",
    "less_than": "below {lt}",
    "less_than_equal": "at most {le}",
    "list_type": "a list",
    "literal_error": "{expected}",
    "start_year": "before the year 3000",
    "string_too_short": "at least {min_length} character long",
    "string_type": "text",
    "time": 'an ISO 8601 time or date from 1900 on, such as "2027-07-12T08:00" or "2027-07-12"',
    "time_of_day": 'a time of day from "00:00" to "24:00"',
    "zone": 'an IANA time zone, such as "Europe/Berlin"',
}


class InputError(NamedTuple):
    """Something that is wrong at one place in a body."""

    path: Path
    message: str
    other_path: Path | None = None
    """A second place. Its pointer is written before the message."""


def raise_if_any(
    errors: Iterable[InputError], document: object = None, relocate: Callable[[Path], Path] = tuple
) -> None:
    """Raises `InvalidInput` with the first error at each place, naming its field or harvester in `document`.

    `relocate` turns a path in `document` into one in the body that the user sent, where the two differ.
    """

    def details() -> Iterator[ErrorDetail]:
        seen: set[Path] = set()
        for path, message, other_path in errors:
            if path not in seen:
                seen.add(path)
                text = message if other_path is None else f"{pointer_to(relocate(other_path))} {message}"
                item = _item_name(document, path)
                yield ErrorDetail(
                    pointer=pointer_to(relocate(path)), detail=f"{item}: {text}" if item else text
                )

    if (invalid := InvalidInput(details())).errors:
        raise invalid


def pointer_to(path: Path) -> str:
    """A JSON Pointer in its URI fragment form (RFC 6901, section 6)."""
    tokens = (str(part).replace("~", "~0").replace("/", "~1") for part in path)
    return "#" + "".join("/" + quote(token, safe="", errors="backslashreplace") for token in tokens)


def shown(value: object) -> str:
    """A user's value as JSON, shortened and escaped for use in a message."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace").decode()
    return text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + "..."


def path_name(path: Path) -> str:
    """What a message calls the value at `path`. `raise_if_any` puts its field or harvester in front."""
    if len(path) >= 2 and path[0] in ITEM_NOUNS and isinstance(path[1], int):
        return path_name(path[2:]) if path[2:] else "it"
    return ".".join(shown(str(part)).strip('"') for part in path) or "The request"


def closest_match(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a typo of, if any."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = word[:_SHOWN_LENGTH].strip().casefold()
    matches = get_close_matches(folded, by_folded, n=1)
    matches = matches or [candidate for candidate in by_folded if folded and folded in candidate]
    matches = matches or [short for short in by_folded if len(short) > 2 and folded.startswith(short)]
    return by_folded[matches[0]] if matches else None


def unknown_id(path: Path, noun: str, item_id: str, known: Collection[str]) -> Iterator[InputError]:
    if item_id not in known:
        guess = closest_match(item_id, known)
        fix = f"Did you mean {shown(guess)}?" if guess else "Correct it, or remove it."
        yield InputError(path, f"No {noun} has the id {shown(item_id)}. {fix}")


def _item_name(document: object, path: Path) -> str | None:
    if not (isinstance(document, dict) and len(path) >= 2 and isinstance(path[1], int)):
        return None
    if path[0] not in ITEM_NOUNS:
        return None
    noun, item = ITEM_NOUNS[str(path[0])], document[path[0]][path[1]]
    item_id = id_as_text(item.get("id")) if isinstance(item, dict) else None
    return f"{noun} {shown(item_id)}" if item_id else f"{noun} at index {path[1]}"


def model_errors(error: ValidationError, root: type[BaseModel]) -> Iterator[InputError]:
    """Rewords Pydantic's errors for a document of the model `root`."""
    for finding in error.errors(include_url=False):
        # `json_errors` reports invalid Unicode, with a more exact path.
        if finding["type"] != "string_unicode":
            yield InputError(finding["loc"], _message(finding, root))


def _message(finding: ErrorDetails, root: type[BaseModel]) -> str:
    path, kind, value = finding["loc"], finding["type"], finding["input"]
    if kind == "extra_forbidden":
        return _unknown_key_message(path, root)
    if kind == "missing":
        return f"{path_name(path)} is missing. Add it."
    if kind == "too_short":
        return f"{path_name(path)} is empty. List at least one."
    if kind in ("too_long", "string_too_long"):
        unit, fix = ("items", "Remove some") if kind == "too_long" else ("characters", "Shorten it")
        limit = finding["ctx"]["max_length"]
        return f"{path_name(path)} has {len(value):,} {unit}, and the limit is {limit:,}. {fix}."
    if kind == "model_type":
        keys = " or with ".join(", ".join(_required_keys(model)) for model in _models_at(path, root))
        return f"{path_name(path)} must be an object{keys and ' with '}{keys}, not {shown(value)}."
    if kind not in _EXPECTATIONS:
        return f"{path_name(path)}: {finding['msg']}."
    if kind == "float_type" and type(value) is int:
        return f"{path_name(path)} is far too large. Check its unit."
    limits = {name: _limit_text(limit) for name, limit in finding.get("ctx", {}).items()}
    fix = _spelling_fix(kind, value) if isinstance(value, str) else ""
    if path[:2] == MATRIX_PATH and len(path) == 4:
        fix = fix or " Where there is no road, write null."
    return f"{path_name(path)} must be {_EXPECTATIONS[kind].format(**limits)}, not {shown(value)}.{fix}"


def _spelling_fix(kind: str, text: str) -> str:
    """The fix for text that was plainly meant as a number, a boolean or a time zone."""
    if kind in ("float_type", "int_type") and re.fullmatch(r"-?[0-9][0-9.,]*", text.strip()):
        return " Write it without quotes" + (" or commas, as in 1234.5." if "," in text else ".")
    if kind == "bool_type" and text in ("true", "false"):
        return " Write it without quotes."
    if kind == "zone" and (guess := closest_match(text, zone_names())):
        return f' Did you mean "{guess}"?'
    return ""


def _unknown_key_message(path: Path, root: type[BaseModel]) -> str:
    models = _models_at(path[:-1], root)
    known = [key for model in models for key in _keys(model)]
    if path[-1] in known:
        kinds = ", or ".join(" and ".join(_keys(model)) for model in models)
        return f"{path_name(path)} does not go with the keys beside it. Give either {kinds}."
    if guess := closest_match(str(path[-1]), known):
        return f'{path_name(path)} is not a known key. Did you mean "{guess}"?'
    return f"{path_name(path)} is not a known key. Remove it, or use one of: {', '.join(known)}."


def _required_keys(model: type[BaseModel]) -> list[str]:
    return [key for key, field in _keys(model).items() if field.is_required()]


def _keys(model: type[BaseModel]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in model.model_fields.items()}


def _models_at(path: Path, root: type[BaseModel]) -> list[type[BaseModel]]:
    """The models that the value at `path` may have. A location has two."""
    models = [root]
    for key in path:
        if isinstance(key, str):
            models = list(_models_in(_keys(models[0])[key].annotation))
    return models


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _limit_text(limit: object) -> str:
    if isinstance(limit, int) or (isinstance(limit, float) and limit.is_integer()):
        return f"{int(limit):,}"
    return str(limit)
