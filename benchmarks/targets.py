"""Each target of the project, held against the stored results."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from benchmarks import sections as plan
from benchmarks import week
from benchmarks.figures import ROUNDING, best_peer, middle, over_one_thread, over_records, overrun, shown
from benchmarks.instances import best_known_harvests, mtsp_records
from benchmarks.store import Results

_LARGEST = ("parcels-500", "parcels-1491")
_ALGORITHMS = ("mwoa", "mwoa-paper", "woa")


class Target(NamedTuple):
    """Met if the worst of `values`, or their mean, is at most `most`. A NaN stands for a missing run."""

    measure: str
    values: dict[str, float]
    most: float
    pattern: str = "+.2%"
    by_mean: bool = False

    def row(self) -> list[str]:
        """The measure, the target, the measured figure and the verdict."""
        wanted = f"at most {shown(self.most, self.pattern.lstrip('+'))}" if self.most >= 0 else "below 0"
        values = {name: value for name, value in self.values.items() if not math.isnan(value)}
        if not values:
            return [self.measure, wanted, "", "not run"]
        worst = max(values, key=values.__getitem__)
        figure = fmean(values.values()) if self.by_mean else values[worst]
        place = "" if self.by_mean or len(self.values) == 1 else f" ({worst})"
        verdict = "met" if figure <= self.most + ROUNDING else "**missed**"
        if len(values) < len(self.values):
            verdict += f" on the {len(values)} of {len(self.values)} that ran"
        return [self.measure, wanted, shown(figure, self.pattern) + place, verdict]


def targets(sections: dict[str, Results]) -> Iterator[Target]:
    yield from _quality(sections["peers"])
    yield from _mtsp(sections["mtsp-small"], sections["mtsp-large"])
    yield from _gap(sections["peers"])
    yield from _week(sections)
    threads = sections["threads"]
    slower = {
        name: over_one_thread(threads, name, plan.THREAD_TARGET_S, 2) for name in threads.distinct("instance")
    }
    yield Target("two threads in 0.65 of the time, over one thread: mean", slower, 0, "+.3%", by_mean=True)
    yield from _scale(sections["scale"])
    overruns = {
        f"{name}: {row['instance']}, {row['solver']}, {row['limit_s']} s, seed {row['seed']}, "
        f"{row['threads']} thread(s)": overrun(row, results.about["time_factor"])
        for name, results in sections.items()
        for row in results.rows
        if row["solver"] in _ALGORITHMS
    }
    yield Target(
        f"time past the limit in {len(overruns)} runs, as a share of the 0.5 s or 10% allowed",
        overruns,
        1,
        ".0%",
    )


def _quality(peers: Results) -> Iterator[Target]:
    known = best_known_harvests()

    def over(references: dict[str, float], limit_s: float) -> dict[str, float]:
        return {name: middle(peers, name, limit_s=limit_s) / value - 1 for name, value in references.items()}

    rivals = {name: best_peer(peers, name) for name in known}
    largest = {name: known[name] for name in known if name in _LARGEST}
    yield Target("10 s, over the best peer", over(rivals, plan.LIMIT_S), 0)
    yield Target("10 s, over the best known plan", over(known, plan.LIMIT_S), 0.002)
    yield Target("the same, on the two largest", over(largest, plan.LIMIT_S), -10 * ROUNDING, "+.3%")
    yield Target("1 s, over the best peer's 10 s", over(rivals, plan.QUICK_S), 0)


def _mtsp(small: Results, large: Results) -> Iterator[Target]:
    def over(results: Results, nodes: range) -> dict[str, float]:
        records = mtsp_records(nodes)
        return dict.fromkeys(records, math.nan) | over_records(results, records)

    measure = "mTSP up to 200 nodes, 10 s, over the records: mean"
    yield Target(measure, over(small, plan.SMALL_MTSP), 0.003, by_mean=True)
    measure = "mTSP of 783 to 4,461 nodes, 60 s, over the records: mean"
    yield Target(measure, over(large, plan.LARGE_MTSP), 0.02, by_mean=True)
    yield Target("the same: worst", over(large, plan.LARGE_MTSP), 0.04)


def _gap(peers: Results) -> Iterator[Target]:
    gaps = {name: middle(peers, name, "gap", limit_s=plan.LIMIT_S) for name in best_known_harvests()}
    large = {name: gaps.pop(name, math.nan) for name in ("parcels-150", *_LARGEST)}
    yield Target("reported `gap`, 10 s, parcels-150 and larger", large, 0.03, ".2%")
    yield Target("reported `gap`, 10 s, the others", gaps, 0.06, ".2%")


def _week(sections: dict[str, Results]) -> Iterator[Target]:
    over = {name: week.over_best_peer(sections["week"], name) for name in plan.WEEK_INSTANCES}
    yield Target(f"ripeness, deadlines and crops, {plan.WEEK_LIMIT_S} s, over the best peer", over, 0)
    pairs_s = {name: week.whole_and_shared_s(sections, name) for name in best_known_harvests()}
    over = {name: shared_s / whole_s - 1 for name, (whole_s, shared_s) in pairs_s.items()}
    yield Target("shared fields, over whole ones", over, 0, "+.3%")
    later, moved = (week.replan_figure(sections["replan"], key) for key in ("over_fresh", "moved_ratio"))
    yield Target("a 2 s replan, over a fresh 10 s solve: remaining time", {"replan": later}, 0.02)
    yield Target("the same: fields moved, as a share of the fresh solve's", {"replan": moved}, 1 / 3, ".1%")


def _scale(scale: Results) -> Iterator[Target]:
    smallest, *_, largest = plan.SCALE_INSTANCES
    first_s = middle(scale, largest, "first_plan_s", limit_s=plan.SCALE_FIRST_S)
    short_s, long_s = (middle(scale, largest, limit_s=one) for one in (plan.SCALE_SHORT_S, plan.SCALE_LONG_S))
    peak_mb = max((row.get("peak_mb", math.inf) for row in scale.where(instance=largest)), default=math.nan)
    yield Target("10,000 fields, 200 harvesters: seconds to a first plan", {largest: first_s}, 3, ".2f")
    yield Target("the same: 20 s over 60 s", {largest: short_s / long_s - 1}, 0.01)
    yield Target("the same: peak memory in MB", {largest: peak_mb}, 1000, ",.0f")
    for key, measure in (("first_plan_s", "set-up time"), ("added_mb", "memory")):
        small, large = (middle(scale, name, key, limit_s=plan.SCALE_FIRST_S) for name in (smallest, largest))
        power = math.log10(large / small) if min(small, large) > 0 else math.nan
        yield Target(f"1,000 to 10,000 fields: the power by which {measure} grows", {key: power}, 1.2, ".2f")
