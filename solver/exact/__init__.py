"""The exact solver: for a tiny problem, the best plan that shares no field."""

from solver.evaluation import rank
from solver.exact.solve import best_plan, can_employ_all, is_tiny, possible_fields

__all__ = ["best_plan", "can_employ_all", "is_tiny", "possible_fields", "rank"]
