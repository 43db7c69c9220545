"""Anneals whales on threads. Without a time limit, no outcome depends on which thread runs what, or when."""

import time
from collections import deque
from concurrent.futures import Executor

import numpy as np

from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.annealing import anneal
from solver.mwoa.kernels.loading import merge_routes
from solver.mwoa.kernels.shared_moves import FIRST_ENTRY, IDLE
from solver.mwoa.kernels.state import Whale
from solver.mwoa.parameters import BudgetSplit
from solver.mwoa.whale import copy_plan, idle_count, new_whale
from solver.run import Run
from solver.timing import NOWHERE

BURST_S = 0.002
"""How long a thread runs between two checks of the stop flag."""


class ThreadPool:
    """Several whales run side by side. A single whale is copied instead, in one of two ways.

    Replicas all search the whole plan and exchange their moves. Route groups each search some of the routes.
    """

    def __init__(
        self,
        instance: SearchInstance,
        run: Run,
        pool: Executor,
        budget_split: BudgetSplit,
        random: np.random.Generator,
    ) -> None:
        self._instance, self._run, self._pool, self._random = instance, run, pool, random
        self._groups = (
            [new_whale(instance, random) for _ in range(budget_split.groups)]
            if budget_split.groups > 1
            else []
        )
        self._replicas = [new_whale(instance, random) for _ in range(budget_split.replicas - 1)]
        self._burst = 16
        self._is_over = self._is_round_over = self._ends_together = False

    def width(self, whales: list[Whale]) -> int:
        """How many whales, groups or replicas make steps in a round of these whales."""
        return len(whales) if len(whales) > 1 else max(len(self._groups), len(self._replicas) + 1)

    def anneal(self, whales: list[Whale], steps: int) -> list[list[Whale]]:
        """One round: each whale, group or replica makes `steps` steps, or fewer if the budget ends.

        Returns, for each whale, the whales that hold its best plans.
        """
        state = whales[0].states[0]
        if self._replicas and len(whales) == 1:
            self._anneal_replicas(whales[0], steps)
            return [whales + self._replicas]
        # Two groups could both take a field that is left out, or both change the parts of a shared one.
        if (
            self._groups
            and len(whales) == 1
            and not (
                state["left_out"] or state["splits"] or state["standing_price"] or state["trades_left_out"]
            )
        ):
            self._anneal_groups(whales[0], steps)
        else:
            self._anneal_all(whales, steps)
        return [[whale] for whale in whales]

    def _anneal_replicas(self, whale: Whale, steps: int) -> None:
        state = whale.states[0]
        state["read"] = 0
        cells = np.zeros(FIRST_ENTRY + max(4096, len(whale.nodes)), np.int64)
        cells[IDLE] = state["idle"]
        nodes = whale.nodes.view(np.uint8).copy().view(whale.nodes.dtype)
        shared = {"move_log": cells, "shared_nodes": nodes, "shared_routes": whale.routes.copy()}
        for replica in self._replicas:
            copy_plan(whale, replica)
        replicas = [replica._replace(**shared) for replica in (whale, *self._replicas)]
        self._anneal_all(replicas, steps)
        anneal(self._instance.arrays, replicas[0], 0)  # reads what the others published last

    def _anneal_groups(self, whale: Whale, steps: int) -> None:
        state = whale.states[0]
        self._group_routes(whale)
        self._anneal_all(self._groups, steps)
        for group in self._groups:
            merge_routes(whale, group)
        state["idle"] = idle_count(whale.routes)
        state["best_left_out"] = state["best_shared_late_s"] = 0
        for member in ("reheat", "level_s", "sweep_due", "penalty_price"):
            state[member] = self._groups[0].states[0][member]

    def _group_routes(self, whale: Whale) -> None:
        """Groups the routes by their position between two random fields, so near ones stay together."""
        instance, sizes = self._instance, whale.routes["size"]
        one, other = self._random.integers(instance.field_count, size=2)
        harvesters = whale.nodes["harvester"][: len(instance.arrays.cut_s)]
        is_placed = harvesters != NOWHERE
        along_m = (instance.distances_m(one) - instance.distances_m(other))[is_placed]
        mean_m = np.bincount(harvesters[is_placed], along_m, len(sizes)) / np.maximum(sizes, 1)
        # The noise lets every two routes meet at times.
        mean_m += self._random.normal(0, mean_m.std() * self._random.exponential(0.5) + 1e-9, len(sizes))
        group_of = np.argsort(np.argsort(mean_m)) * len(self._groups) // len(sizes)
        for index, group in enumerate(self._groups):
            copy_plan(whale, group)
            group.routes["frozen"] = group_of != index

    def _anneal_all(self, whales: list[Whale], steps: int) -> None:
        total = int(min(steps * len(whales), max(self._run.evaluations_left, 0)))
        waiting = deque((whale, (total + index) // len(whales)) for index, whale in enumerate(whales))
        threads = min(self._run.options.threads, len(whales))
        # Against the clock, nobody waits for the slowest: all end when the first has nothing left to do.
        self._ends_together = self._run.options.time_limit_s is not None and threads == len(whales)
        self._is_round_over = False
        workers = [self._pool.submit(self._work, waiting, False) for _ in range(threads - 1)]
        try:
            done = self._work(waiting, True)
        except BaseException:
            self._is_over = True
            raise
        self._run.evaluations += done + sum(worker.result() for worker in workers)

    def _work(self, waiting: deque[tuple[Whale, int]], is_main_thread: bool) -> int:
        done = 0
        while True:
            try:
                whale, steps = waiting.popleft()
            except IndexError:
                return done
            whale.states["spirals"] = 0
            done += self._anneal_in_bursts(whale, steps, is_main_thread)
            self._is_round_over = self._ends_together

    def _anneal_in_bursts(self, whale: Whale, steps: int, is_main_thread: bool) -> int:
        """Cutting a round into bursts has no effect on it, so their length may follow the clock."""
        done = 0
        while True:
            burst = 0 if self._is_over else min(steps - done, self._burst)
            began_s = time.perf_counter()
            anneal(self._instance.arrays, whale, burst)
            done += burst
            if is_main_thread:
                if burst == self._burst:
                    self._burst = max(
                        1, min(int(burst * BURST_S / (time.perf_counter() - began_s)), 2 * burst)
                    )
                self._is_over = self._run.is_over()
                self._run.report_progress()
            if done == steps or self._is_over or self._is_round_over:
                return done
