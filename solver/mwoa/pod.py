"""The default algorithm: MWOA's generations, with a plan for each whale."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.mwoa import operators
from solver.mwoa.climate import Climate, climate_at, tie_climate
from solver.mwoa.crew import Crew
from solver.mwoa.kernels.layout import Records, Whale
from solver.mwoa.knobs import K
from solver.mwoa.seascape import Routes, Seascape
from solver.mwoa.shape import Shape, shape_for
from solver.mwoa.whales import Score, copy_plan, first_whale, new_whale, read_routes, rebuild, score
from solver.paper.equations import damped_factor, mutation_probabilities
from solver.problem import Problem
from solver.run import Run

STALE_GENERATIONS = 10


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
    whale: Whale
    before: Whale
    """The whale as it was before this generation's operator."""
    is_on_trial: bool = False
    best: Score = Score(math.inf, math.inf)
    stale_for: int = 0


def search_plans(problem: Problem, run: Run, parts: Parts | None = None) -> None:
    sea = Seascape(problem, run.options)
    with ThreadPoolExecutor(max(run.options.threads - 1, 1), "whale") as pool:
        Pod(sea, run, pool, parts or Parts()).search()


class Pod:
    def __init__(self, sea: Seascape, run: Run, pool: ThreadPoolExecutor, parts: Parts) -> None:
        self._sea, self._run, self._parts = sea, run, parts
        self._random = np.random.default_rng(run.options.seed)
        self._shape: Shape = shape_for(sea, run.options, parts.pod)
        self._crew = Crew(sea, run, pool, self._shape.lanes, self._random)
        self._first = first_whale(sea, self._random)
        self._best = Score(math.inf, math.inf)
        self._leader: Routes = []
        run.evaluations += 1
        self._offer(self._first.nodes, self._first.routes)

    def search(self) -> None:
        if self._sea.field_count == 0:
            self._run.finish("optimal")
        if self._run.is_over():
            return
        members = [Member(self._copy_of_first(), self._copy_of_first()) for _ in range(self._shape.whales)]
        began, ends = self._run.fraction, 1 - K["fin"]
        while not self._run.is_over() and self._run.fraction < ends:
            self._generation(members, began, ends)
        self._settle_tie(members[: self._shape.finishers])

    def _generation(self, members: list[Member], began: float, ends: float) -> None:
        def progress() -> float:
            return min((self._run.fraction - began) / (ends - began), 1.0)

        climate = self._climate(progress())
        fitness = np.array([climate.fitness(self._sea, member.whale) for member in members])
        for member, probability in zip(members, mutation_probabilities(fitness), strict=True):
            climate.apply(member.whale)
            self._move(member, self._factor(progress()), probability)

        until = min(progress() + 1 / self._shape.generations, 1.0)
        while True:
            self._swim(members, climate)
            if progress() >= until or self._run.is_over():
                break
            climate = self._climate(progress())

        for member in members:
            member.stale_for += 1
            if member.is_on_trial and self._is_worse(member, climate):
                copy_plan(member.before, member.whale)

    def _move(self, member: Member, factor: float, mutation_probability: float) -> None:
        """Lines 7 to 16 and 20 of Algorithm 1. The spiral is not chosen here, since every swim is made of it."""
        sea, random, parts = self._sea, self._random, self._parts
        member.is_on_trial = False
        step = abs(factor * random.uniform(-1, 1))
        draw = random.random() * (1 if self._shape.whales > 1 else 4)
        routes = read_routes(sea, member.whale.nodes)
        if parts.mutation and member.stale_for >= STALE_GENERATIONS and draw > 0 and random.random() < K["mut"] + mutation_probability:
            member.stale_for = 0
            routes = operators.mutate(sea, routes, random)
        elif parts.encircling and draw < K["enc"] and step < 1:
            routes = operators.encircle(sea, routes, self._leader, step, random)
        elif parts.opposition and draw < K["enc"] + K["opp"] and (step >= 1 or draw >= K["enc"]):
            routes = operators.oppose(sea, routes, random)
        else:
            return
        copy_plan(member.whale, member.before)
        member.is_on_trial = rebuild(sea, member.whale, routes)
        if not member.is_on_trial:
            copy_plan(member.before, member.whale)

    def _is_worse(self, member: Member, climate: Climate) -> bool:
        return climate.fitness(self._sea, member.whale) > climate.fitness(self._sea, member.before)

    def _settle_tie(self, members: list[Member]) -> None:
        began = self._run.fraction
        for member in members:
            member.whale.routes["weight"] = member.whale.states["reheat"] = 1.0
            rebuild(self._sea, member.whale, self._leader)
        while not self._run.is_over():
            progress = (self._run.fraction - began) / max(1 - began, 1e-9)
            self._swim(members, tie_climate(self._sea, progress, self._best.objective_s))

    def _swim(self, members: list[Member], climate: Climate) -> None:
        for member in members:
            climate.apply(member.whale)
        self._crew.swim([member.whale for member in members], self._shape.steps)
        for member in members:
            reached = self._offer(member.whale.best_nodes, member.whale.best_routes)
            if reached.beats(member.best):
                member.best, member.stale_for = reached, 0

    def _offer(self, nodes: Records, routes: Records) -> Score:
        """Makes a plan the leader if it is the best so far."""
        reached = score(self._sea, routes)
        if reached.beats(self._best):
            leader = read_routes(self._sea, nodes)
            self._best, self._leader = reached, leader
            self._run.improve(reached.objective_s, lambda: self._sea.plan(leader))
        return reached

    def _factor(self, progress: float) -> float:
        return damped_factor(progress) if self._parts.damped_factor else 2 * (1 - progress)

    def _climate(self, progress: float) -> Climate:
        return climate_at(self._sea, progress, self._factor(progress), self._best.objective_s)

    def _copy_of_first(self) -> Whale:
        whale = new_whale(self._sea, self._random)
        copy_plan(self._first, whale)
        return whale
