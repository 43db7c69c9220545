"""The state of one solve: its budget, its best plan so far, its lower bound and its progress reports."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.options import Options
from solver.plan import Plan
from solver.solution import Solution, StopReason, gap, settled_bound_s

StopFlag = Callable[[], bool]
ProgressCallback = Callable[[Solution], None]

PROGRESS_INTERVAL_S = 0.25
HISTORY_LENGTH = 200

PROOF_SHARE = 0.15
"""Of the time limit. A step that has begun is finished, which leaves room below the promised fifth."""
PROOF_HEAD_START_S = 0.05
OWN_PROOF_SHARE = 0.05
"""Of the time limit: kept back from the search while its best plan is not complete, for that plan's bound."""
PROOF_WORK_PER_EVALUATION = 400
PROOF_WORK_PER_S = 4e8
LEAST_PROOF_WORK = 5_000_000


class ProofStep(NamedTuple):
    """Some milliseconds of work on the lower bound."""

    bound_s: float
    work: float
    """Counted in passes of an inner loop, and never read from a clock."""


class Run:
    """What an algorithm shares with its caller.

    The algorithm counts its `evaluations`, passes each better plan to `improve`, and often calls `is_over`,
    `report_progress` and `prove`. Objectives and bounds are in working time here.
    """

    def __init__(self, options: Options, stop: StopFlag | None, on_progress: ProgressCallback | None) -> None:
        self.options = options
        self.evaluations = 0
        self.best_s = math.inf
        self.bound_s = 0.0
        """Holds for the plans that cut every field that can be cut."""
        self.is_bounded: Callable[[Plan], bool] = lambda plan: self._is_complete
        """Whether `bound_s` holds for the fields of a plan."""
        self.prove_own: Callable[[Plan, Run], Iterator[ProofStep]] | None = None
        """Starts a proof for the fields of any other plan. Without it, such a plan has bound 0."""
        self.passes = 1
        """How often the work budget is spent. `evaluations` counts those of the pass under way."""
        self.prove_least_left_out: Callable[[float], float] | None = None
        """From a budget of work to a lower bound on `Rank.left_out`."""
        self.least_left_out = 0.0
        self._passes_done = 0
        self._is_complete = True
        self._proof: Iterator[ProofStep] | None = None
        self._proof_s = self._proof_work = 0.0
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

    def improve(self, objective_s: float, plan: Callable[[], Plan], is_complete: bool = True) -> None:
        """Records a better plan. It is built only if someone looks at it, as most are soon beaten.

        A plan is not complete if it is late, or leaves out a field that could be cut. It then meets no goal.
        """
        self._is_complete = is_complete
        self.best_s = objective_s
        self._best_plan = plan
        if len(self._history) == 2 * HISTORY_LENGTH:
            del self._history[1::2]
        self._history.append((self.elapsed_s, objective_s))

    def begin_proof(self, proof: Iterator[ProofStep]) -> None:
        """Starts the lower bound, and takes its first step at once, so that every solution has one."""
        self._proof = proof
        self._step_proof(proof)

    def prove(self) -> None:
        """Raises the lower bound, if that is due. Algorithms call it often once they have a plan."""
        while self._proof is not None and self._is_proof_due() and not self.is_over():
            self.report_progress()
            self._step_proof(self._proof)

    @property
    def proof_work_left(self) -> float:
        """An estimate, for the proof to pace itself. Without a time limit it never depends on the clock."""
        left = self._proof_work_budget(1.0) - self._proof_work
        if self.options.time_limit_s is None:
            return left
        return min(left, (PROOF_SHARE * self.options.time_limit_s - self._proof_s) * PROOF_WORK_PER_S)

    @property
    def goal_reached(self) -> StopReason | None:
        """Why the search need not go on. The algorithm calls `finish`, as it may first settle a tie."""
        if self._best_plan is None or not self._is_complete:
            return None
        reached = gap(self.bound_s, self.best_s)
        if reached <= 0:
            return "optimal"
        return "target_gap" if reached <= self.options.target_gap else None

    def prove_left_out(self) -> float:
        """The least that any plan leaves out. It is worked out at the first call, on the proof's budget."""
        if self.prove_least_left_out is not None:
            limit_s = self.options.time_limit_s
            most_work = min(
                self._proof_work_budget(0.5),
                math.inf if limit_s is None else OWN_PROOF_SHARE * limit_s * PROOF_WORK_PER_S,
            )
            self.least_left_out, self.prove_least_left_out = self.prove_least_left_out(most_work), None
        return self.least_left_out

    def begin_next_pass(self) -> None:
        """Renews the work budget, if there are `passes` left."""
        if self._passes_done + 1 < self.passes and self._stopped_by in (None, "max_evaluations"):
            self._passes_done, self.evaluations, self._stopped_by = self._passes_done + 1, 0, None

    def finish(self, reason: StopReason) -> None:
        self._stopped_by = self._stopped_by or reason

    def is_over(self) -> bool:
        """Whether the run is cancelled, finished or out of budget. The first reason found is kept."""
        time_limit_s = self.options.time_limit_s
        search_share = 1.0 if self._is_complete else 1 - OWN_PROOF_SHARE
        if self._stop is not None and self._stop():
            self.finish("cancelled")
        elif self.evaluations_left <= 0:
            self.finish("max_evaluations")
        elif time_limit_s is not None and self.elapsed_s >= search_share * time_limit_s:
            self.finish("time_limit")
        return self._stopped_by is not None

    def report_progress(self) -> None:
        """Sends the best solution so far to the caller, if a report is due."""
        is_due = self._stopped_by is None and self.elapsed_s >= self._next_progress_s
        if self._on_progress is None or self._best_plan is None or not is_due:
            return
        began_s = self.elapsed_s
        self._on_progress(self.solution())
        # A slow callback is called less often, so that it takes at most a twentieth of the search's time.
        self._next_progress_s = began_s + max(PROGRESS_INTERVAL_S, 20 * (self.elapsed_s - began_s))

    def best_plan(self) -> Plan:
        assert self._best_plan is not None, "every algorithm makes a first plan before it stops"
        return self._best_plan()

    def solution(self) -> Solution:
        plan = self.best_plan()
        bound_s = self.bound_s if self.is_bounded(plan) else self._own_bound_s(plan)
        return Solution(
            plan=plan,
            objective_s=self.best_s,
            lower_bound_s=settled_bound_s(bound_s, self.best_s),
            gap=gap(bound_s, self.best_s),
            fraction=(self._passes_done + self.fraction) / self.passes
            if self._stopped_by in (None, "cancelled")
            else 1.0,
            evaluations=self.evaluations,
            runtime_s=self.elapsed_s,
            stopped_by=self._stopped_by,
            history=tuple(self._history),
        )

    def _own_bound_s(self, plan: Plan) -> float:
        """A bound for this plan's fields: one step while the search runs, and a whole proof at its end."""
        if self.prove_own is None:
            return 0.0
        limit_s = self.options.time_limit_s
        own_limit_s = limit_s and limit_s * OWN_PROOF_SHARE / PROOF_SHARE
        own = Run(replace(self.options, time_limit_s=own_limit_s), self._stop, None)
        own.begin_proof(self.prove_own(plan, own))
        while self._stopped_by and own._proof is not None and own.proof_work_left > 0 and not own.is_over():
            own._step_proof(own._proof)
        return own.bound_s

    def _is_proof_due(self) -> bool:
        """The proof takes turns with the search, so that a run that is stopped early has a good plan.

        Of a work budget, a third is free from the start, and all of it a seventh into the run.
        """
        limit_s, turn_s = self.options.time_limit_s, PROOF_HEAD_START_S + self.elapsed_s / 2
        if limit_s is not None and self._proof_s >= min(PROOF_SHARE * limit_s, turn_s):
            return False
        released = min(1 / 3 + 5 * self.fraction, 1.0)
        return self._proof_work < self._proof_work_budget(released) and self.goal_reached is None

    def _proof_work_budget(self, released: float) -> float:
        evaluations = self.options.max_evaluations or math.inf
        return LEAST_PROOF_WORK + released * PROOF_WORK_PER_EVALUATION * evaluations

    def _step_proof(self, proof: Iterator[ProofStep]) -> None:
        began_s = self.elapsed_s
        step = next(proof, None)
        self._proof_s += self.elapsed_s - began_s
        if step is None:
            self._proof = None
        else:
            self.bound_s = max(self.bound_s, step.bound_s)
            self._proof_work += step.work
