"""From rows of results to the figures that the targets and the tables share."""

import math
from statistics import median, median_high
from typing import NamedTuple

from benchmarks import peers
from benchmarks.store import Results, Row

ROUNDING = 1e-7
"""Two makespans this close, as a share, are the same."""


class Rank(NamedTuple):
    """The smaller is the better plan. NaN without a run, and infinite for a failed one."""

    left_out: float
    weighted_late_s: float
    working_s: float
    """The makespan in working time, so that a night does not inflate a difference."""

    def __str__(self) -> str:
        if not math.isfinite(self.working_s):
            return shown(self.working_s)
        left_out = f"{self.left_out:,g} left out, " if self.left_out else ""
        late = f"{self.weighted_late_s:,.0f} s late, " if self.weighted_late_s else ""
        return left_out + late + shown(self.working_s)

    def over(self, other: "Rank") -> float:
        """The relative difference in the first figure that differs."""
        if math.isnan(self.working_s) or not math.isfinite(other.working_s):
            return math.nan
        for ours, theirs in zip(self, other, strict=True):
            if not math.isclose(ours, theirs, rel_tol=ROUNDING):
                return ours / theirs - 1 if theirs else math.inf
        return 0.0


def runs(results: Results, instance: str, **wanted: object) -> list[Row]:
    """Those of `mwoa` on one thread, unless something else is wanted."""
    return results.where(instance=instance, **{"solver": "mwoa", "threads": 1} | wanted)


def middle(results: Results, instance: str, key: str = "makespan_s", **wanted: object) -> float:
    """The median over the seeds: NaN without a run, and a run without the figure counts as infinite.

    A plan that leaves fields out or is late has no makespan to compare here; `rank` compares such plans.
    """

    def figure(row: Row) -> float:
        falls_short = key == "makespan_s" and (row.get("left_out") or row.get("weighted_late_s"))
        return math.inf if row.get(key) is None or falls_short else row[key]

    rows = runs(results, instance, **wanted)
    return median(map(figure, rows)) if rows else math.nan


def rank(results: Results, instance: str, **wanted: object) -> Rank:
    """That of the median run."""

    def of(row: Row) -> Rank:
        if row["makespan_s"] is None:
            return Rank(math.inf, math.inf, math.inf)
        working_s = row["working_s" if "working_s" in row else "makespan_s"]
        return Rank(row.get("left_out", 0), row.get("weighted_late_s", 0), working_s)

    rows = runs(results, instance, **wanted)
    return median_high(map(of, rows)) if rows else Rank(math.nan, math.nan, math.nan)


def best_rank(results: Results, instance: str, solvers: list[str]) -> Rank:
    """NaN unless every one of them has run, and each made a plan."""
    ranks = [rank(results, instance, solver=solver) for solver in solvers]
    return min(ranks) if all(math.isfinite(one.working_s) for one in ranks) else Rank(*[math.nan] * 3)


def best_peer(results: Results, instance: str) -> float:
    """As `best_rank`, for the makespans of all peers."""
    makespans_s = [middle(results, instance, solver=peer) for peer in peers.MODULES]
    return min(makespans_s) if all(map(math.isfinite, makespans_s)) else math.nan


def over_records(results: Results, records: dict[str, float], **wanted: object) -> dict[str, float]:
    return {name: middle(results, name, "makespan_s", **wanted) / one - 1 for name, one in records.items()}


def steps_per_s(results: Results, instance: str, limit_s: float) -> float:
    """Over the whole run."""
    rates = [
        row.get("evaluations", 0) / row.get("wall_s", 1) for row in runs(results, instance, limit_s=limit_s)
    ]
    return median(rates) if rates else math.nan


def overrun(row: Row, time_factor: float) -> float:
    """The time past the limit, as a share of what the API allows: 0.5 s or 10%."""
    limit_s = row["limit_s"] * time_factor
    return float((row.get("wall_s", math.inf) - limit_s) / max(0.5, 0.1 * limit_s))


def shown(value: float, pattern: str = ",.1f") -> str:
    if math.isnan(value):
        return "not run"
    return format(value, pattern.replace("+", "+z")) if math.isfinite(value) else "none"
