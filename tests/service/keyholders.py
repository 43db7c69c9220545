"""Keys made straight in a service's database, as the command takes seconds to start."""

import uuid

from app.store import access, keys
from tests.service.harness import connected


def new_key(url, cooperative=None):
    """Of a cooperative of its own, unless one is named."""
    with connected(url) as connection:
        return keys.create(connection, cooperative or uuid.uuid4().hex)


def revoke(url, key):
    with connected(url) as connection:
        keys.revoke(connection, key)


def cooperative_of(connection, key):
    return access.look_up(connection, keys.digest_of(key), None).holder


def bearer(key):
    return {"Authorization": f"Bearer {key}"}
