"""One job, run without a worker process."""

import json
import os
import sys
import threading

import pytest

from app.jobs import job
from app.jobs.job import at_low_priority
from app.planning import planner
from app.settings import Settings
from app.store import schedules
from app.store.workers import Run
from tests.referee import check_result
from tests.support.bodies import scattered
from tests.support.database import migrated_engine


def test_a_job_that_raises_fails_with_a_stated_error(engine):
    with engine.begin() as connection:
        schedule_id = schedules.add(connection, schedules.NewSchedule(None, "not a request")).state.id
    job.run_job(engine, "worker", Settings(solver_threads=1), schedule_id)
    with engine.begin() as connection:
        state = schedules.read(connection, schedule_id).state
    assert (state.status, state.error.code) == ("failed", "internal_error")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives each thread a priority")
def test_only_the_solve_runs_at_low_priority():
    usual = os.nice(0)

    assert at_low_priority(lambda: os.nice(0)) == min(usual + 8, 19)
    assert os.nice(0) == usual


def test_a_work_budget_too_large_for_the_longest_run_gives_its_best_plan(tmp_path, monkeypatch):
    monkeypatch.setattr(planner, "MAX_RUN_S", 0.5)
    request = scattered(max_evaluations=10**9)
    with migrated_engine(f"sqlite:///{tmp_path}/harvest.db") as engine:
        with engine.begin() as connection:
            schedule_id = schedules.add(connection, schedules.NewSchedule(None, json.dumps(request))).state.id
        job.run_job(engine, "worker", Settings(solver_threads=1), schedule_id)
        with engine.begin() as connection:
            schedule = json.loads(schedules.read(connection, schedule_id).as_json())
    assert (schedule["status"], schedule["result"]["solver"]["stopped_by"]) == ("succeeded", "time_limit")
    check_result(request, schedule["result"])


def test_a_solve_that_ignores_its_stop_ends_its_worker(tmp_path, monkeypatch):
    exited = threading.Event()
    monkeypatch.setattr(job, "_STUCK_AFTER_S", 0.1)
    monkeypatch.setattr(job.os, "_exit", lambda _code: exited.set())
    with (
        migrated_engine(f"sqlite:///{tmp_path}/harvest.db") as engine,
        job.JobMonitor(engine, Run("deleted", "worker")),
    ):
        assert exited.wait(60)
