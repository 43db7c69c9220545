"""The targets and the parts of the page for generated weeks and for replanning."""

from collections.abc import Iterator

from benchmarks import sections as plan
from benchmarks.markdown import table
from benchmarks.peers import MODULES
from benchmarks.report.figures import best_rank, middle, rank, shown
from benchmarks.report.verdicts import Verdict, bounded
from benchmarks.store import Results
from benchmarks.trial import REPLAN

_WEEK = f"""
## Ripeness, deadlines and crops

Requests from `benchmarks/week_generator.py`, with working hours, rain and three crops. The dates are laid
around a plan, so nothing needs to be late. Each solver has {plan.WEEK_LIMIT_S} s. Plans are ranked by
priority-weighted lateness and then by makespan, which is in working seconds here, so that a night does not
inflate a difference. The plan behind the dates fits the peers' windows.
"""
_REPLAN = """
## Replanning

Halfway through a plan for `parcels-500`, the harvester with the most fields left breaks down for good. The
replan has 2 s, and a fresh solve of its request has 10 s. Remaining time runs from the breakdown to the
finish. Moved fields include those of the broken harvester.
"""


def verdicts(week: Results) -> Iterator[Verdict]:
    over = {name: _over_best_peer(week, name) for name in plan.WEEK_INSTANCES}
    yield bounded(f"ripeness, deadlines and crops, {plan.WEEK_LIMIT_S} s, over the best peer", over, 0)


def blocks(week: Results) -> Iterator[str]:
    def cell(instance: str, solver: str) -> str:
        ended = ", ended" if week.where(instance=instance, solver=solver, ended=True) else ""
        wall_s = middle(week, instance, "wall_s", solver=solver)
        return f"{rank(week, instance, solver=solver)} (in {shown(wall_s)} s{ended})"

    solvers = ["mwoa", *MODULES]
    rows = [
        [
            name,
            *(cell(name, solver) for solver in solvers),
            shown(_over_best_peer(week, name), "+.2%"),
            shown(middle(week, name, "gap"), ".2%"),
        ]
        for name in plan.WEEK_INSTANCES
        if week.where(instance=name)
    ]
    yield from (_WEEK, table(["instance", *solvers, "over the best peer", "`gap`"], rows))


def replan_verdicts(replan: Results) -> Iterator[Verdict]:
    later, moved = (_replan_figure(replan, key) for key in ("over_fresh", "moved_ratio"))
    yield bounded("a 2 s replan, over a fresh 10 s solve: remaining time", {REPLAN: later}, 0.02)
    yield bounded("the same: fields moved, as a share of the fresh solve's", {REPLAN: moved}, 1 / 3, ".1%")


def replan_blocks(replan: Results) -> Iterator[str]:
    keys = ("remaining_s", "moved", "wall_s")
    rows = [
        [name, *(shown(_replan_figure(replan, f"{name}_{key}")) for key in keys)]
        for name in ("replan", "fresh")
    ]
    yield from (_REPLAN, table(["", "remaining, s", "fields moved", "wall, s"], rows))


def _over_best_peer(week: Results, instance: str) -> float:
    return rank(week, instance).over(best_rank(week, instance, [*MODULES]))


def _replan_figure(replan: Results, key: str) -> float:
    return middle(replan, plan.REPLAN_INSTANCE, key, solver=REPLAN)
