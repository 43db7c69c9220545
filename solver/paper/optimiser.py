"""WOA and MWOA as published, on any function of real numbers within bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.jit import inline, lean_kernel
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
    population = Population(fitness, lower, upper, modifications, run)
    while not run.is_over():
        run.report_progress()
        population.move()
        if modifications.mutation:
            population.mutate_stale()
    return population.leader


class Population:
    """The whales. Each step works on all of them at once."""

    def __init__(
        self, fitness: Fitness, lower: Floats, upper: Floats, modifications: Modifications, run: Run
    ) -> None:
        self._fitness_of = fitness
        self._lower, self._upper = np.array(lower, dtype=np.float64), np.array(upper, dtype=np.float64)
        self._modifications = modifications
        self._run = run
        self._random = np.random.default_rng(run.options.seed)
        self.positions = self._random.uniform(lower, upper, (POPULATION, len(lower)))
        self.leader = Whale(self.positions[0].copy(), np.inf)
        self.fitness = self._score(self.positions)
        self.parents, self.parent_fitness = self.positions.copy(), self.fitness.copy()
        self._own_best = self.fitness.copy()
        self._stale_for = np.zeros(POPULATION, dtype=np.int64)

    def move(self) -> None:
        """Lines 6 to 19: every whale moves, for better or worse."""
        self.parents, self.parent_fitness = self.positions, self.fitness
        self.positions = self._next_positions()
        self.fitness = self._score(self.positions)
        self._stale_for += 1
        self._stale_for[self.fitness < self._own_best] = 0
        np.minimum(self._own_best, self.fitness, out=self._own_best)

    def mutate_stale(self) -> None:
        """Line 20: stale whales and their parents may mutate. A mutant replaces the whale if it is better."""
        (stale,) = (self._stale_for >= STALE_GENERATIONS).nonzero()
        if len(stale) == 0 or self._run.is_over():
            return
        self._stale_for[stale] = 0
        chances = equations.mutation_probabilities(np.concatenate([self.fitness, self.parent_fitness]))
        candidates = np.concatenate([stale, stale + POPULATION])
        chosen = candidates[self._random.random(len(candidates)) < chances[candidates]]
        if len(chosen) == 0:
            return
        originals = np.concatenate([self.positions, self.parents])[chosen]
        mutants = equations.mutate(originals, self._random_whales(len(chosen)), self._random)
        np.minimum(np.maximum(mutants, self._lower), self._upper, out=mutants)
        scores = self._score(mutants)
        for whale, mutant, score in zip(
            (chosen % POPULATION).tolist(), mutants, scores.tolist(), strict=True
        ):
            if score < self.fitness[whale]:
                self.positions[whale], self.fitness[whale] = mutant, score
        np.minimum(self._own_best, self.fitness, out=self._own_best)

    def _next_positions(self) -> Floats:
        schedule = equations.damped_factor if self._modifications.damped_factor else equations.linear_factor
        factor, opposition = schedule(self._run.fraction), self._modifications.opposition
        draws = self._random.random((4 if opposition else 5, POPULATION))
        moved = np.empty_like(self.positions)
        move_whales(
            self.positions, self.leader.position, self._lower, self._upper, factor, opposition, draws, moved
        )
        return moved

    def _random_whales(self, count: int) -> Floats:
        return self.positions[self._random.integers(POPULATION, size=count)]

    def _score(self, positions: Floats) -> Floats:
        """Updates the leader. Positions past the end of the run score infinity."""
        scores = np.full(len(positions), np.inf)
        affordable = int(min(len(positions), self._run.evaluations_left))
        batch_size = max(1, BATCH_COORDINATES // positions.shape[1])
        for first in range(0, affordable, batch_size):
            if first and self._run.is_over():
                break
            end = min(first + batch_size, affordable)
            scores[first:end] = self._fitness_of(positions[first:end])
            self._run.evaluations += end - first
        if affordable and scores[best := scores.argmin()] < self.leader.fitness:
            self.leader = Whale(positions[best].copy(), float(scores[best]))
        return scores


# The equations hold for one coordinate as they do for arrays.
_encircle: Any = inline(equations.encircle)
_spiral: Any = inline(equations.spiral)
_opposite: Any = inline(equations.opposite)


@lean_kernel
def move_whales(
    positions: Floats,
    leader: Floats,
    lower: Floats,
    upper: Floats,
    factor: float,
    opposition: bool,
    draws: Floats,
    moved: Floats,
) -> None:
    """Lines 6 to 19 of Algorithm 1, clipped to the bounds.

    It is a kernel because NumPy's call overhead would dominate for 50 whales. `draws` has a column of numbers
    from [0, 1) for each whale: for A, C, l and p, and without `opposition` a fifth, which picks the whale to
    follow.
    """
    whale_count, dimensions = positions.shape
    for whale in range(whale_count):
        old, new = positions[whale], moved[whale]
        step = factor * (2 * draws[0, whale] - 1)  # (13)
        weight = 2 * draws[1, whale]  # (14)
        if draws[3, whale] >= 0.5:  # (18)
            turn = 2 * draws[2, whale] - 1
            for axis in range(dimensions):
                new[axis] = _spiral(old[axis], leader[axis], turn)
        elif abs(step) >= 1 and opposition:
            for axis in range(dimensions):
                new[axis] = _opposite(old[axis], lower[axis], upper[axis])
        else:
            target = leader if abs(step) < 1 else positions[int(draws[4, whale] * whale_count)]
            for axis in range(dimensions):
                new[axis] = _encircle(old[axis], target[axis], step, weight)
        for axis in range(dimensions):
            new[axis] = min(max(new[axis], lower[axis]), upper[axis])
