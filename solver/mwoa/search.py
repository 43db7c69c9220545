"""The phases of `mwoa`. Each works on one member of `Rank`, and holds those before it."""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from solver.evaluation import TIE_S, allowed_total_s
from solver.mwoa import schedules
from solver.mwoa.annealer import Annealer, Phase
from solver.mwoa.first_plans import first_whale
from solver.mwoa.instance import SearchInstance
from solver.mwoa.kernels.moves import INFEASIBLE
from solver.mwoa.leader import Leader
from solver.mwoa.parallel import ThreadPool
from solver.mwoa.parameters import Parts, split_budget
from solver.mwoa.population import Population
from solver.plan import Plan
from solver.problem import Problem, Rule
from solver.run import Run
from solver.solution import meets_bound

# Shares of the budget that is left when a phase begins.
TRIAL_SHARE = 0.05
"""A short first try, which is enough where everything fits or can be on time."""
WARP_SHARE = 0.3
MAIN_SHARE = 0.92
LAST_COOLING_SHARE = 0.1
TIE_SHARE, PROMPTNESS_SHARE = 0.02, 0.05
SLACK_FACTOR = 5
"""These two get this many times as much where the fleet is idle for half of the makespan."""

NEARLY_ON_TIME = 5
"""In stops of time warp: with less left after the first try, time warp gets a longer one."""
BRIEF_HEAT = 0.25
"""A cooling that only refines the leader begins here."""
UNEVEN = 0.95
"""Below this busy share, the longest routes stand alone."""

# Once the plan is proven optimal, the last phases get this many steps for each field, and at most in all.
TIE_STEPS, MOST_TIE_STEPS = 200, 100_000
PROMPTNESS_STEPS, MOST_PROMPTNESS_STEPS = 500, 300_000


def search_plans(problem: Problem, run: Run, parts: Parts | None = None) -> None:
    """Runs `mwoa` until the run is over. Its plans go to `run`."""
    parts, start = parts or Parts(), None
    with ThreadPoolExecutor(max(run.options.threads - 1, 1), "whale") as pool:
        instance = SearchInstance(problem, run.options)
        if until := _whole_fields_share(instance, run):
            run.passes += until == 1
            whole = replace(problem, max_harvesters=np.ones(problem.field_count, np.int64))
            _Search(SearchInstance(whole, run.options), run, pool, parts, until, None).run_phases()
            start = run.best_plan()
            run.begin_next_pass()
        _Search(instance, run, pool, parts, 1.0, start, is_refinement=until >= 0.9).run_phases()
    if run.goal_reached is not None:
        run.finish(run.goal_reached)
    run.is_over()  # notes which budget ended, if none is noted yet


def _whole_fields_share(instance: SearchInstance, run: Run) -> float:
    """Where fields may be shared, the share of the budget for first searching without that.

    With a work budget alone it is a whole pass, the very search that would run without sharing, so that
    allowing it can never give a worse plan.
    """
    problem = instance.problem
    if not (instance.nodes.can_split and (problem.max_harvesters > 1).any()):
        return 0.0
    if run.options.time_limit_s is None:
        return 1.0
    if instance.nodes.has_large_fields or problem.previous is not None:
        return 0.0
    return 0.5 if Rule.TIMES in problem.rules else 0.9


class _Search:
    """One pass through the phases, on one instance."""

    def __init__(
        self,
        instance: SearchInstance,
        run: Run,
        pool: Executor,
        parts: Parts,
        until: float,
        start: Plan | None,
        is_refinement: bool = False,
    ) -> None:
        """It begins with `start`, if given, and ends at this fraction of the budget.

        A refinement takes `start` to be nearly the best, unless fields are large.
        """
        self._instance, self._run, self._until = instance, run, until
        self._is_refinement = is_refinement and not instance.nodes.has_large_fields
        random = np.random.default_rng(run.options.seed)
        self._leader = Leader(instance, run, first_whale(instance, random, start))
        run.evaluations += 1
        share = 1.0 if run.options.time_limit_s is None else until - run.fraction
        self._budget = split_budget(instance, run.options, share, self._leader.rank.left_out > 0)
        threads = ThreadPool(instance, run, pool, self._budget, random)
        self._annealer = Annealer(instance, run, threads, self._budget, self._leader, random)
        self._population = Population(
            instance, run, self._annealer, self._leader, parts, self._budget, random
        )

    def run_phases(self) -> None:
        instance, run, leader = self._instance, self._run, self._leader
        run.prove()
        if instance.field_count == 0:
            run.finish("optimal")
        if run.is_over():
            return
        began, is_prompt = run.fraction, instance.problem.needs_promptness
        if leader.rank.left_out > 0:
            self._fit_most()
        if leader.rank.late_s > 0:
            self._reduce_lateness()

        whole, left = self._until - began, self._until - run.fraction
        last_phases = whole * (SLACK_FACTOR if is_prompt and self._busy_share() < 0.5 else 1)
        promptness_begins = self._until - min(PROMPTNESS_SHARE * last_phases, left / 2) * is_prompt
        # With little of the budget left, a hot start could not cool down again.
        is_brief = left < 0.4 * whole or self._is_refinement
        self._minimise_objective(promptness_begins - min(TIE_SHARE * last_phases, left / 4), is_brief)
        if run.goal_reached != "target_gap" or is_prompt:
            self._break_tie(promptness_begins)
        leader.polish()
        if is_prompt and not run.is_over():
            self._cut_promptly()

    def _busy_share(self) -> float:
        """The share of the makespan for which the harvesters drive or work, on average."""
        leader = self._leader
        if not (self._instance.arrays.minimises_makespan and leader.objective_s > 0):
            return 1.0
        return leader.rank.spent_s / (leader.objective_s * len(self._instance.weights))

    def _after(self, share: float) -> float:
        """The fraction of the run at which this share of the remaining budget is used."""
        now = self._run.fraction
        return now + share * max(self._until - now, 0.0)

    def _fit_most(self) -> None:
        leader, least = self._leader, self._run.prove_left_out()
        schedule = partial(
            schedules.left_out,
            self._instance,
            leader.stop_s,
            leader.drive_s,
            self._instance.cluster_size(leader.stop_s),
        )

        def is_most() -> bool:
            return meets_bound(leader.rank.left_out, least)

        self._annealer.improve_leader(Phase(schedule, self._after(TRIAL_SHARE), is_most))
        leader.polish()
        self._population.evolve(Phase(schedule, self._after(MAIN_SHARE), is_most))
        leader.polish()

    def _reduce_lateness(self) -> None:
        """Seeks a plan on time by time warp, which is quick to find one. Failing that, the least late."""
        instance, leader, annealer = self._instance, self._leader, self._annealer

        def is_on_time() -> bool:
            return leader.rank.late_s == 0

        def warp(heat: float) -> schedules.Settings:
            settings = schedules.objective(instance, self._budget, leader.objective_s, heat, warps=True)
            # Towards the end the penalty rises fast, so that no last second of time warp remains.
            return settings if heat > 0.4 else replace(settings, feasible_share=1.0)

        reached = annealer.improve_leader(Phase(warp, self._after(TRIAL_SHARE), is_on_time))
        if reached.left_out - INFEASIBLE < NEARLY_ON_TIME * leader.stop_s:
            annealer.improve_leader(Phase(warp, self._after(WARP_SHARE), is_on_time))
        lateness = partial(schedules.lateness, instance, leader.stop_s)
        annealer.improve_leader(Phase(lateness, self._after(MAIN_SHARE), is_on_time))

    def _minimise_objective(self, until: float, is_brief: bool) -> None:
        instance, leader, run = self._instance, self._leader, self._run
        warps = instance.arrays.has_due_times and leader.rank.late_s == 0

        def schedule(heat: float) -> schedules.Settings:
            return schedules.objective(instance, self._budget, leader.objective_s, heat, warps)

        def is_proven() -> bool:
            return run.goal_reached is not None

        most = Phase(
            schedule,
            until - (until - run.fraction) * LAST_COOLING_SHARE * instance.arrays.minimises_makespan,
            is_proven,
        )
        if is_brief:
            self._annealer.improve_leader(most, BRIEF_HEAT)
        else:
            self._population.evolve(most)
        if self._busy_share() < UNEVEN:
            # Where the longest route stands alone, shortening it is worth any time on the others.
            self._annealer.improve_leader(
                Phase(lambda heat: schedules.longest_route(schedule(0.3 * heat), heat), until, is_proven)
            )
        else:
            self._annealer.improve_leader(Phase(schedule, until, is_proven), BRIEF_HEAT)

    def _break_tie(self, until: float) -> None:
        instance, leader = self._instance, self._leader
        if instance.nodes.can_split and not self._run.is_over():
            leader.polish()
        steps = min(TIE_STEPS * instance.field_count, MOST_TIE_STEPS) if self._run.goal_reached else math.inf
        phase = Phase(lambda heat: schedules.total_time(instance, leader.objective_s, heat), until)
        self._annealer.improve_leader(phase, most_steps=steps)

    def _cut_promptly(self) -> None:
        instance, leader, run = self._instance, self._leader, self._run
        allowed_s = allowed_total_s(run.options, leader.rank.total_s) + TIE_S

        def schedule(heat: float) -> schedules.Settings:
            return schedules.promptness(instance, leader.stop_s, leader.objective_s, allowed_s, heat)

        leader.rank_by_promptness(schedule(0.0))
        steps = min(PROMPTNESS_STEPS * instance.field_count, MOST_PROMPTNESS_STEPS)
        self._annealer.improve_leader(
            Phase(schedule, self._until), most_steps=steps if run.goal_reached else math.inf
        )
        if leader.rank.left_out > 0:
            leader.polish()
