"""Runs one job, from its stored request to its stored result, and stores its progress on the way."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from typing import Self, TypeVar

import sqlalchemy as sa

from app.logs import job_context
from app.planning import PlanningError, StoppedBeforePlanError, plan_harvest
from app.planning.replanning import Handover
from app.schemas.parsing import parse_request
from app.schemas.request import MAX_RUN_S
from app.schemas.result import Result
from app.settings import Settings
from app.store import schedules
from app.store.database import DatabaseUnavailableError, retry_transaction, transaction
from app.store.workers import Run, Snapshot

logger = logging.getLogger(__name__)

MAX_STARTS = 3

_WORKER_DIED = (
    f"The worker died each of the {MAX_STARTS} times that it started this job, perhaps for lack of memory. "
    "Post it again on a larger machine, or with fewer fields."
)
_INTERNAL_ERROR = "The solve met a fault of ours. The worker's log has the details, under this schedule's id."

_POLL_INTERVAL_S = 0.1
_STUCK_AFTER_S = 300

Answer = TypeVar("Answer")

# A sixth of the usual share of a contended core. With much less, a busy machine would starve the search.
_NICENESS = 8


def run_job(engine: sa.Engine, worker_id: str, settings: Settings, schedule_id: str) -> None:
    """Returns only when the schedule is finished, deleted or taken over by another worker."""
    run = Run(schedule_id, worker_id)
    start = retry_transaction(engine, run.claim)
    if start is not None:
        with job_context(schedule_id, retry_transaction(engine, run.read_request_id)):
            _run_claimed(engine, run, settings, start)


def _run_claimed(engine: sa.Engine, run: Run, settings: Settings, start: int) -> None:
    schedule_id = run.schedule_id
    if start > MAX_STARTS:
        logger.error("Schedule %s failed: %s", schedule_id, _WORKER_DIED)
        retry_transaction(engine, partial(run.fail, code="worker_died", detail=_WORKER_DIED))
        return
    logger.info("Schedule %s started in worker %s.", schedule_id, run.worker_id)
    try:
        status = retry_transaction(engine, partial(run.finish, snapshot=_solve(engine, run, settings)))
    except StoppedBeforePlanError:
        retry_transaction(engine, partial(run.finish, snapshot=None))
        logger.info("Schedule %s was stopped before its first plan.", schedule_id)
    except PlanningError as error:
        logger.error("Schedule %s failed: %s", schedule_id, error.detail)
        retry_transaction(engine, partial(run.fail, code=error.code, detail=error.detail))
    except Exception:
        logger.exception("Schedule %s failed.", schedule_id)
        retry_transaction(engine, partial(run.fail, code="internal_error", detail=_INTERNAL_ERROR))
    else:
        logger.info("Schedule %s ended: %s.", schedule_id, status or "not by this worker")


def _solve(engine: sa.Engine, run: Run, settings: Settings) -> Snapshot | None:
    request_json = retry_transaction(engine, partial(schedules.read_request, schedule_id=run.schedule_id))
    handover_json = retry_transaction(engine, partial(schedules.read_handover, schedule_id=run.schedule_id))
    if request_json is None or retry_transaction(engine, run.should_stop):
        return None
    with JobMonitor(engine, run) as monitor:
        started = time.perf_counter()
        plan = partial(
            plan_harvest,
            parse_request(request_json.encode()),
            threads=settings.solver_threads,
            osrm_url=settings.osrm_url,
            started=started,
            stop=monitor.should_stop,
            on_progress=monitor.report,
            previous=Handover.model_validate_json(handover_json).previous if handover_json else None,
        )
        result = at_low_priority(plan)
    return monitor.final_snapshot(result)


class JobMonitor:
    """A thread that stores the latest plan and checks for a cancel, so the search never waits for a query."""

    def __init__(self, engine: sa.Engine, run: Run) -> None:
        self._engine = engine
        self._run = run
        self._latest: tuple[float, Result] | None = None
        self._saved: tuple[float, Result] | None = None
        self._stop = threading.Event()
        self._solved = threading.Event()
        self._thread = threading.Thread(target=copy_context().run, args=(self._watch,), daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._solved.set()
        self._thread.join()

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def report(self, fraction: float, result: Result) -> None:
        self._latest = (fraction, result)

    def final_snapshot(self, result: Result) -> Snapshot:
        return Snapshot.of(self._latest[0] if self._latest else 0.0, result)

    def _watch(self) -> None:
        self._poll_until_end()
        if not self._solved.wait(_STUCK_AFTER_S):
            # No thread can be killed, and the heartbeat would keep the job with us for ever.
            logger.error("Schedule %s does not stop, so its worker ends.", self._run.schedule_id)
            os._exit(1)

    def _poll_until_end(self) -> None:
        """Returns when the solve has ended, was told to stop, or has run for too long."""
        pause_s, deadline = _POLL_INTERVAL_S, time.monotonic() + MAX_RUN_S
        while not self._stop.is_set() and not self._solved.wait(pause_s) and time.monotonic() < deadline:
            try:
                self._save_or_stop()
                pause_s = _POLL_INTERVAL_S
            except DatabaseUnavailableError as error:
                logger.warning("Schedule %s goes on without the database: %s", self._run.schedule_id, error)
                pause_s = 1.0
            except Exception:
                # Without this thread the solve would miss a cancel.
                logger.exception("Schedule %s could not store its progress.", self._run.schedule_id)
                pause_s = 1.0

    def _save_or_stop(self) -> None:
        latest = self._latest
        with transaction(self._engine) as connection:
            if self._run.should_stop(connection):
                self._stop.set()
            elif latest is not None and latest is not self._saved:
                self._run.save(connection, Snapshot.of(*latest))
        self._saved = latest


def at_low_priority(work: Callable[[], Answer]) -> Answer:
    """Runs `work` at a lower CPU priority, so that an API or a database on the same cores answers first.

    It gets a thread of its own, since a priority cannot be raised again. Threads that it starts inherit it.
    """
    with ThreadPoolExecutor(1, "solve", initializer=_lower_priority) as thread:
        return thread.submit(copy_context().run, work).result()


def _lower_priority() -> None:
    # Only Linux has a priority for each thread. Elsewhere this would slow the heartbeat too.
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)
