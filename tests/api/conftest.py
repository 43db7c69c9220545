"""A service that requires keys. It has no worker: a test stores the plans, and so decides when a job ends."""

from contextlib import ExitStack

import httpx
import pytest

from app.planning import plan_harvest
from app.schemas.parsing import parse_request
from app.store import schedules
from app.store.workers import Run, Snapshot
from tests.support.api_keys import bearer, new_key
from tests.support.servers import Server, connected, new_database

SETTINGS = {
    "HARVEST_AUTH": "required",
    "HARVEST_WEBHOOK_HOSTS": "127.0.0.1",
    "HARVEST_WEBHOOK_SECRET": "whsec_" + "c2VjcmV0" * 4,
}


@pytest.fixture(scope="session")
def closed_server(database_kind, tmp_path_factory):
    folder = tmp_path_factory.mktemp("closed")
    with (
        new_database(database_kind, folder) as url,
        Server(url, folder, workers=0, environment=SETTINGS) as server,
    ):
        yield server
        assert "Traceback" not in server.log


@pytest.fixture
def new_client(closed_server):
    """Makes the client of a new cooperative, with its key in `key`."""
    with ExitStack() as stack:

        def make():
            key = new_key(closed_server.database_url)
            made = httpx.Client(base_url=closed_server.url, headers=bearer(key), timeout=60, trust_env=False)
            made.key = key
            return stack.enter_context(made)

        yield make


@pytest.fixture
def client(new_client):
    return new_client()


@pytest.fixture
def store_plan(closed_server):
    """Stores a real plan for a schedule as a worker does, at this fraction. At 1 the job ends."""

    def advance(schedule_id, fraction=1.0):
        with connected(closed_server.database_url) as connection:
            request = parse_request(schedules.read_request(connection, schedule_id).encode())
            snapshot = Snapshot.of(fraction, plan_harvest(request, threads=1))
            run = Run(schedule_id, "test")
            run.claim(connection)
            (run.finish if fraction == 1 else run.save)(connection, snapshot)

    return advance
