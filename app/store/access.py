"""Who holds a key, and who owns a schedule. Nothing here is cached, so a change counts at once."""

from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa

from app.store.tables import api_keys, cooperatives, schedules


class Standing(NamedTuple):
    has_keys: bool
    """Whether any key was ever created."""
    holder: int | None
    """The cooperative of the key, unless that is unknown or revoked."""
    owner: int | None
    """The cooperative of the schedule, if that exists."""


_LIVE = api_keys.c.revoked_at.is_(None)
# Every request runs this, so it is built once.
_STANDING = sa.select(
    sa.exists(cooperatives.select()),
    sa.select(api_keys.c.cooperative_id)
    .where(api_keys.c.digest == sa.bindparam("digest"), _LIVE)
    .scalar_subquery(),
    sa.select(schedules.c.cooperative_id).where(schedules.c.id == sa.bindparam("schedule")).scalar_subquery(),
)


def look_up(connection: sa.Connection, digest: str | None, schedule_id: str | None) -> Standing:
    return Standing(*connection.execute(_STANDING, {"digest": digest, "schedule": schedule_id}).one())


def holders(connection: sa.Connection, digests: Collection[str]) -> dict[str, int]:
    """The cooperative of each of these keys that is live."""
    query = sa.select(api_keys.c.digest, api_keys.c.cooperative_id)
    rows = connection.execute(query.where(api_keys.c.digest.in_(digests), _LIVE))
    return {row.digest: row.cooperative_id for row in rows}
