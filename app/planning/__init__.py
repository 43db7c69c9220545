"""Plans a request: turns it into the solver's arrays, runs the solver, and turns the plan into a result."""

from app.planning.planner import plan_harvest
from app.planning.previous_plan import PreviousPlan
from app.schemas.errors import PlanningError, StoppedBeforePlanError

__all__ = ["PlanningError", "PreviousPlan", "StoppedBeforePlanError", "plan_harvest"]
