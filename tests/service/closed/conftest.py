"""A service that asks for keys. It has no worker: a test plays that part, and so decides when a job ends."""

from contextlib import ExitStack

import httpx
import pytest

from app.planning import plan_harvest
from app.schemas.parsing import parse_request
from app.store import schedules
from app.store.runs import Run, Snapshot
from tests.service.harness import Server, connected, new_database
from tests.service.keyholders import bearer, new_key

SETTINGS = {
    "HARVEST_AUTH": "required",
    "HARVEST_WEBHOOK_HOSTS": "127.0.0.1",
    "HARVEST_WEBHOOK_SECRET": "whsec_" + "c2VjcmV0" * 4,
}


@pytest.fixture(scope="session")
def closed(database_kind, tmp_path_factory):
    folder = tmp_path_factory.mktemp("closed")
    with (
        new_database(database_kind, folder) as url,
        Server(url, folder, workers=0, environment=SETTINGS) as server,
    ):
        yield server
        assert "Traceback" not in server.log


@pytest.fixture
def join(closed):
    """Makes the client of a new cooperative, with its key in `key`."""
    with ExitStack() as stack:

        def make():
            key = new_key(closed.database_url)
            client = httpx.Client(base_url=closed.url, headers=bearer(key), timeout=60, trust_env=False)
            client.key = key
            return stack.enter_context(client)

        yield make


@pytest.fixture
def member(join):
    return join()


@pytest.fixture
def work(closed):
    """Stores a real plan for a schedule as a worker does, at this fraction. At 1 the job ends."""

    def advance(schedule_id, fraction=1.0):
        with connected(closed.database_url) as connection:
            request = parse_request(schedules.read_request(connection, schedule_id).encode())
            snapshot = Snapshot.of(fraction, plan_harvest(request, threads=1))
            run = Run(schedule_id, "test")
            run.claim(connection)
            (run.finish if fraction == 1 else run.save)(connection, snapshot)

    return advance
