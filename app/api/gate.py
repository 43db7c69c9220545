"""Every address is closed unless it is listed here, so a new route cannot forget to ask for a key."""

from fastapi import HTTPException, Response
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.callers import Caller
from app.api.loopback import foreign_fault
from app.api.problems import outage_problem, problem
from app.store import keys
from app.store.database import DatabaseUnavailableError

# These hold no cooperative's data. Probes, scrapers and a browser's first request carry no key.
PUBLIC = frozenset({"/", "/docs", "/openapi.json", "/healthz", "/readyz", "/metrics"})
_PUBLIC_FOLDERS = ("/docs/", "/static/")


def is_public(path: str) -> bool:
    return path in PUBLIC or path.startswith(_PUBLIC_FOLDERS)


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._has_seen_keys = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
        elif is_public(scope["path"]):
            await (await self._refuse_foreign(scope) or self._app)(scope, receive, send)
        else:
            await self._serve_checked(scope, receive, send)

    async def _refuse_foreign(self, scope: Scope) -> Response | None:
        """The open service keeps even its public pages from other sites."""
        state = scope["app"].state
        if state.settings.auth != "auto" or self._has_seen_keys:
            return None
        if (fault := foreign_fault(Headers(scope=scope))) is None:
            return None
        try:
            # Remembered, so that a probe from elsewhere does not depend on the database.
            self._has_seen_keys = await state.backend.query(keys.any_created)
        except DatabaseUnavailableError as outage:
            return outage_problem(outage)
        return None if self._has_seen_keys else problem(403, fault)

    async def _serve_checked(self, scope: Scope, receive: Receive, send: Send) -> None:
        """A route's first query checks the caller. If it reads or answers before any, that is done here."""
        state = scope.setdefault("state", {})
        caller = state["caller"] = Caller(scope)
        refusal: Response | None = None

        async def checked_receive() -> Message:
            await caller.check()
            return await receive()

        async def checked_send(message: Message) -> None:
            nonlocal refusal
            if refusal := refusal or await _refusal_of(caller):
                return
            await send(message)

        await self._app(scope, checked_receive, checked_send)
        if refusal:
            await refusal(scope, receive, send)


async def _refusal_of(caller: Caller) -> Response | None:
    try:
        await caller.check()
    except HTTPException as refused:
        return problem(refused.status_code, refused.detail, headers=refused.headers)
    except DatabaseUnavailableError as outage:
        return outage_problem(outage)
    return None
