"""The types of single values in a request. The ranges are wider than farms need, but keep times finite."""

import unicodedata
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema
from pydantic_core import PydanticCustomError

MAX_ID_LENGTH = 200
MAX_NAME_LENGTH = 1_000

JsonObject = dict[str, Any]
Path = tuple[str | int, ...]
"""The keys and indices that lead to a value in a JSON document."""


class RequestPart(BaseModel):
    """Base of all request models. `true` and `"5"` are not numbers, and an unknown key is an error."""

    model_config = ConfigDict(
        strict=True,
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        serialize_by_alias=True,
    )


def id_as_text(value: object) -> str | None:
    """A JSON value as an id, or None if it is neither text nor an integer."""
    return str(value) if type(value) in (str, int) else None


def folded_crop(crop: str) -> str:
    """A crop's name for comparing: without letter case, and with accents in one Unicode form."""
    return unicodedata.normalize("NFD", crop).casefold()


def _read_id(value: object) -> str:
    text = id_as_text(value)
    if text is None:
        raise PydanticCustomError("id_type", "must be text or a whole number")
    return text


def _read_whole_number(value: object) -> object:
    """Accepts a float with no fraction, such as 1e6, as JSON has only one type of number."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


_ID_TEXT = {"type": "string", "minLength": 1, "maxLength": MAX_ID_LENGTH}

Id = Annotated[
    str,
    Field(min_length=1, max_length=MAX_ID_LENGTH),
    BeforeValidator(_read_id),
    WithJsonSchema({"anyOf": [_ID_TEXT, {"type": "integer"}]}),
]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
Metadata = dict[str, Any]

Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]
Metres = Annotated[float, Field(gt=0, le=1e6)]
Hectares = Annotated[float, Field(gt=0, le=1e6)]
Seconds = Annotated[float, Field(ge=0, le=1e9)]
Speed = Annotated[float, Field(ge=0.01, le=1_000)]
HeaderWidth = Annotated[float, Field(ge=0.01, le=1_000)]
Efficiency = Annotated[float, Field(ge=0.001, le=1)]
SpeedFactor = Annotated[float, Field(ge=0.001, le=1_000)]
ShareDone = Annotated[float, Field(ge=0, lt=1)]
Crop = Annotated[str, Field(min_length=1, max_length=MAX_ID_LENGTH)]
Priority = Annotated[int, Field(ge=1, le=10), BeforeValidator(_read_whole_number)]
HarvesterCount = Annotated[int, Field(ge=1, le=10**6), BeforeValidator(_read_whole_number)]
Evaluations = Annotated[int, Field(ge=1, le=10**15), BeforeValidator(_read_whole_number)]
Seed = Annotated[int, Field(ge=0, lt=2**63), BeforeValidator(_read_whole_number)]
