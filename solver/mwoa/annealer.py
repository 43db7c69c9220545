"""Cools whales along a schedule, in rounds, and offers each round's best plans to the leader."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.evaluation import WORST, Rank
from solver.mwoa.instance import RouteLists, SearchInstance
from solver.mwoa.kernels.state import Whale
from solver.mwoa.leader import Leader
from solver.mwoa.parallel import ThreadPool
from solver.mwoa.parameters import BudgetSplit
from solver.mwoa.schedules import Settings
from solver.mwoa.whale import Snapshot, new_whale, rebuild
from solver.run import Run

ROUNDS = 50
"""The settings change at least this often while a whale cools."""
LEAST_ROUND = 50
FIRST_PENALTY_PRICE = 3.0


@dataclass(frozen=True)
class Phase:
    """A part of a search that works on one member of `Rank`."""

    schedule: Callable[[float], Settings]
    """From the heat, which falls from 1 to 0, to the settings."""
    until: float
    """The fraction of the run's budget at which it ends."""
    is_done: Callable[[], bool] = lambda: False


class Outcome(NamedTuple):
    """The best plan that a whale reached."""

    rank: Rank
    route_lists: RouteLists | None
    mean_duration_s: float
    """Weighted by the harvesters' capacities."""


class Annealer:
    """Runs the rounds of one search on its threads."""

    def __init__(
        self,
        instance: SearchInstance,
        run: Run,
        threads: ThreadPool,
        budget: BudgetSplit,
        leader: Leader,
        random: np.random.Generator,
    ) -> None:
        self._instance, self._run, self._threads, self._budget = instance, run, threads, budget
        self._leader, self._random = leader, random

    def goes_on(self, phase: Phase) -> bool:
        """It also gives the proof and the progress reports their turn."""
        run = self._run
        run.prove()
        run.report_progress()
        return not run.is_over() and run.fraction < phase.until and not phase.is_done()

    def whale_with(self, route_lists: RouteLists, phase: Phase, heat: float) -> Whale:
        """A whale with this plan, completed. If it cannot be made valid, with the leader's."""
        whale = new_whale(self._instance, self._random)
        whale.states["cuts_parts"] &= self._leader.rank.left_out > 0
        phase.schedule(heat).apply(whale)
        if not rebuild(self._instance, whale, route_lists):
            rebuild(self._instance, whale, self._leader.route_lists)
        return whale

    def improve_leader(self, phase: Phase, heat: float = 1.0, most_steps: float = math.inf) -> Rank:
        """Cools one whale from the leader's plan. Returns the best rank that it reached."""
        if not self.goes_on(phase):
            return WORST
        return self.cool([self.whale_with(self._leader.route_lists, phase, heat)], phase, heat, most_steps)[
            0
        ].rank

    def cool(
        self, whales: list[Whale], phase: Phase, heat: float, most_steps: float = math.inf
    ) -> list[Outcome]:
        """From `heat` to 0, by the end of the phase or after `most_steps` in all.

        A whale's outcome is from the second half, so that it is not just the plan that it began with.
        """
        run, weights = self._run, self._instance.weights
        began, evaluations = run.fraction, run.evaluations
        all_steps = min(self._budget.total * (phase.until - began), most_steps)
        steps = int(
            min(self._budget.steps, max(all_steps / ROUNDS / self._threads.width(whales), LEAST_ROUND))
        )
        outcomes = [Outcome(WORST, None, math.inf)] * len(whales)
        for whale in whales:
            whale.states["penalty_price"] = FIRST_PENALTY_PRICE
        while self.goes_on(phase) and run.evaluations < evaluations + most_steps:
            progress = max(
                (run.fraction - began) / (phase.until - began), (run.evaluations - evaluations) / most_steps
            )
            settings = phase.schedule(heat * (1 - progress))
            for whale in whales:
                settings.apply(whale)
            for index, workers in enumerate(self._threads.anneal(whales, steps)):
                for best in map(Snapshot.best, workers):
                    rank = self._leader.offer(best)
                    if progress > 0.5 and rank.beats(outcomes[index].rank):
                        mean_s = float(best.routes["duration_s"] @ weights / weights.sum())
                        outcomes[index] = Outcome(rank, best.route_lists(self._instance), mean_s)
        return outcomes
