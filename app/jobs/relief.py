"""Serves one cooperative's short jobs while another's long ones hold every worker.

One of those workers starts an extra process, which takes only such jobs and leaves when there are no more.
No long job is interrupted, so each keeps its time limit and its seeded plan.
"""

import logging
import threading
import time
import uuid
from collections.abc import Callable
from typing import NoReturn

import sqlalchemy as sa

from app.jobs.child import run_child
from app.jobs.heartbeat import report_gone
from app.jobs.patience import patiently
from app.jobs.queue_records import find_starved

logger = logging.getLogger(__name__)

_HOST_INTERVAL_S = 0.5
_RELIEF_INTERVAL_S = 0.1
_LINGER_S = 60


def offer_relief(
    engine: sa.Engine, worker_id: str, sqlite_path: str | None, is_busy: Callable[[], bool]
) -> NoReturn:
    """The part of the worker that is held by a long job."""
    seen = None
    while True:
        time.sleep(_HOST_INTERVAL_S)
        try:
            before, seen = seen, patiently(engine, find_starved) if is_busy() else None
            # An idle worker would have taken the job between two looks.
            if seen is not None and seen == before and seen.host_id == worker_id:
                logger.info("Long jobs hold every worker, so a relief starts for %s.", seen.schedule_id)
                relief_id = str(uuid.uuid4())
                run_child(relief_id, sqlite_path, threading.Event(), is_relief=True)
                report_gone(engine, relief_id)
        except Exception:
            logger.exception("Could not start a relief.")
            time.sleep(10)


def relieve(engine: sa.Engine, run_job: Callable[[str], None]) -> None:
    """The part of the extra process. A job keeps its place in the queue, in case this process dies."""
    last_needed = time.monotonic()
    while time.monotonic() - last_needed < _LINGER_S:
        if starved := patiently(engine, find_starved):
            run_job(starved.schedule_id)
            last_needed = time.monotonic()
        else:
            time.sleep(_RELIEF_INTERVAL_S)
