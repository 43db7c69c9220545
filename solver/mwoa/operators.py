"""The whale operators that act on whole plans. Each returns a chart, which `rebuild` then completes."""

import numpy as np

from solver.arrays import Flags
from solver.mwoa.instance import Chart, Routes, Seascape
from solver.mwoa.kernels.state import Indices


def encircle(sea: Seascape, own: Chart, guide: Chart, step: float, random: np.random.Generator) -> Chart:
    """Equation (11): takes routes from the leader, more of them the smaller the `step` |A| is."""
    routes, leader = own.routes, guide.routes
    count = max(1, round((1 - step) * len(routes)))
    taken = _routes_by_distance(sea, leader, random)[:count]
    is_taken = _marks(sea, [leader[harvester] for harvester in taken])
    parts = len(is_taken)
    rest = [route[~is_taken[route]] for route in routes]

    # The leader's route replaces that of the harvester, among those of one kind, that has least left.
    new_routes = list(rest)
    for kind in np.unique(sea.kinds[taken]):
        givers = [harvester for harvester in taken if sea.kinds[harvester] == kind]
        takers = sorted(
            np.flatnonzero(sea.kinds == kind).tolist(),
            key=lambda taker: len(rest[taker]) - len(routes[taker]),
        )
        for giver, taker in zip(givers, takers, strict=False):
            new_routes[taker] = _within_reach(sea, leader[giver], taker)
    return Chart(
        new_routes, np.r_[np.where(is_taken, guide.shares[:parts], own.shares[:parts]), own.shares[parts:]]
    )


def oppose(sea: Seascape, chart: Chart, random: np.random.Generator) -> Chart:
    """Equation (22): a few near routes go to each other's harvesters, in mirrored order of capacity."""
    routes = chart.routes
    group = _routes_by_distance(sea, routes, random)[: random.integers(2, 4)]
    if random.random() < 0.5:
        # Far or idle harvesters would never be among the nearest.
        group = random.permutation(len(routes))[:2].tolist()
    group.sort(key=lambda harvester: sea.weights[harvester])
    new_routes = list(routes)
    for giver, taker in zip(group, reversed(group), strict=True):
        new_routes[taker] = _within_reach(sea, routes[giver], taker)
    return Chart(new_routes, chart.shares)


def mutate(sea: Seascape, chart: Chart, random: np.random.Generator) -> Chart:
    """Equation (25): a large ruin around a random field, of normally distributed size."""
    usual = min(sea.field_count / 3, 60)
    count = max(2, round(abs(random.normal(usual, usual / 2))))
    nearest = np.argsort(sea.distances_m(int(random.integers(sea.field_count))), kind="stable")[:count]
    is_ruined = _marks(sea, [nearest.astype(np.uint32)])
    return Chart([route[~is_ruined[route]] for route in chart.routes], chart.shares)


def _within_reach(sea: Seascape, route: Indices, harvester: int) -> Indices:
    return route.compress(np.isfinite(sea.network.cut_s[route, harvester]))


def _routes_by_distance(sea: Seascape, routes: Routes, random: np.random.Generator) -> list[int]:
    distances_m = sea.distances_m(int(random.integers(sea.field_count)))
    return sorted(
        range(len(routes)), key=lambda harvester: distances_m[routes[harvester]].min(initial=np.inf)
    )


def _marks(sea: Seascape, routes: Routes) -> Flags:
    marks = np.zeros(len(sea.network.cut_s), dtype=np.bool_)
    marks[np.concatenate(routes)] = True
    return marks
