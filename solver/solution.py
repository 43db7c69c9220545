"""What a search reports, while it runs and when it ends."""

import math
from dataclasses import dataclass
from typing import Literal

from solver.plan import Plan

StopReason = Literal["time_limit", "max_evaluations", "cancelled", "optimal", "target_gap"]

ROUNDING = 1e-10
"""A bound within this share of the objective meets it."""


def settled_bound_s(bound_s: float, objective_s: float) -> float:
    """The objective itself, where the bound differs from it by rounding alone."""
    return objective_s if math.isclose(bound_s, objective_s, rel_tol=ROUNDING) else bound_s


def gap(bound_s: float, objective_s: float) -> float:
    return 1 - settled_bound_s(bound_s, objective_s) / objective_s if objective_s else 0.0


@dataclass(frozen=True, kw_only=True)
class Solution:
    plan: Plan
    objective_s: float
    lower_bound_s: float
    """No plan for the same fields has a smaller objective."""
    fraction: float
    """The share of the budget that is used."""
    evaluations: int
    runtime_s: float
    stopped_by: StopReason | None
    """None while the search runs."""
    history: tuple[tuple[float, float], ...]
    """(runtime_s, objective_s) of the improvements, thinned out to a few hundred."""

    @property
    def gap(self) -> float:
        return gap(self.lower_bound_s, self.objective_s)
