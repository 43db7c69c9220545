"""Failures in which no process dies: lost jobs, a frozen writer, and starts during an outage."""

import json
import os
import signal
import sqlite3
from contextlib import ExitStack, closing

import pytest
import sqlalchemy as sa

from app.jobs.queue import Producer
from app.store import schedules
from app.store.workers import Run
from tests.support.bodies import endless, scattered, smallest
from tests.support.database import migrated_engine, queue_table
from tests.support.postgres import TemporaryPostgres
from tests.support.servers import Process, Server, wait_until


def test_lost_jobs_are_queued_again_and_obsolete_ones_deleted(database_url, tmp_path):
    with migrated_engine(database_url) as engine, Server(database_url, tmp_path) as server:
        live_worker, ids = server.log.partition(" is ready")[0][-36:], []
        with engine.begin() as connection:
            table = queue_table(connection)
            for damage, owner in [
                (f"DELETE FROM {table}", None),
                (f"UPDATE {table} SET status = 'ERROR'", "a dead worker"),
                (f"UPDATE {table} SET status = 'ERROR'", live_worker),
                (f"UPDATE {table} SET status = 'PENDING', executor_id = '{live_worker}'", None),
            ]:
                schedule_id = schedules.add(
                    connection, schedules.NewSchedule(None, json.dumps(smallest()))
                ).state.id
                Producer(engine).enqueue(connection, schedule_id)
                connection.execute(sa.text(f"{damage} WHERE workflow_uuid = '{schedule_id}'"))
                if owner:
                    Run(schedule_id, owner).claim(connection)
                ids.append(schedule_id)
        assert [server.get(schedule_id, wait_s=60)["status"] for schedule_id in ids] == ["succeeded"] * 4

        def count_records():
            tables = [
                table.replace("workflow_status", name) for name in ("workflow_input", "operation_outputs")
            ]
            with engine.begin() as connection:
                return sum(
                    connection.scalar(sa.text(f"SELECT count(*) FROM {name}")) for name in [table, *tables]
                )

        wait_until(lambda: count_records() == 0, "the queue's records to go")
        assert "Traceback" not in server.log


def freeze_in_mid_write(pid, path):
    """Tries until the write lock stays taken while the process is stopped."""

    def is_caught():
        with closing(sqlite3.connect(path, timeout=0)) as probe:
            if not is_locked(probe):
                return False
            os.kill(pid, signal.SIGSTOP)
            probe.execute("PRAGMA busy_timeout=1000")
            if is_locked(probe):
                return True
            os.kill(pid, signal.SIGCONT)
        return False

    wait_until(lambda: any(is_caught() for _ in range(200)), "a write to interrupt")


def is_locked(probe):
    try:
        probe.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError:
        return True
    probe.rollback()
    return False


@pytest.mark.parametrize("is_supervised", [True, False])
def test_a_worker_frozen_with_sqlites_lock_is_ended(tmp_path, is_supervised):
    url = "sqlite:///harvest.db"
    with ExitStack() as stack:
        server = owner = stack.enter_context(Server(url, tmp_path, workers=int(is_supervised)))
        if not is_supervised:
            owner = stack.enter_context(Process(["worker"], url, tmp_path))
        schedule_id = server.submit(endless())
        owner.wait_for_log(f"Schedule {schedule_id} started")
        freeze_in_mid_write(
            server.worker_pids[0] if is_supervised else owner.process.pid, tmp_path / "harvest.db"
        )
        if is_supervised:
            wait_until(lambda: server.log.count(f"Schedule {schedule_id} started") == 2, "the second start")
        else:
            assert owner.process.wait(60) == -signal.SIGKILL
        assert server.client.post(f"/schedules/{schedule_id}/cancel").json()["status"] == "cancelled"


def test_processes_that_start_in_an_outage_migrate_together_and_outlive_a_crash(tmp_path):
    with TemporaryPostgres() as postgres, ExitStack() as stack:
        postgres.crash()
        apis = [Server(postgres.url, tmp_path, workers=0) for _ in range(2)]
        worker = Process(["worker"], postgres.url, tmp_path)
        for process in (*apis, worker):
            stack.push(process)
        for process in (*apis, worker):
            process.wait_for_log("Waiting for the database")
        postgres.start()
        wait_until(lambda: all(api.is_up() for api in apis), "both APIs")
        running, queued = apis[0].submit(scattered(time_limit_s=2)), apis[1].submit(smallest())
        worker.wait_for_log(f"Schedule {running} started")

        postgres.crash()
        worker.wait_for_log("The heartbeat failed")
        assert apis[0].client.get("/metrics").status_code == 503
        postgres.start()
        assert [apis[1].get(job, wait_s=120)["status"] for job in (running, queued)] == ["succeeded"] * 2
        apis[0].solve(smallest())
        assert worker.log.count(f"Schedule {running} started") == 1
