"""Makes API keys directly in a service's database, as the command takes seconds to start."""

import uuid

from app.store import keys
from tests.support.servers import connected


def new_key(url, cooperative=None):
    """Returns a key of a new cooperative, unless one is named."""
    with connected(url) as connection:
        return keys.create(connection, cooperative or uuid.uuid4().hex)


def revoke(url, key):
    with connected(url) as connection:
        keys.revoke(connection, key)


def cooperative_of(connection, key):
    return keys.look_up(connection, keys.digest_of(key), None).key_owner


def bearer(key):
    return {"Authorization": f"Bearer {key}"}
