"""The list's query, and its cursor. A cursor names a place, so pages hold still as schedules come and go."""

import re
from datetime import UTC, datetime, timedelta

from pydantic import BaseModel, ConfigDict, Field, field_validator

from app.schemas.schedule import Status
from app.store.listing import Position

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_CURSOR = re.compile(r"[0-9]{1,17}_[0-9a-f-]{36}")


class ListQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    status: Status | None = Field(default=None, description="Only the schedules with this status.")
    limit: int = Field(default=50, ge=1, le=1000, description="The most schedules on a page.")
    cursor: str | None = Field(default=None, description="The `next` of the page before.")

    @field_validator("cursor")
    @classmethod
    def _check_cursor(cls, cursor: str | None) -> str | None:
        if cursor and not _CURSOR.fullmatch(cursor):
            raise ValueError("Pass the `next` of the page before, unchanged")
        return cursor

    def position(self) -> Position | None:
        if not self.cursor:
            return None
        microseconds, schedule_id = self.cursor.split("_")
        return _EPOCH + int(microseconds) * _MICROSECOND, schedule_id


def cursor_at(position: Position) -> str:
    created_at, schedule_id = position
    return f"{(created_at - _EPOCH) // _MICROSECOND}_{schedule_id}"
