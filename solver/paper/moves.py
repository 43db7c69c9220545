"""A generation's moves as one kernel. With 50 whales, NumPy would spend its time on the calls."""

from typing import Any

from solver.arrays import Floats
from solver.compiling import inline, lean_kernel
from solver.paper import equations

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

    `draws` has a column of numbers from [0, 1) for each whale: for A, C, l and p, and without `opposition` a
    fifth, which picks the whale to follow.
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
