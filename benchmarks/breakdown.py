"""A harvester breaks down at mid-harvest: a short replan beside a longer solve from nothing."""

import json
import time
from typing import Any

from app.planning import plan_harvest
from app.planning.replanning import Parent, derive_replan
from app.schemas.request import ScheduleRequest
from benchmarks.instances import Request
from benchmarks.store import Row
from tests.referee import check_result

SOLVE_S, REPLAN_S = 10, 2

Result = dict[str, Any]


def replan_after_breakdown(body: Request, seed: int, time_factor: float) -> Row:
    """The row holds the child's request and the replan's routes."""
    options = {"time_limit_s": SOLVE_S * time_factor, "seed": seed}
    request = ScheduleRequest.model_validate(body | {"options": options})
    parent, _ = _timed(request)
    now_s = parent["makespan_s"] / 2
    broken = max(parent["routes"], key=lambda route: sum(stop["end_s"] > now_s for stop in route["stops"]))
    news = {
        "at_s": now_s,
        "harvesters_out": [{"harvester": broken["harvester"]}],
        "options": {"time_limit_s": REPLAN_S * time_factor},
    }
    stored = Parent(request.as_json(), json.dumps(parent), None)
    child, handover = derive_replan(stored, json.dumps(news).encode())
    remaining = json.loads(child.as_json())
    runs = {
        "replan": _timed(child, previous=handover.previous),
        "fresh": _timed(ScheduleRequest.model_validate(remaining | {"options": options})),
    }
    row: Row = {"request": remaining, "wall_s": runs["replan"][1]}
    for name, (result, wall_s) in runs.items():
        check_result(remaining, result)
        row[f"{name}_remaining_s"] = round(result["makespan_s"] - now_s, 4)
        row[f"{name}_moved"] = len(_holders(result) - _holders(parent))
        row[f"{name}_wall_s"] = wall_s
    return row | {
        "routes": [[stop["field"] for stop in route["stops"]] for route in runs["replan"][0]["routes"]],
        "over_fresh": row["replan_remaining_s"] / row["fresh_remaining_s"] - 1,
        "moved_ratio": row["replan_moved"] / row["fresh_moved"],
    }


def _timed(request: ScheduleRequest, **keys: Any) -> tuple[Result, float]:
    began = time.perf_counter()
    text = plan_harvest(request, threads=1, **keys).model_dump_json()
    return json.loads(text), round(time.perf_counter() - began, 3)


def _holders(result: Result) -> set[tuple[str, str]]:
    return {(stop["field"], route["harvester"]) for route in result["routes"] for stop in route["stops"]}
