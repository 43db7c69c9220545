"""The query and the answers of `POST /imports/fields` and `POST /imports/harvesters`."""

import json
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from app.schemas.result import ResponsePart

_SPELLINGS = {
    "ha": ("hectare", "hectares"),
    "a": ("ar", "are", "ares"),
    "m2": ("m²", "m^2", "sqm"),
    "km2": ("km²", "km^2"),
    "acre": ("ac", "acres"),
    "mu": ("亩", "畝"),
}
_UNIT_BY_SPELLING = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings}
# A comma starts the next pair only where a key follows it, as a header may hold commas itself.
_NEXT_PAIR = re.compile(r"[,;](?=\s*[a-z_0-9]+\s*[:=])")
_PAIR = re.compile(r"\s*([a-z_0-9]+)\s*[:=]\s*(\S.*)", re.DOTALL)
_COLUMNS_FORM = "Write pairs of our key and your column, as in id:Schlag,area_ha:Größe"


def _usual_spelling(unit: object) -> object:
    if not isinstance(unit, str):
        return unit
    return _UNIT_BY_SPELLING.get(unit.strip().lower(), unit.strip().lower())


def read_columns(text: str) -> dict[str, str]:
    """Parses `key:column,key:column`, or the same as a JSON object, into the column of each key."""
    if text.lstrip().startswith("{"):
        try:
            columns: dict[str, str] = json.loads(text)
        except (ValueError, RecursionError):
            raise ValueError(_COLUMNS_FORM) from None
        if not all(isinstance(column, str) for column in columns.values()):
            raise ValueError(_COLUMNS_FORM)
        return columns
    columns = {}
    for part in _NEXT_PAIR.split(text) if text.strip() else ():
        pair = _PAIR.fullmatch(part)
        if pair is None:
            raise ValueError(_COLUMNS_FORM)
        if pair[1] in columns:
            raise ValueError(f"{pair[1]} is given more than once. Keep one")
        columns[pair[1]] = pair[2].strip()
    return columns


def _check_columns(text: str) -> str:
    read_columns(text)
    return text


DateOrder = Literal["dmy", "mdy", "ymd"]
AreaUnit = Annotated[Literal["ha", "a", "m2", "km2", "acre", "mu"], BeforeValidator(_usual_spelling)]


class ImportQuery(BaseModel):
    """Says how to read a file where the file itself does not."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    crs: Annotated[str, Field(max_length=10_000)] | None = None
    """The coordinate system of the file's positions, such as `EPSG:25832` or `GCJ-02`. It overrules the one
    that the file names."""
    area_unit: AreaUnit | None = None
    """The unit of areas whose column names none."""
    columns: Annotated[str, Field(max_length=10_000), AfterValidator(_check_columns)] | None = None
    """Which column or attribute holds which key, as in `id:Schlag,area_ha:Größe`."""
    encoding: Annotated[str, Field(max_length=100)] | None = None
    """The code page of text that is not Unicode, such as `windows-1250`. It overrules the one that the file
    names."""
    date_order: DateOrder | None = None
    """The order of day, month and year in dates such as 7/4/2027."""
    layer: Annotated[str, Field(max_length=10_000)] | None = None
    """The layer, KML folder or sheet to read. Put commas between several."""


class FileWarning(ResponsePart):
    """Something in the file that was left out, made up or looks wrong."""

    code: str
    """Its kind, for programs."""
    detail: str
    """What was found, where in the file, and what was done."""
    pointer: str | None = Field(default=None, exclude_if=lambda pointer: pointer is None)
    """The part of this answer that it concerns, such as `#/fields/3`, if there is one."""


class ImportedFields(ResponsePart):
    """The fields of a file."""

    fields: list[dict[str, Any]]
    """In the file's order, ready to be a request's `fields`."""
    warnings: list[FileWarning]
    """Read these before you plan."""


class ImportedHarvesters(ResponsePart):
    """The harvesters of a file."""

    harvesters: list[dict[str, Any]]
    """In the file's order, ready to be a request's `harvesters`."""
    warnings: list[FileWarning]
    """Read these before you plan."""
