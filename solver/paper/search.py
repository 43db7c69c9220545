"""Runs the continuous optimiser on a harvest."""

import math

import numpy as np

from solver.arrays import Floats
from solver.paper.optimiser import MWOA, WOA, Modifications, minimise
from solver.paper.random_keys import RandomKeys
from solver.problem import NONE, Problem
from solver.run import Run


def search_random_keys(problem: Problem, run: Run, modifications: Modifications | None = None) -> None:
    """Runs `woa` if the options name it and `mwoa-paper` otherwise, unless an ablation gives its own mix."""
    if problem.has_time_rules or (problem.start_field != NONE).any():
        raise ValueError("the published algorithms cannot plan with time windows or start fields")
    encoding = RandomKeys(problem, run.options.use_all_harvesters)
    fitness = _PlanFitness(encoding, run)
    if len(encoding.lower) == 0:
        fitness(np.empty((1, 0)))
        run.evaluations += 1
        run.finish("optimal")
        return
    modifications = modifications or (WOA if run.options.algorithm == "woa" else MWOA)
    minimise(fitness, encoding.lower, encoding.upper, modifications, run)


class _PlanFitness:
    """Whales see the objective alone. The run gets the best plan scored, ties going to less total time."""

    def __init__(self, encoding: RandomKeys, run: Run) -> None:
        self._encoding = encoding
        self._run = run
        self._best = (math.inf, math.inf)

    def __call__(self, keys: Floats) -> Floats:
        visits = self._encoding.decode(keys)
        completions_s = self._encoding.completions_s(visits)
        totals_s: Floats = completions_s.sum(axis=1)
        objectives_s = completions_s.max(axis=1) if self._run.options.objective == "makespan" else totals_s
        whale = int(np.lexsort((totals_s, objectives_s))[0])
        rank = (float(objectives_s[whale]), float(totals_s[whale]))
        if rank < self._best:
            self._best = rank
            self._run.improve(rank[0], lambda: self._encoding.plan(visits, whale))
        self._run.prove()
        if reason := self._run.goal_reached:
            self._run.finish(reason)
        return objectives_s
