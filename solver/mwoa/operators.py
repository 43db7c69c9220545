"""The paper's operators on whole plans. Each returns partial routes, which `rebuild` then completes."""

import numpy as np

from solver.arrays import Flags, Indices
from solver.mwoa.instance import RouteLists, Routes, SearchInstance


def encircle(
    instance: SearchInstance, own: RouteLists, guide: RouteLists, step: float, random: np.random.Generator
) -> RouteLists:
    """Equation (11): takes neighbouring routes from the guide, more of them the smaller the `step` is."""
    routes, leader = own.routes, guide.routes
    count = max(1, round((1 - step) * len(routes)))
    taken = _routes_by_distance(instance, leader, random)[:count]
    is_taken = _node_mask(instance, [leader[harvester] for harvester in taken])
    parts = len(is_taken)
    rest = [route[~is_taken[route]] for route in routes]

    # The leader's route replaces that of the harvester, among those of one kind, that has least left.
    new_routes = list(rest)
    for kind in np.unique(instance.kinds[taken]):
        givers = [harvester for harvester in taken if instance.kinds[harvester] == kind]
        takers = sorted(
            np.flatnonzero(instance.kinds == kind).tolist(),
            key=lambda taker: len(rest[taker]) - len(routes[taker]),
        )
        for giver, taker in zip(givers, takers, strict=False):
            new_routes[taker] = _cuttable_part(instance, leader[giver], taker)
    return RouteLists(
        new_routes, np.r_[np.where(is_taken, guide.shares[:parts], own.shares[:parts]), own.shares[parts:]]
    )


def oppose(instance: SearchInstance, route_lists: RouteLists, random: np.random.Generator) -> RouteLists:
    """Equation (22): a few near routes go to each other's harvesters, in mirrored order of capacity."""
    routes = route_lists.routes
    group = _routes_by_distance(instance, routes, random)[: random.integers(2, 4)]
    if random.random() < 0.5:
        # Far or idle harvesters would never be among the nearest.
        group = random.permutation(len(routes))[:2].tolist()
    group.sort(key=lambda harvester: instance.weights[harvester])
    new_routes = list(routes)
    for giver, taker in zip(group, reversed(group), strict=True):
        new_routes[taker] = _cuttable_part(instance, routes[giver], taker)
    return RouteLists(new_routes, route_lists.shares)


def mutate(instance: SearchInstance, route_lists: RouteLists, random: np.random.Generator) -> RouteLists:
    """Equation (25): a large ruin around a random field, of normally distributed size."""
    usual = min(instance.field_count / 3, 60)
    count = max(2, round(abs(random.normal(usual, usual / 2))))
    nearest = np.argsort(instance.distances_m(int(random.integers(instance.field_count))), kind="stable")[
        :count
    ]
    is_ruined = _node_mask(instance, [nearest.astype(np.uint32)])
    return RouteLists([route[~is_ruined[route]] for route in route_lists.routes], route_lists.shares)


def restart(instance: SearchInstance, route_lists: RouteLists, random: np.random.Generator) -> RouteLists:
    """Opposition in what is left out: each route begins anew, with one field that the plan does not have."""
    is_placed = _node_mask(instance, route_lists.routes)[: instance.field_count]
    outside = random.permutation(np.flatnonzero(~is_placed)).astype(np.uint32)
    routes = [_cuttable_part(instance, outside[one : one + 1], one) for one in range(len(route_lists.routes))]
    return RouteLists(routes, instance.nodes.shares)


def _cuttable_part(instance: SearchInstance, route: Indices, harvester: int) -> Indices:
    """The route without the fields that this harvester cannot cut."""
    return route.compress(np.isfinite(instance.arrays.cut_s[route, harvester]))


def _routes_by_distance(instance: SearchInstance, routes: Routes, random: np.random.Generator) -> list[int]:
    distances_m = instance.distances_m(int(random.integers(instance.field_count)))
    return sorted(
        range(len(routes)), key=lambda harvester: distances_m[routes[harvester]].min(initial=np.inf)
    )


def _node_mask(instance: SearchInstance, routes: Routes) -> Flags:
    """For each node, whether it is on one of these routes."""
    marks = np.zeros(len(instance.arrays.cut_s), dtype=np.bool_)
    marks[np.concatenate(routes)] = True
    return marks
