"""Who holds a key, and who owns a schedule. Nothing here is cached, so a change counts at once."""

from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa

from app.store.schedules import StoredSchedule, stored
from app.store.tables import api_keys, cooperatives, results, schedules


class Standing(NamedTuple):
    has_keys: bool
    """Whether any key was ever created."""
    holder: int | None
    """The cooperative of the key, unless that is unknown or revoked."""
    owner: int | None
    """The cooperative of the schedule, if that exists."""


_LIVE = api_keys.c.revoked_at.is_(None)
_KEY_STANDING = (
    sa.exists(cooperatives.select()),
    sa.select(api_keys.c.cooperative_id)
    .where(api_keys.c.digest == sa.bindparam("digest"), _LIVE)
    .scalar_subquery(),
)
_IS_NAMED = schedules.c.id == sa.bindparam("schedule")
# Every request runs one of these, so they are built once.
_STANDING = sa.select(
    *_KEY_STANDING, sa.select(schedules.c.cooperative_id).where(_IS_NAMED).scalar_subquery()
)
_WITH_SCHEDULE = (
    sa.select(*_KEY_STANDING, schedules, results.c.body)
    .select_from(schedules.outerjoin(results))
    .where(_IS_NAMED)
)


def look_up(connection: sa.Connection, digest: str | None, schedule_id: str | None) -> Standing:
    return Standing(*connection.execute(_STANDING, {"digest": digest, "schedule": schedule_id}).one())


def look_up_and_read(
    connection: sa.Connection, digest: str | None, schedule_id: str
) -> tuple[Standing, StoredSchedule | None]:
    """In one statement, as polling a schedule is most of the traffic."""
    row = connection.execute(_WITH_SCHEDULE, {"digest": digest, "schedule": schedule_id}).first()
    if row is None:
        return look_up(connection, digest, None), None
    return Standing(row[0], row[1], row.cooperative_id), stored(row, row.body)


def holders(connection: sa.Connection, digests: Collection[str]) -> dict[str, int]:
    """The cooperative of each of these keys that is live."""
    query = sa.select(api_keys.c.digest, api_keys.c.cooperative_id)
    rows = connection.execute(query.where(api_keys.c.digest.in_(digests), _LIVE))
    return {row.digest: row.cooperative_id for row in rows}
