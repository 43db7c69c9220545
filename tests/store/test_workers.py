"""A worker writes only to a schedule that it has claimed."""

from app.store import schedules
from app.store.workers import Run, Snapshot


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
