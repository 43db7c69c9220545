"""The parts of the OpenAPI file that FastAPI cannot infer, as our routes read their own bodies."""

from functools import cache
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api.auth import is_public
from app.api.errors import MEDIA_TYPE
from app.schemas.errors import ProblemDetails
from app.schemas.evaluation import EVALUATION_EXAMPLES, EvaluationRequest
from app.schemas.examples import EXAMPLES
from app.schemas.replan import REPLAN_EXAMPLES, ReplanRequest
from app.schemas.request import ScheduleRequest
from app.schemas.schedule import Schedule

Responses = dict[int | str, dict[str, Any]]

_REFERENCE = "#/components/schemas/{model}"
_STATUS_DESCRIPTIONS = {
    400: "The body is not JSON.",
    401: "The API key is missing, unknown or revoked.",
    403: "The service is open, and the `Host` or `Origin` header is foreign.",
    404: "No schedule of your cooperative has this id.",
    408: "The body stopped arriving.",
    409: "The schedule is unfinished, has failed, or has no plan.",
    413: "The body is over 64 MB, or an upload unpacks to over 256 MB.",
    422: "The input is invalid. `errors` names each place and its fix.",
    429: "Your cooperative has 1,000 jobs queued. Try again after `Retry-After` seconds.",
    503: "The service cannot do this now. Try again after `Retry-After` seconds.",
}


def error_responses(*statuses: int) -> Responses:
    content = {MEDIA_TYPE: {"schema": {"$ref": _REFERENCE.format(model="ProblemDetails")}}}
    return {status: {"description": _STATUS_DESCRIPTIONS[status], "content": content} for status in statuses}


def file_responses(media_type: str, schema: dict[str, Any] | None = None) -> Responses:
    disposition = {"description": "A file name made from the schedule's.", "schema": {"type": "string"}}
    file = {
        "description": "The file.",
        "headers": {"Content-Disposition": disposition},
        "content": {media_type: {"schema": schema or _FILE}},
    }
    refusals = error_responses(404, 409)
    refusals[409]["description"] = "The schedule has no plan."
    return {200: file, **refusals}


_REQUEST_SCHEMA = {"$ref": _REFERENCE.format(model="ScheduleRequest")}
_LOCATION = {"Location": {"description": "The schedule's address.", "schema": {"type": "string"}}}


def _json_body(model: type[BaseModel], examples: dict[str, Any]) -> dict[str, Any]:
    content = {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}, "examples": examples}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


REQUEST_BODY = _json_body(ScheduleRequest, EXAMPLES)
REPLAN_BODY = _json_body(ReplanRequest, REPLAN_EXAMPLES)
EVALUATION_BODY = _json_body(EvaluationRequest, EVALUATION_EXAMPLES)
_FILE = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
UPLOAD_BODY = {
    "requestBody": {
        "required": True,
        "description": "The file, as the part `file` or as the whole body. Its content tells its format.",
        "content": {"multipart/form-data": {"schema": _FORM}, "application/octet-stream": {"schema": _FILE}},
    }
}
REQUEST_RESPONSE: Responses = {200: {"content": {"application/json": {"schema": _REQUEST_SCHEMA}}}}
CREATE_RESPONSES: Responses = {
    201: {"model": Schedule, "description": "The job ended within the wait.", "headers": _LOCATION},
    202: {"headers": _LOCATION},
    **error_responses(400, 408, 413, 422, 429),
}
_EVENTS = {
    "schema": {
        "description": "One event.",
        "type": "object",
        "required": ["event", "data"],
        "properties": {
            "event": {"enum": ["progress", "done"]},
            "data": {"type": "string", "description": "JSON."},
        },
    }
}
EVENTS_RESPONSE: Responses = {200: {"description": "The events.", "content": {"text/event-stream": _EVENTS}}}
_KEY_SCHEME = {
    "type": "http",
    "scheme": "bearer",
    "description": "A key from `harvest keys create COOPERATIVE`. A service that is still open needs none.",
}


def complete_openapi(application: FastAPI) -> None:
    generate = application.openapi

    @cache
    def completed() -> dict[str, Any]:
        document = generate()
        _, added = models_json_schema(
            [
                (ScheduleRequest, "validation"),
                (ReplanRequest, "validation"),
                (EvaluationRequest, "validation"),
                (ProblemDetails, "serialization"),
            ],
            ref_template=_REFERENCE,
        )
        schemas = document["components"]["schemas"]
        schemas.update(added["$defs"])
        _drop_default_validation_errors(document)
        _describe_auth(document)
        return document

    application.openapi = completed  # type: ignore[method-assign]


def _describe_auth(document: dict[str, Any]) -> None:
    document["components"]["securitySchemes"] = {"key": _KEY_SCHEME}
    for path, operations in document["paths"].items():
        for operation in () if is_public(path) else operations.values():
            operation["security"] = [{"key": []}]
            refusals = {str(status): answer for status, answer in error_responses(401, 403, 503).items()}
            operation["responses"] = dict(sorted((operation["responses"] | refusals).items()))


def _drop_default_validation_errors(document: dict[str, Any]) -> None:
    """FastAPI gives every route with a parameter a 422 in its own format, which we never send."""
    for name in ("HTTPValidationError", "ValidationError"):
        document["components"]["schemas"].pop(name, None)
    for operations in document["paths"].values():
        for operation in operations.values():
            if MEDIA_TYPE not in operation["responses"].get("422", {}).get("content", {}):
                operation["responses"].pop("422", None)
