"""Measures how response times change as the database grows."""

import json
import random
import statistics
import time
import uuid
import warnings
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from benchmarks.service.measurement import Figure, Setup, TimedClient, serving
from tests.support.bodies import scattered, smallest
from tests.support.servers import connected

_EPOCH_MS_OF_2001 = 10**12


def growth(setup: Setup) -> Iterator[Figure]:
    """A real job of 8 fields is copied, with its rows in every table, those of DBOS too: to 1,000 schedules,
    and then to 100,000, a minute apart. Each time is a median, of 200 reads or 40 jobs, with one worker
    running. A GET asks for a random schedule, and a job is timed from its POST until its result is read."""
    request = scattered(max_evaluations=100)
    few, many = setup.sized(1_000), setup.sized(100_000)
    with serving(setup, workers=1) as server:
        original = server.solve(request | {"fields": request["fields"][:8]})["id"]
        # The one worker has closed the first job's records once it has solved a second.
        server.solve(smallest())
        ids = _copy(server.database_url, original, range(few))
        before = _medians_ms(server, ids, setup)
        ids += _copy(server.database_url, original, range(few, many))
        after = _medians_ms(server, ids, setup)
    for name in before:
        yield Figure(f"{name} at {few:,}, ms", before[name])
        yield Figure(f"{name} at {many:,}, ms", after[name])
        yield Figure(f"{name}, ratio", after[name] / before[name], at_most=2)


def _medians_ms(server: Any, ids: list[str], setup: Setup) -> dict[str, float]:
    caller, reads = TimedClient(server.port), range(setup.sized(200))
    times_ms = {
        "list": [caller.time_ms("/schedules") for _ in reads],
        "list by status": [caller.time_ms("/schedules?status=failed") for _ in reads],
        "get": [caller.time_ms(f"/schedules/{random.choice(ids)}") for _ in reads],
        "enqueue": [],
        "whole job": [],
    }
    for _ in range(setup.sized(40)):
        time.sleep(random.uniform(0, 0.05))
        began = time.perf_counter()
        times_ms["enqueue"].append(caller.time_ms("/schedules", json.dumps(smallest()).encode()))
        server.get(caller.last_answer["id"], wait_s=120)
        times_ms["whole job"].append(1000 * (time.perf_counter() - began))
    return {name: statistics.median(values) for name, values in times_ms.items()}


def _copy(database_url: str, original: str, ages_min: range) -> list[str]:
    now, metadata = datetime.now(UTC), sa.MetaData()
    rows: list[dict[str, Any]] = [
        {"id": str(uuid.uuid4()), "at": now - timedelta(minutes=age), "age_ms": 60_000 * age}
        for age in ages_min
    ]
    with connected(database_url) as connection, warnings.catch_warnings(action="ignore"):
        is_postgres = connection.dialect.name == "postgresql"
        for schema in (None, "dbos") if is_postgres else (None,):
            metadata.reflect(connection, schema=schema)
        copies = sa.Table(
            "copies",
            sa.MetaData(),
            sa.Column("id", sa.Text),
            sa.Column("at", sa.DateTime(timezone=True)),
            sa.Column("age_ms", sa.BigInteger),
            prefixes=["TEMPORARY"],
        )
        copies.create(connection)
        connection.execute(copies.insert(), rows)
        for table in metadata.sorted_tables:
            _copy_rows(connection, table, original, copies)
        if is_postgres:
            # Autovacuum would have done so in the months that these rows stand for.
            connection.exec_driver_sql("ANALYZE")
    return [row["id"] for row in rows]


def _copy_rows(connection: sa.Connection, table: sa.Table, original: str, copies: sa.Table) -> None:
    is_original = sa.or_(sa.false(), *(sa.cast(key, sa.Text) == original for key in table.primary_key))
    if (sample := connection.execute(sa.select(table).where(is_original)).first()) is None:
        return

    def copied(column: sa.Column[Any], value: object) -> sa.ColumnElement[Any]:
        if value == original:
            return copies.c.id
        if isinstance(value, datetime):
            return copies.c.at
        if isinstance(value, int) and value > _EPOCH_MS_OF_2001:
            return column - copies.c.age_ms
        return column

    values = sa.select(*map(copied, table.columns, sample)).select_from(table.join(copies, sa.true()))
    connection.execute(table.insert().from_select(list(table.columns), values.where(is_original)))
