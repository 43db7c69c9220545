"""Where a request's distances come from, and the numbering of its points."""

from collections.abc import Sequence
from itertools import islice
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, TypeAdapter, ValidationError, WithJsonSchema
from pydantic_core import InitErrorDetails

from app.schemas.values import Path, RequestPart, id_as_text

MAX_POINTS = 3_000
"""The limit for the modes `matrix` and `roads`."""
DEPOT_POINT = 0
MATRIX_PATH = ("travel", "distances_m")

_BAD_ROWS_REPORTED = 100
_Row = Annotated[list[Annotated[float, Field(ge=0, le=1e9)] | None], Field(fail_fast=True)]
_ROW: TypeAdapter[list[float | None]] = TypeAdapter(_Row, config=ConfigDict(strict=True, allow_inf_nan=False))


def _check_rows(rows: list[Any]) -> list[Any]:
    """Validates the rows in place, as a copy of nine million numbers would double the memory."""
    found = filter(None, (_first_error(index, row) for index, row in enumerate(rows)))
    if errors := list(islice(found, _BAD_ROWS_REPORTED)):
        raise ValidationError.from_exception_data("distances_m", errors)
    return rows


def _first_error(index: int, row: object) -> InitErrorDetails | None:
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


class PointNumbering:
    """Numbers points in the order of a matrix: the depot, the fields, each harvester's own start and end.

    The items may be models or unvalidated JSON.
    """

    def __init__(self, fields: Sequence[object], harvesters: Sequence[object]) -> None:
        fleet = [_given_keys(harvester) for harvester in harvesters]
        field_paths = [("fields", index, "location") for index in range(len(fields))]
        own_paths = [
            ("harvesters", index, key)
            for index, harvester in enumerate(fleet)
            for key in ("start", "end")
            if harvester.get(key) is not None
        ]
        self.paths: list[Path] = [("depot",), *field_paths, *own_paths]
        """Where the request gives each point."""
        self.by_path = {path: point for point, path in enumerate(self.paths)}
        self.by_field_id = {
            field_id: self.by_path[path]
            for field, path in zip(fields, field_paths, strict=True)
            if (field_id := _id_of(field)) is not None
        }
        self.starts = [self._start(*numbered) for numbered in enumerate(fleet)]
        """For each harvester: its own `start`, or else its `start_field`, or else the depot."""
        self.ends = [self._end(*numbered) for numbered in enumerate(fleet)]
        """For each harvester: its own `end` or the depot. None if it stays at its last field."""

    def __len__(self) -> int:
        return len(self.paths)

    def _start(self, index: int, harvester: dict[str, Any]) -> int:
        field_id = id_as_text(harvester.get("start_field"))
        default = DEPOT_POINT if field_id is None else self.by_field_id.get(field_id, DEPOT_POINT)
        return self.by_path.get(("harvesters", index, "start"), default)

    def _end(self, index: int, harvester: dict[str, Any]) -> int | None:
        if "end" in harvester and harvester["end"] is None:
            return None
        return self.by_path.get(("harvesters", index, "end"), DEPOT_POINT)


def _id_of(item: object) -> str | None:
    return id_as_text(item.get("id") if isinstance(item, dict) else getattr(item, "id", None))


def _given_keys(item: object) -> dict[str, Any]:
    if isinstance(item, RequestPart):
        return {key: getattr(item, key) for key in item.model_fields_set}
    return item if isinstance(item, dict) else {}
