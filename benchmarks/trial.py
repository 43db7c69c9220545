"""One solver on one instance, in a process of its own. It sends what it learns as it goes."""

import importlib
import os
import re
import time
from collections import Counter
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from app.planning import plan_harvest
from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks import peers
from benchmarks.instances import Request, load_request
from benchmarks.peers.model import Model, Routes
from benchmarks.peers.windows import WindowModel, read_dates
from benchmarks.store import Row
from solver import warm_up

NEAREST = "nearest field"
REPLAN = "replan"
HISTORY_POINTS = 20


class Trial(NamedTuple):
    instance: str
    solver: str
    limit_s: float
    seed: int = 0
    threads: int = 1


def run_trial(trial: Trial, time_factor: float, cores: list[int], pipe: Connection) -> None:
    """Sends parts of a row. The first, which is empty, says that the clock starts."""
    os.sched_setaffinity(0, cores)
    request, limit_s = load_request(trial.instance), trial.limit_s * time_factor
    runs = dict.fromkeys((NEAREST, *peers.MODULES), _run_peer) | {REPLAN: _run_replan}
    run = runs.get(trial.solver, _run_product)
    try:
        for part in run(trial, request, limit_s):
            pipe.send(part)
    except Exception as error:
        pipe.send({"error": repr(error)})


def _rehearse(threads: int) -> None:
    warm_up()
    for name in ("uniform-30x3", "week-30x3"):
        rehearsal = load_request(name) | {"options": {"max_evaluations": 100}}
        plan_harvest(ScheduleRequest.model_validate(rehearsal), threads=threads)


def _run_replan(trial: Trial, body: Request, limit_s: float) -> Iterator[Row]:
    from benchmarks.breakdown import replan_after_breakdown

    _rehearse(trial.threads)
    yield {}
    yield replan_after_breakdown(body, trial.seed, limit_s / trial.limit_s)


def _run_product(trial: Trial, body: Request, limit_s: float) -> Iterator[Row]:
    _rehearse(trial.threads)
    options = {"algorithm": trial.solver, "time_limit_s": limit_s, "seed": trial.seed}
    request = ScheduleRequest.model_validate(body | {"options": body.get("options", {}) | options})
    idle_mb = _memory_mb("VmRSS")
    yield {}
    began = time.perf_counter()
    result = plan_harvest(request, threads=trial.threads)
    result.model_dump_json()
    wall_s = time.perf_counter() - began
    assert result.solver is not None
    history = result.solver.history
    thinned = [*history[: -1 : 1 + len(history) // HISTORY_POINTS], history[-1]]
    visits = Counter(stop.field for route in result.routes for stop in route.stops)
    yield {
        "routes": [[(stop.field, stop.share) for stop in route.stops] for route in result.routes],
        "shared_fields": sum(count > 1 for count in visits.values()),
        "wall_s": round(wall_s, 3),
        "first_plan_s": round(history[0][0], 3),
        "gap": result.gap,
        "lower_bound_s": result.lower_bound_s,
        "evaluations": result.solver.evaluations,
        "peak_mb": _memory_mb("VmHWM"),
        "added_mb": _memory_mb("VmHWM") - idle_mb,
        "history": [[round(at_s, 3), round(best_s, 1)] for at_s, best_s in thinned],
    }


def _run_peer(trial: Trial, body: Request, limit_s: float) -> Iterator[Row]:
    """The clock starts once the times are worked out, and counts the peer's matrices and the start."""
    peer = importlib.import_module(peers.MODULES[trial.solver]) if trial.solver != NEAREST else None
    harvest = prepare_problem(ScheduleRequest.model_validate(body))

    def named(routes: Routes) -> list[list[str]]:
        by_id = {harvester.id: route for harvester, route in zip(harvest.harvesters, routes, strict=True)}
        return [[harvest.fields[field].id for field in by_id[one.id]] for one in harvest.request.harvesters]

    dates = read_dates(body, [field.id for field in harvest.fields]) if "calendar" in body else None
    yield {}
    began = time.perf_counter()
    model = WindowModel(harvest.problem, dates) if dates else Model(harvest.problem)
    yield {"routes": named(model.start)}
    for routes in peer.search(model, began + limit_s, trial.seed) if peer else ():
        yield {"routes": named(routes)}
    yield {"wall_s": round(time.perf_counter() - began, 3)}


def _memory_mb(kind: str) -> int:
    return int(re.findall(rf"{kind}:\s*(\d+) kB", Path("/proc/self/status").read_text())[0]) * 1024 // 10**6
