"""OR-Tools: a cost on the longest route, under guided local search. It takes no seed."""

import time
from collections.abc import Iterator

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.model import START_TICKS, Model, Routes

SPAN_COST = 100
DROP_COST = 10 * SPAN_COST * START_TICKS


def search(model: Model, deadline: float, seed: int) -> Iterator[Routes]:
    field_count, harvester_count = model.work.shape
    nodes = pywrapcp.RoutingIndexManager(field_count + 1, harvester_count, 0)
    routing = pywrapcp.RoutingModel(nodes)
    matrices = [routing.RegisterTransitMatrix(model.drives_and_work(one).tolist()) for one in model.examples]
    transits = [matrices[profile] for profile in model.profiles]
    for harvester, transit in enumerate(transits):
        routing.SetArcCostEvaluatorOfVehicle(transit, harvester)
    longest_wait = 0 if model.windows is None else 2 * START_TICKS
    routing.AddDimensionWithVehicleTransits(transits, longest_wait, 2 * START_TICKS, True, "time")
    clock = routing.GetDimensionOrDie("time")
    clock.SetGlobalSpanCostCoefficient(SPAN_COST)
    for node, window in enumerate([] if model.windows is None else model.windows.tolist(), 1):
        clock.CumulVar(nodes.NodeToIndex(node)).SetRange(*window)
        routing.AddDisjunction([nodes.NodeToIndex(node)], DROP_COST)
    for field, can_cut in enumerate(model.can_cut):
        routing.VehicleVar(nodes.NodeToIndex(field + 1)).RemoveValues(np.flatnonzero(~can_cut).tolist())

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.time_limit.FromSeconds(3600)  # Reading the start must not time out.
    routing.CloseModelWithParameters(settings)
    indices = [[nodes.NodeToIndex(field + 1) for field in route] for route in model.start]
    start = routing.ReadAssignmentFromRoutes(indices, True)
    # In place of a start that is late, it builds its own.
    if start is None and model.windows is None:
        raise RuntimeError("OR-Tools refused the start")
    settings.time_limit.FromMilliseconds(max(1, round(1000 * (deadline - time.perf_counter()))))
    solution = routing.SolveFromAssignmentWithParameters(start, settings)
    if solution is None:
        return
    routes: Routes = [[] for _ in range(harvester_count)]
    for harvester, route in enumerate(routes):
        index = routing.Start(harvester)
        while not routing.IsEnd(index := solution.Value(routing.NextVar(index))):
            route.append(nodes.IndexToNode(index) - 1)
    if sum(map(len, routes)) == field_count:
        yield routes
