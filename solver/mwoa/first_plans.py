"""The plans that the whales start from: greedy dispatch, sectors around the depot, or insertion."""

import numpy as np

from solver.mwoa.instance import Chart, Seascape, flat_positions
from solver.mwoa.kernels.annealing import swim
from solver.mwoa.kernels.dispatch import dispatch
from solver.mwoa.kernels.repair import level_shares, rejoin
from solver.mwoa.kernels.state import NOWHERE, Indices, Whale
from solver.mwoa.parameters import first_climate
from solver.mwoa.whale import Snapshot, load, new_whale, rebuild
from solver.options import Options
from solver.problem import Problem


def first_whale(sea: Seascape, random: np.random.Generator) -> Whale:
    """The previous plan if there is one. Else dispatch, or insertion where times matter."""
    if sea.problem.previous is None and not sea.problem.has_time_rules:
        return _dispatched_whale(sea, random, np.full(sea.field_count, NOWHERE, np.uint32))
    whale = new_whale(sea, random)
    routes = sea.numbering.previous_routes if sea.problem.previous else _matched_routes(sea)
    _complete(sea, whale, Chart(routes, sea.numbering.shares))
    return whale


def sector_whale(sea: Seascape, random: np.random.Generator) -> Whale | None:
    """Each harvester has a sector around the depot. Good where driving counts, as no drive out is wasted."""
    starts = sea.problem.start_point
    positions = flat_positions(sea.problem.travel, np.r_[starts[0], sea.points])
    if (
        positions is None
        or sea.has_rules
        or not sea.network.minimises_makespan
        or (starts != starts[0]).any()
    ):
        return None
    east, north = (positions[1:] - positions[0]).T
    angles = np.arctan2(north, east)
    order = np.argsort(angles, kind="stable")
    widest_gap = np.diff(angles[order], prepend=angles.max() - 2 * np.pi).argmax()
    order = np.roll(order, -widest_gap)

    work = np.cumsum(sea.worth[order] + sea.hop_cost + 1e-9)
    harvesters = random.permutation(sea.problem.harvester_count)
    capacity = np.cumsum(sea.weights[harvesters])
    owners = np.empty(sea.field_count, np.uint32)
    owners[order] = harvesters[np.searchsorted(capacity / capacity[-1], work / work[-1])]
    owners[np.isinf(sea.network.cut_s[np.arange(sea.field_count), owners])] = NOWHERE
    return _dispatched_whale(sea, random, owners)


def _dispatched_whale(sea: Seascape, random: np.random.Generator, owners: Indices) -> Whale:
    """Whoever is free takes the field near by that suits it best. Good where cutting outweighs driving."""
    whale = new_whale(sea, random)
    load(sea, whale, Chart(_matched_routes(sea), sea.numbering.shares))
    nobody = sea.problem.harvester_count
    owners[sea.network.terms["holders"][: sea.field_count] > 0] = nobody
    dispatch(sea.network, whale, sea.worth, owners)
    if sea.has_rules:
        _complete(sea, whale, Snapshot.present(whale).chart(sea))
    return whale


def _matched_routes(sea: Seascape) -> list[Indices]:
    return [np.array([field] if field >= 0 else [], np.uint32) for field in sea.first_fields]


def _complete(sea: Seascape, whale: Whale, chart: Chart) -> None:
    first_climate(sea).apply(whale)
    if not rebuild(sea, whale, chart):
        # Harvesters that have nothing else to do have time for the fields that they stand in.
        is_valid = rebuild(
            sea, whale, Chart([route[:0] for route in chart.routes], sea.numbering.held_shares)
        )
        assert is_valid


def compile_kernels(problem: Problem) -> None:
    sea = Seascape(problem, Options(max_evaluations=1))
    whale = first_whale(sea, np.random.default_rng(0))
    rebuild(sea, whale, Snapshot.present(whale).chart(sea))
    level_shares(sea.network, whale, sea.urgency, 0)
    swim(sea.network, whale, 0)
    rejoin(whale, whale)
