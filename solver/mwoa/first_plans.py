"""The plans that the whales start from: greedy dispatch, sectors around the depot, or insertion."""

import numpy as np

from solver.arrays import Indices
from solver.mwoa import schedules
from solver.mwoa.instance import RouteLists, SearchInstance, flat_positions
from solver.mwoa.kernels.annealing import anneal
from solver.mwoa.kernels.dispatch import dispatch
from solver.mwoa.kernels.loading import merge_routes
from solver.mwoa.kernels.repair import level_shares
from solver.mwoa.kernels.state import Whale
from solver.mwoa.whale import Snapshot, load, new_whale, rebuild
from solver.options import Options
from solver.plan import Plan
from solver.problem import Problem, Rule
from solver.timing import NOWHERE


def first_whale(instance: SearchInstance, random: np.random.Generator, start: Plan | None = None) -> Whale:
    """From `start` or the previous plan, if there is one. Else by dispatch, or by insertion under rules."""
    problem, nodes = instance.problem, instance.nodes
    start = start or problem.previous
    if start is None and not problem.has_rules(
        besides=Rule.SHARED_FIELDS | Rule.START_FIELDS | Rule.MISSING_ROADS
    ):
        return _dispatched_whale(instance, random, np.full(instance.field_count, NOWHERE, np.uint32))
    whale = new_whale(instance, random)
    _complete(
        instance,
        whale,
        RouteLists(*nodes.of_plan(start)) if start else RouteLists(_matched_routes(instance), nodes.shares),
    )
    return whale


def sector_whale(instance: SearchInstance, random: np.random.Generator) -> Whale | None:
    """Each harvester has a sector around the depot. Good where driving counts, as no drive out is wasted."""
    starts = instance.problem.start_point
    positions = flat_positions(instance.problem.travel, np.r_[starts[0], instance.points])
    if (
        positions is None
        or instance.has_rules
        or not instance.arrays.minimises_makespan
        or (starts != starts[0]).any()
    ):
        return None
    east, north = (positions[1:] - positions[0]).T
    angles = np.arctan2(north, east)
    order = np.argsort(angles, kind="stable")
    widest_gap = np.diff(angles[order], prepend=angles.max() - 2 * np.pi).argmax()
    order = np.roll(order, -widest_gap)

    work = np.cumsum(instance.least_work[order] + instance.neighbour_leg_cost + 1e-9)
    harvesters = random.permutation(instance.problem.harvester_count)
    capacity = np.cumsum(instance.weights[harvesters])
    owners = np.empty(instance.field_count, np.uint32)
    owners[order] = harvesters[np.searchsorted(capacity / capacity[-1], work / work[-1])]
    owners[np.isinf(instance.arrays.cut_s[np.arange(instance.field_count), owners])] = NOWHERE
    return _dispatched_whale(instance, random, owners)


def _dispatched_whale(instance: SearchInstance, random: np.random.Generator, owners: Indices) -> Whale:
    """Whoever is free takes the field near by that suits it best. Good where cutting outweighs driving."""
    whale = new_whale(instance, random)
    load(instance, whale, RouteLists(_matched_routes(instance), instance.nodes.shares))
    nobody = instance.problem.harvester_count
    owners[instance.arrays.rules["starters"][: instance.field_count] > 0] = nobody
    dispatch(instance.arrays, whale, instance.least_work, owners)
    if instance.has_rules:
        _complete(instance, whale, Snapshot.current(whale).route_lists(instance))
    return whale


def _matched_routes(instance: SearchInstance) -> list[Indices]:
    """Under `use_all_harvesters`, each harvester's one field from the matching."""
    return [np.array([field] if field >= 0 else [], np.uint32) for field in instance.first_fields]


def _complete(instance: SearchInstance, whale: Whale, route_lists: RouteLists) -> None:
    schedules.construction(instance).apply(whale)
    if not rebuild(instance, whale, route_lists):
        # Harvesters that have nothing else to do have time for the fields that they start in.
        is_valid = rebuild(
            instance,
            whale,
            RouteLists([route[:0] for route in route_lists.routes], instance.nodes.shares),
        )
        assert is_valid


def compile_kernels(problem: Problem) -> None:
    """Compiles the search's kernels, some of which a short run would never reach."""
    instance = SearchInstance(problem, Options(max_evaluations=1))
    whale = first_whale(instance, np.random.default_rng(0))
    rebuild(instance, whale, Snapshot.current(whale).route_lists(instance))
    level_shares(instance.arrays, whale, instance.insertion_order, 0)
    anneal(instance.arrays, whale, 0)
    merge_routes(whale, whale)
