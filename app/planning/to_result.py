"""Turns the solver's plan into a result, with the reason for each field that is left out."""

import numpy as np

from app.planning.to_problem import PreparedProblem, solver_options
from app.schemas.request import Harvester
from app.schemas.result import PlanWarning, Reason, Result, Route, Shortfall, SolverReport, Stop, Unassigned
from app.schemas.validation.error_messages import shown
from solver import Plan, Solution, evaluate
from solver.arrays import Flags
from solver.evaluation import RouteTimes, left_out, mean_standing_s, shares_cut
from solver.solution import gap, settled_bound_s

_NAMED_HARVESTERS = 3


def build_result(
    prepared: PreparedProblem,
    found: Solution | Plan,
    warnings: list[PlanWarning],
    report: SolverReport | None = None,
) -> Result:
    """Times a plan. A bare `Plan`, unlike a `Solution`, gives no bound and no gap."""
    request, plan = prepared.request, found if isinstance(found, Plan) else found.plan
    timetable, standing = evaluate(prepared.problem, plan), standing_shares(prepared, plan)
    bound_s = proven_gap = least_left_out = None
    if isinstance(found, Solution):
        bound_s = settled_bound_s(found.lower_bound_s, timetable.objective_s(request.options.objective))
        proven_gap, least_left_out = found.gap, found.least_left_out
    routes = {
        harvester.id: _route(harvester, times, prepared)
        for harvester, times in zip(prepared.harvesters, timetable.routes, strict=True)
    }
    completions_s = [route.completion_s for route in routes.values() if route.stops]
    return Result(
        objective=request.options.objective,
        makespan_s=timetable.makespan_s,
        finish_at=_date_time(prepared, timetable.makespan_s),
        total_time_s=timetable.total_time_s,
        distance_m=sum(route.distance_m for route in routes.values()),
        spread_s=max(completions_s, default=0.0) - min(completions_s, default=0.0),
        mean_standing_s=mean_standing_s(prepared.problem, timetable),
        lower_bound_s=bound_s,
        gap=proven_gap,
        routes=[routes[harvester.id] for harvester in request.harvesters],
        unassigned=_unassigned_fields(prepared, plan, standing),
        shortfall=shortfall(prepared, plan, standing, least_left_out),
        warnings=warnings,
        solver=report,
    )


def _route(harvester: Harvester, times: RouteTimes, prepared: PreparedProblem) -> Route:
    return Route(
        harvester=harvester.id,
        completion_s=times.completion_s,
        completion_at=_date_time(prepared, times.completion_s),
        travel_s=times.travel_s,
        harvest_s=times.harvest_s,
        wait_s=times.wait_s,
        distance_m=times.distance_m,
        area_ha=sum(stop.share * prepared.geometry.area_ha[stop.field] for stop in times.stops),
        stops=[
            Stop(
                field=prepared.fields[stop.field].id,
                arrival_s=stop.arrival_s,
                start_s=stop.start_s,
                end_s=stop.end_s,
                arrival_at=_date_time(prepared, stop.arrival_s),
                start_at=_date_time(prepared, stop.start_s),
                end_at=_date_time(prepared, stop.end_s),
                share=stop.share,
                late_s=stop.late_s,
            )
            for stop in times.stops
        ],
    )


def _date_time(prepared: PreparedProblem, seconds: float) -> str | None:
    return prepared.clock.text(seconds) if prepared.clock else None


def standing_shares(prepared: PreparedProblem, plan: Plan, tolerance: float = 0.0) -> dict[int, float]:
    """By row, in the request's order: the share that stays standing of each left-out or part-cut field.

    A field whose stops fall short by no more than `tolerance` counts as finished.
    """
    shares = prepared.problem.share_left - shares_cut(prepared.problem, plan)
    is_standing = np.ones(len(shares), dtype=np.bool_)
    is_standing[plan.fields] = solver_options(prepared.request).allows_part_cuts & (
        shares[plan.fields] > tolerance
    )
    return {row: float(shares[row]) for row in prepared.rows_in_request_order if is_standing[row]}


def shortfall(
    prepared: PreparedProblem, plan: Plan, standing: dict[int, float], bound: float | None = None
) -> Shortfall | None:
    """None unless a field in `standing` is one that some harvester can cut."""
    if standing.keys().isdisjoint(prepared.problem.possible_fields.tolist()):
        return None
    amount = left_out(prepared.problem, solver_options(prepared.request), plan)
    if bound is None:
        return Shortfall(left_out=amount, lower_bound=None, gap=None)
    return Shortfall(left_out=amount, lower_bound=settled_bound_s(bound, amount), gap=gap(bound, amount))


def _unassigned_fields(prepared: PreparedProblem, plan: Plan, standing: dict[int, float]) -> list[Unassigned]:
    widths_m = np.array([harvester.header_width_m for harvester in prepared.harvesters])
    eligibility, unassigned = prepared.eligibility, []
    is_cutting = np.zeros(prepared.problem.cut_s.shape, dtype=np.bool_)
    for column, route in enumerate(plan.routes):
        is_cutting[[stop.field for stop in route], column] = True
    for row, share in standing.items():
        fitting = eligibility.has_time[row] & eligibility.header_fits[row]
        reason: Reason
        if is_cutting[row].any():
            reason, detail = "no_time", _part_cut_detail(prepared, row, share, is_cutting[row])
        elif fitting.any():
            reason, detail = _reason(prepared, row, fitting)
        else:
            narrowest = int(np.where(eligibility.has_time[row], widths_m, np.inf).argmin())
            has_narrower_untimed = bool(widths_m[narrowest] > widths_m.min())
            reason, detail = "too_narrow", _too_narrow_detail(prepared, row, narrowest, has_narrower_untimed)
        unassigned.append(
            Unassigned(field=prepared.fields[row].id, share=share, reason=reason, detail=detail)
        )
    return unassigned


def part_cut_text(prepared: PreparedProblem, row: int, share: float) -> str:
    """How the detail of a part-cut field begins. `share` is what stays standing."""
    area_ha = prepared.problem.area_ha[row]
    amounts = f"{share * area_ha:.5g} of its {area_ha:.5g} ha"
    return f"Field {shown(prepared.fields[row].id)} is part cut: {amounts} stay standing"


def _part_cut_detail(prepared: PreparedProblem, row: int, share: float, cutting: Flags) -> str:
    return (
        f"{part_cut_text(prepared, row, share)}, as they do not fit before the available_until of the "
        f"harvester that cuts it ({_harvester_names(prepared, cutting)}). Give it more time, let more share "
        "the field, or raise the field's priority."
    )


def _reason(prepared: PreparedProblem, row: int, fitting: Flags) -> tuple[Reason, str]:
    """Applies the rules in turn to the harvesters that fit. The rule that leaves none is the reason."""
    field, eligibility = prepared.fields[row], prepared.eligibility
    name = f"Field {shown(field.id)}"
    suited = fitting & eligibility.takes_crop[row]
    if not suited.any():
        among = "" if fitting.all() else f" that could work it ({_harvester_names(prepared, fitting)})"
        return "crop", (
            f"{name} grows {shown(field.crop)}, which is in the crops of no harvester{among}. "
            "Check the spelling, or add the crop to a harvester."
        )
    able = suited & eligibility.is_allowed[row]
    if not able.any():
        return "not_allowed", (
            f"{name} allows none of the harvesters that suit its width and crop "
            f"({_harvester_names(prepared, suited)}). Add one to its allowed_harvesters."
        )
    is_free = np.isfinite(prepared.problem.cut_s[row]) & np.isinf(prepared.problem.available_until_s)
    if not prepared.can_reach[row] or is_free.any():
        return "unreachable", _unreachable_detail(prepared, row)
    ripening = f" is ready at {field.ready_at}, and" if field.ready_at else ""
    return "no_time", (
        f"{name}{ripening} does not fit before the available_until of any harvester that could cut it "
        f"({_harvester_names(prepared, able)}). Give one more time, let more share it, or raise its priority."
    )


def _harvester_names(prepared: PreparedProblem, chosen: Flags) -> str:
    columns = np.flatnonzero(chosen)
    names = ", ".join(shown(prepared.harvesters[column].id) for column in columns[:_NAMED_HARVESTERS])
    more = len(columns) - _NAMED_HARVESTERS
    return f"{names} and {more} more" if more > 0 else names


def _too_narrow_detail(prepared: PreparedProblem, row: int, column: int, has_narrower_untimed: bool) -> str:
    field, widest_m = prepared.fields[row], prepared.geometry.max_header_width_m[row]
    if widest_m == 0:
        return f"The boundary of field {shown(field.id)} encloses no area. Correct its positions."
    narrowest = prepared.harvesters[column]
    among = " among those in its harvest_time_s" if has_narrower_untimed else ""
    digits = 4 if field.boundary and field.max_header_width_m is None else 10
    return (
        f"Field {shown(field.id)} takes a header of at most {widest_m:.{digits}g} m, and the "
        f"narrowest{among} is {narrowest.header_width_m:.10g} m (harvester {shown(narrowest.id)}). "
        "Add a narrower harvester, or raise the field's max_header_width_m."
    )


def _unreachable_detail(prepared: PreparedProblem, row: int) -> str:
    if prepared.can_reach[row]:
        cause = "has roads only to or from places where the routes of this plan cannot take it in"
    else:
        cause = "has no road there and back for any harvester that could cut it"
    if prepared.request.travel.mode == "matrix":
        fix = "Give its distances from and to the depot in travel.distances_m."
    else:
        fix = "Put its location on a road that is joined to the depot's."
    return f"Field {shown(prepared.fields[row].id)} {cause}. {fix}"
