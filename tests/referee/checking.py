"""Checks that a result is a valid plan for its request, and recomputes each of its figures."""

import math
from itertools import pairwise

from tests.referee import rules
from tests.referee.legs import DEPOT, Legs


def check_result(request, result, roads=None):
    """Raises AssertionError, naming the first thing that is wrong. `Legs` says what `roads` is."""
    legs = Legs(request, roads)
    fields = {str(field["id"]): field for field in request["fields"]}
    routes, options = result["routes"], request.get("options", {})
    fleet = [str(harvester["id"]) for harvester in request["harvesters"]]
    assert [route["harvester"] for route in routes] == fleet, "the routes are not the fleet, in its order"
    _check_coverage(request, legs, fields, result)
    for harvester, route in zip(request["harvesters"], routes, strict=True):
        _check_route(legs, fields, harvester, route)

    returns_s = [route["completion_s"] for route in routes if route["stops"]]
    _check_figures(
        "result",
        result,
        makespan_s=max(route["completion_s"] for route in routes),
        total_time_s=sum(route["travel_s"] + route["harvest_s"] for route in routes),
        distance_m=sum(route["distance_m"] for route in routes),
        spread_s=max(returns_s) - min(returns_s) if returns_s else 0,
    )
    # With a road missing, a field of its own may be no route that a harvester can drive.
    if options.get("use_all_harvesters") and all(legs.can_drive(DEPOT, field, DEPOT) for field in fields):
        assert len(returns_s) == rules.most_harvesters_at_work(request), "a harvester is idle without need"
    assert result["objective"] == options.get("objective", "makespan"), "the objective is not the one asked"
    objective_s = result[f"{result['objective']}_s"]
    _check_bound(result, objective_s)
    goal = {"optimal": 0, "target_gap": options.get("target_gap", 0)}.get(
        result["solver"].get("stopped_by"), 1
    )
    assert result["gap"] <= goal + 1e-9, "the search stopped before it reached its goal"
    _check_solver(options, result["solver"], objective_s)


def _check_coverage(request, legs, fields, result):
    planned = [stop["field"] for route in result["routes"] for stop in route["stops"]]
    left_out = [entry["field"] for entry in result["unassigned"]]
    assert sorted(planned + left_out) == sorted(fields), "each field must be planned or unassigned, once"
    for entry in result["unassigned"]:
        name, field = entry["field"], fields[entry["field"]]
        assert entry["detail"], f"field {name} is left out with no explanation"
        sure = [rules.surely_takes(field, harvester) for harvester in request["harvesters"]]
        able = [
            route["harvester"]
            for route, takes in zip(result["routes"], sure, strict=True)
            if takes and any(legs.can_drive(before, name, after) for before, after in _legs_of(route))
        ]
        assert not able, f"field {name} is left out, though {able} could take it"
        might = any(rules.work_s(field, harvester) is not None for harvester in request["harvesters"])
        reasons = {"unreachable" if fits else "too_narrow" for fits in (any(sure), might)}
        assert entry["reason"] in reasons, f"field {name} has the wrong reason"


def _legs_of(route):
    return pairwise([DEPOT, *(stop["field"] for stop in route["stops"]), DEPOT])


def _check_route(legs, fields, harvester, route):
    """Each step starts from the time reported for the one before, so that no doubt adds up."""
    name = f"harvester {harvester['id']}"
    drives = [legs.between(*leg) for leg in _legs_of(route)]
    assert all(leg.distance_m < math.inf for leg in drives), f"{name} drives where there is no road"
    clock_s = worked_s = work_doubt_s = 0
    for stop, leg in zip(route["stops"], drives, strict=False):
        field, place = fields[stop["field"]], f"field {stop['field']}"
        work_s = rules.work_s(field, harvester)
        assert work_s is not None, f"{name} cannot take {place}"
        _check_figures(place, stop, leg.doubt_s(harvester), arrival_s=clock_s + leg.time_s(harvester))
        _check_figures(place, stop, start_s=stop["arrival_s"], share=1, late_s=0)
        _check_figures(place, stop, rules.work_doubt_s(field, harvester), end_s=stop["start_s"] + work_s)
        clock_s = stop["end_s"]
        worked_s += work_s
        work_doubt_s += rules.work_doubt_s(field, harvester)

    home, cut = drives[-1], [fields[stop["field"]] for stop in route["stops"]]
    _check_figures(name, route, home.doubt_s(harvester), completion_s=clock_s + home.time_s(harvester))
    drive_doubt_s = sum(leg.doubt_s(harvester) for leg in drives)
    _check_figures(name, route, drive_doubt_s, travel_s=sum(leg.time_s(harvester) for leg in drives))
    _check_figures(name, route, work_doubt_s, harvest_s=worked_s)
    _check_figures(name, route, wait_s=0, completion_s=route["travel_s"] + route["harvest_s"])
    doubt_m = sum(leg.doubt_m for leg in drives)
    _check_figures(name, route, doubt_m, distance_m=sum(leg.distance_m for leg in drives))
    _check_figures(name, route, sum(map(rules.area_doubt_ha, cut)), area_ha=sum(map(rules.area_ha, cut)))


def _check_bound(result, objective_s):
    bound_s = result["lower_bound_s"]
    assert bound_s is not None, "there is no lower bound"
    assert 0 <= bound_s <= objective_s * (1 + 1e-9), "the lower bound is above the plan itself"
    _check_figures("result", result, gap=1 - bound_s / objective_s if objective_s else 0)


def _check_solver(options, solver, objective_s):
    assert solver["algorithm"] == options.get("algorithm", "mwoa"), "another algorithm ran"
    assert solver["seed"] == options.get("seed", 0), "another seed was used"
    assert solver["evaluations"] <= (options.get("max_evaluations") or math.inf), "the work budget is overrun"
    runtimes_s = [runtime_s for runtime_s, _ in solver["history"]] + [solver["runtime_s"]]
    assert runtimes_s == sorted(runtimes_s), "the history is out of order"
    _check_figures("history", {"last_s": solver["history"][-1][1]}, last_s=objective_s)


def _check_figures(place, reported, doubt=0, **expected):
    for key, value in expected.items():
        agrees = math.isclose(reported[key], value, rel_tol=1e-9, abs_tol=1e-6 + doubt)
        assert agrees, f"{place}: {key} is {reported[key]}, and should be {value}"
