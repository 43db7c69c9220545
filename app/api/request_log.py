"""Gives each request an id, which is returned in `X-Request-ID`, and one line in the log."""

import logging
import re
import time
import uuid
from urllib.parse import quote

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs

logger = logging.getLogger("app.access")

_HEADER = b"x-request-id"
_USABLE_ID = re.compile(rb"[A-Za-z0-9_.:=+/@-]{1,128}")
_SCHEDULE = re.compile(r"/schedules/([0-9a-f-]{36})(?:/|$)")
_LONGEST_PATH = 200


class RequestLogMiddleware:
    """Logs no query, header or body, as a client may have put a secret there."""

    def __init__(self, application: ASGIApp) -> None:
        self._application = application

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._application(scope, receive, send)
        given = next((value for name, value in scope["headers"] if name == _HEADER), b"")
        request_id = given.decode() if _USABLE_ID.fullmatch(given) else uuid.uuid4().hex
        state = scope.setdefault("state", {})
        state["request_id"] = request_id
        # These are not reset: the task ends with the request, and the server logs its errors later.
        logs.request_id.set(request_id)
        logs.job_id.set(_schedule_in(scope["path"]))
        started, status = time.perf_counter(), None

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], list(message.get("headers", ()))
                if location := dict(headers).get(b"location"):
                    logs.job_id.set(_schedule_in(location.decode("latin-1")))
                message = {**message, "headers": [*headers, (_HEADER, request_id.encode())]}
            await send(message)

        try:
            await self._application(scope, receive, send_with_id)
        finally:
            method, path = scope["method"], quote(scope["path"][:_LONGEST_PATH], errors="replace")
            duration_ms = round(1000 * (time.perf_counter() - started), 1)
            details = {"method": method, "path": path, "status": status, "duration_ms": duration_ms}
            details["cooperative_id"] = state.get("cooperative_id")
            logger.info("%s %s %s in %.0f ms", method, path, status, duration_ms, extra={"details": details})


def _schedule_in(path: str) -> str | None:
    found = _SCHEDULE.match(path)
    return found[1] if found else None
