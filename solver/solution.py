"""What a search reports, while it runs and when it ends."""

from dataclasses import dataclass
from typing import Literal

from solver.plan import Plan

StopReason = Literal["time_limit", "max_evaluations", "cancelled", "optimal"]


@dataclass(frozen=True, kw_only=True)
class Solution:
    plan: Plan
    objective_s: float
    fraction: float
    """The share of the budget that is used."""
    evaluations: int
    runtime_s: float
    stopped_by: StopReason | None
    """None while the search runs."""
    history: tuple[tuple[float, float], ...]
    """(runtime_s, objective_s) of the improvements, thinned out to a few hundred."""
