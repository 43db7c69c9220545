"""WOA and MWOA on any function of real numbers within bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.paper import equations
from solver.run import Run

Fitness = Callable[[Floats], Floats]
"""Scores each row of positions. Smaller is better, and nothing is below 0."""

POPULATION = 50
STALE_GENERATIONS = 10
BATCH_COORDINATES = 100_000
"""How much is scored between two looks at the clock and the stop flag: some milliseconds of work."""


@dataclass(frozen=True, kw_only=True)
class Modifications:
    """What sections 4.1 to 4.3 change in WOA."""

    opposition: bool
    damped_factor: bool
    mutation: bool


WOA = Modifications(opposition=False, damped_factor=False, mutation=False)
MWOA = Modifications(opposition=True, damped_factor=True, mutation=True)


class Whale(NamedTuple):
    position: Floats
    fitness: float


def minimise(fitness: Fitness, lower: Floats, upper: Floats, modifications: Modifications, run: Run) -> Whale:
    """Algorithm 1. Returns the best whale found by the time that `run` is over."""
    pod = Pod(fitness, lower, upper, modifications, run)
    while not run.is_over():
        pod.swim()
        if modifications.mutation:
            pod.mutate_stale()
    return pod.leader


class Pod:
    """The population. Each step works on all whales at once."""

    def __init__(
        self, fitness: Fitness, lower: Floats, upper: Floats, modifications: Modifications, run: Run
    ) -> None:
        self._fitness_of = fitness
        self._lower, self._upper = lower, upper
        self._modifications = modifications
        self._run = run
        self._random = np.random.default_rng(run.options.seed)
        self.positions = self._random.uniform(lower, upper, (POPULATION, len(lower)))
        self.leader = Whale(self.positions[0].copy(), np.inf)
        self.fitness = self._score(self.positions)
        self.parents, self.parent_fitness = self.positions.copy(), self.fitness.copy()
        self._own_best = self.fitness.copy()
        self._stale_for = np.zeros(POPULATION, dtype=np.int64)

    def swim(self) -> None:
        """Lines 6 to 19: every whale moves, for better or worse."""
        self.parents, self.parent_fitness = self.positions, self.fitness
        self.positions = self._next_positions()
        self.fitness = self._score(self.positions)
        self._stale_for += 1
        self._stale_for[self.fitness < self._own_best] = 0
        np.minimum(self._own_best, self.fitness, out=self._own_best)

    def mutate_stale(self) -> None:
        """Line 20: stale whales and their parents may mutate. A mutant replaces the whale if it is better."""
        stale = np.flatnonzero(self._stale_for >= STALE_GENERATIONS)
        if len(stale) == 0 or self._run.is_over():
            return
        self._stale_for[stale] = 0
        chances = equations.mutation_probabilities(np.concatenate([self.fitness, self.parent_fitness]))
        candidates = np.concatenate([stale, stale + POPULATION])
        chosen = candidates[self._random.random(len(candidates)) < chances[candidates]]
        originals = np.concatenate([self.positions, self.parents])[chosen]
        mutants = equations.mutate(originals, self._random_whales(len(chosen)), self._random)
        scores = self._score(mutants)
        for whale, mutant, score in zip(chosen % POPULATION, mutants, scores, strict=True):
            if score < self.fitness[whale]:
                self.positions[whale], self.fitness[whale] = mutant, score
        np.minimum(self._own_best, self.fitness, out=self._own_best)

    def _next_positions(self) -> Floats:
        schedule = equations.damped_factor if self._modifications.damped_factor else equations.linear_factor
        step_draws, weight_draws, turn_draws, choices = self._random.random((4, POPULATION, 1))
        steps = schedule(self._run.fraction) * (2 * step_draws - 1)  # (13)
        weights = 2 * weight_draws  # (14)
        circling = choices < 0.5  # (18)
        moved = np.where(
            circling,
            equations.encircle(self.positions, self.leader.position, steps, weights),
            equations.spiral(self.positions, self.leader.position, 2 * turn_draws - 1),
        )
        scouts = np.flatnonzero(circling & (np.abs(steps) >= 1))
        if len(scouts):
            moved[scouts] = self._explore(self.positions[scouts], steps[scouts], weights[scouts])
        return moved

    def _explore(self, positions: Floats, steps: Floats, weights: Floats) -> Floats:
        if self._modifications.opposition:
            return equations.opposite(positions, self._lower, self._upper)
        return equations.encircle(positions, self._random_whales(len(positions)), steps, weights)

    def _random_whales(self, count: int) -> Floats:
        return self.positions[self._random.integers(POPULATION, size=count)]

    def _score(self, positions: Floats) -> Floats:
        """Clips in place and updates the leader. Positions past the end of the run score infinity."""
        np.maximum(positions, self._lower, out=positions)
        np.minimum(positions, self._upper, out=positions)
        scores = np.full(len(positions), np.inf)
        affordable = int(min(len(positions), self._run.evaluations_left))
        batch_size = max(1, BATCH_COORDINATES // len(self._lower))
        for first in range(0, affordable, batch_size):
            if first and self._run.is_over():
                break
            end = min(first + batch_size, affordable)
            scores[first:end] = self._fitness_of(positions[first:end])
            self._run.evaluations += end - first
        if affordable and scores[best := scores.argmin()] < self.leader.fitness:
            self.leader = Whale(positions[best].copy(), float(scores[best]))
        return scores
