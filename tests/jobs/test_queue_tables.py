"""What `app.jobs.queue_tables` assumes of DBOS's own tables. A DBOS that differs fails here."""

import sqlalchemy as sa

from app.jobs import queue_tables
from tests.support.database import enqueue

# They name a job too, but hold only events, streams and external objects, which our workflow does not use.
UNUSED_TABLES = {"external_objects", "workflow_events", "workflow_events_history", "streams"}


def test_the_tables_and_columns_are_those_that_we_query(engine):
    jobs, inspector = queue_tables.tables_for(engine.dialect.name), sa.inspect(engine)
    columns = {
        name: {column["name"] for column in found}
        for (_, name), found in inspector.get_multi_columns(jobs.table.schema).items()
    }
    assert set(jobs.table.c.keys()) <= columns[jobs.table.name]
    naming_a_job = {name for name, found in columns.items() if "workflow_uuid" in found}
    assert naming_a_job == {table.name for table in (jobs.table, *jobs.details)} | UNUSED_TABLES


def test_a_new_job_is_seen_as_waiting(engine):
    schedule_id, jobs = enqueue(engine), queue_tables.tables_for(engine.dialect.name)
    with engine.connect() as connection:
        assert connection.scalars(sa.select(jobs.id).where(jobs.is_waiting)).all() == [schedule_id]
