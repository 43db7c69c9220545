"""The best plan of a tiny problem, by dynamic programming over sets of fields."""

from solver.exact.planning import best_plan, has_missing_roads, is_tiny, possible_fields

__all__ = ["best_plan", "has_missing_roads", "is_tiny", "possible_fields"]
