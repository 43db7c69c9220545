"""Measures response times under load, and start-up time."""

import json
import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from typing import Any

import httpx

from benchmarks.service.measurement import SIXTY_FIELDS, Figure, Setup, TimedClient, p95, serving
from tests.support.bodies import endless, smallest
from tests.support.servers import START_TIMEOUT_S, Server, new_database, wait_until

_READERS = 4


def latency(setup: Setup) -> Iterator[Figure]:
    """`harvest serve` with its defaults: two workers, each with a thread for every core. The client shares
    those cores. While one worker solves, 60 small jobs go to the other at random moments, each timed from
    sending the POST to its `started_at`. While both solve, four connections read one finished `paper-60` for
    8 s, which lets them share queries, and then one posts it 200 times."""
    with serving(setup) as server:
        finished = server.solve(json.loads(SIXTY_FIELDS))
        _occupy_a_worker(server)
        starts_ms = [_start_ms(server) for _ in range(setup.sized(60))]
        yield Figure("an idle worker starts a job, median, ms", statistics.median(starts_ms))
        yield Figure("an idle worker starts a job, p95, ms", p95(starts_ms), at_most=150)
        _occupy_a_worker(server)
        rate = _reads_per_s(server.port, f"/schedules/{finished['id']}", setup.sized(8))
        yield Figure("GETs a second", rate, at_least=300)
        caller = TimedClient(server.port)
        posts_ms = [caller.time_ms("/schedules", SIXTY_FIELDS) for _ in range(setup.sized(200))]
        yield Figure("POST, median, ms", statistics.median(posts_ms))
        yield Figure("POST, p95, ms", p95(posts_ms), at_most=100)
        if len(server.client.get("/schedules?status=running").json()["items"]) != 2:
            raise RuntimeError("The workers did not both solve throughout.")


def _occupy_a_worker(server: Any) -> None:
    schedule_id = server.submit(endless())
    wait_until(lambda: server.get(schedule_id)["result"], "a first plan")


def _start_ms(server: Any) -> float:
    time.sleep(random.uniform(0.05, 0.15))
    sent = time.time()
    return 1000 * (datetime.fromisoformat(server.solve(smallest())["started_at"]).timestamp() - sent)


def _reads_per_s(port: int, path: str, duration_s: float) -> float:
    def read(_: int) -> int:
        caller, count = TimedClient(port), 0
        while time.monotonic() - began < duration_s:
            caller.time_ms(path)
            count += 1
        return count

    began = time.monotonic()
    with ThreadPoolExecutor(_READERS) as threads:
        return sum(threads.map(read, range(_READERS))) / (time.monotonic() - began)


def start(setup: Setup) -> Iterator[Figure]:
    """From starting `harvest serve` until `/readyz` answers 200. The first start has a new database and an
    empty `NUMBA_CACHE_DIR`. Three later ones keep both."""
    with new_database(setup.database, setup.folder) as url:
        yield Figure("first start, s", _ready_s(url, setup), at_most=60)
        yield Figure("slowest later start, s", max(_ready_s(url, setup) for _ in range(3)), at_most=5)


def _ready_s(database_url: str, setup: Setup) -> float:
    def is_ready() -> bool:
        with suppress(httpx.TransportError):
            return bool(server.client.get("/readyz").is_success)
        return False

    environment = {"NUMBA_CACHE_DIR": str(setup.folder / "kernels")}
    began = time.monotonic()
    server = Server(database_url, setup.folder, workers=2, environment=environment)
    try:
        # The database may still hold the heartbeat of the last start's worker.
        wait_until(lambda: server.worker_pids and is_ready(), "the service", START_TIMEOUT_S)
        return time.monotonic() - began
    finally:
        server.stop()
