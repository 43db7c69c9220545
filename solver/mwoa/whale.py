"""Creates, copies and reads whales from Python. A whale is a plan with one thread's working memory."""

import math
from typing import NamedTuple

import numpy as np

from solver.mwoa.instance import Chart, Seascape, detour_factor
from solver.mwoa.kernels import state
from solver.mwoa.kernels.moves import TIE_S
from solver.mwoa.kernels.repair import list_routes, load_routes, repair
from solver.mwoa.kernels.state import NOWHERE, Records, Whale


class Score(NamedTuple):
    """What ranks a plan, in order."""

    left_out: float
    idle: float
    late_s: float
    objective_s: float
    """With the penalty for moved fields."""
    total_s: float

    def beats(self, other: "Score") -> bool:
        for mine, theirs in zip(self, other, strict=True):
            if abs(mine - theirs) > TIE_S:
                return mine < theirs
        return False


WORST = Score(*[math.inf] * 5)


class Snapshot(NamedTuple):
    """A view of a whale's present plan, or of its best."""

    nodes: Records
    routes: Records
    left_out: int
    shared_late_s: float

    @classmethod
    def present(cls, whale: Whale) -> "Snapshot":
        return cls(whale.nodes, whale.routes, whale.states[0]["left_out"], whale.states[0]["shared_late_s"])

    @classmethod
    def best(cls, whale: Whale) -> "Snapshot":
        state = whale.states[0]
        return cls(whale.best_nodes, whale.best_routes, state["best_left_out"], state["best_shared_late_s"])

    def objective_s(self, sea: Seascape) -> float:
        return float(self.routes["duration_s"].max()) if sea.network.minimises_makespan else self._total_s()

    def score(self, sea: Seascape) -> Score:
        routes = self.routes
        idle = np.count_nonzero((routes["size"] == 0) & ~routes["holds_field"])
        return Score(
            left_out=int(self.left_out),
            idle=max(int(idle) - sea.network.most_idle, 0),
            late_s=float(routes["late_s"].sum() + self.shared_late_s),
            objective_s=self.objective_s(sea) + sea.network.move_penalty_s * int(routes["moves"].sum()),
            total_s=self._total_s(),
        )

    def chart(self, sea: Seascape) -> Chart:
        nodes = np.zeros(len(sea.network.cut_s), np.uint32)
        sizes = np.zeros(len(self.routes), np.int64)
        list_routes(self.nodes, nodes, sizes)
        ends = np.cumsum(sizes).tolist()
        routes = [nodes[begin:end] for begin, end in zip([0, *ends], ends, strict=False)]
        return Chart(routes, self.nodes["share"].copy())

    def _total_s(self) -> float:
        return float((self.routes["duration_s"] - self.routes["wait_s"]).sum())


def new_whale(sea: Seascape, random: np.random.Generator) -> Whale:
    """A whale with empty routes."""
    problem, first_start = sea.problem, len(sea.network.cut_s)
    node_count, harvesters = len(sea.network.places), problem.harvester_count
    whale = Whale(
        nodes=np.zeros(node_count, state.NODE),
        routes=np.zeros(harvesters, state.ROUTE),
        states=np.zeros(1, state.STATE),
        best_nodes=np.zeros(node_count, state.NODE),
        best_routes=np.zeros(harvesters, state.ROUTE),
        old_nodes=np.zeros(node_count, state.NODE),
        old_routes=np.zeros(harvesters, state.ROUTE),
        times=np.zeros(node_count, state.TIMES),
        lists=np.zeros((state.LIST_COUNT, node_count), np.uint32),
        board=np.zeros(0, np.int64),
        board_nodes=np.zeros(0, state.NODE),
        board_routes=np.zeros(0, state.ROUTE),
    )
    nodes, routes, states = whale.nodes, whale.routes, whale.states
    nodes["previous"] = nodes["next"] = NOWHERE
    nodes["harvester"][first_start:] = np.tile(np.arange(harvesters), 2)
    routes["weight"] = routes["first_weight"] = sea.weights
    routes["pace_s_m"] = detour_factor(problem.travel) / problem.speed_m_s
    routes["setup_s"] = problem.setup_s
    routes["free_s"] = problem.calendar.working_s(problem.available_from_s)
    routes["until_s"] = problem.calendar.working_s(problem.available_until_s)
    routes["start_field"] = sea.numbering.start_fields()
    routes["holds_field"] = sea.network.terms["holders"][first_start : first_start + harvesters] > 0
    states["idle"] = np.count_nonzero(~routes["holds_field"])
    states["reheat"] = 1.0
    states["random"] = random.integers(2**63)
    load(sea, whale, Chart([np.zeros(0, np.uint32)] * harvesters, sea.numbering.shares))
    return whale


def copy_plan(source: Whale, target: Whale) -> None:
    """Copies the plan and its weights. The target keeps its own random numbers."""
    own_random = target.states["random"][0]
    for name in ("nodes", "routes", "states"):
        # As bytes, since NumPy copies records member by member.
        getattr(target, name).view(np.uint8)[:] = getattr(source, name).view(np.uint8)
    target.states["random"] = own_random


def load(sea: Seascape, whale: Whale, chart: Chart) -> None:
    # Stamps that came back from a lane may lie ahead of this whale's steps.
    whale.routes["saved_in"] = whale.routes["ruled_out_in"] = whale.nodes["saved_in"] = 0
    whale.nodes["share"] = chart.shares
    sizes = np.array([len(route) for route in chart.routes], np.int64)
    load_routes(sea.network, whale, np.concatenate(chart.routes), sizes)


def rebuild(sea: Seascape, whale: Whale, chart: Chart) -> bool:
    """Gives a whale this plan, as far as it keeps the rules, and inserts every other field that fits."""
    load(sea, whale, chart)
    checks = whale.states[0]["checks"]
    whale.states["checks"] = True
    is_valid = repair(sea.network, whale, sea.urgency)
    whale.states["checks"] = checks
    return is_valid
