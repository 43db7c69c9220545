"""The `Prefer: wait=N` header of RFC 7240."""

import re
from typing import Annotated

from fastapi import Depends, Header, Request
from fastapi.openapi.models import Example

MAX_WAIT_S = 120

_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)"?\s*(?:$|[,;])', re.IGNORECASE)
_DESCRIPTION = (
    f"`wait=N` holds the answer until the schedule is finished, for at most N seconds (up to {MAX_WAIT_S})."
)
_EXAMPLES: dict[str, Example] = {
    "wait": {"summary": "Wait for the plan", "value": "wait=60"},
    "no-wait": {"summary": "Answer at once", "value": "wait=0"},
}


def parse_wait_s(prefer: str) -> float:
    """As the RFC asks, the first `wait` counts, and a preference that we cannot read is ignored."""
    match = _WAIT.search(prefer)
    return min(float(match[1]), MAX_WAIT_S) if match else 0.0


async def _wait_s(
    request: Request,
    _documented: Annotated[
        str | None, Header(alias="Prefer", description=_DESCRIPTION, openapi_examples=_EXAMPLES)
    ] = None,
) -> float:
    # The header may come several times, and FastAPI would pass only the first.
    return parse_wait_s(",".join(request.headers.getlist("prefer")))


PreferredWait = Annotated[float, Depends(_wait_s)]
