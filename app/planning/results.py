"""A plan in the request's terms."""

from app.planning.harvest import Harvest
from app.planning.unassigned import unassigned_fields
from app.schemas.request import Harvester
from app.schemas.result import PlanWarning, Result, Route, SolverReport, Stop
from solver import Solution, evaluate
from solver.solution import gap, settled_bound_s
from solver.timetable import RouteTimes


def build_result(
    harvest: Harvest, solution: Solution, warnings: list[PlanWarning], report: SolverReport
) -> Result:
    request = harvest.request
    timetable = evaluate(harvest.problem, solution.plan)
    objective_s = timetable.objective_s(request.options.objective)
    routes = {
        harvester.id: _route(harvester, times, harvest)
        for harvester, times in zip(harvest.harvesters, timetable.routes, strict=True)
    }
    completions_s = [route.completion_s for route in routes.values() if route.stops]
    planned_ids = {stop.field for route in routes.values() for stop in route.stops}
    return Result(
        objective=request.options.objective,
        makespan_s=timetable.makespan_s,
        total_time_s=timetable.total_time_s,
        distance_m=sum(route.distance_m for route in routes.values()),
        spread_s=max(completions_s, default=0.0) - min(completions_s, default=0.0),
        lower_bound_s=settled_bound_s(solution.lower_bound_s, objective_s),
        gap=gap(solution.lower_bound_s, objective_s),
        routes=[routes[harvester.id] for harvester in request.harvesters],
        unassigned=unassigned_fields(harvest, planned_ids),
        warnings=warnings,
        solver=report,
    )


def _route(harvester: Harvester, times: RouteTimes, harvest: Harvest) -> Route:
    return Route(
        harvester=harvester.id,
        completion_s=times.completion_s,
        travel_s=times.travel_s,
        harvest_s=times.harvest_s,
        wait_s=times.wait_s,
        distance_m=times.distance_m,
        area_ha=sum(stop.share * harvest.land.area_ha[stop.field] for stop in times.stops),
        stops=[
            Stop(
                field=harvest.fields[stop.field].id,
                arrival_s=stop.arrival_s,
                start_s=stop.start_s,
                end_s=stop.end_s,
                share=stop.share,
                late_s=0.0,
            )
            for stop in times.stops
        ],
    )
