"""Measures what kills and crashes do to jobs, and how fast another worker takes over."""

import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from benchmarks.service.measurement import Figure, Setup, serving
from tests.support.bodies import endless
from tests.support.chaos import run_chaos
from tests.support.servers import Process, connected

_TIMEOUT_S = 60


def chaos(setup: Setup) -> Iterator[Figure]:
    """Eight clients post jobs of 50 fields and 0.15 s to two APIs, and follow each to its end. Two workers
    solve them. At random job numbers an API or a worker gets `kill -9` and is started again, or a Postgres of
    the run's own is stopped without a checkpoint for 1.5 s. A client retries with its `Idempotency-Key`.
    At the end every schedule is read again: it must be as it was first seen finished, and pass the tests'
    referee. The only failure allowed is `worker_died`. A job is stuck after 120 s."""
    jobs = max(20, setup.sized(500))
    report = run_chaos(setup.database, setup.folder, jobs=jobs, kills=setup.sized(12), crashes=setup.sized(3))
    for fault in report.faults:
        print(fault)
    yield Figure("jobs", jobs)
    yield Figure("APIs killed", report.injected["api"])
    yield Figure("workers killed", report.injected["worker"])
    yield Figure("database crashes", report.injected["database"])
    yield Figure("jobs started more than once", report.started_again)
    yield Figure("valid results", report.verdicts["valid"])
    yield Figure("stated failures", report.verdicts["failed"])
    for word in ("lost", "stuck", "changed", "invalid"):
        yield Figure(word, report.verdicts[word], at_most=0)
    yield Figure("all faults, with doubles, wrong answers and exits", len(report.faults), at_most=0)


def failover(setup: Setup) -> Iterator[Figure]:
    """One `harvest worker` solves and another is idle. The time runs from the signal to the first until the
    second has started the job. No supervisor reports the death, so this is the slow way."""
    with serving(setup, workers=0) as api, ExitStack() as stack:

        def new_worker() -> Any:
            worker = Process(["worker"], api.database_url, setup.folder)
            stack.callback(worker.kill)
            worker.wait_for_log("is ready")
            return worker

        owner = new_worker()
        api.submit(endless())
        _wait_for_start(api.database_url, 1)
        for start, stop_signal in enumerate((signal.SIGKILL, signal.SIGSTOP), 2):
            successor = new_worker()
            owner.process.send_signal(stop_signal)
            yield Figure(f"after {stop_signal.name}, s", _wait_for_start(api.database_url, start), at_most=20)
            owner = successor


def _wait_for_start(database_url: str, start: int) -> float | None:
    began = time.monotonic()
    while (waited_s := time.monotonic() - began) < _TIMEOUT_S:
        with connected(database_url) as connection:
            if connection.exec_driver_sql("SELECT max(starts) FROM schedules").scalar() >= start:
                return waited_s
        time.sleep(0.1)
    return None
