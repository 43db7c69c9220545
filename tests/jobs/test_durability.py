"""A job that was answered with 202 survives the loss of its processes and of the database."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import make_url

from app.settings import Settings
from app.store.database import create_engine
from tests.referee import check_result
from tests.support.bodies import endless, scattered, smallest
from tests.support.servers import Process, Server, is_running, new_database, postgres_admin, wait_until


def wait_for_starts(server, schedule_id, count):
    wait_until(lambda: server.log.count(f"Schedule {schedule_id} started") >= count, f"start {count}")


def test_jobs_survive_kill_9_of_everything(database_url, tmp_path):
    request = scattered(time_limit_s=2)
    with Server(database_url, tmp_path) as server:
        running, queued = server.submit(request), server.submit(smallest())
        wait_for_starts(server, running, 1)
        os.kill(server.worker_pids[0], signal.SIGKILL)
        server.kill()
    with Server(database_url, tmp_path) as server:
        for schedule_id, body in [(running, request), (queued, smallest())]:
            schedule = server.get(schedule_id, wait_s=120)
            assert schedule["status"] == "succeeded"
            check_result(body, schedule["result"])
        assert f"Schedule {running} started" in server.log


@pytest.mark.usual_database("sqlite")
def test_dead_workers_are_replaced_and_only_crashes_count_against_a_job(database_url, tmp_path):
    with Server(database_url, tmp_path) as server:
        doomed = server.submit(endless())
        for start, ending in enumerate([signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGKILL], 1):
            wait_for_starts(server, doomed, start)
            os.kill(server.worker_pids[start - 1], ending)
        schedule = server.get(doomed, wait_s=120)
        assert (schedule["status"], schedule["error"]["code"]) == ("failed", "worker_died")
        server.solve(smallest())

        server.kill()
        wait_until(lambda: not is_running(server.worker_pids[-1]), "the worker to follow its parent")


@pytest.mark.usual_database("postgres")
def test_a_frozen_worker_loses_its_job_and_cannot_touch_the_result(database_url, tmp_path):
    with (
        Server(database_url, tmp_path, workers=0) as api,
        Process(["worker"], database_url, tmp_path) as first,
    ):
        first.wait_for_log("is ready")
        schedule_id = api.submit(scattered(time_limit_s=2))
        wait_for_starts(first, schedule_id, 1)
        with holding_the_write_lock(database_url):
            first.process.send_signal(signal.SIGSTOP)
        with Process(["worker"], database_url, tmp_path) as second:
            second.wait_for_log(f"Schedule {schedule_id} ended")
        finished = api.get(schedule_id)
        assert finished["status"] == "succeeded"

        first.process.send_signal(signal.SIGCONT)
        api.solve(smallest())
        assert api.get(schedule_id) == finished


@contextmanager
def holding_the_write_lock(database_url):
    """A process frozen in mid-write would block the others, which is not what is tested here."""
    engine = create_engine(Settings(database_url=database_url).database_url)
    with engine.begin() as connection:
        is_sqlite = engine.dialect.name == "sqlite"
        connection.exec_driver_sql(
            "BEGIN IMMEDIATE" if is_sqlite else "LOCK schedules, workers IN SHARE MODE"
        )
        yield
    engine.dispose()


def test_shutdown_answers_waiting_clients_and_stops_the_workers(tmp_path):
    with Server("sqlite:///harvest.db", tmp_path) as server, ThreadPoolExecutor() as threads:
        waiting = threads.submit(
            server.client.post, "/schedules", json=endless(), headers={"Prefer": "wait=120"}
        )
        server.wait_for_log("started in worker")
        if sys.platform == "linux":
            assert "llvmlite" in Path(f"/proc/{server.worker_pids[0]}/maps").read_text()
            assert "llvmlite" not in Path(f"/proc/{server.process.pid}/maps").read_text()
        assert is_running(server.worker_pids[0])
        assert server.stop() == 0
        assert waiting.result().status_code == 202
        assert not is_running(server.worker_pids[0])
        assert "Traceback" not in server.log


def test_an_outage_gives_503_and_then_everything_resumes(tmp_path):
    with (
        new_database("postgres", tmp_path) as url,
        Server(url, tmp_path) as server,
        postgres_admin() as admin,
    ):
        name = make_url(url).database
        schedule_id = server.submit(scattered(time_limit_s=1))
        wait_for_starts(server, schedule_id, 1)
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        admin.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name]
        )

        for method, path in [
            ("POST", "/schedules"),
            ("GET", f"/schedules/{schedule_id}"),
            ("GET", "/readyz"),
        ]:
            response = server.client.request(method, path, json=smallest())
            assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
            assert response.headers["Content-Type"] == "application/problem+json"
        assert server.client.get("/healthz").status_code == 200
        server.wait_for_log("Waiting for the database")

        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert server.get(schedule_id, wait_s=120)["status"] == "succeeded"
        server.solve(smallest())
        assert len(server.client.get("/schedules").json()["items"]) == 2
