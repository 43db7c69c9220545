"""The layout of docker-compose.yml, as plain processes, so that no Docker engine is needed."""

import json
import re
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import yaml
from sqlalchemy import make_url

from tests.support.api_keys import bearer, new_key
from tests.support.servers import Process, free_port, new_database, wait_until

ROOT = Path(__file__).parents[2]
# Variables take their defaults, as they do with no .env file.
COMPOSE = re.sub(r"\$\{\w+:-([^}]*)}", r"\1", (ROOT / "docker-compose.yml").read_text())
SERVICES = yaml.safe_load(COMPOSE)["services"]
HEALTH_CHECK = json.loads(re.search(r"HEALTHCHECK[^[]*(\[.*])", (ROOT / "Dockerfile").read_text())[1])


def start(service, database_url, folder, port):
    """Runs the service's own command and settings. Only the addresses are this machine's."""
    program, *arguments = SERVICES[service]["command"]
    assert program == "harvest"
    arguments = [{"0.0.0.0": "127.0.0.1", "8000": str(port)}.get(word, word) for word in arguments]
    environment = SERVICES[service]["environment"] | {"HARVEST_DATABASE_URL": database_url}
    return Process(arguments, database_url, folder, environment)


def is_healthy(port):
    arguments = [word.replace(":8000/", f":{port}/") for word in HEALTH_CHECK[1:]]
    return subprocess.run([sys.executable, *arguments], capture_output=True).returncode == 0


def answers(client):
    with suppress(httpx.TransportError):
        return client.get("/healthz").is_success
    return False


def test_only_the_api_is_published_and_only_on_loopback():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"api": ["127.0.0.1:8000:8000"]}


def test_the_api_and_the_workers_name_the_database_that_postgres_creates():
    created = SERVICES["postgres"]["environment"]
    for service in ("api", "worker"):
        url = make_url(SERVICES[service]["environment"]["HARVEST_DATABASE_URL"])
        assert (url.host, url.database) == ("postgres", created["POSTGRES_DB"])
        assert (url.username, url.password) == (created["POSTGRES_USER"], created["POSTGRES_PASSWORD"])


def test_a_job_posted_to_the_api_waits_for_the_workers_and_is_solved(tmp_path):
    port = free_port()
    request = json.loads((ROOT / "examples/paper-60.json").read_text())
    request["options"] = {"max_evaluations": 2000}
    with ExitStack() as stack:
        database_url = stack.enter_context(new_database("postgres", tmp_path))
        # Other containers call the API by its service name.
        client = stack.enter_context(
            httpx.Client(
                base_url=f"http://127.0.0.1:{port}",
                headers={"Host": "api:8000"},
                timeout=150,
                trust_env=False,
            )
        )
        assert not is_healthy(port)
        api = stack.enter_context(start("api", database_url, tmp_path, port))
        wait_until(lambda: answers(client), "the API")
        assert is_healthy(port)

        assert client.post("/schedules", json=request).status_code == 401
        assert "harvest keys create" in api.log
        client.headers.update(bearer(new_key(database_url, "Northfield")))

        accepted = client.post("/schedules", json=request)
        assert accepted.status_code == 202, accepted.text
        assert client.get("/readyz").status_code == 503

        workers = [
            stack.enter_context(start("worker", database_url, tmp_path, port))
            for _ in range(SERVICES["worker"]["deploy"]["replicas"])
        ]
        for worker in workers:
            worker.wait_for_log("is ready")
        assert client.get("/readyz").status_code == 200
        schedule = client.get(accepted.headers["Location"], headers={"Prefer": "wait=120"}).json()
        assert schedule["status"] == "succeeded"
        assert sum(len(route["stops"]) for route in schedule["result"]["routes"]) == 60
        assert [worker.stop() for worker in workers] == [0, 0]
