"""The best plan so far."""

import numpy as np

from solver.mwoa.kernels.layout import Whale
from solver.mwoa.kernels.transfer import level_shares
from solver.mwoa.seascape import Chart, Seascape
from solver.mwoa.whales import WORST, Score, Snapshot, rebuild
from solver.run import Run


class Leader:
    def __init__(self, sea: Seascape, run: Run, first: Whale) -> None:
        self._sea, self._run = sea, run
        self.score = WORST
        self.objective_s = 0.0
        self.chart: Chart
        self.offer(Snapshot.present(first))

    def offer(self, snapshot: Snapshot) -> Score:
        """Takes a plan if it is the best so far."""
        sea = self._sea
        score = snapshot.score(sea)
        if score.beats(self.score):
            chart = snapshot.chart(sea)
            self.score, self.objective_s, self.chart = score, snapshot.objective_s(sea), chart
            is_complete = not any(score[:3]) and score.objective_s == self.objective_s
            self._run.improve(self.objective_s, lambda: sea.plan(chart), is_complete=is_complete)
        return score

    def polish(self, whale: Whale) -> None:
        """What the random search only comes near: every field that fits is in, and shares are level."""
        sea = self._sea
        if rebuild(sea, whale, self.chart):
            self.offer(Snapshot.present(whale))
        is_shared = (self.chart.shares < 1) | (sea.network.terms["holders"] > 0)
        shared = np.flatnonzero(is_shared[: sea.field_count])
        for rounds in (1, 10, 100) if whale.states[0]["splits"] and len(shared) else ():
            level_shares(sea.network, whale, shared, min(rounds, 1 + 50_000 // len(whale.nodes)))
            self.offer(Snapshot.present(whale))
        if self.score.left_out and len(shared) and rebuild(sea, whale, self.chart):
            self.offer(Snapshot.present(whale))
