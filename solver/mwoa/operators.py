"""The whale operators that act on whole plans. Each returns routes, which `rebuild` then completes."""

import numpy as np

from solver.arrays import Flags
from solver.mwoa.seascape import Routes, Seascape


def encircle(
    sea: Seascape, routes: Routes, leader: Routes, step: float, random: np.random.Generator
) -> Routes:
    """Equation (11): takes routes from the leader, more of them the smaller the `step` |A| is."""
    count = max(1, round((1 - step) * len(routes)))
    taken = _routes_by_distance(sea, leader, random)[:count]
    is_taken = _marks(sea, [leader[harvester] for harvester in taken])
    rest = [route[~is_taken[route]] for route in routes]

    # The leader's route replaces that of the harvester, among those of one kind, that has least left.
    new_routes = list(rest)
    for kind in np.unique(sea.kinds[taken]):
        givers = [harvester for harvester in taken if sea.kinds[harvester] == kind]
        takers = sorted(
            np.flatnonzero(sea.kinds == kind), key=lambda taker: len(rest[taker]) - len(routes[taker])
        )
        for giver, taker in zip(givers, takers, strict=False):
            new_routes[taker] = leader[giver]
    return new_routes


def oppose(sea: Seascape, routes: Routes, random: np.random.Generator) -> Routes:
    """Equation (22): a few near routes go to each other's harvesters, in mirrored order of capacity."""
    group = _routes_by_distance(sea, routes, random)[: random.integers(2, 4)]
    if random.random() < 0.5:
        # Far or idle harvesters would never be among the nearest.
        group = random.permutation(len(routes))[:2].tolist()
    group.sort(key=lambda harvester: sea.weights[harvester])
    new_routes = list(routes)
    for giver, taker in zip(group, reversed(group), strict=True):
        new_routes[taker] = routes[giver][np.isfinite(sea.network.cut_s[routes[giver], taker])]
    return new_routes


def mutate(sea: Seascape, routes: Routes, random: np.random.Generator) -> Routes:
    """Equation (25): a large ruin around a random field, of normally distributed size."""
    usual = min(sea.field_count / 3, 60)
    count = max(2, round(abs(random.normal(usual, usual / 2))))
    nearest = np.argsort(sea.distances_m(int(random.integers(sea.field_count))), kind="stable")[:count]
    is_ruined = _marks(sea, [nearest.astype(np.uint32)])
    return [route[~is_ruined[route]] for route in routes]


def _routes_by_distance(sea: Seascape, routes: Routes, random: np.random.Generator) -> list[int]:
    distances_m = sea.distances_m(int(random.integers(sea.field_count)))
    return sorted(
        range(len(routes)), key=lambda harvester: distances_m[routes[harvester]].min(initial=np.inf)
    )


def _marks(sea: Seascape, routes: Routes) -> Flags:
    marks = np.zeros(sea.field_count, dtype=np.bool_)
    marks[np.concatenate(routes)] = True
    return marks
