"""Gives each piece of work to the harvester for which its weighted time is least."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling import lean_kernel


class Pieces(NamedTuple):
    """Half the work of two fields, which may be the same, and a drive. Each counts `amount` times."""

    first: Ints
    second: Ints
    drive_m: Floats
    amount: Floats


@lean_kernel
def spread(
    pieces: Pieces,
    work_s: Floats,
    pace_s_m: Floats,
    weights: Floats,
    sharpness: int,
    loads_s: Floats,
    rates: Floats,
    scratch: Floats,
) -> float:
    """The least weighted time of all pieces. Adds to `loads_s`, and sets each piece's weighted pace.

    Those two only steer the multipliers. To keep them steady, harvesters that are nearly the cheapest get a
    part too: in proportion to their weighted time to the power of -2 ** `sharpness`.
    """
    times_s, parts = scratch[0], scratch[1]
    within = 1 + 12 / (1 << sharpness)
    total_s = 0.0
    for piece in range(len(pieces.first)):
        first, second, drive_m = pieces.first[piece], pieces.second[piece], pieces.drive_m[piece]
        least_s = np.inf
        for harvester in range(len(weights)):
            time_s = (work_s[first, harvester] + work_s[second, harvester]) / 2
            times_s[harvester] = time_s + drive_m * pace_s_m[harvester]
            least_s = min(least_s, weights[harvester] * times_s[harvester])
        total_s += pieces.amount[piece] * least_s

        whole = 0.0
        for harvester in range(len(weights)):
            cost_s = weights[harvester] * times_s[harvester]
            part = 1.0 if cost_s == least_s else 0.0
            if least_s < cost_s < least_s * within:
                part = least_s / cost_s
                for _ in range(sharpness):
                    part *= part
            parts[harvester] = part
            whole += part
        rate, scale = 0.0, 1 / whole
        for harvester in range(len(weights)):
            if parts[harvester] > 0:
                loads_s[harvester] += pieces.amount[piece] * scale * parts[harvester] * times_s[harvester]
                rate += parts[harvester] * weights[harvester] * pace_s_m[harvester]
        rates[piece] = rate * scale
    return total_s
