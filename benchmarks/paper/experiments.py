"""The sections of `make paper`. A case is one row of results: one variant on one problem, over all seeds."""

from collections.abc import Callable
from dataclasses import fields, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks.instances import load_request
from benchmarks.paper.functions import FUNCTIONS
from benchmarks.paper.published import FUNCTION_BUDGETS, HARVEST_BUDGETS, RUNS
from benchmarks.store import Row
from solver import Options, Plan
from solver.arrays import Floats
from solver.mwoa import Parts, search_plans
from solver.paper import search_random_keys
from solver.paper.optimiser import MWOA, WOA, Fitness, minimise
from solver.run import Run
from tests.referee.scoring import completions_s

PAPER_ABLATIONS = {f"no {part.name}": replace(MWOA, **{part.name: False}) for part in fields(MWOA)}
PAPER_VARIANTS = {"mwoa-paper": MWOA, "woa": WOA, **PAPER_ABLATIONS}

_PARTS = tuple(part.name for part in fields(Parts))
SWITCHED_OFF = {"mwoa": (), **{f"no {part}": (part,) for part in _PARTS}, "local search alone": _PARTS}
ABLATION_INSTANCES = ("uniform-40x5", "plots-120", "all_different-80x6", "strips-150x8", "clusters-300x10")
ABLATION_EVALUATIONS = 100_000
CURVE_POINTS = 30


class Section(NamedTuple):
    measure: Callable[..., Row]
    cases: list[Row]
    runs: int


def minimise_function(runs: int, function: str, dimensions: int, variant: str, shifted: bool) -> Row:
    chosen = FUNCTIONS[function]
    lower, upper = np.full(dimensions, chosen.lower), np.full(dimensions, chosen.upper)
    values = []
    for seed in range(runs):
        fitness = chosen.fitness(chosen.random_optimum(dimensions, seed) if shifted else None)
        run = Run(Options(max_evaluations=FUNCTION_BUDGETS[dimensions], seed=seed), None, None)
        best = minimise(_ending_at_zero(fitness, run), lower, upper, PAPER_VARIANTS[variant], run)
        values.append(float(f"{best.fitness:.4g}"))
    return {"values": values}


def _ending_at_zero(fitness: Fitness, run: Run) -> Fitness:
    """Nothing is below 0, so the rest of the budget could not change the result."""

    def watched(positions: Floats) -> Floats:
        values = fitness(positions)
        if values[0] == 0:
            run.finish("optimal")
        return values

    return watched


def plan_harvests(runs: int, instance: str, evaluations: int, variant: str, whales: str) -> Row:
    """The makespans by the referee, the mean convergence, and each harvester's time in the median run."""
    request = load_request(instance)
    harvest = prepare_problem(ScheduleRequest.model_validate(request))
    ids = [harvester["id"] for harvester in request["harvesters"]]
    checkpoints = np.geomspace(100, evaluations, CURVE_POINTS).round()
    completions, curves = [], []
    for seed in range(runs):
        run = _TracedRun(Options(use_all_harvesters=True, max_evaluations=evaluations, seed=seed))
        if whales == "keys":
            search_random_keys(harvest.problem, run, PAPER_VARIANTS[variant])
        else:
            search_plans(harvest.problem, run, Parts(**dict.fromkeys(SWITCHED_OFF[variant], False)))
        routes = {
            harvester.id: [harvest.fields[stop.field].id for stop in route]
            for harvester, route in zip(harvest.harvesters, run.solution().plan.routes, strict=True)
        }
        completions.append([round(time_s, 2) for time_s in completions_s(request, [*map(routes.get, ids)])])
        curves.append([run.best_after(spent) for spent in checkpoints])
    return {
        "values": [max(times_s) for times_s in completions],
        "completions_s": dict(zip(ids, sorted(completions, key=max)[runs // 2], strict=True)),
        "curve": np.c_[checkpoints, np.mean(curves, axis=0).round(1)].tolist(),
    }


class _TracedRun(Run):
    """Notes the improvements against the work done, where a run's own history has the clock."""

    def __init__(self, options: Options) -> None:
        super().__init__(options, None, None)
        self._trace: list[tuple[int, float]] = []

    def improve(self, objective_s: float, plan: Callable[[], Plan], is_complete: bool = True) -> None:
        super().improve(objective_s, plan, is_complete)
        self._trace.append((self.evaluations, objective_s))

    def best_after(self, evaluations: float) -> float:
        return min(
            (best_s for spent, best_s in self._trace if spent <= evaluations), default=self._trace[0][1]
        )


def _functions(variants: list[str], sizes: list[int], shifted: bool, runs: int) -> Section:
    cases = [
        {"function": function, "dimensions": dimensions, "variant": variant, "shifted": shifted}
        for dimensions, function, variant in product(sizes, FUNCTIONS, variants)
    ]
    return Section(minimise_function, cases, runs)


def _harvests(variants: list[str], budgets: dict[str, int], whales: str, runs: int) -> Section:
    cases = [
        {"instance": instance, "evaluations": budgets[instance], "variant": variant, "whales": whales}
        for instance, variant in product(budgets, variants)
    ]
    return Section(plan_harvests, cases, runs)


SECTIONS = {
    "functions": _functions(["mwoa-paper", "woa"], [*FUNCTION_BUDGETS], shifted=False, runs=RUNS),
    "harvests": _harvests(["mwoa-paper", "woa"], HARVEST_BUDGETS, "keys", runs=10),
    "harvest-ablation": _harvests(
        [*PAPER_ABLATIONS], {"paper-60": HARVEST_BUDGETS["paper-60"]}, "keys", runs=10
    ),
    "function-ablation": _functions([*PAPER_ABLATIONS], [30], shifted=False, runs=10),
    "shifted": _functions(["mwoa-paper", "woa"], [*FUNCTION_BUDGETS], shifted=True, runs=RUNS),
    "mwoa-harvests": _harvests(["mwoa"], HARVEST_BUDGETS, "plans", runs=5),
    "mwoa-ablation": _harvests(
        [*SWITCHED_OFF], dict.fromkeys(ABLATION_INSTANCES, ABLATION_EVALUATIONS), "plans", runs=4
    ),
}
