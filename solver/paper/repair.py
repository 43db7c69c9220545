"""Kernels that turn any choice of harvesters into one that is allowed."""

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Ints
from solver.compiling import lean_kernel


@lean_kernel
def find_nearest_fit(can_cut: Flags, nearest: NDArray[np.int32]) -> None:
    """For each field and harvester, the closest harvester by index that can cut it; the lower of two."""
    field_count, harvester_count = can_cut.shape
    for field in range(field_count):
        below = -2 * harvester_count
        for harvester in range(harvester_count):
            if can_cut[field, harvester]:
                below = harvester
            nearest[field, harvester] = below
        above = 3 * harvester_count
        for harvester in range(harvester_count - 1, -1, -1):
            if can_cut[field, harvester]:
                above = harvester
            if above - harvester < harvester - nearest[field, harvester]:
                nearest[field, harvester] = above


@lean_kernel
def employ_idle(assignments: Ints, matched_field: Ints, loads: Ints) -> None:
    """In each row, idle harvesters take their field of a maximum matching until as many work as in it.

    One that loses its last field takes its own in turn. That ends, as nobody else wants a matched field.
    `loads` is scratch space, one number a harvester.
    """
    harvester_count = len(matched_field)
    for whale in range(len(assignments)):
        missing = 0
        for harvester in range(harvester_count):
            loads[harvester] = 0
            missing += matched_field[harvester] >= 0
        for field in range(assignments.shape[1]):
            missing -= loads[assignments[whale, field]] == 0
            loads[assignments[whale, field]] += 1
        for harvester in range(harvester_count):
            taker = harvester
            while missing > 0 and loads[taker] == 0 and matched_field[taker] >= 0:
                giver = assignments[whale, matched_field[taker]]
                assignments[whale, matched_field[taker]] = taker
                loads[taker] += 1
                loads[giver] -= 1
                missing -= loads[giver] > 0
                taker = giver
