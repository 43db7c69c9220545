"""One job, from its request to its result."""

import time
from collections.abc import Callable

from app.planning.budget import search_time_s, time_limit_s
from app.planning.harvest import prepare_harvest
from app.planning.results import build_result
from app.planning.warnings import request_warnings, time_limit_warning
from app.schemas.request import MAX_RUN_S, ScheduleRequest
from app.schemas.result import Result, SolverReport
from solver import Options, Solution, solve


def plan_harvest(
    request: ScheduleRequest,
    *,
    threads: int,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[float, Result], None] | None = None,
) -> Result:
    """Searches until the budget is used or `stop()` is true, and returns the best plan.

    `on_progress` gets the share of the budget that is used and the best result so far. The time limit counts
    from this call, so call `solver.warm_up` first.
    """
    job = _Job(request, stop)

    def report(solution: Solution) -> None:
        if on_progress is not None:
            on_progress(solution.fraction, job.result(solution))

    options = Options(
        objective=request.options.objective,
        algorithm=request.options.algorithm,
        use_all_harvesters=request.options.use_all_harvesters,
        time_limit_s=search_time_s(request, job.preparation_s),
        max_evaluations=request.options.max_evaluations,
        target_gap=request.options.target_gap,
        seed=request.options.seed,
        threads=threads,
    )
    return job.result(solve(job.harvest.problem, options, job.must_stop, report if on_progress else None))


class _Job:
    def __init__(self, request: ScheduleRequest, stop: Callable[[], bool] | None) -> None:
        self._started = time.perf_counter()
        self._stop = stop
        self._ran_too_long = False
        self._warnings = request_warnings(request)
        self.harvest = prepare_harvest(request)
        self.preparation_s = self._elapsed_s()

    def must_stop(self) -> bool:
        if self._stop is not None and self._stop():
            return True
        # The cap on any run is a stop flag, as a time limit would pace a reproducible search by the clock.
        self._ran_too_long = self._elapsed_s() >= MAX_RUN_S
        return self._ran_too_long

    def result(self, solution: Solution) -> Result:
        request = self.harvest.request
        history = [(self.preparation_s + runtime_s, best_s) for runtime_s, best_s in solution.history]
        warnings = list(self._warnings)
        limit_s, first_plan_s = time_limit_s(request), history[0][0]
        if limit_s is not None and first_plan_s > limit_s:
            warnings.append(time_limit_warning(limit_s, first_plan_s))
        report = SolverReport(
            algorithm=request.options.algorithm,
            seed=request.options.seed,
            evaluations=solution.evaluations,
            runtime_s=self._elapsed_s(),
            stopped_by="time_limit" if self._ran_too_long else solution.stopped_by,
            history=history,
        )
        return build_result(self.harvest, solution, warnings, report)

    def _elapsed_s(self) -> float:
        return time.perf_counter() - self._started
