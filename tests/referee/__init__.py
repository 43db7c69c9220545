"""Judges results from the request's JSON alone, in plain Python. It imports nothing of `app` or `solver`."""

from tests.referee.brute_force import Optimum, best_possible
from tests.referee.checking import check_result

__all__ = ["Optimum", "best_possible", "check_result"]
