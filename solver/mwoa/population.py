"""The population: short searches that compete and recombine, before the best gets a long one.

One annealing chain settles early on which harvester serves which area, and cannot undo that. The whales try
many such layouts, each for just long enough to tell how good it is.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints
from solver.evaluation import Rank
from solver.mwoa import operators
from solver.mwoa.annealer import Annealer, Outcome, Phase
from solver.mwoa.first_plans import sector_whale
from solver.mwoa.instance import RouteLists, SearchInstance
from solver.mwoa.kernels.state import Whale
from solver.mwoa.leader import Leader
from solver.mwoa.parameters import BudgetSplit, Parts
from solver.mwoa.tune import T
from solver.paper.equations import damped_factor, linear_factor
from solver.run import Run

SAME_LAYOUT = 0.1
"""Plans that differ in the harvester of fewer than this share of the fields compete for one place."""
STALE_TRIALS = 4


@dataclass(eq=False)
class Member:
    fitness: Rank
    route_lists: RouteLists
    kinds: Ints
    """For each node, the kind of its harvester."""
    failed_trials: int = 0


class Population:
    def __init__(
        self,
        instance: SearchInstance,
        run: Run,
        annealer: Annealer,
        leader: Leader,
        parts: Parts,
        budget: BudgetSplit,
        random: np.random.Generator,
    ) -> None:
        self._instance, self._run, self._annealer, self._leader = instance, run, annealer, leader
        self._parts, self._budget, self._random = parts, budget, random

    def evolve(self, phase: Phase) -> None:
        """Spends the phase. Without the steps for enough trials, one whale has them all."""
        run, annealer, budget = self._run, self._annealer, self._budget
        if not annealer.goes_on(phase):
            return
        began, start = run.fraction, self._leader.route_lists
        steps, fields = budget.total * (phase.until - began), self._instance.field_count
        if not self._parts.pod or steps < T("least", 700) * fields:
            annealer.cool([self._first_whale(phase, start, 0)], phase, 1.0)
            return

        trial_steps = max(T("len", 80) * fields, steps / T("trials", 50), 2000) * budget.batch
        trials = replace(phase, until=began + T("share", 0.75) * (phase.until - began))
        members: list[Member] = []
        count = 0
        while annealer.goes_on(trials):
            progress = (run.fraction - began) / (trials.until - began)
            if progress < T("init", 0.45) or len(members) < 2:
                whales = [self._first_whale(phase, start, count + index) for index in range(budget.batch)]
                heat = 1.0
            else:
                heat = T("warm", 0.6)
                children = (self._offspring(members, progress) for _ in range(budget.batch))
                whales = [annealer.whale_with(child, phase, heat) for child in children]
            count += budget.batch
            for outcome in annealer.cool(whales, phase, heat, trial_steps):
                self._admit(members, outcome)
            if T("log", 0):
                print(
                    round(progress, 2),
                    [
                        round(m.fitness.cost_s if not m.fitness.left_out else m.fitness.left_out)
                        for m in members
                    ],
                    round(outcome.rank.cost_s),
                )

        final_heat = T("final", 0.6)
        best = members[0].route_lists if members else start
        repeats = int(T("rep", 1))
        now = run.fraction
        for turn in range(repeats):
            part = replace(phase, until=now + (phase.until - now) * (turn + 1) / repeats)
            if annealer.goes_on(part):
                annealer.cool([annealer.whale_with(best, phase, final_heat)], part, final_heat)

    def _first_whale(self, phase: Phase, start: RouteLists, index: int) -> Whale:
        """The first whale gets the more promising kind of first plan, and the others alternate."""
        instance = self._instance
        wants_sectors = (index % 2 == 0) == (instance.neighbour_leg_cost > 0.25 * instance.least_work.mean())
        whale = sector_whale(instance, self._random) if wants_sectors else None
        if whale is None and index > 1 and T("oinit", 1) and instance.problem.previous is None:
            start = operators.oppose(instance, start, self._random)
            if self._leader.rank.left_out > 0:
                start = operators.restart(instance, start, self._random)
        return whale or self._annealer.whale_with(start, phase, 1.0)

    def _offspring(self, members: list[Member], progress: float) -> RouteLists:
        """Lines 7 to 13 and 20 of Algorithm 1, for a whale that is more often one of the best."""
        instance, parts, random = self._instance, self._parts, self._random
        own = members[int(len(members) * random.random() ** 2)]
        own.failed_trials += 1
        factor = damped_factor(progress) if parts.damped_factor and T("damp", 0) else linear_factor(progress)
        step = abs(factor * random.uniform(-1, 1))
        if parts.mutation and own.failed_trials > STALE_TRIALS and random.random() < T("mut", 0.3):
            return operators.mutate(instance, own.route_lists, random)
        if parts.opposition and (step >= 1 or random.random() < T("opp", 0.15)):
            return operators.oppose(instance, own.route_lists, random)
        if not parts.encircling:
            return own.route_lists
        guide = members[0] if own is not members[0] else members[1 + random.integers(len(members) - 1)]
        return operators.encircle(
            instance, own.route_lists, guide.route_lists, random.uniform(0.4, 0.9), random
        )

    def _admit(self, members: list[Member], outcome: Outcome) -> None:
        """Keeps the best plans, sorted, and of those with nearly the same layout only one."""
        if outcome.route_lists is None:
            return
        instance, fitness = self._instance, outcome.rank
        if instance.arrays.minimises_makespan:
            # A short search levels its routes by luck. Their mean shows better what a long one can reach.
            fitness = fitness._replace(
                cost_s=(fitness.cost_s + T("mix", 1) * outcome.mean_duration_s) / (1 + T("mix", 1))
            )
        kinds = np.full(len(instance.arrays.cut_s), -1)
        for kind, route in zip(instance.kinds, outcome.route_lists.routes, strict=True):
            kinds[route] = kind
        if instance.kinds.any() or fitness.left_out > 0:
            alike = [one for one in members if np.mean(one.kinds != kinds) < SAME_LAYOUT]
        else:
            alike = [one for one in members if math.isclose(one.fitness.cost_s, fitness.cost_s)]
        if all(fitness.beats(one.fitness) for one in alike):
            members[:] = [one for one in members if one not in alike] + [
                Member(fitness, outcome.route_lists, kinds)
            ]
            members.sort(key=lambda one: one.fitness)
            del members[int(T("size", 5)) :]
