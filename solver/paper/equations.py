"""The paper's equations, by number. A position is a row, and `progress` is t / t_max."""

import math

import numpy as np

from solver.arrays import Floats

SPIRAL_SHAPE = 1.0
"""b in (16), as set in section 5.1."""


def encircle(positions: Floats, targets: Floats, steps: Floats, weights: Floats) -> Floats:
    """(11) and (12) around the leader, (19) and (20) around any other whale. A is `steps`, C `weights`."""
    return targets - steps * np.abs(weights * targets - positions)


def linear_factor(progress: float) -> float:
    """(15): falls from 2 to 0."""
    return 2.0 - 2.0 * progress


def spiral(positions: Floats, leader: Floats, turns: Floats) -> Floats:
    """(16) and (17). l is `turns`."""
    scales: Floats = np.exp(SPIRAL_SHAPE * turns) * np.cos(2 * np.pi * turns)
    return leader + scales * np.abs(leader - positions)


def opposite(positions: Floats, lower: Floats, upper: Floats) -> Floats:
    """(21) and (22): the mirror image in the centre of the bounds."""
    return lower + upper - positions


def damped_factor(progress: float) -> float:
    """(23): swings from 2 to 0. At the end the tangent diverges, and the limit is 0."""
    if progress >= 1.0:
        return 0.0
    damping = math.exp(-2.0 * math.tan(0.5 * math.pi * progress))
    return 2.0 * damping * math.sin(4.5 * math.pi * (1.0 - progress))


def mutation_probabilities(fitness: Floats) -> Floats:
    """(24), for fitness of 0 or more: the better a whale, the likelier. If all are at 0, none mutates."""
    worst = float(fitness.max())
    return 1.0 - fitness / worst if worst > 0 else np.zeros(len(fitness))


def mutate(positions: Floats, partners: Floats, random: np.random.Generator) -> Floats:
    """(25): normal about the midpoint, with the distance as its standard deviation."""
    return (partners + positions) / 2 + np.abs(partners - positions) * random.standard_normal(positions.shape)
