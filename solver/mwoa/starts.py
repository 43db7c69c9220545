"""First plans."""

import numpy as np

from solver.mwoa.kernels.dispatch import dispatch
from solver.mwoa.kernels.layout import NOWHERE, Indices, Whale
from solver.mwoa.seascape import Seascape
from solver.mwoa.whales import load, new_whale


def dispatched_whale(sea: Seascape, random: np.random.Generator, owners: Indices | None = None) -> Whale:
    """Whoever is free takes the field near by that suits it best. Good where cutting outweighs driving."""
    whale = new_whale(sea, random)
    load(sea, whale, [np.array([field] if field >= 0 else [], np.uint32) for field in sea.first_fields])
    if owners is None:
        owners = np.full(sea.field_count, NOWHERE, np.uint32)
    dispatch(sea.network, whale, sea.worth, owners)
    return whale


def sector_whale(sea: Seascape, random: np.random.Generator) -> Whale:
    """Each harvester has a sector around the depot. Good where driving counts, as no drive out is wasted."""
    places = sea.network.places
    fields, depot = places[: sea.field_count], places[sea.field_count]
    angles = np.arctan2(fields["y"] - depot["y"], fields["x"] - depot["x"])
    order = np.argsort(angles, kind="stable")
    widest_gap = np.diff(angles[order], prepend=angles.max() - 2 * np.pi).argmax()
    order = np.roll(order, -widest_gap)

    work = np.cumsum(sea.worth[order] + sea.hop_cost + 1e-9)
    harvesters = random.permutation(sea.problem.harvester_count)
    capacity = np.cumsum(sea.weights[harvesters])
    owners = np.empty(sea.field_count, np.uint32)
    owners[order] = harvesters[np.searchsorted(capacity / capacity[-1], work / work[-1])]
    owners[np.isinf(sea.network.cut_s[np.arange(sea.field_count), owners])] = NOWHERE
    return dispatched_whale(sea, random, owners)


def sectors_apply(sea: Seascape) -> bool:
    starts = sea.problem.start_point
    return sea.network.minimises_makespan and bool((starts == starts[0]).all())
