"""Backups of a live SQLite database."""

import shutil
import subprocess

import pytest

from app.store.backups import BackupError, back_up
from tests.referee import check_result
from tests.support.bodies import endless, scattered, smallest
from tests.support.database import enqueue, migrated_engine
from tests.support.servers import HARVEST, Server, environment_for


def run_backup(database_url, folder, file):
    command, environment = [HARVEST, "backup", file], environment_for(database_url)
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_a_restored_backup_keeps_its_results_and_finishes_its_jobs(tmp_path):
    url, restored, request = "sqlite:///harvest.db", tmp_path / "restored", scattered(time_limit_s=3)
    with Server(url, tmp_path) as server:
        finished, blocking = server.solve(smallest()), server.submit(endless())
        queued = server.submit(request)
        server.wait_for_log(f"Schedule {blocking} started")
        done = run_backup(url, tmp_path, "copy.db")
        assert (done.returncode, done.stdout) == (0, "Wrote copy.db, with 3 schedules.\n")
    assert [path.name for path in tmp_path.glob("*copy*")] == ["copy.db"]
    restored.mkdir()
    shutil.copy(tmp_path / "copy.db", restored / "harvest.db")
    with Server(url, restored) as server:
        assert server.get(finished["id"]) == finished
        server.wait_for_log(f"Schedule {blocking} started")
        server.client.post(f"/schedules/{blocking}/cancel")
        check_result(request, server.get(queued, wait_s=120)["result"])


def test_a_backup_never_harms_the_live_file_or_an_older_copy(tmp_path):
    live, older = tmp_path / "harvest.db", tmp_path / "older.db"
    with migrated_engine(f"sqlite:///{live}") as engine:
        enqueue(engine)
        (tmp_path / "link.db").symlink_to(live)
        for name in ("harvest.db", "link.db", "harvest.db-wal", "harvest.db-shm"):
            with pytest.raises(BackupError, match="live database"):
                back_up(live, tmp_path / name)
        with pytest.raises(BackupError, match="Cannot write"):
            back_up(live, tmp_path / "missing" / "copy.db")
        assert back_up(live, older) == 1
    before = older.read_bytes()
    (tmp_path / "junk.db").write_text("not a database" * 100)
    for name, fault in [("junk.db", "Cannot copy"), ("absent.db", "no database")]:
        with pytest.raises(BackupError, match=fault):
            back_up(tmp_path / name, older)
    assert older.read_bytes() == before
    assert not [*tmp_path.glob("*.part*"), *tmp_path.glob("absent*")]


def test_a_backup_of_postgres_names_the_right_tool(tmp_path):
    done = run_backup("postgres://farm:hidden@127.0.0.1/harvest", tmp_path, "copy.db")
    assert (done.returncode, "pg_dump" in done.stderr, "hidden" in done.stderr) == (1, True, False)
