"""The main loop of `mwoa`: generations of a population in which each whale is a plan."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.mwoa import operators
from solver.mwoa.first_plans import first_whale, sector_whale
from solver.mwoa.instance import Chart, Seascape
from solver.mwoa.kernels.repair import level_shares
from solver.mwoa.kernels.state import Whale
from solver.mwoa.parallel import Crew
from solver.mwoa.parameters import GENERATIONS, Climate, climate_at, shape_for, tie_climate
from solver.mwoa.whale import WORST, Score, Snapshot, copy_plan, new_whale, rebuild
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
    whale: Whale
    before: Whale
    """The whale as it was before this generation's operator."""
    is_on_trial: bool = False
    best: Score = WORST
    stale_for: int = 0


def search_plans(problem: Problem, run: Run, parts: Parts | None = None) -> None:
    sea = Seascape(problem, run.options)
    with ThreadPoolExecutor(max(run.options.threads - 1, 1), "whale") as pool:
        Pod(sea, run, pool, parts or Parts()).search()


class Pod:
    def __init__(self, sea: Seascape, run: Run, pool: ThreadPoolExecutor, parts: Parts) -> None:
        self._sea, self._run, self._parts = sea, run, parts
        self._random = np.random.default_rng(run.options.seed)
        self._splits = sea.numbering.splits_from_start
        self._first = first_whale(sea, self._random)
        run.evaluations += 1
        self._leader = Leader(sea, run, self._first)
        self._shape = shape_for(sea, run.options, parts.pod, self._leader.score.left_out > 0)
        self._crew = Crew(sea, run, pool, self._shape, self._random)

    def search(self) -> None:
        run = self._run
        run.prove()
        if self._sea.field_count == 0:
            run.finish("optimal")
        if run.is_over():
            return
        members = [self._new_member(index) for index in range(self._shape.whales)]
        if self._sea.numbering.can_split and not self._splits:
            # Whole fields first, which is three times as fast. Sharing then starts from the best such plan.
            self._anneal(members, 0.0, 1 - TIE_SHARE - SHARING_SHARE)
            self._splits = True
            members = members[: self._shape.finishers]
            for member in members if self._goes_on() else []:
                self._climate(REHEAT_PROGRESS).apply(member.whale)
                rebuild(self._sea, member.whale, self._leader.chart)
            self._anneal(members, REHEAT_PROGRESS, 1 - TIE_SHARE)
        else:
            self._anneal(members, 0.0, 1 - TIE_SHARE)
        if run.goal_reached != "target_gap":
            self._settle_tie(members[: self._shape.finishers])
        if self._leader.score.left_out or self._sea.numbering.can_split:
            self._polish(members[0].whale)
        if run.goal_reached is not None:
            run.finish(run.goal_reached)
        run.is_over()  # notes which budget ended, if none is noted yet

    def _goes_on(self) -> bool:
        self._run.prove()
        return not self._run.is_over() and self._run.goal_reached is None

    def _anneal(self, members: list[Member], first_progress: float, last_fraction: float) -> None:
        """Runs the cooling from `first_progress` to its end, until `last_fraction` of the budget is used."""
        began = self._run.fraction

        def progress() -> float:
            done = (self._run.fraction - began) / (last_fraction - began)
            return min(first_progress + (1 - first_progress) * done, 1.0)

        while self._goes_on() and self._run.fraction < last_fraction:
            self._generation(members, progress)

    def _generation(self, members: list[Member], progress: Callable[[], float]) -> None:
        climate = self._climate(progress())
        self._move_whales(members, climate, progress())
        until = min(progress() + 1 / GENERATIONS, 1.0)
        self._swim(members, climate)
        while progress() < until and self._goes_on():
            climate = self._climate(progress())
            self._swim(members, climate)

        for member in members:
            member.stale_for += 1
            if member.is_on_trial and climate.fitness(member.whale) > climate.fitness(member.before):
                copy_plan(member.before, member.whale)
            member.is_on_trial = False

    def _move_whales(self, members: list[Member], climate: Climate, progress: float) -> None:
        """Lines 7 to 13 and 20 of Algorithm 1. The spiral needs no turn here, as every swim is made of it."""
        sea, random, parts = self._sea, self._random, self._parts
        fitness = np.array([climate.fitness(member.whale) for member in members])
        # A whale that follows the leader early on gives up a region that nobody has explored yet.
        follows = (fitness > np.median(fitness)) * 0.15 * (progress > 0.6) + 0.01
        # Plans differ by a few percent at most, so equation (24) alone would almost never fire.
        mutates = mutation_probabilities(fitness) + 0.02
        fittest = members[fitness.argmin()]
        for member, follow_rate, mutation_rate in zip(members, follows, mutates, strict=True):
            step = abs(self._factor(progress) * random.uniform(-1, 1))
            if parts.mutation and member.stale_for >= STALE_GENERATIONS and random.random() < mutation_rate:
                member.stale_for = 0
                chart = operators.mutate(sea, self._chart(member), random)
            elif parts.opposition and random.random() < (0.5 if step >= 1 else 0.015):
                chart = operators.oppose(sea, self._chart(member), random)
            elif parts.encircling and step < 1 and random.random() < follow_rate:
                leader = self._leader.chart if member is fittest else self._chart(fittest)
                step = max(step, random.uniform(0, 0.6))
                chart = operators.encircle(sea, self._chart(member), leader, step, random)
            else:
                continue
            self._try(member, climate, chart)

    def _try(self, member: Member, climate: Climate, chart: Chart) -> None:
        """The whale swims this generation from a new plan, and goes back if that leaves it worse off."""
        climate.apply(member.whale)
        copy_plan(member.whale, member.before)
        member.is_on_trial = rebuild(self._sea, member.whale, chart)
        if not member.is_on_trial:
            copy_plan(member.before, member.whale)

    def _settle_tie(self, members: list[Member]) -> None:
        """Improves the best plan for the rest of the budget, or briefly if it is proven optimal."""
        run, sea = self._run, self._sea
        began, evaluations = run.fraction, run.evaluations
        steps = min(TIE_STEPS_PER_FIELD * sea.field_count, 100_000) if run.goal_reached else math.inf
        if sea.numbering.can_split and not run.is_over():
            self._polish(members[0].whale)
        for member in [] if run.is_over() else members:
            member.whale.routes["weight"] = member.whale.states["reheat"] = 1.0
            tie_climate(sea, 0.0, self._leader.objective_s).apply(member.whale)
            rebuild(sea, member.whale, self._leader.chart)
        while not run.is_over() and run.evaluations < evaluations + steps:
            progress = max(
                (run.fraction - began) / max(1 - began, 1e-9), (run.evaluations - evaluations) / steps
            )
            self._swim(members, tie_climate(sea, progress, self._leader.objective_s))

    def _polish(self, whale: Whale) -> None:
        self._climate(1.0).apply(whale)
        self._leader.polish(whale)

    def _swim(self, members: list[Member], climate: Climate) -> None:
        for member in members:
            climate.apply(member.whale)
        swimmers = self._crew.swim([member.whale for member in members], self._shape.steps)
        for member, whales in zip(members, swimmers, strict=True):
            reached = min(self._leader.offer(Snapshot.best(whale)) for whale in whales)
            if reached.beats(member.best):
                member.best, member.stale_for = reached, 0

    def _chart(self, member: Member) -> Chart:
        return Snapshot.present(member.whale).chart(self._sea)

    def _factor(self, progress: float) -> float:
        return damped_factor(progress) if self._parts.damped_factor else 2 * (1 - progress)

    def _climate(self, progress: float) -> Climate:
        best_s = self._leader.objective_s
        return climate_at(self._sea, self._shape, progress, self._factor(progress), best_s, self._splits)

    def _new_member(self, index: int) -> Member:
        """The first whale has the more promising start, and the others take turns."""
        sea, random = self._sea, self._random
        wants_sectors = (index % 2 == 0) == (sea.hop_cost > 0.25 * sea.worth.mean())
        whale = sector_whale(sea, random) if wants_sectors else None
        if whale is None:
            whale = new_whale(sea, random)
            copy_plan(self._first, whale)
        return Member(whale, new_whale(sea, random))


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
