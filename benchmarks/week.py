"""The targets and the part of the page for time windows, shared fields and replanning."""

import math
from collections.abc import Iterator
from statistics import median_high

from benchmarks import sections as plan
from benchmarks.figures import middle, shown
from benchmarks.instances import SHARED_SUFFIX, best_known_harvests
from benchmarks.markdown import table
from benchmarks.peers import MODULES
from benchmarks.store import Results
from benchmarks.trial import REPLAN

_WEEK = f"""
## Ripeness, deadlines and crops

Requests from `benchmarks/week_generator.py`, with working hours, rain and three crops. The dates are laid
around a plan, so nothing needs to be late. Each solver has {plan.WEEK_LIMIT_S} s. Plans are ranked by
priority-weighted lateness and then by makespan, which is in working seconds here, so that a night does not
inflate a difference.

The peers get the calendar as time windows in working time. Their windows limit when work begins, whatever the
machine, so a deadline is brought forward by the time of the slowest machine that could cut the field. That
costs them some plans that are on time; the plan behind the dates is not among those.
"""
_SHARING = f"""
## Shared fields

The makespan in seconds after {plan.LIMIT_S} s, with whole fields (the runs against the peers) and with
`max_harvesters_per_field` 3, on the same seeds. These fields are small beside a route, so there is little
to gain, and where none is shared the difference is only that of two timed searches.
"""
_REPLAN = """
## Replanning

Halfway through a plan for `parcels-500`, the harvester with the most fields left breaks down for good. The
replan has 2 s, and a fresh solve of its request has 10 s. Remaining time runs from the breakdown to the
finish. Moved fields include those of the broken harvester.
"""

Rank = tuple[float, float]


def rank(week: Results, instance: str, solver: str) -> Rank:
    """Weighted lateness and makespan of the median run. NaN without a run, and infinite for a failed one."""
    ranks = [
        (row.get("weighted_late_s", math.inf), row.get("working_s", math.inf))
        for row in week.where(instance=instance, solver=solver)
    ]
    return median_high(ranks) if ranks else (math.nan, math.nan)


def over_best_peer(week: Results, instance: str) -> float:
    """Lateness decides first: more of it is infinitely worse, and less of it is never worse."""
    ours, *theirs = (rank(week, instance, solver) for solver in ("mwoa", *MODULES))
    if math.isnan(ours[1]) or not all(math.isfinite(working_s) for _, working_s in theirs):
        return math.nan
    late_s, working_s = min(theirs)
    over = ours[1] / working_s - 1
    return math.inf if ours[0] > late_s else min(over, 0) if ours[0] < late_s else over


def whole_and_shared_s(sections: dict[str, Results], instance: str) -> tuple[float, float]:
    whole = sections["peers"].where(instance=instance, solver="mwoa", limit_s=plan.LIMIT_S)
    shared = sections["sharing"].where(instance=instance + SHARED_SUFFIX)
    seeds = {row["seed"] for row in whole} & {row["seed"] for row in shared}
    if sections["peers"].about.get("time_factor") != sections["sharing"].about.get("time_factor"):
        seeds.clear()
    both = Results(rows=[row for row in whole + shared if row["seed"] in seeds])
    return middle(both, instance), middle(both, instance + SHARED_SUFFIX)


def replan_figure(replan: Results, key: str) -> float:
    return middle(replan, plan.REPLAN_INSTANCE, key, solver=REPLAN)


def blocks(sections: dict[str, Results]) -> Iterator[str]:
    if (week := sections["week"]).rows:
        yield from (_WEEK, _week_table(week))
    if sections["sharing"].rows:
        yield from (_SHARING, _sharing_table(sections))
    if (replan := sections["replan"]).rows:
        keys = ("remaining_s", "moved", "wall_s")
        rows = [
            [name, *(shown(replan_figure(replan, f"{name}_{key}")) for key in keys)]
            for name in ("replan", "fresh")
        ]
        yield from (_REPLAN, table(["", "remaining, s", "fields moved", "wall, s"], rows))


def _week_table(week: Results) -> str:
    def cell(instance: str, solver: str) -> str:
        late_s, working_s = rank(week, instance, solver)
        late = f", {shown(late_s, ',.0f')} s late" if 0 < late_s < math.inf else ""
        ended = ", ended" if week.where(instance=instance, solver=solver, ended=True) else ""
        wall_s = middle(week, instance, "wall_s", solver=solver)
        return f"{shown(working_s)}{late} (in {shown(wall_s)} s{ended})"

    solvers = ["mwoa", *MODULES]
    rows = [
        [
            name,
            *(cell(name, solver) for solver in solvers),
            shown(over_best_peer(week, name), "+.2%"),
            shown(middle(week, name, "gap"), ".2%"),
        ]
        for name in plan.WEEK_INSTANCES
        if week.where(instance=name)
    ]
    return table(["instance", *solvers, "over the best peer", "`gap`"], rows)


def _sharing_table(sections: dict[str, Results]) -> str:
    rows = []
    for name in best_known_harvests():
        whole_s, shared_s = whole_and_shared_s(sections, name)
        count = shown(middle(sections["sharing"], name + SHARED_SUFFIX, "shared_fields"), ".0f")
        rows.append([name, shown(whole_s), shown(shared_s), shown(1 - shared_s / whole_s, "+.2%"), count])
    return table(["instance", "whole", "shared", "gain", "fields shared"], rows)
