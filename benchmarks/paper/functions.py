"""The eight functions of Table 1. Each fills `values` with the value of each row of `points`."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.jit import lean_kernel
from solver.paper.optimiser import Fitness


@lean_kernel
def _sphere(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        total = 0.0
        for x in point:
            total += x * x
        values[row] = total


@lean_kernel
def _sum_squares(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        total = 0.0
        for axis, x in enumerate(point):
            total += (axis + 1) * x * x
        values[row] = total


@lean_kernel
def _schwefel_2_21(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        largest = 0.0
        for x in point:
            largest = max(largest, abs(x))
        values[row] = largest


@lean_kernel
def _schwefel_2_22(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        total, product = 0.0, 1.0
        for x in point:
            total += abs(x)
            product *= abs(x)
        values[row] = total + product


@lean_kernel
def _rosenbrock(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        total = 0.0
        for axis in range(len(point) - 1):
            total += 100 * (point[axis + 1] - point[axis] ** 2) ** 2 + (1 - point[axis]) ** 2
        values[row] = total


@lean_kernel
def _rastrigin(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        total = 0.0
        for x in point:
            total += x * x - 10 * math.cos(2 * math.pi * x)
        values[row] = total + 10 * len(point)


@lean_kernel
def _ackley(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        squares, waves = 0.0, 0.0
        for x in point:
            squares += x * x
            waves += math.cos(2 * math.pi * x)
        bowl = -20 * math.exp(-0.2 * math.sqrt(squares / len(point)))
        values[row] = bowl - math.exp(waves / len(point)) + 20 + math.e


@lean_kernel
def _levy(points: Floats, values: Floats) -> None:
    for row, point in enumerate(points):
        total = math.sin(3 * math.pi * point[0]) ** 2
        for axis in range(len(point) - 1):
            total += (point[axis] - 1) ** 2 * (1 + math.sin(3 * math.pi * point[axis + 1]) ** 2)
        values[row] = total + abs(point[-1] - 1) * (1 + math.sin(3 * math.pi * point[-1]) ** 2)


class Function(NamedTuple):
    fill: Callable[[Floats, Floats], None]
    lower: float
    upper: float
    optimum: float = 0.0
    """Every coordinate of the minimum."""

    def fitness(self, optimum: Floats | None = None) -> Fitness:
        """The function as printed, or moved so that its minimum lies at `optimum`."""
        shift = None if optimum is None else optimum - self.optimum

        def values_at(points: Floats) -> Floats:
            values = np.empty(len(points))
            self.fill(points if shift is None else points - shift, values)
            return values

        return values_at

    def random_optimum(self, dimensions: int, seed: int) -> Floats:
        """Anywhere in the middle 80% of the range, from a stream of numbers that the whales do not use."""
        margin = 0.1 * (self.upper - self.lower)
        random = np.random.default_rng([seed, dimensions])
        return random.uniform(self.lower + margin, self.upper - margin, dimensions)


FUNCTIONS = {
    "Sphere": Function(_sphere, -100, 100),
    "Sumsquare": Function(_sum_squares, -10, 10),
    "Schwefel 2.21": Function(_schwefel_2_21, -100, 100),
    "Schwefel 2.22": Function(_schwefel_2_22, -10, 10),
    "Rosenbrock": Function(_rosenbrock, -5, 10, optimum=1),
    "Rastrigin": Function(_rastrigin, -5.12, 5.12),
    "Ackley": Function(_ackley, -32, 32),
    "Levy": Function(_levy, -10, 10, optimum=1),
}
