"""One job: from a stored request to a stored result."""

import logging
import time
from functools import partial

import sqlalchemy as sa

from app.jobs.courtesy import at_low_priority
from app.jobs.patience import patiently
from app.jobs.watcher import Watcher
from app.logs import about_job
from app.planning import PlanningError, StoppedBeforePlanError, plan_harvest
from app.planning.replanning import Handover
from app.schemas.parsing import parse_request
from app.settings import Settings
from app.store import schedules
from app.store.runs import Run, Snapshot

logger = logging.getLogger(__name__)

MAX_STARTS = 3

_CRASHED = (
    f"The worker died each of the {MAX_STARTS} times that it started this job, perhaps for lack of memory. "
    "Post it again on a larger machine, or with fewer fields."
)
_BROKE = "The solve met a fault of ours. The worker's log has the details, under this schedule's id."


def run_job(engine: sa.Engine, worker_id: str, settings: Settings, schedule_id: str) -> None:
    """Returns only when the schedule is finished, deleted or another worker's."""
    run = Run(schedule_id, worker_id)
    start = patiently(engine, run.claim)
    if start is not None:
        with about_job(schedule_id, patiently(engine, run.read_request_id)):
            _run_claimed(engine, run, settings, start)


def _run_claimed(engine: sa.Engine, run: Run, settings: Settings, start: int) -> None:
    schedule_id = run.schedule_id
    if start > MAX_STARTS:
        logger.error("Schedule %s failed: %s", schedule_id, _CRASHED)
        patiently(engine, partial(run.fail, code="worker_died", detail=_CRASHED))
        return
    logger.info("Schedule %s started in worker %s.", schedule_id, run.worker_id)
    try:
        status = patiently(engine, partial(run.finish, snapshot=_solve(engine, run, settings)))
    except StoppedBeforePlanError:
        patiently(engine, partial(run.finish, snapshot=None))
        logger.info("Schedule %s was stopped before its first plan.", schedule_id)
    except PlanningError as error:
        logger.error("Schedule %s failed: %s", schedule_id, error.detail)
        patiently(engine, partial(run.fail, code=error.code, detail=error.detail))
    except Exception:
        logger.exception("Schedule %s failed.", schedule_id)
        patiently(engine, partial(run.fail, code="internal_error", detail=_BROKE))
    else:
        logger.info("Schedule %s ended: %s.", schedule_id, status or "not by this worker")


def _solve(engine: sa.Engine, run: Run, settings: Settings) -> Snapshot | None:
    request_json = patiently(engine, partial(schedules.read_request, schedule_id=run.schedule_id))
    handover_json = patiently(engine, partial(schedules.read_handover, schedule_id=run.schedule_id))
    if request_json is None or patiently(engine, run.should_stop):
        return None
    with Watcher(engine, run) as watcher:
        started = time.perf_counter()
        plan = partial(
            plan_harvest,
            parse_request(request_json.encode()),
            threads=settings.solver_threads,
            osrm_url=settings.osrm_url,
            started=started,
            stop=watcher.should_stop,
            on_progress=watcher.report,
            previous=Handover.model_validate_json(handover_json).previous if handover_json else None,
        )
        result = at_low_priority(plan)
    return watcher.final_snapshot(result)
