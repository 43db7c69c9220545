"""One cooperative's jobs never starve another's."""

import os
import re
import signal

import pytest
import sqlalchemy as sa

from app.jobs.fairness import StarvedJob, find_starved
from app.store import keys
from app.store.workers import Run
from tests.referee import check_result
from tests.support.bodies import endless, scattered, smallest
from tests.support.database import enqueue, queue_table
from tests.support.servers import Server, connected, wait_until


def take_next(engine, worker_id):
    """As a worker would: it ends the job that it holds, and takes the head of the queue."""
    with engine.begin() as connection:
        table, worker = queue_table(connection), {"worker": worker_id}
        held = f"DELETE FROM {table} WHERE executor_id = :worker RETURNING workflow_uuid"
        for schedule_id in connection.scalars(sa.text(held), worker).all():
            Run(schedule_id, worker_id).finish(connection, None)
        waiting = f"SELECT workflow_uuid FROM {table} WHERE status = 'ENQUEUED'"
        head = f"{waiting} ORDER BY priority, created_at LIMIT 1"
        take = f"UPDATE {table} SET status = 'PENDING', executor_id = :worker WHERE workflow_uuid = ({head})"
        schedule_id = connection.scalar(sa.text(f"{take} RETURNING workflow_uuid"), worker)
        Run(schedule_id, worker_id).claim(connection)
    return schedule_id


def test_cooperatives_share_the_time_and_each_keeps_its_order(engine):
    long = [enqueue(engine, 1, expected_s=seconds) for seconds in (50, 25, 1, 100)]
    assert take_next(engine, "worker") == long[0]
    short = [enqueue(engine, 2, expected_s=10) for _ in range(4)]
    order = [take_next(engine, "worker") for _ in range(7)]
    assert order == [*short[:2], *long[1:3], *short[2:], long[3]]


def test_a_stream_of_short_jobs_does_not_starve_a_long_one(engine):
    enqueue(engine, 2, expected_s=10)
    long = enqueue(engine, 1, expected_s=45)
    taken = []
    for _ in range(6):
        taken.append(take_next(engine, "worker"))
        enqueue(engine, 2, expected_s=10)
    assert taken.index(long) == 5


def test_only_another_cooperatives_short_job_gets_an_overflow_worker(engine):
    def starved():
        with engine.begin() as connection:
            return find_starved(connection)

    enqueue(engine, 1, expected_s=3600)
    take_next(engine, "first")
    enqueue(engine, 1, expected_s=2)
    enqueue(engine, 2, expected_s=600)
    assert starved() is None
    short = enqueue(engine, 3, expected_s=5)
    assert starved() == StarvedJob(short, "first")
    take_next(engine, "second")
    assert starved() is None


@pytest.mark.usual_database("postgres")
def test_a_short_job_passes_long_ones_that_hold_every_worker(database_url, tmp_path):
    def act_as(cooperative):
        with connected(database_url) as connection:
            server.client.headers["Authorization"] = f"Bearer {keys.create(connection, cooperative)}"

    with Server(database_url, tmp_path) as server:
        act_as("north")
        running, waiting, own_short = (server.submit(body) for body in (endless(), endless(), smallest()))
        server.wait_for_log(f"Schedule {running} started")
        act_as("south")
        request = scattered(time_limit_s=2)
        short = server.submit(request)
        server.wait_for_log(f"Schedule {short} started")
        os.kill(int(re.search(r"has started \(process (\d+)", server.log)[1]), signal.SIGKILL)
        schedule = server.get(short, wait_s=120)
        assert schedule["status"] == "succeeded"
        check_result(request, schedule["result"])

        act_as("north")
        statuses = [server.get(schedule_id)["status"] for schedule_id in (running, waiting, own_short)]
        assert statuses == ["running", "queued", "queued"]
        assert server.log.count(f"Schedule {running} started") == 1
        for schedule_id in (waiting, running):
            server.client.post(f"/schedules/{schedule_id}/cancel")
        wait_until(lambda: server.get(own_short)["status"] == "succeeded", "the last job")
        assert server.log.count(f"Schedule {short} started") == 2
