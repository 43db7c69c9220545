"""Cooperatives and their API keys. A key is shown once, and only its digest is stored."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from app.store.tables import FIRST_COOPERATIVE, api_keys, cooperatives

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
    """True for good once a key has been created, whatever is revoked."""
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


def listed(connection: sa.Connection) -> list[ListedKey]:
    return [ListedKey(*row) for row in connection.execute(_listing().order_by(api_keys.c.created_at))]


def revoke(connection: sa.Connection, id_or_key: str) -> ListedKey | None:
    """None if there is no such key. Revoking it again changes nothing."""
    is_meant = (api_keys.c.id == id_or_key) | (api_keys.c.digest == digest_of(id_or_key))
    live = api_keys.update().where(is_meant, api_keys.c.revoked_at.is_(None))
    connection.execute(live.values(revoked_at=datetime.now(UTC)))
    row = connection.execute(_listing().where(is_meant)).first()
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
