"""One solver on one instance, in a process of its own. It sends what it learns as it goes."""

import importlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import fields
from functools import partial
from multiprocessing.connection import Connection
from typing import NamedTuple
from unittest import mock

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks import peers, product, released
from benchmarks.instances import Request, load_request
from benchmarks.peers.model import Model, Routes
from benchmarks.store import ROOT, Row

NEAREST = "nearest field"
RELEASED = f"commit {released.COMMIT}"
LOCAL_SEARCH = "local search alone"
REPLAN = "replan"
COMPILE = "first compile"


class Trial(NamedTuple):
    instance: str
    solver: str
    limit_s: float
    """For a run that has no time limit, the time that it is expected to take."""
    seed: int = 0
    threads: int = 1
    max_evaluations: int | None = None
    """A work budget, in place of the time limit."""
    measures_memory: bool = False
    """It is then not forked, as a fork does not count the libraries that it shares with its parent."""

    @property
    def has_time_limit(self) -> bool:
        return self.max_evaluations is None and self.solver != COMPILE


def run_trial(trial: Trial, time_factor: float, cores: list[int], pipe: Connection) -> None:
    """Sends parts of a row. The first, which is empty, says that the clock starts."""
    os.sched_setaffinity(0, cores)
    runs = dict.fromkeys((NEAREST, *peers.MODULES), _run_peer) | {
        RELEASED: _run_released,
        LOCAL_SEARCH: _run_local_search,
        REPLAN: _run_replan,
        COMPILE: _run_compile,
    }
    try:
        for part in runs.get(trial.solver, _run_product)(trial, time_factor):
            pipe.send(part)
    except Exception as error:
        pipe.send({"error": repr(error)})


def _request(trial: Trial, time_factor: float, algorithm: str = "mwoa") -> Request:
    body = load_request(trial.instance)
    options: Row = {"algorithm": algorithm, "seed": trial.seed}
    if trial.max_evaluations is None:
        options["time_limit_s"] = trial.limit_s * time_factor
    else:
        options["max_evaluations"] = max(1, round(trial.max_evaluations * time_factor))
    return body | {"options": body.get("options", {}) | options}


def _run_product(trial: Trial, time_factor: float) -> Iterator[Row]:
    product.rehearse(trial.threads)
    yield from product.timed_plan(_request(trial, time_factor, trial.solver), trial.threads)


def _run_released(trial: Trial, time_factor: float) -> Iterator[Row]:
    return released.timed_plan(_request(trial, time_factor))


def _run_local_search(trial: Trial, time_factor: float) -> Iterator[Row]:
    """The whole product, bound included, with every part of `mwoa` switched off. No option does that."""
    from solver import mwoa

    product.rehearse(trial.threads)
    nothing = mwoa.Parts(**{part.name: False for part in fields(mwoa.Parts)})
    with mock.patch.object(mwoa, "search_plans", wraps=partial(mwoa.search_plans, parts=nothing)) as search:
        yield from product.timed_plan(_request(trial, time_factor), trial.threads)
    if not search.called:
        raise RuntimeError("the product did not call solver.mwoa.search_plans, so no part was switched off")


def _run_replan(trial: Trial, time_factor: float) -> Iterator[Row]:
    from benchmarks.breakdown import replan_after_breakdown

    product.rehearse(trial.threads)
    yield {}
    yield replan_after_breakdown(load_request(trial.instance), trial.seed, time_factor)


def _run_compile(trial: Trial, time_factor: float) -> Iterator[Row]:
    """A new interpreter does what a worker does before its first job, with an empty cache."""
    command = [sys.executable, "-c", "from app.jobs.warmup import warm_solver; warm_solver()"]
    with tempfile.TemporaryDirectory() as cache:
        yield {}
        began = time.perf_counter()
        subprocess.run(command, cwd=ROOT, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
        yield {"wall_s": round(time.perf_counter() - began, 3)}


def _run_peer(trial: Trial, time_factor: float) -> Iterator[Row]:
    """The clock starts once the times are worked out, and counts the peer's matrices and the start."""
    peer = importlib.import_module(peers.MODULES[trial.solver]) if trial.solver != NEAREST else None
    harvest = prepare_problem(ScheduleRequest.model_validate(load_request(trial.instance)))

    def named(routes: Routes) -> list[list[str]]:
        by_id = {harvester.id: route for harvester, route in zip(harvest.harvesters, routes, strict=True)}
        return [[harvest.fields[field].id for field in by_id[one.id]] for one in harvest.request.harvesters]

    yield {}
    began = time.perf_counter()
    model = Model(harvest.problem, by_area=harvest.request.options.when_short == "most_area")
    yield {"routes": named(model.start)}
    for routes in peer.search(model, began + trial.limit_s * time_factor, trial.seed) if peer else ():
        yield {"routes": named(routes)}
    yield {"wall_s": round(time.perf_counter() - began, 3)}
