"""From a request to the solver's arrays, and from its plan to a result."""

from app.planning.failures import PlanningError, StoppedBeforePlanError
from app.planning.planner import plan_harvest
from app.planning.previous import PreviousPlan

__all__ = ["PlanningError", "PreviousPlan", "StoppedBeforePlanError", "plan_harvest"]
