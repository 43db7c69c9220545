"""The targets and the parts of the page for the search itself: plain plans, the whales, threads, sharing."""

import math
from collections.abc import Iterator

from benchmarks import sections as plan
from benchmarks.instances import SHARED_SUFFIX, best_known_harvests, mtsp_records
from benchmarks.markdown import table
from benchmarks.report import tables
from benchmarks.report.figures import middle, over_records, runs, shown, steps_per_s
from benchmarks.report.verdicts import (
    MARGIN,
    Verdict,
    as_good,
    bounded,
    mean_and_interval,
    significantly_better,
)
from benchmarks.store import Results
from benchmarks.trial import LOCAL_SEARCH, RELEASED

_PLAIN = f"""
## Plain harvests

The makespan in seconds, beside the released {RELEASED} in the same run. `{plan.VILLAGES}` has narrow strips
around villages. The best known plan is the shorter of the reference plan, where there is one, and the best of
any run in this table.
"""
_ABLATION = f"""
## What the whales add

The makespan in seconds after {plan.LIMIT_S} s, of the full `mwoa` and of the same search with every part of
`solver.mwoa.Parts` switched off. The test is Wilcoxon's two-sided signed-rank test on the relative
differences, one for each instance, with ties dropped.
"""
_THREADS = f"""
## Two threads

The makespan over that of one thread with the full time and the same seed: the mean, and its 95% confidence
interval by Student's t. Two threads count as being as good if the interval over all pairs ends
within {MARGIN:.1%}. One thread with less time is the control: where it loses nothing either, the instance
cannot show what a second thread adds.
"""
_SHARING = f"""
## Shared fields

The makespan in seconds after {plan.SHARING_EVALUATIONS:,} evaluations, with whole fields and with
`max_harvesters_per_field` 3. Runs with the same seed are compared.
"""


def plain_verdicts(results: Results) -> Iterator[Verdict]:
    over = {name: _over_released(results, name) for name in plan.plain_instances()}
    yield bounded(f"plain harvests, {plan.LIMIT_S} s, over {RELEASED}", over, 0, "+.3%")
    yield bounded("the same: mean", over, 0, "+.3%", by_mean=True)
    records = mtsp_records(plan.INSTANT_MTSP)
    wanted = {name: records.get(name, math.nan) for name in plan.RECORD_INSTANCES}
    over = over_records(results, wanted, limit_s=plan.LIMIT_S)
    yield bounded(f"kroa200 with 10 and 20 vehicles, {plan.LIMIT_S} s, over the record", over, 0, "+.3%")
    known = {name: _best_known_s(results, name) for name in plan.instant_harvests()}
    measure = f"plain harvests of up to 1,000 fields, {plan.INSTANT_S} s, over the best known"
    yield bounded(measure, over_records(results, known, limit_s=plan.INSTANT_S), 0.015)
    over = over_records(results, records, limit_s=plan.INSTANT_S)
    yield bounded("the same, on mTSP of up to 1,000 nodes", over, 0.015)
    large = ("parcels-150", "parcels-500", "parcels-1491")
    for label, names, most in (
        ("parcels-150 and larger", large, 0.01),
        (plan.VILLAGES, [plan.VILLAGES], 0.05),
    ):
        gaps = {name: middle(results, name, "gap", limit_s=plan.LIMIT_S) for name in names}
        yield bounded(f"proven gap, {plan.LIMIT_S} s, {label}", gaps, most, ".2%")


def plain_blocks(results: Results) -> Iterator[str]:
    rows = []
    for name in tables.instances(results, plan.plain_instances()):
        known_s, instant_s = _best_known_s(results, name), middle(results, name, limit_s=plan.INSTANT_S)
        rows.append(
            [
                name,
                shown(middle(results, name, limit_s=plan.LIMIT_S)),
                shown(middle(results, name, solver=RELEASED)),
                shown(_over_released(results, name), "+.3%"),
                shown(middle(results, name, "gap", limit_s=plan.LIMIT_S), ".2%"),
                shown(steps_per_s(results, name, plan.LIMIT_S), ",.0f"),
                shown(known_s),
                shown(instant_s / known_s - 1, "+.2%"),
            ]
        )
    header = ["instance", f"mwoa, {plan.LIMIT_S} s", f"{RELEASED}, {plan.LIMIT_S} s", "over", "`gap`"]
    header += ["steps a second", "best known", f"mwoa, {plan.INSTANT_S} s, over that"]
    yield from (_PLAIN, table(header, rows))
    for limit_s in (plan.INSTANT_S, plan.LIMIT_S):
        yield f"[Min-max multiple TSP](#min-max-multiple-tsp) after {limit_s} s:"
        yield tables.mtsp(results, mtsp_records(plan.INSTANT_MTSP), limit_s)


def ablation_verdicts(results: Results) -> Iterator[Verdict]:
    over = {name: _over_local_search(results, name) for name in plan.ABLATION_INSTANCES}
    yield significantly_better(f"full `mwoa`, {plan.LIMIT_S} s, over its local search alone", over)


def ablation_blocks(results: Results) -> Iterator[str]:
    solvers = ("mwoa", LOCAL_SEARCH)
    rows = [
        [
            name,
            *(shown(middle(results, name, solver=solver)) for solver in solvers),
            shown(_over_local_search(results, name), "+.3%"),
        ]
        for name in tables.instances(results, [*plan.ABLATION_INSTANCES])
    ]
    yield from (_ABLATION, table(["instance", *solvers, "over"], rows))


def thread_verdicts(results: Results) -> Iterator[Verdict]:
    pairs: dict[str, float] = {}
    for name in plan.THREAD_INSTANCES:
        pairs |= _over_one_thread(results, name, threads=2) or {name: math.nan}
    yield as_good("two threads in 0.6 of the time, over one thread", pairs)


def thread_blocks(results: Results) -> Iterator[str]:
    def cells(*names: str) -> Iterator[str]:
        for threads in (1, 2):
            pairs = [_over_one_thread(results, name, threads) for name in names]
            yield mean_and_interval([over for some in pairs for over in some.values()])

    names = [name for name in plan.THREAD_INSTANCES if runs(results, name, limit_s=plan.THREAD_LIMIT_S)]
    rows = [[name, shown(middle(results, name, limit_s=plan.THREAD_LIMIT_S)), *cells(name)] for name in names]
    short = [f"{count}, {plan.THREAD_SHORT_S} s" for count in ("one", "two")]
    header = ["instance", f"one thread, {plan.THREAD_LIMIT_S} s", *short]
    yield from (_THREADS, table(header, [*rows, ["all", "", *cells(*names)]])) if rows else ()


def sharing_verdicts(results: Results) -> Iterator[Verdict]:
    worst = {name: _worst_over_whole(results, name) for name in plan.SHARING_INSTANCES}
    yield bounded("shared fields, over whole ones with the same seed and work: worst seed", worst, 0, "+.3%")


def sharing_blocks(results: Results) -> Iterator[str]:
    budget = plan.SHARING_EVALUATIONS
    rows = [
        [
            name,
            *(
                shown(middle(results, name + suffix, max_evaluations=budget))
                for suffix in ("", SHARED_SUFFIX)
            ),
            shown(_worst_over_whole(results, name), "+.3%"),
            shown(middle(results, name + SHARED_SUFFIX, "shared_fields", max_evaluations=budget), ".0f"),
        ]
        for name in plan.SHARING_INSTANCES
        if runs(results, name, max_evaluations=budget)
    ]
    header = ["instance", "whole", "shared", "over, worst seed", "fields shared"]
    yield from (_SHARING, table(header, rows)) if rows else ()


def _over_released(results: Results, instance: str) -> float:
    return _over(middle(results, instance, limit_s=plan.LIMIT_S), middle(results, instance, solver=RELEASED))


def _over_local_search(results: Results, instance: str) -> float:
    return _over(middle(results, instance), middle(results, instance, solver=LOCAL_SEARCH))


def _over(ours_s: float, theirs_s: float) -> float:
    """A rival that failed is no comparison, and must not count as a win."""
    return ours_s / theirs_s - 1 if math.isfinite(theirs_s) else math.nan


def _best_known_s(results: Results, instance: str) -> float:
    """NaN if there is neither a reference plan nor a long run."""
    found_s = [
        middle(results, instance, solver=row["solver"], seed=row["seed"], limit_s=plan.LIMIT_S)
        for row in results.where(instance=instance, limit_s=plan.LIMIT_S)
    ]
    return min(
        filter(math.isfinite, [best_known_harvests().get(instance, math.inf), *found_s]), default=math.nan
    )


def _over_one_thread(results: Results, instance: str, threads: int) -> dict[str, float]:
    """For each seed that has both runs."""
    pairs = {
        f"{instance}, seed {seed}": _over(
            middle(results, instance, seed=seed, limit_s=plan.THREAD_SHORT_S, threads=threads),
            middle(results, instance, seed=seed, limit_s=plan.THREAD_LIMIT_S),
        )
        for seed in results.distinct("seed")
    }
    return {name: over for name, over in pairs.items() if not math.isnan(over)}


def _worst_over_whole(results: Results, instance: str) -> float:
    def makespan_s(name: str, seed: int) -> float:
        return middle(results, name, seed=seed, max_evaluations=plan.SHARING_EVALUATIONS)

    overs = [
        _over(makespan_s(instance + SHARED_SUFFIX, seed), makespan_s(instance, seed))
        for seed in results.distinct("seed")
    ]
    return max((over for over in overs if not math.isnan(over)), default=math.nan)
