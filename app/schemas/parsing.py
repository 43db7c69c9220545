"""The one way from a body's bytes to a valid request."""

from collections.abc import Iterable, Iterator
from itertools import chain

from pydantic import ValidationError

from app.schemas.complaints import model_mistakes
from app.schemas.cross_checks import contradictions, overlong_lists
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.fleet_checks import fleet_mistakes
from app.schemas.json_text import json_mistakes, read_json
from app.schemas.mistakes import Mistake, Path
from app.schemas.place_checks import place_mistakes, swapped_latitudes
from app.schemas.request import ScheduleRequest
from app.schemas.time_checks import time_mistakes


def parse_request(body: bytes, *, has_roads: bool = True) -> ScheduleRequest:
    """Raises `InvalidInput` with all that is wrong, or `MalformedJson` if the body is not JSON.

    `has_roads` says whether an OSRM server is configured.
    """
    document = read_json(body)
    _refuse(document, overlong_lists(document))
    across_keys = chain(
        contradictions(document),
        place_mistakes(document, has_roads=has_roads),
        time_mistakes(document),
        fleet_mistakes(document),
    )
    try:
        request = ScheduleRequest.model_validate(document)
    except ValidationError as error:
        mistakes = chain(
            json_mistakes(document), swapped_latitudes(document), model_mistakes(error), across_keys
        )
        raise InvalidInput(_one_for_each_place(document, mistakes)) from None
    _refuse(document, chain(json_mistakes(document), across_keys))
    return request


def _refuse(document: object, mistakes: Iterable[Mistake]) -> None:
    refusal = InvalidInput(_one_for_each_place(document, mistakes))
    if refusal.errors:
        raise refusal


def _one_for_each_place(document: object, mistakes: Iterable[Mistake]) -> Iterator[ErrorDetail]:
    seen: set[Path] = set()
    for mistake in mistakes:
        if mistake.path not in seen:
            seen.add(mistake.path)
            yield mistake.as_error(document)
