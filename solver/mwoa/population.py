"""The main loop of `mwoa`: generations of a population in which each whale is a plan."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.evaluation import WORST, Rank
from solver.mwoa import operators
from solver.mwoa.first_plans import first_whale, sector_whale
from solver.mwoa.instance import RouteLists, SearchInstance
from solver.mwoa.kernels.repair import level_shares
from solver.mwoa.kernels.state import Whale
from solver.mwoa.parallel import ThreadPool
from solver.mwoa.parameters import GENERATIONS, AnnealingSettings, settings_at, split_budget, tie_settings
from solver.mwoa.whale import Snapshot, copy_plan, new_whale, rebuild
from solver.paper.equations import damped_factor, mutation_probabilities
from solver.problem import Problem
from solver.run import Run

STALE_GENERATIONS = 10
TIE_SHARE = 0.02
"""The last part of the budget, which goes to the tie on total time."""
TIE_STEPS_PER_FIELD = 200
SHARING_SHARE = 0.1
REHEAT_PROGRESS = 0.75


@dataclass(frozen=True, kw_only=True)
class Parts:
    """The parts of the algorithm that an ablation can switch off."""

    encircling: bool = True
    opposition: bool = True
    damped_factor: bool = True
    mutation: bool = True
    pod: bool = True
    """Off, one whale has the whole budget."""


@dataclass
class Member:
    """A whale of the population, with its record."""

    whale: Whale
    before: Whale
    """The whale as it was before this generation's operator."""
    is_on_trial: bool = False
    best: Rank = WORST
    stale_for: int = 0


def search_plans(problem: Problem, run: Run, parts: Parts | None = None) -> None:
    """Runs `mwoa` until the run is over. Its plans go to `run`."""
    instance = SearchInstance(problem, run.options)
    with ThreadPoolExecutor(max(run.options.threads - 1, 1), "whale") as pool:
        Population(instance, run, pool, parts or Parts()).search()


class Population:
    """Runs the phases of a search: annealing in generations, then the tie on total time, then a polish."""

    def __init__(self, instance: SearchInstance, run: Run, pool: ThreadPoolExecutor, parts: Parts) -> None:
        self._instance, self._run, self._parts = instance, run, parts
        self._random = np.random.default_rng(run.options.seed)
        self._splits = instance.nodes.splits_from_start
        self._first = first_whale(instance, self._random)
        run.evaluations += 1
        self._leader = Leader(instance, run, self._first)
        self._budget_split = split_budget(instance, run.options, parts.pod, self._leader.rank.left_out > 0)
        self._threads = ThreadPool(instance, run, pool, self._budget_split, self._random)

    def search(self) -> None:
        run = self._run
        run.prove()
        if self._instance.field_count == 0:
            run.finish("optimal")
        if run.is_over():
            return
        members = [self._new_member(index) for index in range(self._budget_split.whales)]
        if self._instance.nodes.can_split and not self._splits:
            # Whole fields first, which is three times as fast. Sharing then starts from the best such plan.
            self._run_generations(members, 0.0, 1 - TIE_SHARE - SHARING_SHARE)
            self._splits = True
            members = members[: self._budget_split.finishers]
            for member in members if self._should_continue() else []:
                self._settings(REHEAT_PROGRESS).apply(member.whale)
                rebuild(self._instance, member.whale, self._leader.route_lists)
            self._run_generations(members, REHEAT_PROGRESS, 1 - TIE_SHARE)
        else:
            self._run_generations(members, 0.0, 1 - TIE_SHARE)
        if run.goal_reached != "target_gap":
            self._break_tie(members[: self._budget_split.finishers])
        if self._leader.rank.left_out or self._instance.nodes.can_split:
            self._polish(members[0].whale)
        if run.goal_reached is not None:
            run.finish(run.goal_reached)
        run.is_over()  # notes which budget ended, if none is noted yet

    def _should_continue(self) -> bool:
        self._run.prove()
        self._run.report_progress()
        return not self._run.is_over() and self._run.goal_reached is None

    def _run_generations(self, members: list[Member], first_progress: float, last_fraction: float) -> None:
        """Runs the cooling from `first_progress` to its end, until `last_fraction` of the budget is used."""
        began = self._run.fraction

        def progress() -> float:
            done = (self._run.fraction - began) / (last_fraction - began)
            return min(first_progress + (1 - first_progress) * done, 1.0)

        while self._should_continue() and self._run.fraction < last_fraction:
            self._generation(members, progress)

    def _generation(self, members: list[Member], progress: Callable[[], float]) -> None:
        settings = self._settings(progress())
        self._move_whales(members, settings, progress())
        until = min(progress() + 1 / GENERATIONS, 1.0)
        self._anneal_round(members, settings)
        while progress() < until and self._should_continue():
            settings = self._settings(progress())
            self._anneal_round(members, settings)

        for member in members:
            member.stale_for += 1
            if member.is_on_trial and settings.fitness(member.whale) > settings.fitness(member.before):
                copy_plan(member.before, member.whale)
            member.is_on_trial = False

    def _move_whales(self, members: list[Member], settings: AnnealingSettings, progress: float) -> None:
        """Lines 7 to 13 and 20 of Algorithm 1. The spiral is not here, as every annealing step is one."""
        instance, random, parts = self._instance, self._random, self._parts
        fitness = np.array([settings.fitness(member.whale) for member in members])
        # A whale that follows the leader early on gives up a region that nobody has explored yet.
        follows = (fitness > np.median(fitness)) * 0.15 * (progress > 0.6) + 0.01
        # Plans differ by a few percent at most, so equation (24) alone would almost never fire.
        mutates = mutation_probabilities(fitness) + 0.02
        fittest = members[fitness.argmin()]
        for member, follow_rate, mutation_rate in zip(members, follows, mutates, strict=True):
            step = abs(self._factor(progress) * random.uniform(-1, 1))
            if parts.mutation and member.stale_for >= STALE_GENERATIONS and random.random() < mutation_rate:
                member.stale_for = 0
                route_lists = operators.mutate(instance, self._route_lists(member), random)
            elif parts.opposition and random.random() < (0.5 if step >= 1 else 0.015):
                route_lists = operators.oppose(instance, self._route_lists(member), random)
            elif parts.encircling and step < 1 and random.random() < follow_rate:
                leader = self._leader.route_lists if member is fittest else self._route_lists(fittest)
                step = max(step, random.uniform(0, 0.6))
                route_lists = operators.encircle(instance, self._route_lists(member), leader, step, random)
            else:
                continue
            self._start_trial(member, settings, route_lists)

    def _start_trial(self, member: Member, settings: AnnealingSettings, route_lists: RouteLists) -> None:
        """The whale anneals from a new plan for this generation, and goes back if it ends up worse."""
        settings.apply(member.whale)
        copy_plan(member.whale, member.before)
        member.is_on_trial = rebuild(self._instance, member.whale, route_lists)
        if not member.is_on_trial:
            copy_plan(member.before, member.whale)

    def _break_tie(self, members: list[Member]) -> None:
        """Improves the best plan for the rest of the budget, or briefly if it is proven optimal."""
        run, instance = self._run, self._instance
        began, evaluations = run.fraction, run.evaluations
        steps = min(TIE_STEPS_PER_FIELD * instance.field_count, 100_000) if run.goal_reached else math.inf
        if instance.nodes.can_split and not run.is_over():
            self._polish(members[0].whale)
        for member in [] if run.is_over() else members:
            member.whale.routes["weight"] = member.whale.states["reheat"] = 1.0
            tie_settings(instance, 0.0, self._leader.objective_s).apply(member.whale)
            rebuild(instance, member.whale, self._leader.route_lists)
        while not run.is_over() and run.evaluations < evaluations + steps:
            progress = max(
                (run.fraction - began) / max(1 - began, 1e-9), (run.evaluations - evaluations) / steps
            )
            self._anneal_round(members, tie_settings(instance, progress, self._leader.objective_s))

    def _polish(self, whale: Whale) -> None:
        self._settings(1.0).apply(whale)
        self._leader.polish(whale)

    def _anneal_round(self, members: list[Member], settings: AnnealingSettings) -> None:
        for member in members:
            settings.apply(member.whale)
        workers = self._threads.anneal([member.whale for member in members], self._budget_split.steps)
        for member, whales in zip(members, workers, strict=True):
            reached = min(self._leader.offer(Snapshot.best(whale)) for whale in whales)
            if reached.beats(member.best):
                member.best, member.stale_for = reached, 0

    def _route_lists(self, member: Member) -> RouteLists:
        return Snapshot.current(member.whale).route_lists(self._instance)

    def _factor(self, progress: float) -> float:
        return damped_factor(progress) if self._parts.damped_factor else 2 * (1 - progress)

    def _settings(self, progress: float) -> AnnealingSettings:
        best_s = self._leader.objective_s
        return settings_at(
            self._instance, self._budget_split, progress, self._factor(progress), best_s, self._splits
        )

    def _new_member(self, index: int) -> Member:
        """The first whale gets the more promising kind of first plan, and the others alternate."""
        instance, random = self._instance, self._random
        wants_sectors = (index % 2 == 0) == (instance.neighbour_leg_cost > 0.25 * instance.least_work.mean())
        whale = sector_whale(instance, random) if wants_sectors else None
        if whale is None:
            whale = new_whale(instance, random)
            copy_plan(self._first, whale)
        return Member(whale, new_whale(instance, random))


class Leader:
    """The best plan so far."""

    def __init__(self, instance: SearchInstance, run: Run, first: Whale) -> None:
        self._instance, self._run = instance, run
        self.rank = WORST
        self.objective_s = 0.0
        self.route_lists: RouteLists
        self.offer(Snapshot.current(first))

    def offer(self, snapshot: Snapshot) -> Rank:
        """Takes a plan if it is the best so far."""
        instance = self._instance
        rank = snapshot.rank(instance)
        if rank.beats(self.rank):
            route_lists = snapshot.route_lists(instance)
            self.rank, self.objective_s, self.route_lists = rank, snapshot.objective_s(instance), route_lists
            is_complete = not any(rank[:3]) and rank.cost_s == self.objective_s
            self._run.improve(self.objective_s, lambda: instance.plan(route_lists), is_complete=is_complete)
        return rank

    def polish(self, whale: Whale) -> None:
        """Inserts every field that still fits, and levels the shares, which random moves only approach."""
        instance = self._instance
        if rebuild(instance, whale, self.route_lists):
            self.offer(Snapshot.current(whale))
        is_shared = (self.route_lists.shares < 1) | (instance.arrays.rules["starters"] > 0)
        shared = np.flatnonzero(is_shared[: instance.field_count])
        for rounds in (1, 10, 100) if whale.states[0]["splits"] and len(shared) else ():
            level_shares(instance.arrays, whale, shared, min(rounds, 1 + 50_000 // len(whale.nodes)))
            self.offer(Snapshot.current(whale))
        if self.rank.left_out and len(shared) and rebuild(instance, whale, self.route_lists):
            self.offer(Snapshot.current(whale))
