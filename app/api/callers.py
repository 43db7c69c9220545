"""Who is calling. A data route reaches the database only through its caller, who is checked at each query."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Concatenate, ParamSpec, TypeVar

import sqlalchemy as sa
from fastapi import Depends, HTTPException, Path, Request
from starlette.datastructures import Headers
from starlette.types import Scope

from app.api.backend import Backend
from app.api.loopback import foreign_fault
from app.store import access
from app.store.keys import digest_of
from app.store.schedules import StoredSchedule
from app.store.tables import FIRST_COOPERATIVE

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_HOW = "The operator makes one with `harvest keys create COOPERATIVE`."


class Caller:
    def __init__(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        scheme, _, key = headers.get("authorization", "").partition(" ")
        self.digest = digest_of(key.strip()) if scheme.lower() == "bearer" else None
        self.foreign_fault = foreign_fault(headers)
        self.was_checked = False
        """True once a check has begun. One that does not pass raises."""
        self._auth: str = scope["app"].state.settings.auth
        self._backend: Backend = scope["app"].state.backend
        self._state = scope["state"]

    def cooperative(self, has_keys: bool, holder: int | None) -> int:
        """The one rule of access. Raises 401 or 403 for a caller who may see nothing."""
        if self._auth == "off":
            return FIRST_COOPERATIVE
        if holder is not None:
            return holder
        if has_keys or self._auth == "required":
            raise self._unauthorized()
        if self.foreign_fault:
            raise HTTPException(403, self.foreign_fault)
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
        return await self.transact(lambda connection, theirs: function(connection, theirs, *args, **kwargs))

    async def transact(
        self, work: Callable[[sa.Connection, int], Answer], *, owning: str | None = None, size: int = 0
    ) -> Answer:
        """The check and the work share a transaction, which saves every request a trip to a thread."""
        self._begin_check()

        def checked(connection: sa.Connection) -> Answer:
            standing = access.look_up(connection, self.digest, owning)
            theirs = self._admit(standing)
            if owning is not None and standing.owner != theirs:
                raise no_such_schedule()
            return work(connection, theirs)

        return await self._backend.transact(checked, size)

    async def schedule(self, schedule_id: str) -> StoredSchedule:
        self._begin_check()
        standing, schedule = await self._backend.read(access.look_up_and_read, self.digest, schedule_id)
        if self._admit(standing) != standing.owner or schedule is None:
            raise no_such_schedule()
        return schedule

    def _begin_check(self) -> None:
        self.was_checked = True
        if self._auth == "required" and self.digest is None:
            raise self._unauthorized()

    def _admit(self, standing: access.Standing) -> int:
        theirs = self._state["cooperative_id"] = self.cooperative(standing.has_keys, standing.holder)
        return theirs

    def _unauthorized(self) -> HTTPException:
        if self.digest is None:
            detail = f"This route needs an API key, sent as `Authorization: Bearer KEY`. {_HOW}"
            return HTTPException(401, detail, {"WWW-Authenticate": 'Bearer realm="harvest"'})
        challenge = {"WWW-Authenticate": 'Bearer realm="harvest", error="invalid_token"'}
        return HTTPException(401, f"This API key is unknown or revoked. Use another. {_HOW}", challenge)


@dataclass(frozen=True)
class Target:
    """The schedule that a caller names. To them, another cooperative's does not exist."""

    caller: Caller
    id: str

    async def query(self, function: Callable[[sa.Connection, str], Answer]) -> Answer:
        return await self.caller.transact(lambda connection, _: function(connection, self.id), owning=self.id)

    async def schedule(self) -> StoredSchedule:
        return await self.caller.schedule(self.id)

    async def read(self, function: Callable[[sa.Connection, str], Answer | None]) -> Answer:
        """For a function that returns None when the schedule has just been deleted."""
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


async def _target(request: Request, id: Annotated[str, Path(description="The schedule's `id`.")]) -> Target:
    if not re.fullmatch(r"[0-9a-f-]{36}", id):
        raise no_such_schedule()
    return Target(await caller_of(request), id)


UsesCaller = Annotated[Caller, Depends(caller_of)]
UsesTarget = Annotated[Target, Depends(_target)]
