"""A plan in the request's terms."""

from app.planning.harvest import Harvest
from app.planning.unassigned import unassigned_fields
from app.schemas.request import Harvester
from app.schemas.result import PlanWarning, Result, Route, SolverReport, Stop
from solver import Plan, Solution, evaluate
from solver.solution import settled_bound_s
from solver.timetable import RouteTimes


def build_result(
    harvest: Harvest, found: Solution | Plan, warnings: list[PlanWarning], report: SolverReport | None = None
) -> Result:
    """Times a plan. One that comes without its solution has no bound and no gap."""
    request = harvest.request
    timetable = evaluate(harvest.problem, found if isinstance(found, Plan) else found.plan)
    bound_s = gap = None
    if isinstance(found, Solution):
        bound_s = settled_bound_s(found.lower_bound_s, timetable.objective_s(request.options.objective))
        gap = found.gap
    routes = {
        harvester.id: _route(harvester, times, harvest)
        for harvester, times in zip(harvest.harvesters, timetable.routes, strict=True)
    }
    completions_s = [route.completion_s for route in routes.values() if route.stops]
    planned_ids = {stop.field for route in routes.values() for stop in route.stops}
    return Result(
        objective=request.options.objective,
        makespan_s=timetable.makespan_s,
        finish_at=_twin(harvest, timetable.makespan_s),
        total_time_s=timetable.total_time_s,
        distance_m=sum(route.distance_m for route in routes.values()),
        spread_s=max(completions_s, default=0.0) - min(completions_s, default=0.0),
        lower_bound_s=bound_s,
        gap=gap,
        routes=[routes[harvester.id] for harvester in request.harvesters],
        unassigned=unassigned_fields(harvest, planned_ids),
        warnings=warnings,
        solver=report,
    )


def _route(harvester: Harvester, times: RouteTimes, harvest: Harvest) -> Route:
    return Route(
        harvester=harvester.id,
        completion_s=times.completion_s,
        completion_at=_twin(harvest, times.completion_s),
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
                arrival_at=_twin(harvest, stop.arrival_s),
                start_at=_twin(harvest, stop.start_s),
                end_at=_twin(harvest, stop.end_s),
                share=stop.share,
                late_s=stop.late_s,
            )
            for stop in times.stops
        ],
    )


def _twin(harvest: Harvest, seconds: float) -> str | None:
    return harvest.clock.text(seconds) if harvest.clock else None
