"""Runs real `harvest` processes, on free ports and on databases of their own."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psycopg
import pytest
from sqlalchemy import make_url

from app.settings import Settings
from app.store.database import create_engine

HARVEST = str(Path(sys.executable).with_name("harvest"))
POSTGRES_URL = os.environ.get("HARVEST_TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
# Long enough to compile the kernels on a busy machine. Speed is measured in the benchmarks.
START_TIMEOUT_S = 300


def skip_or_fail(reason):
    """Skips for want of something on this machine, unless HARVEST_TEST_REQUIRE=1 says it must be there."""
    if os.environ.get("HARVEST_TEST_REQUIRE") == "1":
        pytest.fail(reason)
    pytest.skip(reason)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, timeout_s=60):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout_s} s for {what}"
        time.sleep(0.05)
    return value


def is_running(pid):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True
    ).stdout.strip()
    return bool(state) and not state.startswith("Z")


def postgres_program(name):
    """Debian keeps the server's programs off the PATH."""
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    program = installed[-1] if installed else shutil.which(name)
    return program or skip_or_fail(f"no {name}; put the programs of a Postgres server on the PATH")


def postgres_admin():
    try:
        return psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=3)
    except psycopg.OperationalError as error:
        reason = str(error).splitlines()[0]
    return skip_or_fail(f"no Postgres; name one in HARVEST_TEST_POSTGRES_URL ({reason})")


@contextmanager
def new_database(kind, folder):
    """Yields the URL of an empty database, of the kind "sqlite" or "postgres"."""
    if kind == "sqlite":
        yield f"sqlite:///{folder / 'harvest.db'}"
        return
    name = f"harvest_test_{uuid.uuid4().hex}"
    with postgres_admin() as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield make_url(POSTGRES_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def connected(database_url):
    """A transaction of our own, beside those of the service."""
    engine = create_engine(Settings(database_url=database_url).database_url)
    try:
        with engine.begin() as connection:
            yield connection
    finally:
        engine.dispose()


def environment_for(database_url, extra=None):
    """The developer's own HARVEST_* settings are left out."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("HARVEST_")}
    return inherited | {"HARVEST_DATABASE_URL": database_url} | (extra or {})


class Process:
    """One `harvest` command, running until the `with` block ends. Its output is in `log`."""

    def __init__(self, arguments, database_url, folder, environment=None, command=HARVEST):
        self.database_url = database_url
        self._log_path = Path(folder) / f"{arguments[0]}-{uuid.uuid4().hex[:8]}.log"
        with self._log_path.open("wb") as log:
            self.process = subprocess.Popen(
                [command, *arguments],
                cwd=folder,
                env=environment_for(database_url, environment),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    @property
    def log(self):
        return self._log_path.read_text()

    def wait_for_log(self, text):
        self._wait_while_running(lambda: text in self.log, repr(text))

    def stop(self):
        self.process.terminate()
        self.process.send_signal(signal.SIGCONT)
        try:
            return self.process.wait(20)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _wait_while_running(self, condition, what):
        def holds():
            assert self.process.poll() is None, f"the process ended:\n{self.log}"
            return condition()

        wait_until(holds, what, START_TIMEOUT_S)


class Server(Process):
    """`harvest serve` at `url`, with an httpx `client`. Entering waits until it can do its work."""

    def __init__(self, database_url, folder, *, workers=1, environment=None, command=HARVEST):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.client = httpx.Client(base_url=self.url, timeout=150, trust_env=False)
        self._workers = workers
        arguments = ["serve", "--port", str(self.port), "--workers", str(workers)]
        super().__init__(arguments, database_url, folder, environment, command)

    def __enter__(self):
        try:
            self._wait_while_running(self.is_up, "the server to start")
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *error):
        self.client.close()
        self.stop()

    @property
    def worker_pids(self):
        """The process id of each worker that has become ready, oldest first."""
        return [int(rest.partition(")")[0]) for rest in self.log.split("is ready (process ")[1:]]

    def submit(self, request):
        """Posts a request, and returns the id of its schedule."""
        response = self.client.post("/schedules", json=request)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def get(self, schedule_id, wait_s=0):
        response = self.client.get(f"/schedules/{schedule_id}", headers={"Prefer": f"wait={wait_s}"})
        assert response.status_code == 200, response.text
        return response.json()

    def solve(self, request):
        """Posts a request, and returns its schedule once that has succeeded."""
        schedule = self.get(self.submit(request), wait_s=120)
        assert schedule["status"] == "succeeded", f"{schedule}\n{self.log}"
        return schedule

    def is_up(self):
        with suppress(httpx.TransportError):
            path = "/readyz" if self._workers else "/healthz"
            return len(self.worker_pids) >= self._workers and self.client.get(path, timeout=5).is_success
        return False


def read_metrics(server):
    """The lines of /metrics, by their name with its labels."""
    lines = server.client.get("/metrics").raise_for_status().text.splitlines()
    return {line.split()[0]: float(line.split()[1]) for line in lines if not line.startswith("#")}


def run_at_startup(source, folder):
    """An environment in which every Python process first runs `source`, and so do its children."""
    startup = Path(folder) / f"startup-{uuid.uuid4().hex[:8]}"
    startup.mkdir()
    (startup / "sitecustomize.py").write_text(source)
    return {"PYTHONPATH": str(startup)}


def run_command(arguments, database_url, folder, environment=None):
    """Runs one `harvest` command to its end, and returns its output. It must succeed."""
    environment = environment_for(database_url, environment)
    done = subprocess.run([HARVEST, *arguments], cwd=folder, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout
