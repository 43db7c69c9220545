"""The part of docs/paper.md on the eight test functions."""

from collections.abc import Iterator
from statistics import mean, pstdev
from typing import NamedTuple

from benchmarks.markdown import table
from benchmarks.paper import published
from benchmarks.paper.comparison import SOLVED, sign, verdict
from benchmarks.paper.experiments import PAPER_ABLATIONS
from benchmarks.paper.functions import FUNCTIONS
from benchmarks.store import Results


class Case(NamedTuple):
    function: str
    dimensions: int
    mwoa: list[float]
    woa: list[float]

    @property
    def published_means(self) -> tuple[float, float]:
        column = list(FUNCTIONS).index(self.function)
        return published.MWOA_MEANS[self.dimensions][column], published.WOA_MEANS[self.dimensions][column]

    @property
    def published_sign(self) -> str:
        return published.SIGNS[self.dimensions][list(FUNCTIONS).index(self.function)]


def cases(results: Results) -> list[Case]:
    return [
        Case(woa["function"], woa["dimensions"], mwoa["values"], woa["values"])
        for woa in results.where(variant="woa")
        for mwoa in results.where(
            variant="mwoa-paper", function=woa["function"], dimensions=woa["dimensions"]
        )
    ]


def findings(plain: list[Case], shifted: list[Case]) -> Iterator[str]:
    if plain:
        for name, column in (("MWOA", 0), ("WOA", 1)):
            groups: dict[str, list[Case]] = {"agrees": [], "worse": [], "better": []}
            for case in plain:
                groups[verdict(mean((case.mwoa, case.woa)[column]), case.published_means[column])].append(
                    case
                )
            agreed = len(groups.pop("agrees"))
            others = "".join(
                f" Ours is {kind} on {_names(group)}." for kind, group in groups.items() if group
            )
            yield (
                f"**{name}'s means** agree with the paper's in {agreed} of {len(plain)} cases (both below "
                f"1e-8, or within a factor of ten).{others}"
            )
        ours, theirs = [sign(case.mwoa, case.woa) for case in plain], [case.published_sign for case in plain]
        yield f"**MWOA against WOA on the functions:** {_tally(ours)}. In the paper it is {_tally(theirs)}."
    if plain and shifted:
        before, after = (sum(mean(case.mwoa) < SOLVED for case in group) for group in (plain, shifted))
        yield (
            f"**With the optimum shifted**, MWOA solves {after} of {len(shifted)} cases, against {before} of "
            f"{len(plain)} as printed. Against WOA it is then "
            f"{_tally([sign(case.mwoa, case.woa) for case in shifted])}."
        )


def published_tables(plain: list[Case]) -> Iterator[str]:
    header = ["function", "MWOA", "published", "verdict", "WOA", "published", "verdict", "sign", "published"]
    for dimensions, budget in published.FUNCTION_BUDGETS.items():
        rows = []
        for case in plain:
            mwoa, woa = case.published_means
            if case.dimensions == dimensions:
                means = [*_beside(case.mwoa, mwoa), *_beside(case.woa, woa)]
                rows.append([case.function, *means, sign(case.mwoa, case.woa), case.published_sign])
        if rows:
            yield f"### {dimensions} dimensions, {budget:,} evaluations"
            yield table(header, rows)


def shifted_table(shifted: list[Case]) -> str:
    rows = [
        [case.function, case.dimensions, _spread(case.mwoa), _spread(case.woa), sign(case.mwoa, case.woa)]
        for case in sorted(shifted, key=lambda case: list(FUNCTIONS).index(case.function))
    ]
    return table(["function", "dimensions", "MWOA", "WOA", "sign"], rows)


def ablation_table(plain: list[Case], ablation: Results) -> str:
    rows = []
    for case in plain:
        if ablated := [
            row["values"] for row in ablation.where(function=case.function, dimensions=case.dimensions)
        ]:
            full = case.mwoa[: len(ablated[0])]
            cells = [f"{mean(values):.3g} ({sign(full, values)})" for values in ablated]
            rows.append([case.function, f"{mean(full):.3g}", *cells])
    return table(["function", "mwoa-paper", *(name.replace("_", " ") for name in PAPER_ABLATIONS)], rows)


def _beside(values: list[float], published_mean: float) -> list[str]:
    return [_spread(values), f"{published_mean:.3g}", verdict(mean(values), published_mean)]


def _spread(values: list[float]) -> str:
    return f"{mean(values):.3g} ± {pstdev(values):.2g}"


def _tally(marks: list[str]) -> str:
    return f"better in {marks.count('+')} cases, level in {marks.count('=')} and worse in {marks.count('-')}"


def _names(group: list[Case]) -> str:
    sizes: dict[str, list[str]] = {}
    for case in group:
        sizes.setdefault(case.function, []).append(str(case.dimensions))
    return ", ".join(f"{function} (D = {', '.join(dimensions)})" for function, dimensions in sizes.items())
