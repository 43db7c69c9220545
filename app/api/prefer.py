"""The `Prefer: wait=N` header of RFC 7240."""

import re

from fastapi import Request

MAX_WAIT_S = 120

_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)"?\s*(?:$|[,;])', re.IGNORECASE)
_PARAMETER = {
    "name": "Prefer",
    "in": "header",
    "schema": {"type": "string"},
    "description": (
        f"`wait=N` holds the answer until the job has ended, for at most N seconds (up to {MAX_WAIT_S})."
    ),
    "examples": {
        "wait": {"summary": "Wait for the plan", "value": "wait=60"},
        "no-wait": {"summary": "Answer at once", "value": "wait=0"},
    },
}
TAKES_PREFER = {"parameters": [_PARAMETER]}


def parse_wait_s(prefer: str) -> float:
    """As the RFC asks, the first `wait` counts, and a preference that we cannot read is ignored."""
    match = _WAIT.search(prefer)
    return min(float(match[1]), MAX_WAIT_S) if match else 0.0


def preferred_wait_s(request: Request) -> float:
    # The header may come several times, and FastAPI would pass only the first.
    return parse_wait_s(",".join(request.headers.getlist("prefer")))
