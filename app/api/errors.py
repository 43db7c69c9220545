"""Turns every exception into an `application/problem+json` response (RFC 9457)."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from app.schemas.errors import MAX_ERRORS, ErrorDetail, InvalidInput, MalformedJson, ProblemDetails
from app.store.database import DatabaseUnavailableError
from app.store.schedules import MAX_QUEUED, QueueFullError

logger = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "5"}

# Python renamed these in 3.13, and a title must not depend on the interpreter.
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}


def problem_response(
    status: int, detail: str, errors: Sequence[ErrorDetail] = (), headers: Mapping[str, str] | None = None
) -> Response:
    title = _TITLES.get(status, HTTPStatus(status).phrase)
    body = ProblemDetails(title=title, status=status, detail=detail, errors=list(errors))
    return Response(body.model_dump_json(), status, headers, MEDIA_TYPE)


def handle_errors(application: FastAPI) -> None:
    application.exception_handler(InvalidInput)(_invalid_body)
    application.exception_handler(RequestValidationError)(_invalid_query)
    application.exception_handler(HTTPException)(_http_error)
    application.exception_handler(ClientDisconnect)(_broken_upload)
    application.exception_handler(QueueFullError)(_full_queue)
    application.exception_handler(DatabaseUnavailableError)(_outage)
    application.exception_handler(Exception)(_internal_error)


async def _invalid_body(_request: Request, invalid: InvalidInput) -> Response:
    return _input_errors(400 if isinstance(invalid, MalformedJson) else 422, invalid.errors)


async def _invalid_query(_request: Request, invalid: RequestValidationError) -> Response:
    errors = []
    for error in invalid.errors()[:MAX_ERRORS]:
        name = str(error["loc"][-1])
        reason = error["msg"].removeprefix("Value error, ")
        if error["type"] == "extra_forbidden":
            reason = "This route has no such parameter; /docs lists those that it takes"
        pointer = "#/" + quote(name.replace("~", "~0").replace("/", "~1"))
        errors.append(ErrorDetail(pointer=pointer, detail=f"Query parameter {name!r}: {reason}."))
    return _input_errors(422, errors)


def _input_errors(status: int, errors: Sequence[ErrorDetail]) -> Response:
    others = f" See `errors` for this and {len(errors) - 1} more." if len(errors) > 1 else ""
    return problem_response(status, errors[0].detail + others, errors)


async def _http_error(request: Request, error: HTTPException) -> Response:
    if error.status_code == 405:
        allowed = ", ".join(_allowed_methods(request))
        return problem_response(405, f"This address takes only {allowed}.", headers={"Allow": allowed})
    is_unknown_route = error.detail == HTTPStatus.NOT_FOUND.phrase
    detail = "There is no such route; /docs lists them all." if is_unknown_route else error.detail
    return problem_response(error.status_code, detail, headers=error.headers)


def _allowed_methods(request: Request) -> list[str]:
    """The router names only the methods of the first route at an address."""

    def is_routed(method: str) -> bool:
        scope = {"type": "http", "method": method, "path": request.scope["path"], "headers": []}
        return any(route.matches(scope)[0] is Match.FULL for route in request.app.routes)

    # The static files match every method, and serve GET alone.
    methods = [method for method in ("GET", "POST", "DELETE") if is_routed(method)]
    return ["GET"] if is_routed(request.method) else methods


async def _broken_upload(_request: Request, _error: ClientDisconnect) -> Response:
    return problem_response(400, "The connection closed before the whole body had arrived.")


async def _full_queue(_request: Request, _error: QueueFullError) -> Response:
    detail = (
        f"Your cooperative has {MAX_QUEUED:,} jobs queued, which is the limit. Wait for some to start, or "
        "cancel some: GET /schedules?status=queued lists them."
    )
    return problem_response(429, detail, headers=RETRY_SOON)


async def _outage(_request: Request, outage: DatabaseUnavailableError) -> Response:
    return outage_response(outage)


def outage_response(outage: DatabaseUnavailableError) -> Response:
    logger.warning("The database is unavailable: %s", outage)
    return problem_response(503, "The database does not answer. Try again shortly.", headers=RETRY_SOON)


async def _internal_error(_request: Request, _error: Exception) -> Response:
    return problem_response(500, "The service met a fault of ours. Its log has the details.")
