"""Reads JSON, finds the faults that Python's parser accepts, and looks into unvalidated documents."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from app.schemas.errors import ErrorDetail, InvalidInput, MalformedJson
from app.schemas.travel import MATRIX_PATH
from app.schemas.validation.error_messages import InputError, path_name, shown
from app.schemas.values import JsonObject, Path

MAX_NESTING = 32

_TOO_DEEP = f"Objects and lists are nested more than {MAX_NESTING} deep. Flatten them."
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class _ObjectWithRepeats(dict[str, Any]):
    repeated_keys: list[str]


def read_json(body: bytes) -> object:
    text = _decode(body)
    if not text.strip():
        raise _malformed("The body is empty. Send a JSON object with depot, fields and harvesters.")
    try:
        return json.loads(text, object_pairs_hook=_build_object)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        found = shown(text[error.pos : error.pos + 20]) if error.pos < len(text) else "the end"
        raise _malformed(f"This is not valid JSON. Correct {place}, at {found}: {error.msg}.") from None
    except RecursionError:
        raise InvalidInput([ErrorDetail(pointer="#", detail=_TOO_DEEP)]) from None
    except ValueError:
        detail = "A number has thousands of digits. Shorten it, or send it as text."
        raise InvalidInput([ErrorDetail(pointer="#", detail=detail)]) from None


def json_errors(value: object, path: Path = ()) -> Iterator[InputError]:
    """Finds repeated keys, invalid characters, NaN, infinity and deep nesting, in `metadata` too."""
    if isinstance(value, str):
        if found := _NOT_TEXT.search(value):
            yield InputError(path, f"{path_name(path)} holds {_character_fault(found[0])}")
    elif isinstance(value, float):
        if not math.isfinite(value):
            yield InputError(path, f"{path_name(path)} must be a finite number, not {shown(value)}.")
    elif isinstance(value, dict | list) and len(path) >= MAX_NESTING:
        yield InputError(path, _TOO_DEEP)
    elif isinstance(value, list):
        for index, item in enumerate(() if _holds_only_numbers(path) else value):
            yield from json_errors(item, (*path, index))
    elif isinstance(value, dict):
        for key in value.repeated_keys if isinstance(value, _ObjectWithRepeats) else ():
            yield InputError((*path, key), f"{path_name((*path, key))} is given more than once. Keep one.")
        for key, item in value.items():
            if found := _NOT_TEXT.search(key):
                yield InputError(path, f"The key {shown(key)} holds {_character_fault(found[0])}")
            else:
                yield from json_errors(item, (*path, key))


def _holds_only_numbers(path: Path) -> bool:
    """Whether to skip a list that can hold millions of numbers, which its model checks much faster."""
    is_boundary = path[:1] == ("fields",) and path[2:] == ("boundary", "coordinates")
    return is_boundary or path == MATRIX_PATH


def _decode(body: bytes) -> str:
    # The first bytes tell the encoding: they are a byte-order mark, or ASCII with or without zero bytes.
    encoding = json.detect_encoding(body)
    try:
        return body.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        name = encoding.upper().removesuffix("-SIG")
        raise _malformed(
            f"Byte 0x{error.object[error.start]:02X} on line {line} is not {name}. Save the file as UTF-8."
        ) from None


def _build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    built = dict(pairs)
    if len(built) == len(pairs):
        return built
    marked = _ObjectWithRepeats(built)
    marked.repeated_keys = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return marked


def _character_fault(character: str) -> str:
    kind = "a NUL character" if character == "\0" else "half of a surrogate pair"
    return f"{kind} (U+{ord(character):04X}). Remove it."


def _malformed(detail: str) -> MalformedJson:
    return MalformedJson([ErrorDetail(pointer="#", detail=detail)])


def value_at(document: object, key: str) -> object:
    return document.get(key) if isinstance(document, dict) else None


def list_at(document: object, key: str) -> list[Any]:
    items = value_at(document, key)
    return items if isinstance(items, list) else []


def objects_at(document: object, key: str) -> Iterator[tuple[Path, JsonObject]]:
    """The objects in the list under `key`, each with its path. Items of other types are skipped."""
    for index, item in enumerate(list_at(document, key)):
        if isinstance(item, dict):
            yield (key, index), item


def positive_number(value: object, default: float) -> float:
    """The value if it is a number above 0, or else `default`. The model reports an invalid one."""
    is_valid = isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1e9
    return value if is_valid and isinstance(value, int | float) else default
