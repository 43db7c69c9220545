"""Runs trials side by side on cores of their own, ends those that overrun, and has the referee score them."""

import multiprocessing
import os
import time
from collections import deque
from collections.abc import Iterator
from multiprocessing.connection import wait

from benchmarks.instances import load_request
from benchmarks.store import Row
from benchmarks.trial import Trial, run_trial
from tests.referee.clock import Clock
from tests.referee.scoring import rank_routes

CAP_FACTOR = 3
"""A run is ended at this many times its limit, and keeps the best plan that it had reported."""
SHORTEST_CAP_S = 5.0
_WARM_UP_CAP_S = 300.0

_PROCESSES = multiprocessing.get_context("forkserver")


def usable_cores() -> list[int]:
    return sorted(os.sched_getaffinity(0))


def run_trials(trials: list[Trial], jobs: int, time_factor: float = 1.0) -> Iterator[Row]:
    """A row for each trial, as it ends. Up to `jobs` cores are busy, or those that one trial needs."""
    _PROCESSES.set_forkserver_preload(["benchmarks.trial", "solver.mwoa", "solver.paper"])
    waiting, free = deque(trials), usable_cores()
    running: list[_Running] = []
    while waiting or running:
        while waiting and (
            not running or sum(len(one.cores) for one in running) + waiting[0].threads <= jobs
        ):
            trial = waiting.popleft()
            running.append(_Running(trial, time_factor, free[: trial.threads]))
            del free[: trial.threads]
        wait([one.pipe for one in running], min(one.cap_at for one in running) - time.monotonic())
        for one in [one for one in running if one.has_ended()]:
            running.remove(one)
            free += one.cores
            yield one.scored_row()


class _Running:
    def __init__(self, trial: Trial, time_factor: float, cores: list[int]) -> None:
        self.cores = cores
        self.cap_at = time.monotonic() + _WARM_UP_CAP_S
        self._cap_s = max(CAP_FACTOR * trial.limit_s * time_factor, SHORTEST_CAP_S)
        self._row = trial._asdict()
        self._plans: list[object] = []
        self.pipe, sender = _PROCESSES.Pipe(duplex=False)
        arguments = (trial, time_factor, cores, sender)
        self._process = _PROCESSES.Process(target=run_trial, args=arguments, daemon=True)
        self._process.start()
        sender.close()

    def has_ended(self) -> bool:
        try:
            while self.pipe.poll():
                self._note(self.pipe.recv())
        except EOFError:
            pass
        else:
            if time.monotonic() < self.cap_at:
                return False
            self._process.kill()
            self._row |= {"wall_s": self._cap_s, "ended": True}
        self._process.join()
        self.pipe.close()
        return True

    def scored_row(self) -> Row:
        """`makespan_s` is None, and there is an `error`, if the run failed or made an invalid plan."""
        row: Row = self._row | {"makespan_s": None}
        request = row.pop("request", None) or load_request(row["instance"])
        if "error" in row:
            return row
        if not self._plans or "wall_s" not in row:
            return row | {"error": f"no result; exit code {self._process.exitcode}"}
        try:
            best = min(rank_routes(request, routes) for routes in self._plans)
        except AssertionError as fault:
            return row | {"error": f"invalid plan: {fault}"}
        if best.left_out:
            return row | {"error": "invalid plan: fields are left out"}
        if "calendar" in request:
            row["weighted_late_s"] = round(best.weighted_late_s, 3)
            row["working_s"] = round(Clock(request).worked_s(best.objective_s), 4)
        return row | {"makespan_s": round(best.objective_s, 4)}

    def _note(self, part: Row) -> None:
        if not part:
            self.cap_at = time.monotonic() + self._cap_s
        if "routes" in part:
            self._plans.append(part.pop("routes"))
        self._row |= part
