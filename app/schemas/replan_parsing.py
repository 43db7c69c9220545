"""From a body's bytes to a replan that is valid in itself. Its fit with the parent is checked later."""

from collections.abc import Iterator
from itertools import chain

from pydantic import ValidationError

from app.schemas.complaints import model_mistakes
from app.schemas.errors import InvalidInput
from app.schemas.json_text import json_mistakes, read_json
from app.schemas.mistakes import Mistake, Path
from app.schemas.raw import objects_at
from app.schemas.replan import ReplanRequest


def parse_replan(body: bytes) -> ReplanRequest:
    document = read_json(body if body.strip() else b"{}")
    mistakes = chain(json_mistakes(document), _doubtful_times(document))
    try:
        replan = ReplanRequest.model_validate(document)
    except ValidationError as error:
        raise refusal(chain(mistakes, model_mistakes(error, ReplanRequest))) from None
    if (invalid := refusal(mistakes)).errors:
        raise invalid
    return replan


def refusal(mistakes: Iterator[Mistake]) -> InvalidInput:
    """With the first mistake at each place."""

    def firsts() -> Iterator[Mistake]:
        seen: set[Path] = set()
        for mistake in mistakes:
            if mistake.path not in seen:
                seen.add(mistake.path)
                yield mistake

    return InvalidInput(mistake.as_error(None) for mistake in firsts())


def _doubtful_times(document: object) -> Iterator[Mistake]:
    if not isinstance(document, dict):
        return
    if document.get("at") is None and document.get("at_s") is None:
        yield Mistake(("at",), "The time now is missing. Give at, or at_s in seconds from the plan's start.")
    timed = [((), document, "at"), *((*found, "until") for found in objects_at(document, "harvesters_out"))]
    for path, item, key in timed:
        if item.get(key) is not None and item.get(f"{key}_s") is not None:
            yield Mistake((*path, f"{key}_s"), f"{key} and {key}_s are both given. Keep one.")
