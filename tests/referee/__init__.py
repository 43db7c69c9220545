"""Judges results from the request's JSON alone, in plain Python. It imports nothing of `app` or `solver`."""

from tests.referee.brute_force import best_possible, least_objective_s
from tests.referee.checking import check_result
from tests.referee.scoring import Rank, rank_result

__all__ = ["Rank", "best_possible", "check_result", "least_objective_s", "rank_result"]
