"""The API's error answers, and the exceptions that become an error answer or a failed job."""

from collections.abc import Iterable
from itertools import islice

from pydantic import Field

from app.schemas.result import ResponsePart

MAX_ERRORS = 100


class ErrorDetail(ResponsePart):
    """One error in the input."""

    pointer: str
    """Its place in the request, as a JSON Pointer fragment such as `#/fields/3/width_m`."""
    detail: str
    """What is wrong, and the fix."""


class ProblemDetails(ResponsePart):
    """An error in the form of RFC 9457, sent as `application/problem+json`."""

    type: str = "about:blank"
    """The kind of problem. `about:blank` means that the status says it all."""
    title: str
    """A short name for the kind of problem."""
    status: int
    """The HTTP status."""
    detail: str
    """What went wrong this time."""
    errors: list[ErrorDetail] = Field(default_factory=list)
    """The errors in the input, up to the first 100."""


class InvalidInput(Exception):  # noqa: N818
    """An input that is refused. `errors` holds the first 100 things that are wrong with it."""

    def __init__(self, errors: Iterable[ErrorDetail]) -> None:
        self.errors = list(islice(errors, MAX_ERRORS))
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(f"{error.pointer}: {error.detail}" for error in self.errors)


class MalformedJson(InvalidInput):
    """A body that is not JSON at all."""


class PlanningError(Exception):
    """A valid request cannot be planned. `code` and `detail` become the schedule's `error`."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


class StoppedBeforePlanError(Exception):
    """The job was stopped while its roads were being fetched, so there is no plan."""
