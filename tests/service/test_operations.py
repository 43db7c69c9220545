"""What an operator relies on: logs, metrics, backups and retention."""

import json
import logging
import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
import sqlalchemy as sa
from prometheus_client.parser import text_string_to_metric_families

from app.jobs import chores
from app.logs import LineFormatter
from app.settings import Settings
from app.store import tables
from app.store.backups import BackupError, back_up
from tests.referee import check_result
from tests.service.bodies import endless, scattered, smallest
from tests.service.harness import HARVEST, Server, environment_for, wait_until
from tests.service.receiver import SECRET
from tests.service.stored import enqueue, figures, prepared


def lines_of(server, request_id):
    lines = map(json.loads, server.log.split("\n")[:-1])
    return [line for line in lines if line.get("request_id") == request_id]


def test_a_request_id_follows_its_job_into_the_worker(sqlite_server):
    headers = {"X-Request-ID": "order-17", "Prefer": "wait=120"}
    response = sqlite_server.client.post("/schedules?token=hidden", json=smallest(), headers=headers)
    assert response.headers["X-Request-ID"] == "order-17"
    wait_until(lambda: len(lines_of(sqlite_server, "order-17")) == 3, "the start, the end and the request")
    lines = lines_of(sqlite_server, "order-17")
    assert {line["job_id"] for line in lines} == {response.json()["id"]}
    (access,) = (line for line in lines if line["logger"] == "app.access")
    assert (access["method"], access["path"], access["status"]) == ("POST", "/schedules", 201)
    assert "hidden" not in json.dumps(lines)


@pytest.mark.parametrize("given", [b"", b'a" b', b"x" * 129, b"\xff"])
def test_an_unusable_request_id_is_replaced(sqlite_server, given):
    response = sqlite_server.client.get("/no%0Aroute", headers={"X-Request-ID": given})
    request_id = response.headers["X-Request-ID"]
    assert len(request_id) == 32
    (line,) = wait_until(lambda: lines_of(sqlite_server, request_id), "the request's line")
    assert line["path"] == "/no%0Aroute"


@pytest.mark.parametrize("as_json", [True, False])
@pytest.mark.parametrize(
    ("text", "secret"),
    [
        ("postgresql://farm:pw@db/harvest", "pw"),
        ("host=db password=pw", "pw"),
        ("bad login with long/password", "long/password"),
        ("POST https://farm.example/hook?token=abc", "abc"),
        ("Authorization: Bearer abc", "abc"),
        ("GET /schedules/hk_0123_4567", "4567"),
        (SECRET.removeprefix("whsec_"), SECRET[8:]),
    ],
)
def test_secrets_are_masked_in_messages_and_traces(as_json, text, secret):
    settings = Settings(database_url="postgres://farm:long%2Fpassword@db/harvest", webhook_secret=SECRET)
    record = logging.makeLogRecord({"msg": text, "exc_info": (ValueError, ValueError(text), None)})
    line = LineFormatter(settings, as_json=as_json).format(record)
    assert secret not in line
    assert line.count("***") == 2


def test_metrics_count_what_other_processes_did(database_url, tmp_path):
    with Server(database_url, tmp_path) as server, prepared(database_url) as engine:
        solved = server.solve(scattered(max_evaluations=500))
        server.client.delete(f"/schedules/{solved['id']}")
        with engine.begin() as connection:
            connection.execute(
                tables.workers.insert().values(id="gone", beats=1, seen_at=datetime(2020, 1, 1))
            )
        running = server.submit(endless())
        server.wait_for_log(f"Schedule {running} started")
        cancelled, broken = server.submit(smallest()), server.submit(smallest())
        server.client.post(f"/schedules/{cancelled}/cancel")
        with engine.begin() as connection:
            connection.execute(tables.requests.update().values(body="{}").filter_by(schedule_id=broken))
        now = figures(server)
        assert [now[f"harvest_{name}"] for name in ("queue_depth", "jobs_running", "workers")] == [1, 1, 1]
        assert now["harvest_queue_oldest_age_seconds"] > 0

        server.client.post(f"/schedules/{running}/cancel")
        assert server.get(broken, wait_s=120)["status"] == "failed"
        now = figures(server)
        ends = [
            now[f'harvest_jobs_finished_total{{status="{end}"}}']
            for end in ("succeeded", "failed", "cancelled")
        ]
        assert ends == [1, 1, 2]
        assert now['harvest_job_failures_total{code="internal_error"}'] == 1
        assert now["harvest_queue_depth"] == now["harvest_queue_oldest_age_seconds"] == 0
        assert now["harvest_solve_gap_sum"] == solved["result"]["gap"] > 0
        assert now["harvest_solve_duration_seconds_sum"] >= solved["result"]["solver"]["runtime_s"]
        assert [now[f'harvest_solve_gap_bucket{{le="{bound}"}}'] for bound in ("0.0", "+Inf")] == [0, 1]
        families = text_string_to_metric_families(server.client.get("/metrics").text)
        assert sum(family.type == "histogram" for family in families) == 2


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
    with prepared(f"sqlite:///{live}") as engine:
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


def test_retention_removes_only_what_ended_long_ago(database_url, tmp_path, monkeypatch):
    monkeypatch.setattr(chores, "_BATCH", 2)
    schedules, long_ago = tables.schedules, datetime.now(UTC) - timedelta(days=8)
    with prepared(database_url) as engine:
        old = [enqueue(engine, cancelled=True) for _ in range(5)]
        owed = enqueue(engine, cancelled=True, callback_url="https://farm.example/")
        waiting, recent = enqueue(engine), enqueue(engine, cancelled=True)
        with engine.begin() as connection:
            connection.execute(schedules.update().values(created_at=long_ago))
            connection.execute(
                schedules.update().where(schedules.c.id.in_([*old, owed])).values(finished_at=long_ago)
            )
        assert chores.remove_expired(engine, days=7) == 5
        with engine.begin() as connection:
            assert set(connection.scalars(sa.select(tables.requests.c.schedule_id))) == {
                owed,
                waiting,
                recent,
            }
    with Server(database_url, tmp_path, workers=0, environment={"HARVEST_RETENTION_DAYS": "1e-6"}) as server:
        server.wait_for_log("Removed 1 schedules")
        assert {item["id"] for item in server.client.get("/schedules").json()["items"]} == {owed, waiting}
