"""How two sets of runs, or a measured and a published mean, are told apart."""

from collections.abc import Sequence

SIGNIFICANCE = 0.05
SOLVED = 1e-8
"""Below this a test function counts as solved, and further digits say nothing of use."""


def sign(ours: Sequence[float], theirs: Sequence[float]) -> str:
    """Wilcoxon's signed-rank test on runs paired by seed: + if ours are smaller, - if larger, else =."""
    from scipy.stats import wilcoxon

    differences = [their - our for our, their in zip(ours, theirs, strict=False) if our != their]
    for mark, side in (("+", "greater"), ("-", "less")):
        if len(differences) > 1 and wilcoxon(differences, alternative=side).pvalue < SIGNIFICANCE / 2:
            return mark
    return "="


def verdict(measured: float, published: float) -> str:
    """Two means agree if both count as solved, or if they are within a factor of ten."""
    measured, published = max(measured, SOLVED), max(published, SOLVED)
    if measured > 10 * published:
        return "worse"
    return "better" if published > 10 * measured else "agrees"
