"""Authentication and authorisation: who is calling, and which schedules they may see.

Every address needs a key unless it is listed as public, so a new route cannot forget to ask for one.
A data route reaches the database only through its `Caller`, which checks the key at each query.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Annotated, Concatenate, ParamSpec, TypeVar

import sqlalchemy as sa
from fastapi import Depends, HTTPException, Path, Request, Response
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.database import Database
from app.api.errors import outage_response, problem_response
from app.store import keys
from app.store.database import DatabaseUnavailableError
from app.store.keys import digest_of
from app.store.schedules import StoredSchedule
from app.store.tables import FIRST_COOPERATIVE

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_KEY_HINT = "The operator makes one with `harvest keys create COOPERATIVE`."

# These hold no cooperative's data. Probes, scrapers and a browser's first request carry no key.
_PUBLIC_PATHS = frozenset({"/", "/docs", "/openapi.json", "/healthz", "/readyz", "/metrics"})
_PUBLIC_FOLDERS = ("/docs/", "/static/")

_HOST = re.compile(r"(?:\[(?P<ipv6>[^]]+)\]|(?P<name>[^:]+))(?::[0-9]+)?")


class Caller:
    """The sender of one request, and its checked access to the database."""

    def __init__(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        scheme, _, key = headers.get("authorization", "").partition(" ")
        self.digest = digest_of(key.strip()) if scheme.lower() == "bearer" else None
        self.foreign_request_error = foreign_request_error(headers)
        self.was_checked = False
        """True once a check of the key has begun. A check that fails raises."""
        self._auth: str = scope["app"].state.settings.auth
        self._database: Database = scope["app"].state.database
        self._state = scope["state"]

    def cooperative(self, has_keys: bool, key_owner: int | None) -> int:
        """Returns the cooperative that the caller acts for, or raises 401 or 403."""
        if self._auth == "off":
            return FIRST_COOPERATIVE
        if key_owner is not None:
            return key_owner
        if has_keys or self._auth == "required":
            raise self._unauthorized()
        if self.foreign_request_error:
            raise HTTPException(403, self.foreign_request_error)
        return FIRST_COOPERATIVE

    async def check(self) -> None:
        if not self.was_checked and self._auth != "off":
            await self.transact(lambda _connection, _cooperative: None)

    async def query(
        self,
        function: Callable[Concatenate[sa.Connection, int, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """Runs a function of the store for the caller's cooperative."""
        return await self.transact(lambda connection, owner: function(connection, owner, *args, **kwargs))

    async def transact(
        self, work: Callable[[sa.Connection, int], Answer], *, owning: str | None = None, size: int = 0
    ) -> Answer:
        """Checks the key, and that it owns the schedule `owning`, in the same transaction as `work`."""
        self._begin_check()

        def checked(connection: sa.Connection) -> Answer:
            found = keys.look_up(connection, self.digest, owning)
            cooperative_id = self._authorize(found)
            if owning is not None and found.schedule_owner != cooperative_id:
                raise no_such_schedule()
            return work(connection, cooperative_id)

        return await self._database.transact(checked, size)

    async def schedule(self, schedule_id: str) -> StoredSchedule:
        self._begin_check()
        found, schedule = await self._database.read(keys.look_up_and_read, self.digest, schedule_id)
        if self._authorize(found) != found.schedule_owner or schedule is None:
            raise no_such_schedule()
        return schedule

    def _begin_check(self) -> None:
        self.was_checked = True
        if self._auth == "required" and self.digest is None:
            raise self._unauthorized()

    def _authorize(self, found: keys.Access) -> int:
        cooperative_id = self._state["cooperative_id"] = self.cooperative(found.has_keys, found.key_owner)
        return cooperative_id

    def _unauthorized(self) -> HTTPException:
        if self.digest is None:
            detail = f"This route needs an API key, sent as `Authorization: Bearer KEY`. {_KEY_HINT}"
            return HTTPException(401, detail, {"WWW-Authenticate": 'Bearer realm="harvest"'})
        challenge = {"WWW-Authenticate": 'Bearer realm="harvest", error="invalid_token"'}
        return HTTPException(401, f"This API key is unknown or revoked. Use another. {_KEY_HINT}", challenge)


@dataclass(frozen=True)
class ScheduleAccess:
    """A caller's access to one schedule. Another cooperative's schedule answers 404, like a missing one."""

    caller: Caller
    id: str

    async def query(self, function: Callable[[sa.Connection, str], Answer]) -> Answer:
        return await self.caller.transact(lambda connection, _: function(connection, self.id), owning=self.id)

    async def schedule(self) -> StoredSchedule:
        return await self.caller.schedule(self.id)

    async def read(self, function: Callable[[sa.Connection, str], Answer | None]) -> Answer:
        """Like `query`, but a result of None means that the schedule was just deleted, and raises 404."""
        answer = await self.query(function)
        if answer is None:
            raise no_such_schedule()
        return answer


def no_such_schedule() -> HTTPException:
    return HTTPException(
        404, "No schedule has this id. It may have been deleted; GET /schedules lists them all."
    )


async def caller_of(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


async def _schedule_access(
    request: Request, id: Annotated[str, Path(description="The schedule's `id`.")]
) -> ScheduleAccess:
    if not re.fullmatch(r"[0-9a-f-]{36}", id):
        raise no_such_schedule()
    return ScheduleAccess(await caller_of(request), id)


UsesCaller = Annotated[Caller, Depends(caller_of)]
UsesSchedule = Annotated[ScheduleAccess, Depends(_schedule_access)]


def is_public(path: str) -> bool:
    return path in _PUBLIC_PATHS or path.startswith(_PUBLIC_FOLDERS)


class AuthMiddleware:
    """Makes sure that no response leaves a non-public address before the caller has been checked."""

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
        """While the service has no key, even its public pages refuse requests from other sites."""
        state = scope["app"].state
        if state.settings.auth != "auto" or self._has_seen_keys:
            return None
        if (reason := foreign_request_error(Headers(scope=scope))) is None:
            return None
        try:
            # Remembered, so that a probe from elsewhere does not depend on the database.
            self._has_seen_keys = await state.database.query(keys.any_created)
        except DatabaseUnavailableError as outage:
            return outage_response(outage)
        return None if self._has_seen_keys else problem_response(403, reason)

    async def _serve_checked(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Checks the caller here if a route reads its body or answers before its first query has."""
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
        return problem_response(refused.status_code, refused.detail, headers=refused.headers)
    except DatabaseUnavailableError as outage:
        return outage_response(outage)
    return None


def foreign_request_error(headers: Headers) -> str | None:
    """Why a service with no key refuses this request, if it does.

    A browser lets any web page call 127.0.0.1. A foreign `Host` shows DNS rebinding, and a foreign `Origin`
    another site's page.
    """
    reason = _check_host_and_origin(headers)
    return reason and (
        f"The service asks for no key yet, so {reason}. Create a key with `harvest keys create COOPERATIVE`, "
        "or, behind a proxy that guards it, set HARVEST_AUTH=off."
    )


def _check_host_and_origin(headers: Headers) -> str | None:
    host = headers.get("host", "localhost").lower()
    if not _is_loopback(host):
        return "the Host header must be localhost or a loopback address"
    if any(origin.lower() != f"http://{host}" for origin in headers.getlist("origin")):
        return "only its own pages may call it from a browser, and the Origin header names another"
    return None


def _is_loopback(host: str) -> bool:
    match = _HOST.fullmatch(host)
    if match is None:
        return False
    try:
        return match["name"] == "localhost" or ip_address(match["ipv6"] or match["name"]).is_loopback
    except ValueError:
        return False
