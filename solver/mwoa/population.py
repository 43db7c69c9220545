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
from solver.paper.equations import damped_factor, linear_factor
from solver.run import Run

SAME_LAYOUT = 0.1
"""Plans that differ in the harvester of fewer than this share of the fields compete for one place."""
STALE_TRIALS = 4
"""After this many trials from one member, it may mutate."""
SIZE = 5
LEAST_STEPS = 1000
"""For each field. With fewer in a phase, one long search does better than trials."""
TRIAL_STEPS, MOST_TRIALS = 80, 50
"""A trial has at least this many steps for each field."""
TRIALS_SHARE, FIRST_PLANS_SHARE = 0.7, 0.45
"""Of the phase, for all trials; and of those, for trials from first plans."""
WARM = 0.6
"""The heat from which offspring and the winner cool. It leaves a plan's layout as it is."""
OPPOSITION_RATE, MUTATION_RATE = 0.15, 0.3


@dataclass(eq=False)
class Member:
    """A plan that a trial reached."""

    fitness: Rank
    route_lists: RouteLists
    kinds: Ints
    """For each node, the kind of its harvester."""
    trials: int = 0


class Population:
    """Spends a phase on trials from first plans, then on trials of their offspring, then on the winner."""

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
        """With too few steps, or in a replan, which must stay near its start, one whale has them all."""
        run, annealer, instance = self._run, self._annealer, self._instance
        if not annealer.goes_on(phase):
            return
        steps = self._budget.total * (phase.until - run.fraction)
        least_steps = LEAST_STEPS * instance.field_count * (3 if instance.nodes.can_split else 1)
        if not self._parts.pod or steps < least_steps or instance.arrays.move_penalty_s > 0:
            annealer.cool([self._first_whale(phase, self._leader.route_lists, 0)], phase, 1.0)
            return
        trials = replace(phase, until=run.fraction + TRIALS_SHARE * (phase.until - run.fraction))
        winner = self._hold_trials(trials, max(TRIAL_STEPS * instance.field_count, steps / MOST_TRIALS, 2000))
        if annealer.goes_on(phase):
            annealer.cool([annealer.whale_with(winner, phase, WARM)], phase, WARM)

    def _hold_trials(self, phase: Phase, steps_each: float) -> RouteLists:
        run, annealer, batch = self._run, self._annealer, self._budget.batch
        began, start, count = run.fraction, self._leader.route_lists, 0
        members: list[Member] = []
        while annealer.goes_on(phase):
            progress = (run.fraction - began) / (phase.until - began)
            if progress < FIRST_PLANS_SHARE or len(members) < 2:
                whales, heat = [self._first_whale(phase, start, count + index) for index in range(batch)], 1.0
            else:
                progress = (progress - FIRST_PLANS_SHARE) / (1 - FIRST_PLANS_SHARE)
                children = (self._offspring(members, progress) for _ in range(batch))
                whales, heat = [annealer.whale_with(child, phase, WARM) for child in children], WARM
            count += batch
            for outcome in annealer.cool(whales, phase, heat, batch * steps_each):
                self._admit(members, outcome)
        return members[0].route_lists if members else self._leader.route_lists

    def _first_whale(self, phase: Phase, start: RouteLists, index: int) -> Whale:
        """The first whale gets the more promising kind of first plan, and the others alternate.

        Later ones that would begin with `start` again begin with its opposite.
        """
        instance = self._instance
        wants_sectors = (index % 2 == 0) == (instance.neighbour_leg_cost > 0.25 * instance.least_work.mean())
        if wants_sectors and (whale := sector_whale(instance, self._random)):
            return whale
        if index > 1 and self._parts.opposition:
            opposite = operators.restart if self._leader.rank.left_out > 0 else operators.oppose
            start = opposite(instance, start, self._random)
        return self._annealer.whale_with(start, phase, 1.0)

    def _offspring(self, members: list[Member], progress: float) -> RouteLists:
        """Lines 7 to 13 and 20 of Algorithm 1, for a whale that is more often one of the best."""
        instance, parts, random = self._instance, self._parts, self._random
        own = members[int(len(members) * random.random() ** 2)]
        own.trials += 1
        factor = damped_factor(progress) if parts.damped_factor else linear_factor(progress)
        step = abs(factor * random.uniform(-1, 1))
        if parts.mutation and own.trials > STALE_TRIALS and random.random() < MUTATION_RATE:
            return operators.mutate(instance, own.route_lists, random)
        if parts.opposition and (step >= 1 or random.random() < OPPOSITION_RATE):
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
            fitness = fitness._replace(cost_s=(fitness.cost_s + outcome.mean_duration_s) / 2)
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
            del members[SIZE:]
