"""Measures the service's memory growth, and its processor time when idle."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from benchmarks.service.measurement import Figure, Setup, cpu_s, resident_mb, serving
from tests.support.bodies import scattered


def memory(setup: Setup) -> Iterator[Figure]:
    """The resident memory of the API and of both workers together, after 100 jobs and after 1,000 more. Four
    clients post jobs of 50 fields and 200 evaluations, and wait for each. Flat is read as within 5%."""
    with serving(setup) as server:
        pids = {"API": [server.process.pid], "workers": server.worker_pids}

        def after(jobs: int) -> dict[str, float]:
            _solve_many(server, jobs)
            return {name: sum(map(resident_mb, group)) for name, group in pids.items()}

        first, last = after(setup.sized(100)), after(setup.sized(1000))
    for name in pids:
        yield Figure(f"{name} before, MB", first[name])
        yield Figure(f"{name} after, MB", last[name])
        yield Figure(f"{name}, growth, %", 100 * (last[name] / first[name] - 1), at_most=5)


def _solve_many(server: Any, jobs: int) -> None:
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(server.solve, (scattered(max_evaluations=200, seed=seed) for seed in range(jobs))))


def idle(setup: Setup) -> Iterator[Figure]:
    """The processor time of the API and its two workers over 15 s without a request, after a few jobs. The
    Postgres server's own time is not in it."""
    with serving(setup) as server:
        _solve_many(server, 4)
        time.sleep(2)
        pids = [server.process.pid, *server.worker_pids]
        began, used_s = time.monotonic(), sum(map(cpu_s, pids))
        time.sleep(setup.sized(15))
        share = (sum(map(cpu_s, pids)) - used_s) / (time.monotonic() - began)
    yield Figure("share of one core, %", 100 * share, at_most=10)
