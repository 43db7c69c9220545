"""Runs trials side by side on cores of their own, ends those that overrun, and has the referee score them."""

import multiprocessing
import os
import time
from collections import deque
from collections.abc import Iterator
from multiprocessing.connection import wait
from typing import Any

from benchmarks.instances import Request, load_request
from benchmarks.store import Row
from benchmarks.trial import COMPILE, NEAREST, RELEASED, Trial, run_trial
from tests.referee import rules
from tests.referee.clock import Clock
from tests.referee.scoring import rank_routes

CAP_FACTOR = 3
"""A run is ended at this many times its limit, and keeps the best plan that it had reported."""
SHORTEST_CAP_S = 5.0
_UNTIMED_CAP_S = 300.0
"""For loading code, and for a run without a time limit."""

# The time around a run, as measured: starting its process, reading the request, and the referee.
_OVERHEAD_S = 0.1
_NEW_INTERPRETER_S = 3.0

_FORKED, _SPAWNED = multiprocessing.get_context("forkserver"), multiprocessing.get_context("spawn")


def usable_cores() -> list[int]:
    return sorted(os.sched_getaffinity(0))


def estimate_s(trials: list[Trial], jobs: int, time_factor: float) -> float:
    """How long `run_trials` takes, with the time in which a core waits for a trial that needs several."""
    free_at_s = [0.0] * jobs
    for trial in trials:
        factor = {NEAREST: 0, COMPILE: 1}.get(trial.solver, time_factor)
        run_s = _OVERHEAD_S + factor * trial.limit_s
        run_s += _NEW_INTERPRETER_S * (trial.solver == RELEASED or trial.measures_memory)
        cores = min(trial.threads, jobs)
        free_at_s = sorted([free_at_s[cores - 1] + run_s] * cores + free_at_s[cores:])
    return free_at_s[-1]


def run_trials(trials: list[Trial], jobs: int, time_factor: float = 1.0) -> Iterator[tuple[Trial, Row]]:
    """Each trial with its row, as it ends. Up to `jobs` cores are busy, or those that one trial needs."""
    _FORKED.set_forkserver_preload(["benchmarks.__main__", "benchmarks.preload"])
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
            yield one.trial, one.scored_row()


def score(request: Request, plans: list[Any]) -> Row:
    """The referee's figures for the best of these plans. Raises AssertionError if one breaks a hard rule."""
    best, routes = min(((rank_routes(request, routes), routes) for routes in plans), key=lambda pair: pair[0])
    row = {
        "left_out": round(best.left_out, 6),
        "weighted_late_s": round(best.weighted_late_s, 3),
        "makespan_s": round(best.objective_s, 4),
    }
    if "calendar" in request:
        row["working_s"] = round(Clock(request).worked_s(best.objective_s), 4)
    if request.get("options", {}).get("when_short") == "most_area":
        areas_ha = {field["id"]: rules.area_ha(field) for field in request["fields"]}
        stops = [(stop, 1) if isinstance(stop, str) else stop for route in routes for stop in route]
        row["cut_ha"] = round(sum(areas_ha[field] * share for field, share in stops), 6)
    return row


class _Running:
    def __init__(self, trial: Trial, time_factor: float, cores: list[int]) -> None:
        self.trial, self.cores = trial, cores
        self._cap_s = max(CAP_FACTOR * trial.limit_s * time_factor, SHORTEST_CAP_S)
        if not trial.has_time_limit:
            self._cap_s = _UNTIMED_CAP_S
        self._row = {key: value for key, value in trial._asdict().items() if key != "measures_memory"}
        if trial.max_evaluations is None:
            del self._row["max_evaluations"]
        self._plans: list[Any] = []
        self.pipe, sender = _FORKED.Pipe(duplex=False)
        arguments = (trial, time_factor, cores, sender)
        processes = _SPAWNED if trial.measures_memory else _FORKED
        self._process = processes.Process(target=run_trial, args=arguments, daemon=True)
        self._process.start()
        self.cap_at = time.monotonic() + _UNTIMED_CAP_S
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
        request = row.pop("request", None)
        if "error" in row or self.trial.solver == COMPILE:
            return row
        if not self._plans or "wall_s" not in row:
            return row | {"error": f"no result; exit code {self._process.exitcode}"}
        try:
            return row | score(request or load_request(self.trial.instance), self._plans)
        except AssertionError as fault:
            return row | {"error": f"invalid plan: {fault}"}

    def _note(self, part: Row) -> None:
        if not part:
            self.cap_at = time.monotonic() + self._cap_s
        if "routes" in part:
            self._plans.append(part.pop("routes"))
        self._row |= part
