"""The part of docs/paper.md on harvests."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean, pstdev

import numpy as np

from benchmarks.markdown import COLOURS, image, plot, table
from benchmarks.paper.comparison import sign
from benchmarks.paper.published import HARVEST_MEANS
from benchmarks.store import Results

_EFFECTS = {"+": "a significant lead", "-": "a significant deficit", "=": "not a significant difference"}


def findings(harvests: Results) -> Iterator[str]:
    for instance, (their_mwoa, their_woa) in HARVEST_MEANS.items():
        runs = {row["variant"]: row["values"] for row in harvests.where(instance=instance)}
        if not {"mwoa-paper", "woa"} <= runs.keys():
            continue
        mark = sign(runs["mwoa-paper"], runs["woa"])
        ranking = {"+": "reproduces", "=": "does not reproduce", "-": "is reversed"}[mark]
        finding = (
            f"**On `{instance}` the ranking of MWOA over WOA {ranking}.** WOA's mean is "
            f"{mean(runs['woa']) / mean(runs['mwoa-paper']):.2f} times MWOA's, {_EFFECTS[mark]}; "
            f"in the paper it is {their_woa / their_mwoa:.1f} times."
        )
        if "mwoa" in runs:
            ratio = mean(runs["mwoa-paper"]) / mean(runs["mwoa"])
            finding += f" The published MWOA's plans take {ratio:.2f} times as long as the default `mwoa`'s."
        yield finding


def results_table(harvests: Results) -> str:
    rows = [
        [
            f"`{instance}`",
            f"{row['evaluations']:,}",
            f"`{row['variant']}`",
            len(row["values"]),
            *(f"{figure(row['values']):,.1f}" for figure in (min, max, mean, pstdev)),
        ]
        for instance in harvests.distinct("instance")
        for row in harvests.where(instance=instance)
    ]
    return table(["instance", "evaluations", "algorithm", "runs", "best", "worst", "mean", "deviation"], rows)


def plots(harvests: Results, docs: Path) -> Iterator[str]:
    instances = harvests.distinct("instance")
    with plot(docs, "paper-convergence", len(instances)) as panels:
        for axes, instance in zip(panels, instances, strict=True):
            for row in harvests.where(instance=instance):
                axes.plot(*np.transpose(row["curve"]), color=COLOURS[row["variant"]], label=row["variant"])
            axes.set(title=instance, xscale="log", xlabel="evaluations", ylabel="mean best makespan (s)")
    yield image("paper-convergence", "The mean makespan against the evaluations spent")
    with plot(docs, "paper-harvesters", len(instances)) as panels:
        for axes, instance in zip(panels, instances, strict=True):
            rows = harvests.where(instance=instance)
            width = 0.8 / len(rows)
            for number, row in enumerate(rows):
                times_s, name = row["completions_s"], row["variant"]
                places = np.arange(len(times_s)) - 0.4 + (number + 0.5) * width
                axes.bar(places, list(times_s.values()), width, color=COLOURS[name], label=name)
                axes.set_xticks(range(len(times_s)), list(times_s))
            axes.set(title=instance, ylabel="home after (s), median run")
    yield image("paper-harvesters", "When each harvester is home, in the median run")


def ablation(runs: Results, full: str) -> tuple[str, str]:
    """A table and a finding. Runs are paired by instance and seed, as ratios to the full algorithm's run."""
    baselines = {row["instance"]: row["values"] for row in runs.where(variant=full)}
    instances = [name for name in baselines if len(runs.where(instance=name)) > 1]
    rows: list[list[str]] = [
        [f"`{full}`", *(f"{mean(baselines[name]):,.1f} s" for name in instances), "", ""]
    ]
    groups: dict[str, list[str]] = {"+": [], "-": [], "=": []}
    for variant in runs.distinct("variant"):
        ratios = [
            [value / base for value, base in zip(row["values"], baselines[name], strict=False)]
            for name in instances
            for row in runs.where(instance=name, variant=variant)
        ]
        if variant == full or not instances or len(ratios) < len(instances):
            continue
        pooled = [ratio for group in ratios for ratio in group]
        label, mark = variant.replace("_", " "), sign([1.0] * len(pooled), pooled)
        rows.append([label, *(f"{mean(group) - 1:+.2%}" for group in [*ratios, pooled]), mark])
        groups[mark].append(f"{label} ({mean(pooled) - 1:+.2%})")
    kinds = {"+": "Significantly longer plans", "-": "Significantly shorter", "=": "No measurable difference"}
    finding = " ".join(f"{kinds[mark]}: {', '.join(group)}." for mark, group in groups.items() if group)
    header = ["variant", *(f"`{name}`" for name in instances), "mean", "sign"]
    return table(header, rows), f"**`{full}` on harvests, with parts switched off.** {finding}"
