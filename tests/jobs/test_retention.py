"""Deleting old schedules."""

from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from app.jobs import retention
from app.store import tables
from tests.support.database import enqueue, migrated_engine
from tests.support.servers import Server


def test_retention_removes_only_what_ended_long_ago(database_url, tmp_path, monkeypatch):
    monkeypatch.setattr(retention, "_BATCH", 2)
    schedules, long_ago = tables.schedules, datetime.now(UTC) - timedelta(days=8)
    with migrated_engine(database_url) as engine:
        old = [enqueue(engine, cancelled=True) for _ in range(5)]
        owed = enqueue(engine, cancelled=True, callback_url="https://farm.example/")
        waiting, recent = enqueue(engine), enqueue(engine, cancelled=True)
        with engine.begin() as connection:
            connection.execute(schedules.update().values(created_at=long_ago))
            connection.execute(
                schedules.update().where(schedules.c.id.in_([*old, owed])).values(finished_at=long_ago)
            )
        assert retention.remove_expired(engine, days=7) == 5
        with engine.begin() as connection:
            assert set(connection.scalars(sa.select(tables.requests.c.schedule_id))) == {
                owed,
                waiting,
                recent,
            }
    with Server(database_url, tmp_path, workers=0, environment={"HARVEST_RETENTION_DAYS": "1e-6"}) as server:
        server.wait_for_log("Removed 1 schedules")
        assert {item["id"] for item in server.client.get("/schedules").json()["items"]} == {owed, waiting}
