"""Anneals whales on threads. Without a time limit, no outcome depends on which thread runs what, or when."""

import time
from collections import deque
from concurrent.futures import Executor

import numpy as np

from solver.mwoa.instance import Seascape
from solver.mwoa.kernels.annealing import swim
from solver.mwoa.kernels.repair import rejoin
from solver.mwoa.kernels.shared_moves import FIRST_ENTRY, IDLE, LEFT_OUT
from solver.mwoa.kernels.state import NOWHERE, Whale
from solver.mwoa.parameters import Shape
from solver.mwoa.whale import copy_plan, new_whale
from solver.run import Run

BURST_S = 0.002
"""How long a thread swims before it looks up."""


class Crew:
    """Several whales swim side by side. A lone one is copied, into twins or into lanes of its routes."""

    def __init__(
        self, sea: Seascape, run: Run, pool: Executor, shape: Shape, random: np.random.Generator
    ) -> None:
        self._sea, self._run, self._pool, self._random = sea, run, pool, random
        self._lanes = [new_whale(sea, random) for _ in range(shape.lanes)] if shape.lanes > 1 else []
        self._twins = [new_whale(sea, random) for _ in range(shape.twins - 1)]
        self._burst = 16
        self._is_over = self._is_resting = self._ends_together = False

    def swim(self, whales: list[Whale], steps: int) -> list[list[Whale]]:
        """Each whale, lane or twin makes `steps` spirals, or fewer if the budget ends.

        Returns for each whale those that hold its best plans.
        """
        state = whales[0].states[0]
        if self._twins:
            self._swim_as_twins(whales[0], steps)
            return [whales + self._twins]
        # Two lanes could both take a field that is left out, or both change the parts of a shared one.
        if self._lanes and not (state["left_out"] or state["splits"]):
            self._swim_in_lanes(whales[0], steps)
        else:
            self._swim_all(whales, steps)
        return [[whale] for whale in whales]

    def _swim_as_twins(self, whale: Whale, steps: int) -> None:
        state = whale.states[0]
        state["read"] = 0
        cells = np.zeros(FIRST_ENTRY + max(4096, len(whale.nodes)), np.int64)
        cells[[IDLE, LEFT_OUT]] = state["idle"], state["left_out"]
        nodes = whale.nodes.view(np.uint8).copy().view(whale.nodes.dtype)
        shared = {"board": cells, "board_nodes": nodes, "board_routes": whale.routes.copy()}
        for twin in self._twins:
            copy_plan(whale, twin)
        twins = [twin._replace(**shared) for twin in (whale, *self._twins)]
        self._swim_all(twins, steps)
        swim(self._sea.network, twins[0], 0)  # reads what the others posted last

    def _swim_in_lanes(self, whale: Whale, steps: int) -> None:
        state = whale.states[0]
        self._deal_routes(whale)
        self._swim_all(self._lanes, steps)
        for lane in self._lanes:
            rejoin(whale, lane)
        state["idle"] = np.count_nonzero((whale.routes["size"] == 0) & ~whale.routes["holds_field"])
        state["best_left_out"] = state["best_shared_late_s"] = 0
        for member in ("reheat", "level_s", "sweep_due"):
            state[member] = self._lanes[0].states[0][member]

    def _deal_routes(self, whale: Whale) -> None:
        """Cuts the fleet across the line between two random fields, so near routes mostly stay together."""
        sea, sizes = self._sea, whale.routes["size"]
        one, other = self._random.integers(sea.field_count, size=2)
        harvesters = whale.nodes["harvester"][: len(sea.network.cut_s)]
        is_placed = harvesters != NOWHERE
        along_m = (sea.distances_m(one) - sea.distances_m(other))[is_placed]
        mean_m = np.bincount(harvesters[is_placed], along_m, len(sizes)) / np.maximum(sizes, 1)
        # The noise lets every two routes meet at times.
        mean_m += self._random.normal(0, mean_m.std() * self._random.exponential(0.5) + 1e-9, len(sizes))
        lane_of = np.argsort(np.argsort(mean_m)) * len(self._lanes) // len(sizes)
        for index, lane in enumerate(self._lanes):
            copy_plan(whale, lane)
            lane.routes["frozen"] = lane_of != index

    def _swim_all(self, whales: list[Whale], steps: int) -> None:
        total = int(min(steps * len(whales), max(self._run.evaluations_left, 0)))
        waiting = deque((whale, (total + index) // len(whales)) for index, whale in enumerate(whales))
        threads = min(self._run.options.threads, len(whales))
        # Against the clock, nobody waits for the slowest: all end when the first has nothing left to do.
        self._ends_together = self._run.options.time_limit_s is not None and threads == len(whales)
        self._is_resting = False
        swimmers = [self._pool.submit(self._work, waiting, False) for _ in range(threads - 1)]
        try:
            done = self._work(waiting, True)
        except BaseException:
            self._is_over = True
            raise
        self._run.evaluations += done + sum(swimmer.result() for swimmer in swimmers)

    def _work(self, waiting: deque[tuple[Whale, int]], keeps_watch: bool) -> int:
        done = 0
        while True:
            try:
                whale, steps = waiting.popleft()
            except IndexError:
                return done
            whale.states["spirals"] = 0
            done += self._swim_in_bursts(whale, steps, keeps_watch)
            self._is_resting = self._ends_together

    def _swim_in_bursts(self, whale: Whale, steps: int, keeps_watch: bool) -> int:
        """Where a swim is cut into bursts has no effect on it, so their length may follow the clock."""
        done = 0
        while True:
            burst = 0 if self._is_over else min(steps - done, self._burst)
            began_s = time.perf_counter()
            swim(self._sea.network, whale, burst)
            done += burst
            if keeps_watch:
                if burst == self._burst:
                    self._burst = max(
                        1, min(int(burst * BURST_S / (time.perf_counter() - began_s)), 2 * burst)
                    )
                self._is_over = self._run.is_over()
            if done == steps or self._is_over or self._is_resting:
                return done
