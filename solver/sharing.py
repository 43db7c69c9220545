"""Which fields a plan may share out."""

import numpy as np

from solver.arrays import Ints
from solver.problem import NONE, Problem


def standing_counts(problem: Problem) -> Ints:
    """For each field, the harvesters that start in it."""
    return np.bincount(problem.start_field[problem.start_field != NONE], minlength=problem.field_count)


def most_parts(problem: Problem) -> Ints:
    """For each field. All who stand in one may carry on, whatever its limit."""
    by_size = np.minimum(problem.share_left / problem.least_share + 1e-6, problem.harvester_count)
    allowed = np.minimum(problem.max_harvesters, by_size.astype(np.int64))
    return np.asarray(np.maximum(np.maximum(allowed, standing_counts(problem)), 1))
