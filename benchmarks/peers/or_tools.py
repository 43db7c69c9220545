"""OR-Tools under guided local search. It takes no seed.

The time at a field's node is the end of work, so a due time is an exact bound on it.
"""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.model import HORIZON_TICKS, START_TICKS, Model, Routes, shorten_shift

SPAN_COST = 100
LATE_COST = 100
PRIZE_TICKS = 100 * START_TICKS
FITTING_SHARE, BISECTION_SHARE = 0.6, 0.7
"""Of the time that is left when the phase begins."""


def search(model: Model, deadline: float, seed: int) -> Iterator[Routes]:
    """It gets on time first, then bisects on the shift, and last puts a cost on the longest route."""

    def after(share: float) -> float:
        return deadline - (1 - share) * (deadline - time.perf_counter())

    def attempt(shift: int, best: Routes, seconds: float) -> Routes | None:
        routes = _fit_most(model, time.perf_counter() + seconds, shift)
        return routes if model.holds_all(routes) and model.is_on_time(routes) else None

    if model.is_short:
        yield _fit_most(model, deadline)
        return
    best = model.start
    if not model.is_on_time(best) and any(fitted := _fit_most(model, after(FITTING_SHARE))):
        best = min(best, model.completed(fitted), key=model.lateness)
    if not model.is_on_time(best):
        best = _least_late(model, best, deadline)
    yield best
    if not model.is_on_time(best):
        return
    if len(best) > 1:
        for shorter in shorten_shift(model, attempt, after(BISECTION_SHARE), best):
            yield (best := shorter)
    yield _shortest(model, best, deadline)


def _fit_most(model: Model, deadline: float, shift: int = HORIZON_TICKS) -> Routes:
    """Hard limits and optional visits, from cheapest insertion. It stops early if every field fits."""
    routing = _Routing(model, shift)
    # Insertion does not see a constraint that depends on the machine, so these windows suit the slowest.
    windows = model.windows(timed_at_end=True).tolist()
    for index, window, prize in zip(routing.fields, windows, model.prizes(PRIZE_TICKS), strict=True):
        routing.clock.CumulVar(index).SetRange(*window)
        routing.model.AddDisjunction([index], prize)
    return routing.solve(None, deadline, is_enough=model.holds_all) or [[] for _ in model.profiles]


def _least_late(model: Model, start: Routes, deadline: float) -> Routes:
    routing = _Routing(model)
    routing.wait_until_ripe()
    for index, due, priority in zip(routing.fields, model.due, model.problem.priority, strict=True):
        routing.clock.SetCumulVarSoftUpperBound(index, int(due), LATE_COST * int(priority))
    return routing.solve(start, deadline, is_enough=model.is_on_time) or start


def _shortest(model: Model, start: Routes, deadline: float) -> Routes:
    routing = _Routing(model)
    routing.wait_until_ripe()
    for index, due in zip(routing.fields, model.due.tolist(), strict=True):
        routing.clock.CumulVar(index).SetMax(due)
    if len(start) == 1:
        routing.clock.SetSpanCostCoefficientForAllVehicles(SPAN_COST)
    else:
        routing.clock.SetGlobalSpanCostCoefficient(SPAN_COST)
    return routing.solve(start, deadline) or start


class _Routing:
    """What all phases share: arcs that hold driving and cutting, a clock, and who may cut what."""

    def __init__(self, harvest: Model, shift: int = HORIZON_TICKS) -> None:
        field_count, harvester_count = harvest.work.shape
        self._harvest = harvest
        self._nodes = pywrapcp.RoutingIndexManager(field_count + 1, harvester_count, 0)
        self.model = model = pywrapcp.RoutingModel(self._nodes)
        self.fields = [self._nodes.NodeToIndex(field + 1) for field in range(field_count)]
        matrices = [
            model.RegisterTransitMatrix(harvest.drives_and_work(one).tolist()) for one in harvest.examples
        ]
        transits = [matrices[profile] for profile in harvest.profiles]
        for harvester, transit in enumerate(transits):
            model.SetArcCostEvaluatorOfVehicle(transit, harvester)
        wait, limits = HORIZON_TICKS * harvest.has_dates, np.minimum(harvest.until, shift).tolist()
        model.AddDimensionWithVehicleTransitAndCapacity(transits, wait, limits, True, "time")
        self.clock = model.GetDimensionOrDie("time")
        for index, can_cut in zip(self.fields, harvest.can_cut, strict=True):
            model.VehicleVar(index).RemoveValues(np.flatnonzero(~can_cut).tolist())

    def wait_until_ripe(self) -> None:
        """Work ends no sooner than the field is ripe plus the time that its own harvester needs."""
        harvest, solver = self._harvest, self.model.solver()
        for field in np.flatnonzero(harvest.ready).tolist():
            index, soonest = self.fields[field], harvest.ready[field] + harvest.work[field]
            self.clock.CumulVar(index).SetMin(int(soonest.min()))
            if soonest.min() < soonest.max():
                solver.Add(
                    self.clock.CumulVar(index)
                    >= solver.Element(soonest.tolist(), self.model.VehicleVar(index))
                )

    def solve(
        self, start: Routes | None, deadline: float, is_enough: Callable[[Routes], bool] | None = None
    ) -> Routes | None:
        model, enough = self.model, []
        settings = pywrapcp.DefaultRoutingSearchParameters()
        settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
        settings.use_multi_armed_bandit_concatenate_operators = True
        settings.time_limit.FromSeconds(3600)  # Reading the start must not time out.

        def on_solution() -> None:
            if is_enough and is_enough(routes := self._routes(lambda variable: variable.Value())):
                enough.append(routes)
                model.CancelSearch()

        model.AddAtSolutionCallback(on_solution)
        model.CloseModelWithParameters(settings)
        first = None
        if start is not None:
            first = model.ReadAssignmentFromRoutes([[self.fields[one] for one in way] for way in start], True)
            if first is None:
                raise RuntimeError("OR-Tools refused the start")
        settings.time_limit.FromMilliseconds(max(1, round(1000 * (deadline - time.perf_counter()))))
        solution = model.SolveFromAssignmentWithParameters(first, settings)
        return enough[0] if enough else None if solution is None else self._routes(solution.Value)

    def _routes(self, value: Callable[[Any], int]) -> Routes:
        routes: Routes = [[] for _ in self._harvest.profiles]
        for harvester, route in enumerate(routes):
            index = self.model.Start(harvester)
            while not self.model.IsEnd(index := value(self.model.NextVar(index))):
                route.append(self._nodes.IndexToNode(index) - 1)
        return routes
