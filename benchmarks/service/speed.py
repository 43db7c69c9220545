"""The parts `latency` and `start`."""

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

from benchmarks.service.measuring import SIXTY_FIELDS, Caller, Figure, Setting, p95, serving
from tests.service.bodies import endless, smallest
from tests.service.harness import START_TIMEOUT_S, Server, new_database, wait_until

_READERS = 4


def latency(setting: Setting) -> Iterator[Figure]:
    """`harvest serve` with its defaults: two workers, each with a thread for every core. The client shares
    those cores. While one worker solves, 60 small jobs go to the other at random moments, each timed from
    sending the POST to its `started_at`. While both solve, four connections read one finished `paper-60` for
    8 s, which lets them share queries, and then one posts it 200 times."""
    with serving(setting) as server:
        finished = server.solve(json.loads(SIXTY_FIELDS))
        _occupy_a_worker(server)
        starts_ms = [_start_ms(server) for _ in range(setting.sized(60))]
        yield Figure("an idle worker starts a job, median, ms", statistics.median(starts_ms))
        yield Figure("an idle worker starts a job, p95, ms", p95(starts_ms), at_most=150)
        _occupy_a_worker(server)
        rate = _reads_per_s(server.port, f"/schedules/{finished['id']}", setting.sized(8))
        yield Figure("GETs a second", rate, at_least=300)
        caller = Caller(server.port)
        posts_ms = [caller.time_ms("/schedules", SIXTY_FIELDS) for _ in range(setting.sized(200))]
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
        caller, count = Caller(port), 0
        while time.monotonic() - began < duration_s:
            caller.time_ms(path)
            count += 1
        return count

    began = time.monotonic()
    with ThreadPoolExecutor(_READERS) as threads:
        return sum(threads.map(read, range(_READERS))) / (time.monotonic() - began)


def start(setting: Setting) -> Iterator[Figure]:
    """From starting `harvest serve` until `/readyz` answers 200. The first start has a new database and an
    empty `NUMBA_CACHE_DIR`. Three later ones keep both."""
    with new_database(setting.database, setting.folder) as url:
        yield Figure("first start, s", _ready_s(url, setting), at_most=60)
        yield Figure("slowest later start, s", max(_ready_s(url, setting) for _ in range(3)), at_most=5)


def _ready_s(database_url: str, setting: Setting) -> float:
    def is_ready() -> bool:
        with suppress(httpx.TransportError):
            return bool(server.client.get("/readyz").is_success)
        return False

    environment = {"NUMBA_CACHE_DIR": str(setting.folder / "kernels")}
    began = time.monotonic()
    server = Server(database_url, setting.folder, workers=2, environment=environment)
    try:
        # The database may still hold the heartbeat of the last start's worker.
        wait_until(lambda: server.worker_pids and is_ready(), "the service", START_TIMEOUT_S)
        return time.monotonic() - began
    finally:
        server.stop()
