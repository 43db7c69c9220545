"""How far it is from one place to the next."""

from itertools import islice
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, TypeAdapter, ValidationError, WithJsonSchema
from pydantic_core import InitErrorDetails

from app.schemas.values import RequestPart

MAX_POINTS = 3_000
"""In a matrix, or on roads."""

_BAD_ROWS_REPORTED = 100
_Row = Annotated[list[Annotated[float, Field(ge=0, le=1e9)] | None], Field(fail_fast=True)]
_ROW: TypeAdapter[list[float | None]] = TypeAdapter(_Row, config=ConfigDict(strict=True, allow_inf_nan=False))


def _check_rows(rows: list[Any]) -> list[Any]:
    """Keeps the rows as they came: a copy of nine million numbers would double the memory."""
    found = filter(None, (_first_mistake(index, row) for index, row in enumerate(rows)))
    if mistakes := list(islice(found, _BAD_ROWS_REPORTED)):
        raise ValidationError.from_exception_data("distances_m", mistakes)
    return rows


def _first_mistake(index: int, row: object) -> InitErrorDetails | None:
    try:
        _ROW.validate_python(row)
    except ValidationError as error:
        first = error.errors()[0]
        place = (index, *first["loc"])
        return InitErrorDetails(type=first["type"], loc=place, input=first["input"], ctx=first.get("ctx", {}))
    return None


Matrix = Annotated[
    list[Any],
    AfterValidator(_check_rows),
    WithJsonSchema({"type": "array", "maxItems": MAX_POINTS, "items": _ROW.json_schema()}),
]


class Travel(RequestPart):
    """Where the distances between places come from."""

    mode: Literal["straight", "matrix", "roads"] = "straight"
    """`straight` is as the crow flies. `matrix` reads `distances_m`. `roads` asks the operator's OSRM server,
    and needs `lat` and `lon`. The last two take up to 3,000 points."""
    detour_factor: Annotated[float, Field(ge=1, le=100)] = 1
    """Multiplies each distance of the mode `straight`: 1.3 makes every drive 30% longer."""
    distances_m: Matrix | None = None
    """For the mode `matrix`: a row for each origin and a column for each destination, first the depot, then
    the fields as listed, then each harvester's own `start` and `end`. Null means no road.
    The diagonal is not used."""
