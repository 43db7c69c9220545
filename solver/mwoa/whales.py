"""Makes, copies and reads whales from Python."""

from typing import NamedTuple

import numpy as np

from solver.mwoa.kernels import layout
from solver.mwoa.kernels.best import TIE_S
from solver.mwoa.kernels.layout import NOWHERE, Records, Whale
from solver.mwoa.kernels.transfer import list_routes, load_routes, repair
from solver.mwoa.seascape import Routes, Seascape


class Score(NamedTuple):
    objective_s: float
    total_s: float

    def beats(self, other: "Score") -> bool:
        for mine, theirs in zip(self, other, strict=True):
            if abs(mine - theirs) > TIE_S:
                return mine < theirs
        return False


WORST = Score(np.inf, np.inf)


def new_whale(sea: Seascape, random: np.random.Generator) -> Whale:
    """A whale with empty routes."""
    node_count, harvesters = len(sea.points), sea.problem.harvester_count
    whale = Whale(
        nodes=np.zeros(node_count, layout.NODE),
        routes=np.zeros(harvesters, layout.ROUTE),
        states=np.zeros(1, layout.STATE),
        best_nodes=np.zeros(node_count, layout.NODE),
        best_routes=np.zeros(harvesters, layout.ROUTE),
        old_nodes=np.zeros(node_count, layout.NODE),
        old_routes=np.zeros(harvesters, layout.ROUTE),
        progress=np.zeros(node_count, layout.PROGRESS),
        lists=np.zeros((layout.LIST_COUNT, node_count), np.uint32),
    )
    whale.nodes["previous"] = whale.nodes["next"] = NOWHERE
    whale.nodes["harvester"][sea.field_count :] = np.tile(np.arange(harvesters), 2)
    whale.routes["weight"] = whale.routes["first_weight"] = sea.weights
    whale.routes["pace_s_m"] = 1 / sea.problem.speed_m_s
    whale.routes["setup_s"] = sea.problem.setup_s
    whale.states["idle"] = harvesters
    whale.states["reheat"] = 1.0
    whale.states["random"] = random.integers(2**63)
    load(sea, whale, [np.zeros(0, np.uint32)] * harvesters)
    return whale


def copy_plan(source: Whale, target: Whale) -> None:
    """Copies the plan and its weights. The target keeps its own random numbers."""
    own_random = target.states["random"][0]
    for name in ("nodes", "routes", "states"):
        # As bytes, since NumPy copies records member by member.
        getattr(target, name).view(np.uint8)[:] = getattr(source, name).view(np.uint8)
    target.states["random"] = own_random


def rebuild(sea: Seascape, whale: Whale, routes: Routes) -> bool:
    """Gives a whale these routes and inserts the fields that they lack. Returns whether that is valid."""
    load(sea, whale, routes)
    return repair(sea.network, whale)


def read_routes(sea: Seascape, nodes: Records) -> Routes:
    fields = np.zeros(sea.field_count, np.uint32)
    sizes = np.zeros(sea.problem.harvester_count, np.int64)
    list_routes(nodes, fields, sizes)
    return np.split(fields, np.cumsum(sizes))[:-1]


def score(sea: Seascape, routes: Records) -> Score:
    total_s = float(routes["duration_s"].sum())
    return Score(float(routes["duration_s"].max()) if sea.network.minimises_makespan else total_s, total_s)


def load(sea: Seascape, whale: Whale, routes: Routes) -> None:
    sizes = np.array([len(route) for route in routes], np.int64)
    load_routes(sea.network, whale, np.concatenate(routes), sizes)
