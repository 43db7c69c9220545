"""Writes docs/paper.md. Every finding is worked out from the stored results."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import markdown, store
from benchmarks.paper import function_tables, harvest_tables
from benchmarks.paper.experiments import ABLATION_EVALUATIONS, SECTIONS
from benchmarks.store import Results

_INTRODUCTION = """
# The paper, reproduced

The experiments of Yang, Yang, Chen and Peng (*Machines* 10(1):64, 2022, doi:10.3390/machines10010064,
CC BY 4.0), repeated with this project's code. [The method](method.md) says how we read what the paper leaves
open. MWOA here is `mwoa-paper`, the published algorithm, and not the default `mwoa`.

`make paper` runs them all and writes this page. `ARGS="shifted"` reruns one section, `ARGS=--resume` carries
on after an interruption, and `ARGS=--render` only writes the page. Budgets count evaluations, so the load on
the machine changes no figure.
"""
_FUNCTIONS = """
## The eight functions

Each figure is the mean and standard deviation of the best value in {runs} runs, beside the mean of Tables 2
to 4. The minimum is 0, and a mean below 1e-8 counts as solved. A mean *agrees* if it is within a factor of
ten of the published one, after both are raised to at least 1e-8. The sign is Wilcoxon's signed-rank test at
the 5% level, on runs paired by seed: `+` where MWOA is better than WOA, `-` where it is worse. As in the
paper, it also counts differences far below 1e-8. The last term of Levy is read as
|x - 1| (1 + sin²(3πx)), which keeps its minimum at 0.
"""
_SHIFTED = """
## Shifted optima

As printed, each minimum lies at or next to the origin, and (11) and (12) take steps in proportion to the
leader's distance from the origin. Here each of the {runs} runs moves the minimum to a random point in the
middle 80% of the range, the same for both algorithms. Nothing else changes. The paper has no such test.
"""
_HARVESTS = """
## Harvests

The makespan in seconds, with `use_all_harvesters`, as the referee times it. Tables 7 and 8 have no unit and
the paper's 120 fields are unpublished, so `plots-120` is generated and only the ranking can be compared. An
evaluation of `mwoa` is one ruin and recreate, where the other two score one position;
[the benchmarks](benchmarks.md) compare them at equal time.
"""
_ABLATION = """
## What each part adds

One part is switched off at a time, with the same seeds and budget. `+` says that the whole algorithm is
significantly better than the variant, so the part helps; `-` that it is worse. A percentage is the change in
makespan. With so few runs, `=` does not rule out a small effect.
"""


def write_page(folder: Path, docs: Path) -> None:
    sections = {name: store.load(folder, f"paper-{name}") for name in SECTIONS}
    findings: list[str] = []
    body = [
        *_functions(sections, findings),
        *_harvests(sections, findings, docs),
        *_ablation(sections, findings),
    ]
    summary = ["## What reproduces", "\n".join(f"- {finding}" for finding in findings)]
    unfinished = [name for name in SECTIONS if len(sections[name].rows) < len(SECTIONS[name].cases)]
    if unfinished:
        summary.append(f"Not run to the end: {', '.join(f'`{name}`' for name in unfinished)}.")
    ending = ["## Runs", markdown.circumstances_table(sections)]
    markdown.write(docs / "paper.md", [_INTRODUCTION, *summary, *body, *ending])


def _functions(sections: dict[str, Results], findings: list[str]) -> Iterator[str]:
    plain, shifted = (function_tables.cases(sections[name]) for name in ("functions", "shifted"))
    findings += function_tables.findings(plain, shifted)
    if plain:
        yield _FUNCTIONS.format(**sections["functions"].about)
        yield from function_tables.published_tables(plain)
    if shifted:
        yield _SHIFTED.format(**sections["shifted"].about)
        yield function_tables.shifted_table(shifted)


def _harvests(sections: dict[str, Results], findings: list[str], docs: Path) -> Iterator[str]:
    harvests = Results(rows=sections["mwoa-harvests"].rows + sections["harvests"].rows)
    findings += harvest_tables.findings(harvests)
    if harvests.rows:
        yield _HARVESTS
        yield harvest_tables.results_table(harvests)
        yield from harvest_tables.plots(harvests, docs)


def _ablation(sections: dict[str, Results], findings: list[str]) -> Iterator[str]:
    yield _ABLATION
    if (functions := sections["function-ablation"]).rows:
        yield f"### `mwoa-paper` on the functions: 30 dimensions, mean of {functions.about['runs']} runs"
        yield function_tables.ablation_table(function_tables.cases(sections["functions"]), functions)
    if (keys := sections["harvest-ablation"]).rows:
        runs = Results(rows=sections["harvests"].where(variant="mwoa-paper") + keys.rows)
        table, finding = harvest_tables.ablation(runs, "mwoa-paper")
        findings.append(finding)
        yield from (f"### `mwoa-paper` on a harvest: mean of {keys.about['runs']} runs", table)
    if (plans := sections["mwoa-ablation"]).rows:
        table, finding = harvest_tables.ablation(plans, "mwoa")
        findings.append(finding)
        yield f"### `mwoa`: {ABLATION_EVALUATIONS:,} evaluations, mean of {plans.about['runs']} runs"
        yield (
            "With no pod, one whale has the whole budget, as it always has below 1,000 steps a field.\n"
            "Local search alone has all five parts off. The test pools the runs of all instances."
        )
        yield table
