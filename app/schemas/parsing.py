"""Reads the body of a request, a replan or an evaluation into its model.

Each function raises `InvalidInput` with all errors at once, or `MalformedJson` if the body is not JSON.
`has_roads` says whether the travel mode `roads` is available.
"""

from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from app.schemas.errors import MAX_ERRORS, ErrorDetail, InvalidInput
from app.schemas.evaluation import OwnPlan, PlannedRoute
from app.schemas.replan import ReplanRequest
from app.schemas.request import ScheduleRequest
from app.schemas.travel import PointNumbering
from app.schemas.validation import item_checks
from app.schemas.validation.algorithm_checks import unsupported_rule_errors
from app.schemas.validation.error_messages import InputError, model_errors, raise_if_any
from app.schemas.validation.json_text import json_errors, list_at, read_json
from app.schemas.validation.place_checks import place_errors, swapped_latitudes
from app.schemas.validation.time_checks import replan_time_errors, time_errors
from app.schemas.values import Path

MAX_STOPS = 200_000

_Model = TypeVar("_Model", bound=BaseModel)
_Errors = Iterable[InputError]


def parse_request(body: bytes, *, has_roads: bool = True) -> ScheduleRequest:
    return validate_request(read_json(body), has_roads=has_roads)


def parse_replan(body: bytes) -> ReplanRequest:
    """Checks the replan on its own. `planning.replanning` checks it against its parent."""
    document = read_json(body if body.strip() else b"{}")
    return _validate(ReplanRequest, document, first=replan_time_errors(document))


def parse_evaluation(body: bytes, *, has_roads: bool = True) -> tuple[ScheduleRequest, list[PlannedRoute]]:
    document = read_json(body)
    if not isinstance(document, dict):
        detail = "The body must be an object: a request and a plan."
        raise InvalidInput([ErrorDetail(pointer="#", detail=detail)])
    if sum(len(list_at(route, "stops")) for route in list_at(document, "plan")) > MAX_STOPS:
        raise InvalidInput([ErrorDetail(pointer="#/plan", detail=f"The plan has over {MAX_STOPS:,} stops.")])
    id_errors = list(islice(item_checks.plan_id_errors(document), MAX_ERRORS))
    own = {"plan": document.pop("plan")} if "plan" in document else {}
    plan, plan_errors = _try_model(OwnPlan, own)
    first = chain(json_errors(own), id_errors)
    request = validate_request(document, has_roads=has_roads, first=first, last=plan_errors)
    assert plan is not None
    return request, plan.plan


def validate_request(
    document: object,
    *,
    has_roads: bool,
    first: _Errors = (),
    last: _Errors = (),
    relocate: Callable[[Path], Path] = tuple,
) -> ScheduleRequest:
    """Validates a request that is already JSON data. The other arguments are those of `_validate`."""
    raise_if_any(item_checks.overlong_lists(document), document, relocate)
    points = PointNumbering(list_at(document, "fields"), list_at(document, "harvesters"))
    first = chain(first, swapped_latitudes(document, points), item_checks.when_short_errors(document))
    last = chain(
        item_checks.id_and_size_errors(document),
        place_errors(document, points, has_roads=has_roads),
        time_errors(document),
        item_checks.start_field_errors(document),
        unsupported_rule_errors(document),
        last,
    )
    return _validate(ScheduleRequest, document, first, last, relocate)


def _validate(
    model: type[_Model],
    document: object,
    first: _Errors = (),
    last: _Errors = (),
    relocate: Callable[[Path], Path] = tuple,
) -> _Model:
    """Reports the errors of the JSON, `first`, those of the model and `last`, as `raise_if_any` does."""
    parsed, errors = _try_model(model, document)
    raise_if_any(chain(json_errors(document), first, errors, last), document, relocate)
    assert parsed is not None
    return parsed


def _try_model(model: type[_Model], document: object) -> tuple[_Model | None, _Errors]:
    try:
        return model.model_validate(document), ()
    except ValidationError as error:
        return None, model_errors(error, model)
