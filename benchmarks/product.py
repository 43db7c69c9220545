"""Times the product on one request.

As a program it reads a request on standard input and writes parts of a row, one a line. It uses only names
that the released commit has too, so that `released.py` can run it on that code.
"""

import json
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import solver
from app.planning import plan_harvest
from app.schemas.request import ScheduleRequest
from benchmarks.instances import Request, load_request
from benchmarks.store import Row

HISTORY_POINTS = 20


@cache
def load_code() -> None:
    """Loads the kernels, and the modules that are imported on first use."""
    solver.warm_up()
    _plan_briefly("week-30x3", threads=1)


def rehearse(threads: int) -> None:
    """A forked process is slow where it first touches memory, which a worker that has run a job is not."""
    load_code()
    _plan_briefly("uniform-30x3", threads)


def timed_plan(body: Request, threads: int) -> Iterator[Row]:
    """An empty part when the clock starts, and then the plan with its figures."""
    request = ScheduleRequest.model_validate(body)
    idle_mb = _memory_mb("VmRSS")
    yield {}
    began = time.perf_counter()
    result = plan_harvest(request, threads=threads)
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


def _plan_briefly(instance: str, threads: int) -> None:
    body = load_request(instance) | {"options": {"max_evaluations": 100}}
    plan_harvest(ScheduleRequest.model_validate(body), threads=threads).model_dump_json()


def _memory_mb(kind: str) -> int:
    return int(re.findall(rf"{kind}:\s*(\d+) kB", Path("/proc/self/status").read_text())[0]) * 1024 // 10**6


if __name__ == "__main__":
    if not Path(solver.__file__).is_relative_to(Path.cwd()):
        sys.exit(f"The solver was loaded from {solver.__file__}, which is not in the working folder.")
    rehearse(threads=1)
    for part in timed_plan(json.load(sys.stdin), threads=1):
        print(json.dumps(part), flush=True)
