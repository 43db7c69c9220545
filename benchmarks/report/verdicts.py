"""Holds figures against their targets."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from benchmarks.report.figures import ROUNDING, shown

MET, MISSED, NOT_RUN = "met", "**missed**", "not run"
SIGNIFICANCE = 0.01
MARGIN = 0.001
"""Plans that are longer by no more than this share, on average, count as being as good."""


class Verdict(NamedTuple):
    """A row of the table of targets."""

    measure: str
    target: str
    measured: str
    outcome: str


def bounded(
    measure: str,
    values: dict[str, float],
    bound: float,
    pattern: str = "+.2%",
    *,
    by_mean: bool = False,
    at_least: bool = False,
) -> Verdict:
    """Met if the worst of `values`, or their mean, is at most `bound`. A NaN stands for a missing run."""
    target = f"{'at least' if at_least else 'at most'} {shown(bound, pattern.lstrip('+'))}"
    if not (known := _that_ran(values)):
        return Verdict(measure, target, "", NOT_RUN)
    sign = -1 if at_least else 1
    worst = max(known, key=lambda name: sign * known[name])
    figure = fmean(known.values()) if by_mean else known[worst]
    place = "" if by_mean or len(values) == 1 else f" ({worst})"
    outcome = MET if sign * (figure - bound) <= ROUNDING else MISSED
    return Verdict(measure, target, shown(figure, pattern) + place, outcome + _coverage(values))


def significantly_better(measure: str, overs: dict[str, float]) -> Verdict:
    """Wilcoxon's two-sided signed-rank test on relative differences, of which those below 0 are better."""
    from scipy.stats import wilcoxon

    target = f"better, at p < {SIGNIFICANCE}"
    if not (known := list(_that_ran(overs).values())):
        return Verdict(measure, target, "", NOT_RUN)
    unequal = [over for over in known if abs(over) > ROUNDING]
    less, greater = (
        wilcoxon(unequal, alternative=side).pvalue if unequal else 1 for side in ("less", "greater")
    )
    p_value, better = min(1, 2 * less, 2 * greater), sum(over < 0 for over in unequal)
    counts = f"better on {better}, equal on {len(known) - len(unequal)}, worse on {len(unequal) - better}"
    measured = f"mean {shown(fmean(known), '+.3%')}; {counts}; p = {p_value:.2g}"
    return Verdict(measure, target, measured, (MET if 2 * less < SIGNIFICANCE else MISSED) + _coverage(overs))


def as_good(measure: str, overs: dict[str, float]) -> Verdict:
    """Met if the mean's confidence interval ends within MARGIN, and otherwise missed if it is above 0."""
    target = f"the 95% interval ends at {MARGIN:+.1%} or less"
    if len(known := list(_that_ran(overs).values())) < 2:
        return Verdict(measure, target, "", NOT_RUN)
    low, high = confidence_interval(known)
    outcome = MET if high <= MARGIN else MISSED if low > 0 else "**too few seeds to tell**"
    return Verdict(
        measure, target, f"{mean_and_interval(known)}, {len(known)} pairs", outcome + _coverage(overs)
    )


def confidence_interval(values: Sequence[float]) -> tuple[float, float]:
    """Of the mean, at 95%, by Student's t."""
    from scipy.stats import t

    if not all(map(math.isfinite, values)):
        return math.inf, math.inf
    reach = float(t.ppf(0.975, len(values) - 1)) * stdev(values) / math.sqrt(len(values))
    return fmean(values) - reach, fmean(values) + reach


def mean_and_interval(values: Sequence[float]) -> str:
    if len(values) < 2:
        return shown(values[0], "+.3%") if values else NOT_RUN
    mean, low, high = (shown(one, "+.3%") for one in (fmean(values), *confidence_interval(values)))
    return f"{mean} ({low} to {high})"


def _that_ran(values: dict[str, float]) -> dict[str, float]:
    return {name: value for name, value in values.items() if not math.isnan(value)}


def _coverage(values: dict[str, float]) -> str:
    count = len(_that_ran(values))
    return f" on the {count} of {len(values)} that ran" if count < len(values) else ""
