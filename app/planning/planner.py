"""Runs one planning job, from its request to its result, within its time limit."""

import time
from collections.abc import Callable

from app.planning.baseline import BASELINE_SHARE, NEGLIGIBLE_S, baseline_time_s, compare_with_nearest
from app.planning.previous_plan import PreviousPlan
from app.planning.roads import RoadTable
from app.planning.roads.osrm import fetch_road_table
from app.planning.to_problem import prepare_problem, solver_options
from app.planning.to_result import build_result
from app.planning.travel import has_missing_road
from app.planning.warnings import plan_warnings, request_warnings, time_limit_warning
from app.schemas.errors import PlanningError, StoppedBeforePlanError
from app.schemas.request import MAX_RUN_S, ScheduleRequest
from app.schemas.result import Baseline, Result, SolverReport, StoppedBy
from app.schemas.validation.algorithm_checks import PUBLISHED_ALGORITHMS
from solver import Solution, solve
from solver.arrays import Floats
from solver.solve import bound_plan

# The time to turn a plan into a result and serialise it, as measured on 20,000 fields.
_RESULT_S_PER_FIELD = 25e-6
_DATE_TIMES_S_PER_FIELD = 30e-6
_RESULT_S_PER_HARVESTER = 150e-6


def plan_harvest(
    request: ScheduleRequest,
    *,
    threads: int,
    osrm_url: str | None = None,
    started: float | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[float, Result], None] | None = None,
    previous: PreviousPlan | None = None,
) -> Result:
    """Searches until the budget is used or `stop()` is true, and returns the best plan.

    `on_progress` gets the share of the budget that is used and the best result so far. The time limit counts
    from `started`, a reading of `time.perf_counter`, or else from this call, so call `solver.warm_up` first.
    A request for roads may end with `PlanningError` or `StoppedBeforePlanError`.
    A replan starts from `previous`, and its result lists the `changes`.
    """
    job = _Job(request, osrm_url, time.perf_counter() if started is None else started, stop, previous)

    def report(solution: Solution) -> None:
        if on_progress is not None:
            on_progress(solution.fraction, job.result(solution))

    options = solver_options(request, _search_time_s(request, job.preparation_s), threads)
    problem = job.prepared.problem
    if problem.previous is not None and job.is_kept:
        return job.final_result(bound_plan(problem, problem.previous, options, job.must_stop))
    return job.final_result(solve(problem, options, job.must_stop, report if on_progress else None))


def _search_time_s(request: ScheduleRequest, preparation_s: float) -> float | None:
    """What the time limit leaves for the search, after preparing, the result and the baseline."""
    limit_s = request.time_limit_s
    if limit_s is None:
        return None
    field_s = _RESULT_S_PER_FIELD + (_DATE_TIMES_S_PER_FIELD if request.calendar else 0.0)
    result_s = field_s * len(request.fields) + _RESULT_S_PER_HARVESTER * len(request.harvesters)
    baseline_s = min(baseline_time_s(request) or 0.0, BASELINE_SHARE * limit_s)
    return max(limit_s - preparation_s - result_s - baseline_s, 0.0)


class _Job:
    """The prepared problem and the clock of one call of `plan_harvest`."""

    def __init__(
        self,
        request: ScheduleRequest,
        osrm_url: str | None,
        started: float,
        stop: Callable[[], bool] | None,
        previous: PreviousPlan | None,
    ) -> None:
        self._previous = previous
        self.is_kept = previous is not None and previous.keep
        self._osrm_url = osrm_url
        self._started = started
        self._stop = stop
        self._fetching_s = 0.0
        self._ran_too_long = False
        self.prepared = prepare_problem(request, self._fetch_roads, previous)
        if request.options.algorithm in PUBLISHED_ALGORITHMS and has_missing_road(self.prepared.problem):
            raise PlanningError(
                "roads_missing",
                "Some of the fields have no road between them, which the algorithm "
                f'"{request.options.algorithm}" cannot plan around. Set options.algorithm to "mwoa".',
            )
        self._warnings = request_warnings(self.prepared)
        self.preparation_s = self._elapsed_s()

    def must_stop(self) -> bool:
        if self._stop is not None and self._stop():
            return True
        # MAX_RUN_S is not passed as a time limit, which would make a seeded search depend on the clock.
        self._ran_too_long = time.perf_counter() - self._started >= MAX_RUN_S
        return self._ran_too_long

    def result(self, solution: Solution) -> Result:
        request = self.prepared.request
        history = [(self.preparation_s + runtime_s, best_s) for runtime_s, best_s in solution.history]
        warnings = list(self._warnings)
        limit_s, first_plan_s = request.time_limit_s, history[0][0]
        if limit_s is not None and first_plan_s > limit_s and not self.is_kept:
            warnings.append(time_limit_warning(limit_s, first_plan_s))
        stopped_by: StoppedBy | None = "time_limit" if self._ran_too_long else solution.stopped_by
        report = SolverReport(
            algorithm=request.options.algorithm,
            seed=request.options.seed,
            evaluations=solution.evaluations,
            runtime_s=self._elapsed_s(),
            stopped_by="unchanged" if self.is_kept else stopped_by,
            history=history,
        )
        result = build_result(self.prepared, solution, warnings, report)
        result.warnings += plan_warnings(self.prepared, result)
        if self._previous is not None:
            result.changes = self._previous.changes(request, result.routes)
        return result

    def final_result(self, solution: Solution) -> Result:
        result = self.result(solution)
        result.baseline = self._baseline(result)
        return result

    def _baseline(self, result: Result) -> Baseline | None:
        """Runs after the search, so that it neither delays nor changes a plan."""
        request = self.prepared.request
        if (expected_s := baseline_time_s(request)) is None:
            return None
        if expected_s <= NEGLIGIBLE_S:
            return compare_with_nearest(self.prepared, result, lambda: False)
        latest_s = (request.time_limit_s or MAX_RUN_S) * (1 + BASELINE_SHARE)
        return compare_with_nearest(
            self.prepared, result, lambda: self.must_stop() or self._elapsed_s() > latest_s
        )

    def _fetch_roads(self, positions: Floats) -> RoadTable:
        if self._osrm_url is None:
            detail = "The worker knows no OSRM server. Have the operator set HARVEST_OSRM_URL for it too."
            raise PlanningError("roads_unavailable", detail)
        began = time.perf_counter()
        try:
            return fetch_road_table(self._osrm_url, positions, self.must_stop)
        except StoppedBeforePlanError:
            if not self._ran_too_long:
                raise
            detail = f"The OSRM server had not given all roads after {MAX_RUN_S:,} s. Send fewer fields."
            raise PlanningError("roads_unavailable", detail) from None
        finally:
            self._fetching_s = time.perf_counter() - began

    def _elapsed_s(self) -> float:
        return time.perf_counter() - self._started - self._fetching_s
