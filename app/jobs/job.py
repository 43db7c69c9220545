"""One job: from a stored request to a stored result."""

import logging
from functools import partial

import sqlalchemy as sa

from app.jobs.patience import patiently
from app.jobs.watcher import Watcher
from app.planning import plan_harvest
from app.schemas.parsing import parse_request
from app.store import schedules
from app.store.runs import Run, Snapshot

logger = logging.getLogger(__name__)

MAX_STARTS = 3

_CRASHED = (
    f"The worker died each of the {MAX_STARTS} times that it started this job, perhaps for lack of memory. "
    "Post it again on a larger machine, or with fewer fields."
)
_BROKE = "The solve met a fault of ours. The worker's log has the details, under this schedule's id."


def run_job(engine: sa.Engine, worker_id: str, threads: int, schedule_id: str) -> None:
    """Returns only when the schedule is finished, deleted or another worker's."""
    run = Run(schedule_id, worker_id)
    start = patiently(engine, run.claim)
    if start is None:
        return
    if start > MAX_STARTS:
        logger.error("Schedule %s failed: %s", schedule_id, _CRASHED)
        patiently(engine, partial(run.fail, code="worker_died", detail=_CRASHED))
        return
    logger.info("Schedule %s started in worker %s.", schedule_id, worker_id)
    try:
        patiently(engine, partial(run.finish, snapshot=_solve(engine, run, threads)))
    except Exception:
        logger.exception("Schedule %s failed.", schedule_id)
        patiently(engine, partial(run.fail, code="internal_error", detail=_BROKE))
    else:
        logger.info("Schedule %s ended.", schedule_id)


def _solve(engine: sa.Engine, run: Run, threads: int) -> Snapshot | None:
    request_json = patiently(engine, partial(schedules.read_request, schedule_id=run.schedule_id))
    if request_json is None or patiently(engine, run.should_stop):
        return None
    with Watcher(engine, run) as watcher:
        request = parse_request(request_json.encode())
        result = plan_harvest(request, threads=threads, stop=watcher.should_stop, on_progress=watcher.report)
    return watcher.final_snapshot(result)
