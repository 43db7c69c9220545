"""From a body's bytes to a valid request and a plan that names only its fields and harvesters."""

import json
from collections.abc import Collection, Iterator
from itertools import chain

from pydantic import ValidationError

from app.schemas.complaints import model_mistakes
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.evaluation import OwnPlan, PlannedRoute
from app.schemas.json_text import json_mistakes, read_json
from app.schemas.mistakes import Mistake, Path, nearest, pointer_to, shown
from app.schemas.parsing import parse_request
from app.schemas.raw import list_at, objects_at, value_at
from app.schemas.request import ScheduleRequest
from app.schemas.values import id_as_text

MAX_STOPS = 200_000


def parse_evaluation(body: bytes, *, has_roads: bool = True) -> tuple[ScheduleRequest, list[PlannedRoute]]:
    document = read_json(body)
    if not isinstance(document, dict):
        raise InvalidInput(
            [ErrorDetail(pointer="#", detail="The body must be an object: a request and a plan.")]
        )
    if sum(len(list_at(route, "stops")) for route in list_at(document, "plan")) > MAX_STOPS:
        raise InvalidInput([ErrorDetail(pointer="#/plan", detail=f"The plan has over {MAX_STOPS:,} stops.")])
    found = InvalidInput(
        mistake.as_error(document) for mistake in chain(json_mistakes(document), _wrong_ids(document))
    )
    errors = found.errors
    own = {"plan": document.pop("plan")} if "plan" in document else {}
    try:
        request = parse_request(json.dumps(document).encode(), has_roads=has_roads)
    except InvalidInput as invalid:
        errors += invalid.errors
    try:
        plan = OwnPlan.model_validate(own).plan
    except ValidationError as error:
        errors += [mistake.as_error(own) for mistake in model_mistakes(error, OwnPlan)]
    if errors:
        raise InvalidInput({error.pointer: error for error in errors}.values())
    return request, plan


def unknown_id(path: Path, noun: str, item_id: str, known: Collection[str]) -> Iterator[Mistake]:
    if item_id not in known:
        guess = nearest(item_id, known)
        fix = f"Did you mean {shown(guess)}?" if guess else "Correct it, or remove it."
        yield Mistake(path, f"No {noun} has the id {shown(item_id)}. {fix}")


def _wrong_ids(document: object) -> Iterator[Mistake]:
    fields, harvesters = (
        {item_id: None for _, item in objects_at(document, key) if (item_id := id_as_text(item.get("id")))}
        for key in ("fields", "harvesters")
    )
    first_paths: dict[str, Path] = {}
    for path, route in objects_at(document, "plan"):
        if harvesters and (harvester := id_as_text(route.get("harvester"))):
            yield from unknown_id((*path, "harvester"), "harvester", harvester, harvesters)
            if (first := first_paths.setdefault(harvester, path)) != path:
                complaint = f"Harvester {shown(harvester)} has a route at {pointer_to(first)}. Join the two."
                yield Mistake((*path, "harvester"), complaint)
        for index, stop in enumerate(list_at(route, "stops")):
            if fields and (field := id_as_text(value_at(stop, "field"))):
                yield from unknown_id((*path, "stops", index, "field"), "field", field, fields)
