"""Rules that are quicker to pin down without a server."""

import os
import sys

import pytest

from app.api.prefer import parse_wait_s
from app.jobs import job
from app.jobs.courtesy import at_low_priority
from app.jobs.heartbeat import MISSED_BEATS, Silences
from app.settings import Settings
from app.store import listing, schedules
from app.store.database import create_engine
from app.store.migrating import migrate
from app.store.runs import Run, Snapshot


@pytest.fixture
def engine(database_url):
    engine = create_engine(Settings(database_url=database_url).database_url)
    migrate(engine)
    yield engine
    engine.dispose()


@pytest.mark.parametrize(
    ("header", "wait_s"),
    [
        ("wait=5", 5),
        ('respond-async, Wait = "7"', 7),
        ("wait=3,wait=9", 3),
        ("wait=" + "9" * 5000, 120),
        ("wait=-1", 0),
        ("wait=nan", 0),
        ("await=5", 0),
    ],
    ids=range(7),
)
def test_the_prefer_header(header, wait_s):
    assert parse_wait_s(header) == wait_s


def test_only_an_unbroken_silence_counts():
    silences = Silences()
    for round_number in range(MISSED_BEATS):
        assert silences.observe({"live": round_number, "slow": 1, "dead": 1}) == set()
    assert silences.observe({"live": 99, "slow": 2, "dead": 1}) == {"dead"}
    assert silences.observe({"live": 100, "slow": 2}) == set()


def test_only_the_latest_claim_writes_and_only_once(engine):
    with engine.begin() as connection:
        schedule_id = schedules.add(connection, schedules.NewSchedule(None, "{}")).state.id
        old, new = Run(schedule_id, "old"), Run(schedule_id, "new")
        assert [old.claim(connection), old.claim(connection), new.claim(connection)] == [1, 1, 2]
        assert [old.should_stop(connection), new.should_stop(connection)] == [True, False]
        for run, text in [(old, "stale"), (new, "first"), (new, "second")]:
            run.finish(connection, Snapshot(1.0, 5.0, text, text))
        assert schedules.read(connection, schedule_id).result_json == "first"
        assert old.claim(connection) is None


def test_a_heavy_page_ends_early_and_loses_nothing(engine, monkeypatch):
    monkeypatch.setattr(listing, "PAGE_CHARACTERS", 150)
    with engine.begin() as connection:
        ids = [schedules.add(connection, schedules.NewSchedule(None, "{}")).state.id for _ in range(3)]
        for run in (Run(schedule_id, "worker") for schedule_id in ids):
            run.claim(connection)
            run.finish(connection, Snapshot(1.0, 5.0, "x" * 100, "{}"))
        first = listing.newest(connection, 1, None, None, 50)
        second = listing.newest(connection, 1, None, first.next, 50)
    assert [item.state.id for item in first.items + second.items] == ids[::-1]
    assert (len(first.items), second.next) == (2, None)


def test_a_job_that_raises_fails_with_a_stated_error(engine):
    with engine.begin() as connection:
        schedule_id = schedules.add(connection, schedules.NewSchedule(None, "not a request")).state.id
    job.run_job(engine, "worker", Settings(solver_threads=1), schedule_id)
    with engine.begin() as connection:
        state = schedules.read(connection, schedule_id).state
    assert (state.status, state.error.code) == ("failed", "internal_error")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives each thread a priority")
def test_a_solve_steps_back_and_its_worker_does_not():
    usual = os.nice(0)

    assert at_low_priority(lambda: os.nice(0)) == min(usual + 8, 19)
    assert os.nice(0) == usual
