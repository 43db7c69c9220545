"""Runs swims on threads. The outcome of a swim never depends on which thread runs it, or when."""

from collections import deque
from concurrent.futures import Executor

import numpy as np

from solver.mwoa.kernels.layout import NOWHERE, Whale
from solver.mwoa.kernels.swim import swim
from solver.mwoa.kernels.transfer import rejoin
from solver.mwoa.seascape import Seascape
from solver.mwoa.whales import copy_plan, new_whale
from solver.run import Run

STEPS_BETWEEN_CHECKS = 500


class Crew:
    """With several lanes, a whale's routes are dealt out to copies of it, which swim side by side."""

    def __init__(
        self, sea: Seascape, run: Run, pool: Executor, lanes: int, random: np.random.Generator
    ) -> None:
        self._sea, self._run, self._pool, self._random = sea, run, pool, random
        self._lanes = [new_whale(sea, random) for _ in range(lanes)] if lanes > 1 else []
        self._halted = False

    def swim(self, whales: list[Whale], steps: int) -> None:
        """Each whale, or each lane of it, makes `steps` spirals, or fewer if the budget ends."""
        if not self._lanes:
            self._swim_all(whales, steps)
            return
        for whale in whales:
            self._deal_routes(whale)
            self._swim_all(self._lanes, steps)
            for lane in self._lanes:
                rejoin(whale, lane)
            whale.states["idle"] = np.count_nonzero(whale.routes["size"] == 0)
            for member in ("reheat", "level_s", "sweep_due"):
                whale.states[member] = self._lanes[0].states[member]

    def _deal_routes(self, whale: Whale) -> None:
        """Cuts the fleet into rings around a random field, so that near routes mostly stay together."""
        sea, sizes = self._sea, whale.routes["size"]
        harvesters = whale.nodes["harvester"][: sea.field_count]
        is_placed = harvesters != NOWHERE
        distances_m = sea.distances_m(int(self._random.integers(sea.field_count)))
        mean_m = np.bincount(harvesters[is_placed], distances_m[is_placed], len(sizes)) / np.maximum(sizes, 1)
        mean_m[sizes == 0] = self._random.uniform(0, mean_m.max(), np.count_nonzero(sizes == 0))
        order = np.argsort(mean_m, kind="stable")
        for lane, group in zip(self._lanes, np.array_split(order, len(self._lanes)), strict=True):
            copy_plan(whale, lane)
            lane.routes["frozen"] = True
            lane.routes["frozen"][group] = False

    def _swim_all(self, whales: list[Whale], steps: int) -> None:
        total = int(min(steps * len(whales), max(self._run.evaluations_left, 0)))
        waiting = deque((whale, (total + index) // len(whales)) for index, whale in enumerate(whales))
        others = min(self._run.options.threads, len(whales)) - 1
        swimmers = [self._pool.submit(self._work, waiting, False) for _ in range(others)]
        try:
            done = self._work(waiting, True)
        except BaseException:
            self._halted = True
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
            while True:
                chunk = 0 if self._halted else min(steps, STEPS_BETWEEN_CHECKS)
                swim(self._sea.network, whale, chunk)
                done, steps = done + chunk, steps - chunk
                if keeps_watch and self._run.is_over():
                    self._halted = True
                if steps == 0 or self._halted:
                    break
