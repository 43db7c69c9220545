"""The best plan of whole fields for a tiny problem."""

from solver.exact.planning import best_plan, can_employ_all, is_tiny, possible_fields
from solver.exact.ranking import rank

__all__ = ["best_plan", "can_employ_all", "is_tiny", "possible_fields", "rank"]
