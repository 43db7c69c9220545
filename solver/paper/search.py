"""Runs the paper's continuous optimiser on a routing problem, through random keys."""

import numpy as np

from solver.arrays import Floats
from solver.evaluation import WORST, Rank
from solver.paper.optimiser import MWOA, WOA, Modifications, minimise
from solver.paper.random_keys import RandomKeys
from solver.problem import Problem, Rule
from solver.run import Run


def search_random_keys(problem: Problem, run: Run, modifications: Modifications | None = None) -> None:
    """Runs `woa` if the options name it and `mwoa-paper` otherwise, unless an ablation gives its own mix."""
    if problem.has_rules(besides=Rule.PREVIOUS_PLAN | Rule.MISSING_ROADS | Rule.SHARED_FIELDS):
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
    """The objective of each position's plan. It also passes the best plan so far to the run."""

    def __init__(self, encoding: RandomKeys, run: Run) -> None:
        self._encoding = encoding
        self._run = run
        self._best = WORST

    def __call__(self, keys: Floats) -> Floats:
        visits = self._encoding.decode(keys)
        completions_s = self._encoding.completions_s(visits)
        totals_s: Floats = completions_s.sum(axis=1)
        objectives_s = completions_s.max(axis=1) if self._run.options.objective == "makespan" else totals_s
        whale = int(np.lexsort((totals_s, objectives_s))[0])
        rank = Rank(0, 0, 0, cost_s=float(objectives_s[whale]), total_s=float(totals_s[whale]))
        if rank < self._best:
            self._best = rank
            self._run.improve(rank.cost_s, lambda: self._encoding.plan(visits, whale))
        self._run.prove()
        if reason := self._run.goal_reached:
            self._run.finish(reason)
        return objectives_s
