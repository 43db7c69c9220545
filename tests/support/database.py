"""Puts schedules directly into a database, for tests that need no server."""

import json
from contextlib import contextmanager

from app.jobs.queue import Producer, migrate_all
from app.settings import Settings
from app.store import schedules
from app.store.database import create_engine
from tests.support.bodies import smallest


@contextmanager
def migrated_engine(database_url):
    engine = create_engine(Settings(database_url=database_url).database_url)
    try:
        migrate_all(engine)
        yield engine
    finally:
        engine.dispose()


def enqueue(engine, cooperative_id=1, *, cancelled=False, **columns):
    new = schedules.NewSchedule(None, json.dumps(smallest()), **columns)
    with engine.begin() as connection:
        schedule_id = schedules.add(connection, new, cooperative_id).state.id
        Producer(engine).enqueue(connection, schedule_id)
        if cancelled:
            schedules.ask_to_cancel(connection, schedule_id)
    return schedule_id


def queue_table(connection):
    return "workflow_status" if connection.dialect.name == "sqlite" else "dbos.workflow_status"
