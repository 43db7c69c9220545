"""The targets and the parts of the page for due dates, rain and other rules."""

import math
from collections.abc import Iterator
from statistics import median

from benchmarks import sections as plan
from benchmarks.instances import PLAIN_SUFFIX, SPLIT_SUFFIX, top_scores, tsptw_optima
from benchmarks.markdown import table
from benchmarks.report.figures import best_rank, middle, over_records, rank, runs, shown, steps_per_s
from benchmarks.report.verdicts import Verdict, bounded
from benchmarks.store import Results
from benchmarks.trial import RELEASED

_TSPTW = f"""
## Time windows

Public instances of the travelling salesman problem with time windows (Dumas and others 1995; Ascheuer 1996;
Gendreau and others 1998; Ohlmann and Thomas 2007), as one harvester with `ready_at` and `due_at` on a matrix.
Each cell has the makespan after {plan.PUBLIC_LIMIT_S} s, and how far it is over the proven optimum
(doi:10.1016/j.cor.2026.107461).
"""
_TOP = f"""
## When not everything fits

The team orienteering instances of Chao, Golden and Wasil (1996), with scores as hectares, the limit as
`available_until`, and `when_short` `most_area`. Each cell has the hectares cut after {plan.PUBLIC_LIMIT_S} s,
and how far that is short of the published score. Newer records may be a little higher. Split, each point is
three fields with one gate and a third of the area each, so the best score is the same.
"""
_RULES = """
## Harvests with rules

| instance | rule |
|---|---|
| `parcels-rain-250` | Rain comes when about half could be cut, and priorities differ. |
| `parcels-late-160` | Due dates are tight, and not all can be met. |
| `parcels-windows-300` | Fields ripen at different times, and due dates can be met. |
| `villages-yards-240` | Each machine has its own yard, and some stay at their last field. |
| `prairie-50` | A few huge fields are shared by up to three machines. |

A cell has the priority left out and the priority-weighted lateness, where there is any, and then the makespan
in seconds. Plans are ranked in that order, and "over" compares the first figure that differs.
"""
_STEPS = f"""
Steps a second over a whole run of {plan.RULES_QUICK_S} s, and with the rules taken out of the same request:
"""


def tsptw_verdicts(results: Results) -> Iterator[Verdict]:
    def late_runs(name: str) -> float:
        rows = runs(results, name)
        return (
            sum(bool(row.get("left_out", 1) or row["weighted_late_s"]) for row in rows) if rows else math.nan
        )

    optima = tsptw_optima()
    measure, over = f"time windows, {plan.PUBLIC_LIMIT_S} s", over_records(results, optima)
    yield bounded(f"{measure}: late runs", {name: late_runs(name) for name in optima}, 0, ".0f")
    yield bounded("the same, over the optimum: mean", over, 0.002, by_mean=True)
    yield bounded("the same: worst", over, 0.005)


def tsptw_blocks(results: Results) -> Iterator[str]:
    def cell(name: str, solver: str, optimum_s: float) -> str:
        over = middle(results, name, solver=solver) / optimum_s - 1
        return str(rank(results, name, solver=solver)) + (f" ({shown(over, '+.2%')})" * math.isfinite(over))

    solvers = ["mwoa", *plan.RULE_PEERS]
    rows = [
        [
            name.removeprefix("tsptw/"),
            shown(optimum_s, ",.0f"),
            *(cell(name, one, optimum_s) for one in solvers),
        ]
        for name, optimum_s in tsptw_optima().items()
    ]
    yield from (_TSPTW, table(["instance", "optimum", *solvers], rows))


def top_verdicts(results: Results) -> Iterator[Verdict]:
    whole, split = (
        {name: 1 - _cut_ha(results, name + suffix) / score for name, score in top_scores().items()}
        for suffix in ("", SPLIT_SUFFIX)
    )
    measure = f"team orienteering, {plan.PUBLIC_LIMIT_S} s, short of the published score: mean"
    yield bounded(measure, whole, 0.003, ".2%", by_mean=True)
    yield bounded("the same: worst", whole, 0.01, ".2%")
    yield bounded("the same, each point split into three fields: mean", split, 0.01, ".2%", by_mean=True)
    yield bounded("the same, split: worst", split, 0.01, ".2%")


def top_blocks(results: Results) -> Iterator[str]:
    def cell(cut_ha: float, score: float) -> str:
        return shown(cut_ha) + f" ({shown(1 - cut_ha / score, 'z.2%')})" * math.isfinite(cut_ha)

    entries = [("", "mwoa"), (SPLIT_SUFFIX, "mwoa"), *(("", peer) for peer in plan.RULE_PEERS)]
    rows = [
        [
            name.removeprefix("top/"),
            shown(score, ",.0f"),
            *(cell(_cut_ha(results, name + suffix, solver), score) for suffix, solver in entries),
        ]
        for name, score in top_scores().items()
    ]
    yield from (_TOP, table(["instance", "published", "mwoa", "mwoa, split", *plan.RULE_PEERS], rows))


def verdicts(results: Results) -> Iterator[Verdict]:
    names = plan.RULE_INSTANCES
    measure = f"harvests with rules, {plan.RULES_QUICK_S} s, over {RELEASED} after {plan.RULES_RELEASED_S} s"
    yield bounded(measure, {name: _over_released(results, name) for name in names}, 0)
    over = {name: _over_peers(results, name) for name in names if _able_peers(name)}
    yield bounded(f"the same, {plan.LIMIT_S} s, over the best peer that can state the problem", over, 0)
    ratios = {name: _steps(results, name)[2] for name in names}
    yield bounded(
        "steps a second under rules, as a share of those without", ratios, 0.6, ".2f", at_least=True
    )
    gap = middle(results, "villages-yards-240", "gap", limit_s=plan.LIMIT_S)
    yield bounded(f"proven gap, {plan.LIMIT_S} s, villages-yards-240", {"": gap}, 0.05, ".2%")


def blocks(results: Results) -> Iterator[str]:
    def peer_cell(name: str, peer: str) -> object:
        return rank(results, name, solver=peer) if peer in _able_peers(name) else "cannot state it"

    against_released, against_peers, steps = [], [], []
    for name in plan.RULE_INSTANCES:
        quick, long = (rank(results, name, limit_s=one) for one in (plan.RULES_QUICK_S, plan.LIMIT_S))
        over = shown(_over_released(results, name), "+.2%")
        against_released.append([name, quick, rank(results, name, solver=RELEASED), over])
        over = shown(_over_peers(results, name), "+.2%") if _able_peers(name) else ""
        gap = shown(middle(results, name, "gap", limit_s=plan.LIMIT_S), ".2%")
        against_peers.append([name, long, *(peer_cell(name, peer) for peer in plan.RULE_PEERS), over, gap])
        steps.append([name, *map(shown, _steps(results, name), (",.0f", ",.0f", ".2f"))])
    yield _RULES
    header = ["instance", f"mwoa, {plan.RULES_QUICK_S} s", f"{RELEASED}, {plan.RULES_RELEASED_S} s", "over"]
    yield table(header, against_released)
    solvers = [f"{solver}, {plan.LIMIT_S} s" for solver in ("mwoa", *plan.RULE_PEERS)]
    yield table(["instance", *solvers, "over the best peer", "`gap`"], against_peers)
    yield "\n".join(
        f"- {peer} cannot state `{name}`: {why}." for (name, peer), why in plan.CANNOT_STATE.items()
    )
    yield from (_STEPS, table(["instance", "with rules", "without", "share"], steps))


def _cut_ha(results: Results, instance: str, solver: str = "mwoa") -> float:
    """A run that failed has cut nothing."""
    rows = runs(results, instance, solver=solver)
    return median(row.get("cut_ha", 0) for row in rows) if rows else math.nan


def _able_peers(instance: str) -> list[str]:
    return [peer for peer in plan.RULE_PEERS if (instance, peer) not in plan.CANNOT_STATE]


def _over_released(results: Results, instance: str) -> float:
    return rank(results, instance, limit_s=plan.RULES_QUICK_S).over(rank(results, instance, solver=RELEASED))


def _over_peers(results: Results, instance: str) -> float:
    theirs = best_rank(results, instance, _able_peers(instance))
    return rank(results, instance, limit_s=plan.LIMIT_S).over(theirs)


def _steps(results: Results, instance: str) -> tuple[float, float, float]:
    """With rules, without, and the ratio."""
    ruled, plain = (steps_per_s(results, instance + one, plan.RULES_QUICK_S) for one in ("", PLAIN_SUFFIX))
    return ruled, plain, ruled / plain if plain else math.nan
