"""Cooperatives, their API keys, and who owns a key or a schedule.

A key is shown once, and only its digest is stored. Nothing is cached, so a change applies at once.
"""

import hashlib
import secrets
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import sqlalchemy as sa

from app.store.schedules import StoredSchedule, from_row
from app.store.tables import FIRST_COOPERATIVE, api_keys, cooperatives, results, schedules

_PREFIX = "hk"


@dataclass(frozen=True)
class ListedKey:
    id: str
    cooperative: str
    created_at: datetime
    revoked_at: datetime | None


def digest_of(key: str) -> str:
    # A key is 256 random bits, so neither salt nor a slow hash would add anything.
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def any_created(connection: sa.Connection) -> bool:
    """Whether a key was ever created, even if all are now revoked."""
    return bool(connection.scalar(sa.select(sa.exists(cooperatives.select()))))


def create(connection: sa.Connection, cooperative: str) -> str:
    """Returns a new key, which holds its id. Adds the cooperative if its name is new."""
    key_id = secrets.token_hex(6)
    key = f"{_PREFIX}_{key_id}_{secrets.token_hex(32)}"
    owner = _find_or_add(connection, cooperative)
    connection.execute(
        api_keys.insert().values(
            id=key_id, cooperative_id=owner, digest=digest_of(key), created_at=datetime.now(UTC)
        )
    )
    return key


def list_all(connection: sa.Connection) -> list[ListedKey]:
    return [ListedKey(*row) for row in connection.execute(_listing().order_by(api_keys.c.created_at))]


def revoke(connection: sa.Connection, id_or_key: str) -> ListedKey | None:
    """Returns the key, or None if there is none. Revoking it again changes nothing."""
    matches = (api_keys.c.id == id_or_key) | (api_keys.c.digest == digest_of(id_or_key))
    live = api_keys.update().where(matches, api_keys.c.revoked_at.is_(None))
    connection.execute(live.values(revoked_at=datetime.now(UTC)))
    row = connection.execute(_listing().where(matches)).first()
    return None if row is None else ListedKey(*row)


def _listing() -> sa.Select[str, str, datetime, datetime]:
    columns = (api_keys.c.id, cooperatives.c.name, api_keys.c.created_at, api_keys.c.revoked_at)
    return sa.select(*columns).join_from(api_keys, cooperatives)


def _find_or_add(connection: sa.Connection, name: str) -> int:
    # Ids are counted under a lock. A sequence could skip the first, which owns the open service's schedules.
    is_sqlite = connection.dialect.name == "sqlite"
    connection.exec_driver_sql("BEGIN IMMEDIATE" if is_sqlite else "LOCK cooperatives IN EXCLUSIVE MODE")
    ids = {row.name: int(row.id) for row in connection.execute(cooperatives.select())}
    if name not in ids:
        ids[name] = max(ids.values()) + 1 if ids else FIRST_COOPERATIVE
        connection.execute(
            cooperatives.insert().values(id=ids[name], name=name, created_at=datetime.now(UTC))
        )
    return ids[name]


class Access(NamedTuple):
    """The facts that decide whether a key may see a schedule."""

    has_keys: bool
    """Whether any key was ever created."""
    key_owner: int | None
    """The cooperative of the key, unless that is unknown or revoked."""
    schedule_owner: int | None
    """The cooperative of the schedule, if that exists."""


_IS_ACTIVE = api_keys.c.revoked_at.is_(None)
_KEY_ACCESS = (
    sa.exists(cooperatives.select()),
    sa.select(api_keys.c.cooperative_id)
    .where(api_keys.c.digest == sa.bindparam("digest"), _IS_ACTIVE)
    .scalar_subquery(),
)
_IS_REQUESTED = schedules.c.id == sa.bindparam("schedule")
# Every request runs one of these, so they are built once.
_ACCESS = sa.select(
    *_KEY_ACCESS, sa.select(schedules.c.cooperative_id).where(_IS_REQUESTED).scalar_subquery()
)
_ACCESS_AND_SCHEDULE = (
    sa.select(*_KEY_ACCESS, schedules, results.c.body)
    .select_from(schedules.outerjoin(results))
    .where(_IS_REQUESTED)
)


def look_up(connection: sa.Connection, digest: str | None, schedule_id: str | None) -> Access:
    return Access(*connection.execute(_ACCESS, {"digest": digest, "schedule": schedule_id}).one())


def look_up_and_read(
    connection: sa.Connection, digest: str | None, schedule_id: str
) -> tuple[Access, StoredSchedule | None]:
    """Like `look_up`, and reads the schedule in the same statement, as polling is most of the traffic."""
    row = connection.execute(_ACCESS_AND_SCHEDULE, {"digest": digest, "schedule": schedule_id}).first()
    if row is None:
        return look_up(connection, digest, None), None
    return Access(row[0], row[1], row.cooperative_id), from_row(row, row.body)


def cooperatives_of(connection: sa.Connection, digests: Collection[str]) -> dict[str, int]:
    """Maps the digest of each key that is not revoked to its cooperative."""
    query = sa.select(api_keys.c.digest, api_keys.c.cooperative_id)
    rows = connection.execute(query.where(api_keys.c.digest.in_(digests), _IS_ACTIVE))
    return {row.digest: row.cooperative_id for row in rows}
