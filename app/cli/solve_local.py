"""`harvest solve` in this process, with no database."""

import threading

from app.api.tasks import export
from app.cli.console import Interruption, fail, progress_bar, say
from app.cli.outputs import SolveOutcome
from app.cli.service import load_settings
from app.jobs.warmup import LOADING_NOTICE, warm_up
from app.planning import PlanningError, StoppedBeforePlanError, plan_harvest
from app.processes import reduced_gc
from app.schemas.errors import InvalidInput
from app.schemas.parsing import parse_request

# Loading the compiled kernels takes less than this.
COMPILING_NOTICE_AFTER_S = 3.0


def solve_locally(body: bytes, interruption: Interruption) -> SolveOutcome:
    settings = load_settings()
    try:
        request = parse_request(body, has_roads=settings.osrm_url is not None)
    except InvalidInput as invalid:
        fail("The request is not valid.", invalid.errors)
    if request.callback_url is not None:
        say("callback_url is not called: only a service sends webhooks. Use --server for that.")
    with interruption.hard_exit():
        _warm_up_with_notice()
    try:
        with progress_bar() as show:
            result = plan_harvest(
                request,
                threads=settings.solver_threads,
                osrm_url=settings.osrm_url,
                stop=interruption.is_set,
                on_progress=show,
            )
    except PlanningError as error:
        fail(error.detail)
    except StoppedBeforePlanError:
        raise KeyboardInterrupt from None
    was_stopped = result.solver is not None and result.solver.stopped_by == "cancelled"
    return SolveOutcome(result, was_stopped, lambda suffix: export(suffix, request, result))


def _warm_up_with_notice() -> None:
    notice = threading.Timer(COMPILING_NOTICE_AFTER_S, say, [LOADING_NOTICE])
    notice.start()
    try:
        with reduced_gc():
            warm_up()
    finally:
        notice.cancel()
