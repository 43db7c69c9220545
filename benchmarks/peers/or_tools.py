"""OR-Tools: a cost on the longest route, under guided local search. It takes no seed."""

import time
from collections.abc import Iterator

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.model import START_TICKS, Model, Routes

SPAN_COST = 100


def search(model: Model, deadline: float, seed: int) -> Iterator[Routes]:
    field_count, harvester_count = model.work.shape
    nodes = pywrapcp.RoutingIndexManager(field_count + 1, harvester_count, 0)
    routing = pywrapcp.RoutingModel(nodes)
    matrices = [routing.RegisterTransitMatrix(model.drives_and_work(one).tolist()) for one in model.examples]
    transits = [matrices[profile] for profile in model.profiles]
    for harvester, transit in enumerate(transits):
        routing.SetArcCostEvaluatorOfVehicle(transit, harvester)
    routing.AddDimensionWithVehicleTransits(transits, 0, 2 * START_TICKS, True, "time")
    routing.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(SPAN_COST)
    for field, can_cut in enumerate(model.can_cut):
        routing.VehicleVar(nodes.NodeToIndex(field + 1)).RemoveValues(np.flatnonzero(~can_cut).tolist())

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromSeconds(3600)  # Reading the start must not time out.
    routing.CloseModelWithParameters(settings)
    indices = [[nodes.NodeToIndex(field + 1) for field in route] for route in model.start]
    start = routing.ReadAssignmentFromRoutes(indices, True)
    if start is None:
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
    yield routes
