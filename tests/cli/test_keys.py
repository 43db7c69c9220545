"""`harvest keys`, and how the first key closes a service."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

from app.cli.service import open_port
from app.settings import Settings
from app.store import keys
from app.store.database import create_engine
from app.store.migrations import migrate
from app.store.tables import api_keys, cooperatives
from tests.support.api_keys import bearer, new_key, revoke
from tests.support.bodies import smallest
from tests.support.servers import HARVEST, Server, connected, environment_for

FOREIGN = {"Host": "farm.example", "Origin": "https://farm.example"}


def harvest(url, *arguments, environment=None, **options):
    environment = environment_for(url, environment)
    return subprocess.run([HARVEST, *arguments], env=environment, capture_output=True, text=True, **options)


def migrated(url):
    settings = Settings(database_url=url)
    engine = create_engine(settings.database_url)
    migrate(engine)
    engine.dispose()
    return settings


@pytest.mark.usual_database("sqlite")
def test_the_first_key_closes_the_service_for_good(database_url, tmp_path):
    with Server(database_url, tmp_path, workers=0) as server:

        def ids(headers):
            response = server.client.get("/schedules", headers=headers)
            return (
                [item["id"] for item in response.json()["items"]]
                if response.is_success
                else response.status_code
            )

        early = server.submit(smallest())
        assert ids(FOREIGN) == server.client.get("/healthz", headers=FOREIGN).status_code == 403

        [key] = harvest(database_url, "keys", "create", "Süd [bold]").stdout.splitlines()
        twin, other = new_key(database_url, "Süd [bold]"), new_key(database_url)
        assert [ids({}), ids(bearer(key) | FOREIGN), ids(bearer(twin)), ids(bearer(other))] == [
            401,
            [early],
            [early],
            [],
        ]
        assert server.client.get("/healthz", headers=FOREIGN).status_code == 200

        listing = harvest(database_url, "keys", "list").stdout
        first_line = listing.splitlines()[1]
        assert first_line.endswith("Süd [bold]")
        with connected(database_url) as connection:
            stored = str(connection.execute(api_keys.select()).all())
        assert key[-32:] not in listing + stored + server.log

        assert harvest(database_url, "keys", "revoke", first_line.split()[0]).returncode == 0
        assert [ids(bearer(key)), ids(bearer(twin))] == [401, [early]]
        revoke(database_url, twin)
        revoke(database_url, other)
        assert ids({}) == ids(bearer(twin)) == 401


def test_concurrent_keys_create_each_cooperative_once(database_url):
    migrated(database_url)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: new_key(database_url, name), "abcdabcd"))
    with connected(database_url) as connection:
        assert sorted(connection.scalars(sa.select(cooperatives.c.id))) == [1, 2, 3, 4]
        assert sorted(key.cooperative for key in keys.list_all(connection)) == list("aabbccdd")


def test_mistakes_in_the_commands(tmp_path):
    for arguments, advice in [(("create", " "), "printable"), (("revoke", "nothing"), "harvest keys list")]:
        done = harvest("sqlite:///harvest.db", "keys", *arguments, cwd=tmp_path)
        assert (done.returncode, done.stdout, advice in done.stderr) == (1, "", True)


def test_a_port_beyond_loopback_always_requires_a_key(tmp_path, monkeypatch):
    monkeypatch.setattr("app.logs.configure_logs", lambda settings: None)
    url = f"sqlite:///{tmp_path}/harvest.db"
    settings = migrated(url)
    new_key(url)
    for host, auth in [("127.0.0.1", "auto"), ("0.0.0.0", "required")]:
        settled, listener = open_port(settings, host, 0)
        listener.close()
        assert settled.auth == auth


def test_solve_on_a_closed_server(tmp_path):
    url = f"sqlite:///{tmp_path}/harvest.db"
    with Server(url, tmp_path, environment={"HARVEST_AUTH": "required"}) as server:
        arguments, body = (url, "solve", "-", "--json", "--server", server.url), json.dumps(smallest())
        refused = harvest(*arguments, input=body)
        assert (refused.returncode, "HARVEST_API_KEY" in refused.stderr) == (1, True)
        solved = harvest(*arguments, input=body, environment={"HARVEST_API_KEY": new_key(url)})
        assert round(json.loads(solved.stdout)["makespan_s"], 1) == 112.2
