"""Fits a subgradient ascent into what is left of the proof's budget."""

from collections.abc import Iterator

from solver.run import Run

STEP_WORK = 50_000
"""What a step costs in Python, whatever the size."""
LONGEST_STEP = 20_000_000
"""In work. The stop flag is read between steps."""
FEWEST_STEPS = 25
LAST_STRIDE = 0.015


def is_affordable(run: Run, step_work: float, budget_share: float) -> bool:
    return step_work <= min(LONGEST_STEP, budget_share * run.proof_work_left / FEWEST_STEPS)


def strides(run: Run, most_steps: int, budget_share: float) -> Iterator[float]:
    """They shrink from 1, and end with the steps or with the share of the budget."""
    budget = max(run.proof_work_left, 1.0)
    for step in range(most_steps):
        progress = max(step / most_steps, (1 - run.proof_work_left / budget) / budget_share)
        if progress >= 1:
            return
        yield LAST_STRIDE**progress
