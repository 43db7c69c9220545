"""A database moves between SQLite libraries: this Python's own, before 3.42, and pysqlite3's, after it."""

import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from app.store import portability
from app.store.database import create_engine
from app.store.migrations import OldSQLiteError, migrate
from app.store.portability import NEWER_DEFAULT, PORTABLE_DEFAULT, make_portable
from tests.support.bodies import smallest
from tests.support.database import enqueue, migrated_engine
from tests.support.servers import Server, environment_for, run_at_startup, run_command, skip_or_fail
from tests.upgrades.dump import DUMPS, restore

URL = "sqlite:///harvest.db"
USE_PYSQLITE3 = """
import sys, pysqlite3.dbapi2
sys.modules.update({"sqlite3": pysqlite3, "sqlite3.dbapi2": pysqlite3.dbapi2})
"""
MIGRATE_AS_0_1_0 = f"""
from dbos import DBOS
from app.store.database import create_engine
from app.store.migrations import migrate
migrate(create_engine("{URL}"))
DBOS.migrate("{URL}")
"""


@pytest.fixture
def newer(tmp_path):
    """The environment of a process that has the newer library."""
    try:
        import pysqlite3
    except ImportError:
        skip_or_fail("no pysqlite3-binary; the extra `test` installs it on Linux for x86-64")
    if not sqlite3.sqlite_version_info < (3, 42) <= pysqlite3.sqlite_version_info:
        skip_or_fail("this needs a Python with SQLite before 3.42, such as Debian 12's")
    return run_at_startup(USE_PYSQLITE3, tmp_path)


def schema(file):
    with closing(sqlite3.connect(file)) as database:
        return dict(database.execute("SELECT name, sql FROM sqlite_master"))


def contents(file):
    with closing(sqlite3.connect(file)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return sorted(database.iterdump())


@pytest.fixture
def released(tmp_path):
    """A file with jobs, as 0.1.0 wrote it with a newer library, and its contents with an older one."""
    script = (DUMPS / "0.1.0/sqlite.sql").read_text(encoding="utf-8")
    restore(script, f"sqlite:///{tmp_path}/older.db")
    restore(script.replace(PORTABLE_DEFAULT, NEWER_DEFAULT), f"sqlite:///{tmp_path}/harvest.db")
    assert contents(tmp_path / "harvest.db") != contents(tmp_path / "older.db")
    return tmp_path / "harvest.db", contents(tmp_path / "older.db")


def test_both_libraries_write_the_same_schema(newer, tmp_path):
    """This also fails if a release of DBOS depends on the library in another way."""
    run_command(["migrate"], URL, tmp_path, newer)
    with migrated_engine(f"sqlite:///{tmp_path}/older.db"):
        assert schema(tmp_path / "harvest.db") == schema(tmp_path / "older.db")


def test_a_file_that_dbos_left_unusable_takes_jobs_after_a_start_or_a_backup(newer, tmp_path):
    command = [sys.executable, "-c", MIGRATE_AS_0_1_0]
    subprocess.run(command, cwd=tmp_path, env=environment_for(URL, newer), check=True)
    run_command(["backup", "copy.db"], URL, tmp_path, newer)
    live, copy = (create_engine(f"sqlite:///{tmp_path}/{name}.db") for name in ("harvest", "copy"))
    with pytest.raises(sa.exc.IntegrityError, match="NOT NULL"):
        enqueue(live)
    assert enqueue(copy)
    with migrated_engine(str(live.url)):
        assert enqueue(live)
    live.dispose()
    copy.dispose()


@pytest.mark.parametrize("starts_on_newer", [True, False])
def test_a_backup_finishes_its_jobs_with_the_other_library(newer, tmp_path, starts_on_newer):
    first, second = (newer, None) if starts_on_newer else (None, newer)
    with Server(URL, tmp_path, workers=0, environment=first) as server:
        queued = server.submit(smallest())
        run_command(["backup", "copy.db"], URL, tmp_path, first)
    (restored := tmp_path / "restored").mkdir()
    shutil.copy(tmp_path / "copy.db", restored / "harvest.db")
    with Server(URL, restored, environment=second) as server:
        assert server.get(queued, wait_s=120)["status"] == "succeeded"
        server.solve(smallest())


def test_only_the_defaults_change_when_several_start_together(released):
    file, expected = released
    engine = create_engine(f"sqlite:///{file}")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(make_portable, [engine] * 4))
    assert contents(file) == expected
    with engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA foreign_keys").scalar() == 1
    engine.dispose()


def test_a_failure_half_way_changes_nothing(released, monkeypatch):
    file, _ = released
    before, engine = contents(file), create_engine(f"sqlite:///{file}")
    monkeypatch.setattr(portability, "PORTABLE_DEFAULT", "(not SQL")
    with pytest.raises(sa.exc.OperationalError):
        make_portable(engine)
    engine.dispose()
    assert contents(file) == before


def test_a_library_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(OldSQLiteError, match=r"needs 3\.35 or newer"):
        migrate(create_engine(f"sqlite:///{tmp_path}/harvest.db"))
