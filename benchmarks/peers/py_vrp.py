"""PyVRP: bisection on the shift, each step starting from the best routes so far."""

import time
import warnings
from collections.abc import Iterator
from typing import Any

import pyvrp
from pyvrp.search import LocalSearch, PerturbationManager, compute_neighbours

from benchmarks.peers.model import Model, Routes, shorten_shift
from solver.arrays import Ints


def search(model: Model, deadline: float, seed: int) -> Iterator[Routes]:
    # A shift that is too short is a normal step of the bisection.
    warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
    settings, random = pyvrp.SolveParams(), pyvrp.RandomNumberGenerator(seed=seed)
    # `pyvrp.solve` would rank neighbours by the arcs, where cutting time drowns out distance.
    neighbours = compute_neighbours(_data(model, [model.drives(0)], [1.0]), settings.neighbourhood)
    arcs = [model.drives_and_work(harvester) for harvester in model.examples]
    unlimited = _data(model, arcs, model.capacities()[model.examples].tolist())

    def attempt(shift: int, best: Routes, seconds: float) -> Routes | None:
        ends = time.perf_counter() + seconds
        # A shift of limited length could still begin late, to suit the windows.
        limit: dict[str, Any] = {"shift_duration" if model.windows is None else "tw_late": shift}
        fleet = [pyvrp.VehicleType(**limit, profile=profile) for profile in model.profiles]
        data = unlimited.replace(vehicle_types=fleet)
        start = [pyvrp.Route(data, route, harvester) for harvester, route in enumerate(best) if route]
        local_search = LocalSearch(data, random, neighbours, PerturbationManager(settings.perturbation))
        for operator in settings.operators:
            if operator.supports(data):
                local_search.add_operator(operator(data))
        penalties = pyvrp.PenaltyManager(settings.penalty.midpoint_penalties(data), settings.penalty)
        first = local_search(pyvrp.Solution(data, start), penalties.cost_evaluator(), exhaustive=True)
        algorithm = pyvrp.IteratedLocalSearch(data, penalties, local_search, first, settings.ils)
        found = algorithm.run(lambda cost: time.perf_counter() >= ends, collect_stats=False).best
        if not found.is_feasible():
            return None
        routes: Routes = [[] for _ in best]
        for route in found.routes():
            routes[route.vehicle_type()] = [activity.idx for activity in route if activity.is_client()]
        return routes

    yield from shorten_shift(model, attempt, deadline)


def _data(model: Model, arcs: list[Ints], weights: list[float]) -> Any:
    """A second of a wide machine costs more than one of a narrow machine."""
    nodes = range(len(arcs[0]))
    windows: list[dict[str, Any]] = [{} for _ in model.work]
    if model.windows is not None:
        windows = [{"tw_early": first, "tw_late": last} for first, last in model.windows.tolist()]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in nodes],
        clients=[pyvrp.Client(location=node, **window) for node, window in enumerate(windows, 1)],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType()],
        distance_matrices=[(one * weight).astype(int) for one, weight in zip(arcs, weights, strict=True)],
        duration_matrices=arcs,
    )
