"""The body and the answer of `POST /evaluations`, which times a dispatcher's own plan."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, model_validator

from app.schemas.examples import EXAMPLES
from app.schemas.request import ScheduleRequest
from app.schemas.result import Reason, ResponsePart, Result, Route, Stop
from app.schemas.values import Id, RequestPart


def _without_result_keys(value: object, reported: type[ResponsePart], own: type[RequestPart]) -> object:
    """Drops the keys that only a result has, so that its routes can be posted but a typo is an error."""
    if not isinstance(value, dict):
        return value
    result_keys = reported.model_fields.keys() - own.model_fields.keys()
    return {key: item for key, item in value.items() if key not in result_keys}


class PlannedStop(RequestPart):
    """One visit. The other keys of a result's stop are allowed, and not read."""

    model_config = ConfigDict(json_schema_extra={"additionalProperties": True})

    field: Id
    """The field's id."""
    share: Annotated[float, Field(ge=0, le=1_000)] | None = None
    """The part of the whole field to cut. Left out, it is all that `share_done` and other stops leave."""

    @model_validator(mode="before")
    @classmethod
    def _drop_result_keys(cls, value: object) -> object:
        return _without_result_keys(value, Stop, cls)


class PlannedRoute(RequestPart):
    """One harvester's work. The other keys of a result's route are allowed, and not read."""

    model_config = ConfigDict(json_schema_extra={"additionalProperties": True})

    harvester: Id
    """The harvester's id."""
    stops: list[PlannedStop]
    """In driving order."""

    @model_validator(mode="before")
    @classmethod
    def _drop_result_keys(cls, value: object) -> object:
        return _without_result_keys(value, Route, cls)


class OwnPlan(RequestPart):
    plan: list[PlannedRoute]
    """At most one route for each harvester, in any order. A harvester without one is idle."""


class EvaluationRequest(OwnPlan, ScheduleRequest):
    """A request, and a plan for it."""


class Violation(ResponsePart):
    """A hard rule that the plan breaks."""

    code: Reason | Literal["shares"]
    """One of the reasons for leaving a field out, or `shares` for a field that is wrongly divided."""
    harvester: str | None
    """Who breaks it; null for a fault that lies with several."""
    field: str | None
    """Where; null for a fault of a route with no stops."""
    detail: str
    """The cause and the fix, for people."""


class Evaluation(Result):
    """The times of a given plan. `lower_bound_s`, `gap` and `solver` are null."""

    violations: list[Violation]
    """Empty if the plan can be driven as it is. Lateness is no violation: see each stop's `late_s`."""


EVALUATION_EXAMPLES: dict[str, Any] = {
    "own-plan": {
        "summary": "A plan with one fault",
        "description": "The large combine is too wide for the brook, and the orchard strip is not planned.",
        "value": EXAMPLES["mixed-fleet"]["value"]
        | {
            "plan": [
                {"harvester": "large", "stops": [{"field": "mill"}, {"field": "brook"}]},
                {"harvester": "small", "stops": [{"field": "church"}, {"field": "hill"}]},
            ]
        },
    }
}
