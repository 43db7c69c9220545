"""The list of schedules."""

from app.store import schedules
from app.store.workers import Run, Snapshot


def test_a_large_page_ends_early_and_loses_nothing(engine, monkeypatch):
    monkeypatch.setattr(schedules, "PAGE_CHARACTERS", 150)
    with engine.begin() as connection:
        ids = [schedules.add(connection, schedules.NewSchedule(None, "{}")).state.id for _ in range(3)]
        for run in (Run(schedule_id, "worker") for schedule_id in ids):
            run.claim(connection)
            run.finish(connection, Snapshot(1.0, 5.0, "x" * 100, "{}"))
        first = schedules.list_page(connection, 1, None, None, 50)
        second = schedules.list_page(connection, 1, None, first.next, 50)
    assert [item.state.id for item in first.items + second.items] == ids[::-1]
    assert (len(first.items), second.next) == (2, None)
