"""What is wrong with an input, and how the API says so."""

from collections.abc import Iterable
from itertools import islice

from pydantic import Field

from app.schemas.result import ResponsePart

MAX_ERRORS = 100


class ErrorDetail(ResponsePart):
    """One mistake."""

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
    """The mistakes in the input, up to the first 100."""


class InvalidInput(Exception):  # noqa: N818
    """An input that breaks the contract. `errors` holds the first 100 mistakes."""

    def __init__(self, errors: Iterable[ErrorDetail]) -> None:
        self.errors = list(islice(errors, MAX_ERRORS))
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(f"{error.pointer}: {error.detail}" for error in self.errors)


class MalformedJson(InvalidInput):
    """A body that is not JSON at all."""
