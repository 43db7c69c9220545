"""The parts `chaos` and `failover`."""

import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from benchmarks.service.measuring import Figure, Setting, serving
from tests.service.bodies import endless
from tests.service.chaos import run_chaos
from tests.service.harness import Process, connected

_PATIENCE_S = 60


def chaos(setting: Setting) -> Iterator[Figure]:
    """Eight clients post jobs of 50 fields and 0.15 s to two APIs, and follow each to its end. Two workers
    solve them. At random job numbers an API or a worker gets `kill -9` and is started again, or a Postgres of
    the run's own is stopped without a checkpoint for 1.5 s. A client retries with its `Idempotency-Key`.
    At the end every schedule is read again: it must be as it was first seen finished, and pass the tests'
    referee. The only failure allowed is `worker_died`. A job is stuck after 120 s."""
    jobs = max(20, setting.sized(500))
    report = run_chaos(
        setting.database, setting.folder, jobs=jobs, kills=setting.sized(12), crashes=setting.sized(3)
    )
    for fault in report.faults:
        print(fault)
    yield Figure("jobs", jobs)
    yield Figure("APIs killed", report.mishaps["api"])
    yield Figure("workers killed", report.mishaps["worker"])
    yield Figure("database crashes", report.mishaps["database"])
    yield Figure("jobs started more than once", report.started_again)
    yield Figure("valid results", report.verdicts["valid"])
    yield Figure("stated failures", report.verdicts["failed"])
    for word in ("lost", "stuck", "changed", "invalid"):
        yield Figure(word, report.verdicts[word], at_most=0)
    yield Figure("all faults, with doubles, wrong answers and exits", len(report.faults), at_most=0)


def failover(setting: Setting) -> Iterator[Figure]:
    """One `harvest worker` solves and another is idle. The time runs from the signal to the first until the
    second has started the job. No supervisor reports the death, so this is the slow way."""
    with serving(setting, workers=0) as api, ExitStack() as stack:

        def new_worker() -> Any:
            worker = Process(["worker"], api.database_url, setting.folder)
            stack.callback(worker.kill)
            worker.wait_for_log("is ready")
            return worker

        owner = new_worker()
        api.submit(endless())
        _wait_for_start(api.database_url, 1)
        for start, mishap in enumerate((signal.SIGKILL, signal.SIGSTOP), 2):
            heir = new_worker()
            owner.process.send_signal(mishap)
            yield Figure(f"after {mishap.name}, s", _wait_for_start(api.database_url, start), at_most=20)
            owner = heir


def _wait_for_start(database_url: str, start: int) -> float | None:
    began = time.monotonic()
    while (waited_s := time.monotonic() - began) < _PATIENCE_S:
        with connected(database_url) as connection:
            if connection.exec_driver_sql("SELECT max(starts) FROM schedules").scalar() >= start:
                return waited_s
        time.sleep(0.1)
    return None
