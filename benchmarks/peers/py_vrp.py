"""PyVRP: prizes where not all fits, the duration of a single route, and otherwise bisection on the shift."""

import time
import warnings
from collections.abc import Iterator
from typing import Any

import pyvrp
from pyvrp.search import LocalSearch, PerturbationManager, compute_neighbours

from benchmarks.peers.model import START_TICKS, Model, Routes, shorten_shift
from solver.arrays import Ints

PRIZE_RATE, FIRST_PENALTY = 30, 50
"""All prizes over all the fleet's time, and what a tick past a route's limit costs at first."""
DURATION_COST = 10


def search(model: Model, deadline: float, seed: int) -> Iterator[Routes]:
    # A shift that is too short is a normal step of the bisection.
    warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
    settings, random = pyvrp.SolveParams(), pyvrp.RandomNumberGenerator(seed=seed)
    # `pyvrp.solve` would rank neighbours by the arcs, where cutting time drowns out distance.
    neighbours = compute_neighbours(_data(model, [model.drives(0)], [1.0]), settings.neighbourhood)
    arcs = [model.drives_and_work(harvester, model.ready == 0) for harvester in model.examples]
    unlimited = _data(model, arcs, model.capacities()[model.examples].tolist())

    def improve(vehicles: list[dict[str, Any]], best: Routes, ends: float) -> Routes | None:
        fleet = [
            pyvrp.VehicleType(**keys, profile=profile)
            for keys, profile in zip(vehicles, model.profiles, strict=True)
        ]
        data = unlimited.replace(vehicle_types=fleet)
        start = [pyvrp.Route(data, route, harvester) for harvester, route in enumerate(best) if route]
        local_search = LocalSearch(data, random, neighbours, PerturbationManager(settings.perturbation))
        for operator in settings.operators:
            if operator.supports(data):
                local_search.add_operator(operator(data))
        # The usual first penalty is so high that for many seconds no limit is passed for a prize.
        usual = settings.penalty.midpoint_penalties(data)
        penalties = pyvrp.PenaltyManager(
            ([], FIRST_PENALTY, 0) if model.is_short else usual, settings.penalty
        )
        first = local_search(pyvrp.Solution(data, start), penalties.cost_evaluator(), exhaustive=True)
        algorithm = pyvrp.IteratedLocalSearch(data, penalties, local_search, first, settings.ils)
        found = algorithm.run(lambda cost: time.perf_counter() >= ends, collect_stats=False).best
        if not found.is_feasible():
            return None
        routes: Routes = [[] for _ in best]
        for route in found.routes():
            routes[route.vehicle_type()] = [activity.idx for activity in route if activity.is_client()]
        return routes

    def attempt(shift: int, best: Routes, seconds: float) -> Routes | None:
        # A shift of limited length could still begin late, to suit the windows.
        limit = {"tw_late" if model.has_dates else "shift_duration": shift}
        return improve([limit] * len(best), best, time.perf_counter() + seconds)

    if model.is_short:
        vehicles = [{"tw_late": until} for until in model.until.tolist()]
    elif len(model.profiles) == 1:
        vehicles = [{"start_late": 0, "unit_duration_cost": DURATION_COST}]
    else:
        yield from shorten_shift(model, attempt, deadline)
        return
    yield improve(vehicles, model.start, deadline) or model.start


def _data(model: Model, arcs: list[Ints], weights: list[float]) -> Any:
    """A second of a wide machine costs more than one of a narrow machine."""
    clients: list[dict[str, Any]] = [{"location": field + 1} for field in range(len(model.work))]
    if model.has_dates:
        for client, (first, last) in zip(clients, model.windows(model.ready == 0).tolist(), strict=True):
            client |= {"tw_early": first, "tw_late": last}
    if model.is_short:
        for client, prize in zip(clients, model.prizes(PRIZE_RATE * START_TICKS), strict=True):
            client |= {"prize": prize, "required": False}
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in arcs[0]],
        clients=[pyvrp.Client(**client) for client in clients],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType()],
        distance_matrices=[(one * weight).astype(int) for one, weight in zip(arcs, weights, strict=True)],
        duration_matrices=arcs,
    )
