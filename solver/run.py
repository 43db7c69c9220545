"""The bookkeeping of one solve: its budget, its best plan so far, and telling the caller."""

import math
import time
from collections.abc import Callable

from solver.options import Options
from solver.plan import Plan
from solver.solution import Solution, StopReason

StopFlag = Callable[[], bool]
ProgressCallback = Callable[[Solution], None]

PROGRESS_INTERVAL_S = 0.25
HISTORY_LENGTH = 200


class Run:
    """An algorithm counts its `evaluations`, reports each better plan, and asks often whether it `is_over`."""

    def __init__(self, options: Options, stop: StopFlag | None, on_progress: ProgressCallback | None) -> None:
        self.options = options
        self.evaluations = 0
        self.best_s = math.inf
        self._stop = stop
        self._on_progress = on_progress
        self._started = time.perf_counter()
        self._next_progress_s = 0.0
        self._history: list[tuple[float, float]] = []
        self._best_plan: Callable[[], Plan] | None = None
        self._stopped_by: StopReason | None = None

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._started

    @property
    def evaluations_left(self) -> float:
        return (self.options.max_evaluations or math.inf) - self.evaluations

    @property
    def fraction(self) -> float:
        """The share of the budget that is used. Without a time limit it never depends on the clock."""
        used = self.evaluations / (self.options.max_evaluations or math.inf)
        if self.options.time_limit_s is not None:
            used = max(used, self.elapsed_s / max(self.options.time_limit_s, 1e-9))
        return min(used, 1.0)

    def improve(self, objective_s: float, plan: Callable[[], Plan]) -> None:
        """Records a better plan. It is built only if someone looks at it, as most are soon beaten."""
        self.best_s = objective_s
        self._best_plan = plan
        if len(self._history) == 2 * HISTORY_LENGTH:
            del self._history[1::2]
        self._history.append((self.elapsed_s, objective_s))

    def finish(self, reason: StopReason) -> None:
        self._stopped_by = self._stopped_by or reason

    def is_over(self) -> bool:
        time_limit_s = self.options.time_limit_s
        if self._stop is not None and self._stop():
            self.finish("cancelled")
        elif self.evaluations_left <= 0:
            self.finish("max_evaluations")
        elif time_limit_s is not None and self.elapsed_s >= time_limit_s:
            self.finish("time_limit")
        if self._stopped_by is None:
            self._report_progress()
        return self._stopped_by is not None

    def solution(self) -> Solution:
        assert self._best_plan is not None, "every algorithm makes a first plan before it stops"
        return Solution(
            plan=self._best_plan(),
            objective_s=self.best_s,
            fraction=self.fraction if self._stopped_by in (None, "cancelled") else 1.0,
            evaluations=self.evaluations,
            runtime_s=self.elapsed_s,
            stopped_by=self._stopped_by,
            history=tuple(self._history),
        )

    def _report_progress(self) -> None:
        if self._on_progress is None or self._best_plan is None or self.elapsed_s < self._next_progress_s:
            return
        began_s = self.elapsed_s
        self._on_progress(self.solution())
        # A slow callback is called less often, so that it takes at most a twentieth of the search's time.
        self._next_progress_s = began_s + max(PROGRESS_INTERVAL_S, 20 * (self.elapsed_s - began_s))
