"""A lower bound on what must be left out when not everything fits."""

from solver.options import Options
from solver.problem import Problem


def least_left_out(problem: Problem, options: Options, most_work: float) -> float:
    """No plan has a smaller `Rank.left_out`. `most_work` is counted as a `ProofStep` counts it."""
    return 0.0
