"""The whales."""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from solver.mwoa.first_plans import sector_whale
from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.moves import INFEASIBLE
from solver.mwoa.kernels.state import Whale
from solver.mwoa.leader import Leader
from solver.mwoa.parallel import ThreadPool
from solver.mwoa.parameters import BudgetSplit, Parts
from solver.mwoa.schedules import Settings
from solver.mwoa.tune import T
from solver.mwoa.whale import Snapshot, new_whale, rebuild
from solver.run import Run

Schedule = Callable[[float], Settings]
"""From the heat, which falls from 1 to 0, to the settings."""
ROUNDS = 60


class Population:
    def __init__(
        self,
        instance: SearchInstance,
        run: Run,
        pool: Executor,
        parts: Parts,
        budget: BudgetSplit,
        leader: Leader,
        random: np.random.Generator,
    ) -> None:
        self._instance, self._run, self._parts, self._budget = instance, run, parts, budget
        self._leader, self._random = leader, random
        self._threads = ThreadPool(instance, run, pool, budget, random)
        self.least_violation_s = math.inf

    def anneal(
        self,
        schedule: Schedule,
        until: float,
        is_done: Callable[[], bool] = lambda: False,
        *,
        first_heat: float = 1.0,
        most_steps: float = math.inf,
        is_main: bool = False,
        has_equal_weights: bool = False,
    ) -> None:
        self._is_done, self._schedule = is_done, schedule
        if not self._goes_on(until):
            return
        whales = [
            self._new_whale(schedule(first_heat), index, is_main) for index in range(self._budget.finishers)
        ]
        for whale in whales if has_equal_weights else ():
            whale.routes["weight"] = 1.0
        self._cool(whales, first_heat, 0.0, until, most_steps)

    def _goes_on(self, until: float) -> bool:
        run = self._run
        run.prove()
        run.report_progress()
        return not run.is_over() and run.fraction < until and not self._is_done()

    def _cool(
        self,
        whales: list[Whale],
        first_heat: float,
        last_heat: float,
        until: float,
        most_steps: float = math.inf,
    ) -> None:
        run = self._run
        began, evaluations = run.fraction, run.evaluations
        steps = int(
            min(
                self._budget.steps,
                max(min(self._budget.total * (until - began), most_steps) / ROUNDS / len(whales), 50),
            )
        )
        while self._goes_on(until) and run.evaluations < evaluations + most_steps:
            progress = max(
                (run.fraction - began) / (until - began), (run.evaluations - evaluations) / most_steps
            )
            settings = self._schedule(first_heat + (last_heat - first_heat) * progress)
            for whale in whales:
                settings.apply(whale)
            for workers in self._threads.anneal(whales, steps):
                best = min(self._leader.offer(Snapshot.best(worker)) for worker in workers)
                self.least_violation_s = min(self.least_violation_s, max(best.left_out - INFEASIBLE, 0.0))

    def _new_whale(self, settings: Settings, index: int, is_main: bool) -> Whale:
        instance, random = self._instance, self._random
        wants_sectors = is_main and (index % 2 == 0) == (
            instance.neighbour_leg_cost > 0.25 * instance.least_work.mean()
        )
        whale = sector_whale(instance, random) if wants_sectors else None
        if whale is None:
            whale = new_whale(instance, random)
            whale.states["cuts_parts"] &= self._leader.rank.left_out > 0
            settings.apply(whale)
            rebuild(instance, whale, self._leader.route_lists)
        whale.states["penalty_price"] = T("pen0", 3)
        return whale
