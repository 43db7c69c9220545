"""Schemathesis calls every route of a real server: no 5xx, no hang, and each answer as it is described."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.fuzzing.mutations import HANG_S, SCALE, SEED
from tests.support.servers import Server, connected, environment_for, new_database

HOOKS = Path(__file__).with_name("schemathesis_hooks.py")
# Rules that span several keys are beyond a schema, so a body that fits it may well be refused.
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@contextmanager
def cancelling_long_jobs(server):
    """A generated job may ask for an hour, and a generated call may wait for it."""
    done = threading.Event()

    def cancel_long_jobs():
        seen = []
        while not done.wait(0.3):
            running = [item["id"] for item in server.client.get("/schedules?status=running").json()["items"]]
            for schedule_id in set(seen) & set(running):
                server.client.post(f"/schedules/{schedule_id}/cancel")
            seen = running

    with ThreadPoolExecutor(1) as thread:
        cancelling = thread.submit(cancel_long_jobs)
        try:
            yield
        finally:
            done.set()
    cancelling.result()


@pytest.mark.usual_database("postgres")
def test_every_route(database_kind, tmp_path):
    # The phase that walks along each schema's limits takes minutes.
    phases = "examples,fuzzing,stateful,coverage" if SCALE > 1 else "examples,fuzzing"
    # This server has no webhook hosts and no OSRM, so it calls no generated address.
    with new_database(database_kind, tmp_path) as url, Server(url, tmp_path) as server:
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json"),
            *(f"--checks={CHECKS}", f"--phases={phases}", f"--seed={SEED}", "--generation-database=none"),
            *(f"--max-examples={max(1, round(5 * SCALE))}", f"--request-timeout={HANG_S}", "--no-shrink"),
            *("--max-redirects=0", "--suppress-health-check=all", "--no-color"),
        ]
        environment = environment_for(url, {"NO_PROXY": "*", "SCHEMATHESIS_HOOKS": str(HOOKS)})
        with cancelling_long_jobs(server):
            run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        print(run.stdout, run.stderr)
        assert run.returncode == 0
        with connected(url) as connection:
            codes = connection.exec_driver_sql("SELECT error_code FROM schedules").scalars().all()
    assert codes, "no request was accepted"
    assert not {"internal_error", "worker_died"} & set(codes), server.log
    assert "Traceback" not in server.log
