"""A cooperative's schedules, page by page."""

from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate

import sqlalchemy as sa

from app.schemas.schedule import Status
from app.store.schedules import StoredSchedule, stored
from app.store.tables import results, schedules

PAGE_CHARACTERS = 8_000_000

Position = tuple[datetime, str]
"""A place in the list: the `created_at` and `id` of a schedule, which need not exist any more."""


@dataclass(frozen=True)
class Page:
    items: list[StoredSchedule]
    next: Position | None


def newest(
    connection: sa.Connection, cooperative_id: int, status: Status | None, after: Position | None, limit: int
) -> Page:
    """Results come without routes. A page ends early when long lists of unassigned fields make it heavy."""
    size = sa.func.coalesce(sa.func.length(results.c.summary), 0).label("size")
    query = sa.select(schedules.c.created_at, schedules.c.id, size).outerjoin_from(schedules, results)
    query = query.order_by(schedules.c.created_at.desc(), schedules.c.id.desc())
    whole = query.with_only_columns(schedules, results.c.summary)
    query = query.where(schedules.c.cooperative_id == cooperative_id)
    if status is not None:
        query = query.where(schedules.c.status == status.value)
    if after is not None:
        query = query.where(sa.tuple_(schedules.c.created_at, schedules.c.id) < after)
    found = connection.execute(query.limit(limit + 1)).all()
    sizes_before = accumulate((row.size for row in found), initial=0)
    chosen = [
        row for row, before in zip(found[:limit], sizes_before, strict=False) if before < PAGE_CHARACTERS
    ]
    rows = connection.execute(whole.where(schedules.c.id.in_([row.id for row in chosen])))
    items = [stored(row, row.summary) for row in rows if status in (None, row.status)]
    return Page(items, (chosen[-1].created_at, chosen[-1].id) if len(found) > len(chosen) else None)
