"""The best plan of a search so far."""

import numpy as np

from solver.evaluation import WORST, Rank
from solver.mwoa import schedules
from solver.mwoa.instance import RouteLists, SearchInstance
from solver.mwoa.kernels.repair import level_shares
from solver.mwoa.kernels.state import Whale
from solver.mwoa.whale import Snapshot, rebuild
from solver.run import Run


class Leader:
    """Takes each plan that beats it, and passes it on to the run."""

    def __init__(self, instance: SearchInstance, run: Run, first: Whale) -> None:
        self._instance, self._run, self._whale = instance, run, first
        self._settings = schedules.construction(instance)
        self.rank = self._polished = WORST
        self.objective_s = 0.0
        self.route_lists: RouteLists
        self.offer(Snapshot.current(first))

    @property
    def stop_s(self) -> float:
        """The mean time of a stop, with the drive to it."""
        stops = sum(map(len, self.route_lists.routes))
        typical_s = self.rank.spent_s / stops if stops else float(self._instance.least_work.mean())
        return max(typical_s, 1e-6)

    @property
    def drive_s(self) -> float:
        """The part of `stop_s` that is driving."""
        instance, (routes, shares, _) = self._instance, self.route_lists
        work_s = sum(
            (
                shares[route] * instance.arrays.cut_s[route, harvester] + instance.problem.setup_s[harvester]
            ).sum()
            for harvester, route in enumerate(routes)
        )
        return max(self.rank.spent_s - float(work_s), 0.0) / max(sum(map(len, routes)), 1)

    def offer(self, snapshot: Snapshot) -> Rank:
        instance = self._instance
        rank = snapshot.rank(instance, self._settings.allowed_total_s)
        if rank.beats(self.rank):
            route_lists = snapshot.route_lists(instance)
            self.rank, self.objective_s, self.route_lists = rank, snapshot.objective_s(instance), route_lists
            is_complete = not any(rank[:3]) and rank.cost_s == self.objective_s
            self._run.improve(self.objective_s, lambda: instance.plan(route_lists), is_complete=is_complete)
        return rank

    def rank_by_promptness(self, settings: schedules.Settings) -> None:
        """From now on standing time counts, which the earlier phases did not work out."""
        self._settings, self.rank = settings, self.rank._replace(total_s=np.inf)
        self._rebuild()

    def polish(self) -> None:
        """Inserts all that fits, employs idle harvesters and levels the shares, which chance may miss."""
        instance, whale = self._instance, self._whale
        if (
            not (self.rank.left_out or self.rank.idle or instance.nodes.can_split)
            or self.rank is self._polished
        ):
            return
        self._rebuild()
        is_shared = (self.route_lists.shares < 1) | (instance.arrays.rules["starters"] > 0)
        shared = np.flatnonzero(is_shared[: instance.field_count])
        for rounds in (1, 10, 100) if instance.nodes.can_split and len(shared) else ():
            level_shares(instance.arrays, whale, shared, min(rounds, 1 + 50_000 // len(whale.nodes)))
            self.offer(Snapshot.current(whale))
        if self.rank.left_out and len(shared):
            self._rebuild()
        self._polished = self.rank

    def _rebuild(self) -> None:
        self._settings.apply(self._whale)
        if rebuild(self._instance, self._whale, self.route_lists):
            self.offer(Snapshot.current(self._whale))
