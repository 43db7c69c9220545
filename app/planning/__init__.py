"""From a request to the solver's arrays, and from its plan to a result."""

from app.planning.planner import plan_harvest

__all__ = ["plan_harvest"]
