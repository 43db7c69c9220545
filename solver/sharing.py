"""How fields may be divided among harvesters, and who finishes a field that harvesters start in."""

from collections import defaultdict

import numpy as np

from solver.arrays import Floats
from solver.problem import NONE, Problem


def least_parts(problem: Problem) -> Floats:
    """For each field, its smallest part, as a share of what is left of it."""
    return np.clip(problem.least_share / problem.share_left, 1e-6, 1.0)


def start_field_shares(problem: Problem) -> dict[int, dict[int, float]]:
    """For each start field, the harvesters in it, and a share of its rest that each has time for.

    A field that they cannot finish together is missing, and is planned like any other.
    """
    calendar, least = problem.calendar, least_parts(problem)
    until_s = calendar.working_s(problem.available_until_s)
    capacities: dict[int, dict[int, float]] = defaultdict(dict)
    for harvester in np.flatnonzero(problem.start_field != NONE).tolist():
        field = int(problem.start_field[harvester])
        cut_s = problem.cut_s[field, harvester] * problem.share_left[field]
        if np.isinf(cut_s):
            continue
        begin_s = calendar.working_s(max(problem.available_from_s[harvester], problem.ready_s[field]))
        home_s = problem.drives_home_s(harvester, problem.start_point[[harvester]])[0]
        room_s = float(until_s[harvester] - begin_s - home_s)
        capacity = min((room_s + 1e-7) / max(cut_s, 1e-9), 1.0)
        if room_s > 0 and capacity >= least[field]:
            capacities[field][harvester] = capacity
    return {
        field: _divide(own, min(least[field], 1 / len(own)))
        for field, own in capacities.items()
        if sum(own.values()) >= 1
    }


def _divide(capacities: dict[int, float], least: float) -> dict[int, float]:
    """Each gets the least part, and the rest goes by spare capacity."""
    if len(capacities) == 1:
        return dict.fromkeys(capacities, 1.0)
    spare = sum(capacities.values()) - least * len(capacities)
    scale = (1 - least * len(capacities)) / spare if spare > 0 else 0.0
    return {harvester: least + (capacity - least) * scale for harvester, capacity in capacities.items()}
