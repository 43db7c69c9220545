"""From rows of results to the figures that the targets and the tables share."""

import math
from statistics import median

from benchmarks import peers
from benchmarks.sections import THREAD_LIMIT_S
from benchmarks.store import Results, Row

ROUNDING = 1e-7
"""Two makespans this close, as a share, are the same."""


def middle(results: Results, instance: str, key: str = "makespan_s", **wanted: object) -> float:
    """The median over the seeds: NaN without a run, and a run without the figure counts as infinite."""
    rows = results.where(instance=instance, **{"solver": "mwoa", "threads": 1} | wanted)
    return median(math.inf if row.get(key) is None else row[key] for row in rows) if rows else math.nan


def best_peer(results: Results, instance: str) -> float:
    """NaN unless every peer has run, and each made a plan."""
    makespans_s = [middle(results, instance, solver=peer) for peer in peers.MODULES]
    return min(makespans_s) if all(map(math.isfinite, makespans_s)) else math.nan


def over_records(results: Results, records: dict[str, float]) -> dict[str, float]:
    return {
        name: middle(results, name) / record - 1
        for name, record in records.items()
        if results.where(instance=name)
    }


def over_one_thread(results: Results, instance: str, limit_s: float, threads: int) -> float:
    alone_s = middle(results, instance, limit_s=THREAD_LIMIT_S)
    return middle(results, instance, limit_s=limit_s, threads=threads) / alone_s - 1


def overrun(row: Row, time_factor: float) -> float:
    """The time past the limit, as a share of what the API allows: 0.5 s or 10%."""
    limit_s = row["limit_s"] * time_factor
    return float((row.get("wall_s", math.inf) - limit_s) / max(0.5, 0.1 * limit_s))


def shown(value: float, pattern: str = ",.1f") -> str:
    if math.isnan(value):
        return "not run"
    return format(value, pattern.replace("+", "+z")) if math.isfinite(value) else "none"
