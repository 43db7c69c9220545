"""The commands under a model of Windows' rules for files, signals and encodings. None runs on Windows."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.bodies import endless
from tests.support.database import enqueue, migrated_engine
from tests.support.servers import (
    Process,
    Server,
    environment_for,
    run_at_startup,
    run_command,
    wait_until,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the model reads /proc")

URL = "sqlite:///harvest.db"
CTRL_BREAK = signal.SIGUSR1


@pytest.fixture
def windows(tmp_path):
    rules = (Path(__file__).parents[1] / "support/windows_rules.py").read_text()
    return run_at_startup(rules, tmp_path) | {"PYTHONIOENCODING": "cp1252"}


def query(file, sql):
    with closing(sqlite3.connect(file)) as database:
        return database.execute(sql).fetchall()


@pytest.mark.parametrize(
    ("source", "exit_code"),
    [
        ("file = open('a', 'w'); file.close(); os.replace('a', 'b')", 0),
        ("file = open('a', 'w'); os.replace('a', 'b')", 1),
        ("os.open('.', os.O_RDONLY)", 1),
        ("os.kill(os.getpid(), 15)", -signal.SIGKILL),
        ("import app.processes; assert app.processes.sys.platform == 'win32'", 0),
    ],
)
def test_the_model_is_in_force(windows, tmp_path, source, exit_code):
    command, environment = [sys.executable, "-c", f"import os; {source}"], environment_for(URL, windows)
    assert subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True).returncode == exit_code


def test_a_backup_replaces_an_older_one(windows, tmp_path):
    (tmp_path / "żniwa.db").write_text("older")
    with migrated_engine(f"sqlite:///{tmp_path}/harvest.db") as engine:
        schedule_id = enqueue(engine)
        said = run_command(["backup", "żniwa.db"], URL, tmp_path, windows)
    assert said == b"Wrote \\u017cniwa.db, with 1 schedule.\n"
    assert query(tmp_path / "żniwa.db", "SELECT id FROM schedules") == [(schedule_id,)]
    assert not list(tmp_path.glob(".*.part*"))


def test_keys_are_listed_in_a_code_page_that_lacks_their_letters(windows, tmp_path):
    key = run_command(["keys", "create", "Spółka"], URL, tmp_path, windows).decode().strip()
    for arguments in (["keys", "list"], ["keys", "revoke", key]):
        assert "Spó\\u0142ka" in run_command(arguments, URL, tmp_path, windows).decode("cp1252")


def test_orderly_stops_do_not_count_against_a_job(windows, tmp_path):
    def starts():
        return query(tmp_path / "harvest.db", "SELECT starts FROM schedules")[0][0]

    def stop(command, number, children=()):
        wait_until(lambda: starts() == 1, "the job's start")
        for pid in (*children, command.process.pid):
            os.kill(pid, number)
        assert (command.process.wait(60), starts()) == (0, 0), command.log

    with Server(URL, tmp_path, environment=windows) as server:
        server.submit(endless())
        stop(server, signal.SIGINT)
    with Server(URL, tmp_path, environment=windows) as server:
        stop(server, CTRL_BREAK, server.worker_pids)
    with Process(["worker"], URL, tmp_path, windows) as worker:
        worker.wait_for_log("is ready")
        stop(worker, CTRL_BREAK)
