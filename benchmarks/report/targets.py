"""Each target of the project, held against the stored results."""

import math
from collections.abc import Callable, Iterator

from benchmarks import sections as plan
from benchmarks.instances import best_known_harvests, mtsp_records
from benchmarks.report import rules, search, week
from benchmarks.report.figures import ROUNDING, best_peer, middle, over_records, overrun
from benchmarks.report.verdicts import NOT_RUN, Verdict, bounded
from benchmarks.store import Results
from benchmarks.trial import COMPILE

_LARGEST = ("parcels-500", "parcels-1491")
_ALGORITHMS = ("mwoa", "mwoa-paper", "woa")


def targets(sections: dict[str, Results]) -> Iterator[tuple[Verdict, str]]:
    """Each verdict, with the commit that was measured."""
    for name, verdicts in _VERDICTS.items():
        for verdict in verdicts(sections[name]):
            yield verdict, "" if verdict.outcome == NOT_RUN else sections[name].about["commit"]
    overruns = {
        f"{name}: {row['instance']}, {row['solver']}, {row['limit_s']} s, seed {row['seed']}, "
        f"{row['threads']} thread(s)": overrun(row, results.about["time_factor"])
        for name, results in sections.items()
        for row in results.rows
        if row["solver"] in _ALGORITHMS and "max_evaluations" not in row
    }
    yield (
        bounded("time past the limit in any run, as a share of the 0.5 s or 10% allowed", overruns, 1, ".0%"),
        "",
    )


def _villages(results: Results) -> Iterator[Verdict]:
    name = plan.MANY_VILLAGES
    measure = f"proven gap, {plan.MANY_VILLAGES_S} s, 10,000 village fields"
    yield bounded(measure, {name: middle(results, name, "gap")}, 0.1, ".2%")
    yield bounded("the same: peak memory in MB", {name: _peak_mb(results, name)}, 500, ",.0f")


def _compile(results: Results) -> Iterator[Verdict]:
    wall_s = middle(results, "kernels", "wall_s", solver=COMPILE, threads=2)
    yield bounded("seconds for a worker's first compile, on two cores", {COMPILE: wall_s}, 60, ".1f")


def _peers(peers: Results) -> Iterator[Verdict]:
    known = best_known_harvests()
    rivals = {name: best_peer(peers, name) for name in known}
    largest = {name: known[name] for name in known if name in _LARGEST}
    yield bounded("10 s, over the best peer", over_records(peers, rivals, limit_s=plan.LIMIT_S), 0)
    yield bounded("10 s, over the best known plan", over_records(peers, known, limit_s=plan.LIMIT_S), 0.002)
    over = over_records(peers, largest, limit_s=plan.LIMIT_S)
    yield bounded("the same, on the two largest", over, -10 * ROUNDING, "+.3%")._replace(target="below 0")
    yield bounded("1 s, over the best peer's 10 s", over_records(peers, rivals, limit_s=plan.QUICK_S), 0)
    gaps = {name: middle(peers, name, "gap", limit_s=plan.LIMIT_S) for name in known}
    yield bounded("proven gap, 10 s, on any of those", gaps, 0.06, ".2%")


def _small_mtsp(results: Results) -> Iterator[Verdict]:
    over = over_records(results, mtsp_records(plan.SMALL_MTSP))
    yield bounded("mTSP up to 200 nodes, 10 s, over the records: mean", over, 0.003, by_mean=True)


def _large_mtsp(results: Results) -> Iterator[Verdict]:
    over = over_records(results, mtsp_records(plan.LARGE_MTSP))
    yield bounded("mTSP of 783 to 4,461 nodes, 60 s, over the records: mean", over, 0.02, by_mean=True)
    yield bounded("the same: worst", over, 0.04)


def _scale(scale: Results) -> Iterator[Verdict]:
    smallest, *_, largest = plan.SCALE_INSTANCES
    first_s = middle(scale, largest, "first_plan_s", limit_s=plan.SCALE_FIRST_S)
    short_s, long_s = (middle(scale, largest, limit_s=one) for one in (plan.SCALE_SHORT_S, plan.SCALE_LONG_S))
    yield bounded("10,000 fields, 200 harvesters: seconds to a first plan", {largest: first_s}, 3, ".2f")
    yield bounded("the same: 20 s over 60 s", {largest: short_s / long_s - 1}, 0.01)
    for key, measure in (("first_plan_s", "set-up time"), ("added_mb", "memory")):
        small, large = (middle(scale, name, key, limit_s=plan.SCALE_FIRST_S) for name in (smallest, largest))
        power = math.log10(large / small) if min(small, large) > 0 else math.nan
        yield bounded(f"1,000 to 10,000 fields: the power by which {measure} grows", {key: power}, 1.2, ".2f")


def _peak_mb(results: Results, instance: str) -> float:
    return max((row.get("peak_mb", math.inf) for row in results.where(instance=instance)), default=math.nan)


_VERDICTS: dict[str, Callable[[Results], Iterator[Verdict]]] = {
    "tsptw": rules.tsptw_verdicts,
    "top": rules.top_verdicts,
    "rules": rules.verdicts,
    "plain": search.plain_verdicts,
    "ablation": search.ablation_verdicts,
    "threads": search.thread_verdicts,
    "sharing": search.sharing_verdicts,
    "villages": _villages,
    "compile": _compile,
    "peers": _peers,
    "week": week.verdicts,
    "replan": week.replan_verdicts,
    "mtsp-small": _small_mtsp,
    "mtsp-large": _large_mtsp,
    "scale": _scale,
}
