"""Creates, copies and reads whales from Python. A whale is a plan with one thread's working memory."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Records, copy_members
from solver.evaluation import Rank
from solver.mwoa.instance import RouteLists, SearchInstance, detour_factor
from solver.mwoa.kernels.loading import list_routes, load_routes
from solver.mwoa.kernels.moves import INFEASIBLE, VALUE_ROUNDING
from solver.mwoa.kernels.repair import repair
from solver.mwoa.kernels.state import LIST_COUNT, NODE, ROUTE, STATE, TIMES, Whale
from solver.timing import NOWHERE


class Snapshot(NamedTuple):
    """A view of a whale's current plan, or of its best."""

    nodes: Records
    routes: Records
    left_out: float
    shared_late_s: float

    @classmethod
    def current(cls, whale: Whale) -> "Snapshot":
        return cls(whale.nodes, whale.routes, whale.states[0]["left_out"], whale.states[0]["shared_late_s"])

    @classmethod
    def best(cls, whale: Whale) -> "Snapshot":
        state = whale.states[0]
        return cls(whale.best_nodes, whale.best_routes, state["best_left_out"], state["best_shared_late_s"])

    def objective_s(self, instance: SearchInstance) -> float:
        return (
            float(self.routes["duration_s"].max()) if instance.arrays.minimises_makespan else self._total_s()
        )

    def rank(self, instance: SearchInstance, allowed_total_s: float = 0.0) -> Rank:
        """As `keep_if_best` works it out."""
        routes, total_s = self.routes, self._total_s()
        violation_s = float(routes["violation_s"].sum())
        left_out = float(self.left_out + routes["uncut_value"].sum())
        return Rank(
            left_out=INFEASIBLE + violation_s if violation_s else left_out * (left_out > VALUE_ROUNDING),
            idle=max(idle_count(routes) - instance.arrays.most_idle, 0),
            late_s=float(routes["late_s"].sum() + self.shared_late_s),
            cost_s=self.objective_s(instance) + instance.arrays.move_penalty_s * int(routes["moves"].sum()),
            total_s=max(total_s, allowed_total_s),
            standing=float(routes["standing"].sum()),
            spent_s=total_s,
        )

    def route_lists(self, instance: SearchInstance) -> RouteLists:
        nodes = np.zeros(len(instance.arrays.cut_s), np.uint32)
        sizes = np.zeros(len(self.routes), np.int64)
        list_routes(self.nodes, nodes, sizes)
        ends = np.cumsum(sizes).tolist()
        routes = [nodes[begin:end] for begin, end in zip([0, *ends], ends, strict=False)]
        uncut_shares, cutters = np.zeros(len(self.nodes)), np.flatnonzero(self.routes["uncut_s"])
        cut = self.routes["part_cut_node"][cutters]
        uncut_shares[cut] = self.routes["uncut_s"][cutters] / instance.arrays.cut_s[cut, cutters]
        return RouteLists(routes, self.nodes["share"].copy(), uncut_shares)

    def _total_s(self) -> float:
        return float((self.routes["duration_s"] - self.routes["wait_s"]).sum())


def idle_count(routes: Records) -> int:
    return int(np.count_nonzero((routes["size"] == 0) & ~routes["has_start_part"]))


def new_whale(instance: SearchInstance, random: np.random.Generator) -> Whale:
    """A whale with empty routes."""
    problem, first_start = instance.problem, len(instance.arrays.cut_s)
    node_count, harvesters = len(instance.arrays.places), problem.harvester_count
    whale = Whale(
        nodes=np.zeros(node_count, NODE),
        routes=np.zeros(harvesters, ROUTE),
        states=np.zeros(1, STATE),
        best_nodes=np.zeros(node_count, NODE),
        best_routes=np.zeros(harvesters, ROUTE),
        old_nodes=np.zeros(node_count, NODE),
        old_routes=np.zeros(harvesters, ROUTE),
        times=np.zeros(2 * node_count, TIMES),
        lists=np.zeros((LIST_COUNT, node_count), np.uint32),
        move_log=np.zeros(0, np.int64),
        shared_nodes=np.zeros(0, NODE),
        shared_routes=np.zeros(0, ROUTE),
    )
    nodes, routes, states = whale.nodes, whale.routes, whale.states
    nodes["previous"] = nodes["next"] = NOWHERE
    nodes["harvester"][first_start:] = np.tile(np.arange(harvesters), 2)
    routes["weight"] = routes["first_weight"] = instance.weights
    routes["pace_s_m"] = detour_factor(problem.travel) / problem.speed_m_s
    copy_members(instance.timing.harvesters, routes)
    routes["start_field"] = instance.nodes.start_fields()
    routes["has_start_part"] = instance.arrays.rules["starters"][first_start : first_start + harvesters] > 0
    states["idle"] = idle_count(routes)
    states["reheat"] = 1.0
    states["has_rules"], states["splits"] = instance.has_rules, instance.nodes.can_split
    states["is_timed"] = instance.is_timed
    states["cuts_parts"] = instance.allows_part_cuts
    states["random"] = random.integers(2**63)
    load(instance, whale, RouteLists([np.zeros(0, np.uint32)] * harvesters, instance.nodes.shares))
    return whale


def copy_plan(source: Whale, target: Whale) -> None:
    """Copies the plan and its weights. The target keeps its own random numbers."""
    own_random = target.states["random"][0]
    for name in ("nodes", "routes", "states"):
        # As bytes, since NumPy copies records member by member.
        getattr(target, name).view(np.uint8)[:] = getattr(source, name).view(np.uint8)
    target.states["random"] = own_random


def load(instance: SearchInstance, whale: Whale, route_lists: RouteLists) -> None:
    """Sets a whale's routes and shares, with no check of the rules."""
    # Journal stamps that came back from a route group may lie ahead of this whale's steps.
    whale.routes["saved_in"] = whale.routes["ruled_out_in"] = whale.nodes["saved_in"] = 0
    whale.nodes["share"] = route_lists.shares
    sizes = np.array([len(route) for route in route_lists.routes], np.int64)
    load_routes(instance.arrays, whale, np.concatenate(route_lists.routes), sizes)


def rebuild(instance: SearchInstance, whale: Whale, route_lists: RouteLists) -> bool:
    """Gives a whale this plan, as far as it keeps the rules, and inserts every other field that fits."""
    load(instance, whale, route_lists)
    state = whale.states[0]
    strict = {
        "has_rules": True,
        "is_timed": True,
        "warps": False,
        "allows_overtime": False,
        "trades_left_out": False,
    }
    usual = {name: state[name] for name in strict}
    for name, value in strict.items():
        state[name] = value
    is_valid = repair(instance.arrays, whale, instance.insertion_order)
    for name, value in usual.items():
        state[name] = value
    return is_valid
