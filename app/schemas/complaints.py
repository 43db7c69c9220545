"""Pydantic's findings, reworded so that each says what to write instead."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from app.schemas.mistakes import Mistake, Path, nearest, shown, subject
from app.schemas.place_checks import MATRIX_PATH
from app.schemas.request import ScheduleRequest
from app.schemas.times import zone_names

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
    "string_too_long": "at most {max_length} characters long",
    "string_too_short": "at least {min_length} character long",
    "string_type": "text",
    "time": 'an ISO 8601 time or date from 1900 on, such as "2027-07-12T08:00" or "2027-07-12"',
    "time_of_day": 'a time of day from "00:00" to "24:00"',
    "too_long": "at most {max_length} items long",
    "zone": 'an IANA time zone, such as "Europe/Berlin"',
}


def model_mistakes(error: ValidationError, root: type[BaseModel] = ScheduleRequest) -> Iterator[Mistake]:
    for finding in error.errors(include_url=False):
        # A broken character is reported by `json_mistakes`, which knows its exact place.
        if finding["type"] != "string_unicode":
            yield Mistake(finding["loc"], _complaint(finding, root))


def _complaint(finding: ErrorDetails, root: type[BaseModel]) -> str:
    path, kind, value = finding["loc"], finding["type"], finding["input"]
    if kind == "extra_forbidden":
        return _unknown_key(path, root)
    if kind == "missing":
        return f"{subject(path)} is missing. Add it."
    if kind == "too_short":
        return f"{subject(path)} is empty. List at least one."
    if kind == "model_type":
        keys = " or with ".join(", ".join(_required_keys(model)) for model in _models_at(path, root))
        return f"{subject(path)} must be an object{keys and ' with '}{keys}, not {shown(value)}."
    if kind not in _EXPECTATIONS:
        return f"{subject(path)}: {finding['msg']}."
    if kind == "float_type" and type(value) is int:
        return f"{subject(path)} is far too large. Check its unit."
    limits = {name: _plain(limit) for name, limit in finding.get("ctx", {}).items()}
    fix = _respelling(kind, value) if isinstance(value, str) else ""
    if path[:2] == MATRIX_PATH and len(path) == 4:
        fix = fix or " Where there is no road, write null."
    return f"{subject(path)} must be {_EXPECTATIONS[kind].format(**limits)}, not {shown(value)}.{fix}"


def _respelling(kind: str, text: str) -> str:
    """The fix for text that was plainly meant as a number, a flag or a zone."""
    if kind in ("float_type", "int_type") and re.fullmatch(r"-?[0-9][0-9.,]*", text.strip()):
        return " Write it without quotes" + (" or commas, as in 1234.5." if "," in text else ".")
    if kind == "bool_type" and text in ("true", "false"):
        return " Write it without quotes."
    if kind == "zone" and (guess := nearest(text, zone_names())):
        return f' Did you mean "{guess}"?'
    return ""


def _unknown_key(path: Path, root: type[BaseModel]) -> str:
    models = _models_at(path[:-1], root)
    known = [key for model in models for key in _keys(model)]
    if path[-1] in known:
        kinds = ", or ".join(" and ".join(_keys(model)) for model in models)
        return f"{subject(path)} does not go with the keys beside it. Give either {kinds}."
    if guess := nearest(str(path[-1]), known):
        return f'{subject(path)} is not a known key. Did you mean "{guess}"?'
    return f"{subject(path)} is not a known key. Remove it, or use one of: {', '.join(known)}."


def _required_keys(model: type[BaseModel]) -> list[str]:
    return [key for key, field in _keys(model).items() if field.is_required()]


def _keys(model: type[BaseModel]) -> dict[str, FieldInfo]:
    return {field.alias or name: field for name, field in model.model_fields.items()}


def _models_at(path: Path, root: type[BaseModel]) -> list[type[BaseModel]]:
    """Several where the value may be of several kinds, as a location may."""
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


def _plain(limit: object) -> str:
    if isinstance(limit, int) or (isinstance(limit, float) and limit.is_integer()):
        return f"{int(limit):,}"
    return str(limit)
