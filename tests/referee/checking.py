"""Checks that a result is a valid plan for its request, and recomputes each of its figures."""

import math

from tests.referee import rules


def check_result(request, result):
    """Raises AssertionError, naming the first thing that is wrong."""
    fields = {str(field["id"]): field for field in request["fields"]}
    routes, options = result["routes"], request.get("options", {})
    fleet = [str(harvester["id"]) for harvester in request["harvesters"]]
    assert [route["harvester"] for route in routes] == fleet, "the routes are not the fleet, in its order"
    _check_coverage(request, fields, result)
    for harvester, route in zip(request["harvesters"], routes, strict=True):
        _check_route(request["depot"], fields, harvester, route)

    returns_s = [route["completion_s"] for route in routes if route["stops"]]
    _check_figures(
        "result",
        result,
        makespan_s=max(route["completion_s"] for route in routes),
        total_time_s=sum(route["travel_s"] + route["harvest_s"] for route in routes),
        distance_m=sum(route["distance_m"] for route in routes),
        spread_s=max(returns_s) - min(returns_s) if returns_s else 0,
    )
    if options.get("use_all_harvesters"):
        assert len(returns_s) == rules.most_harvesters_at_work(request), "a harvester is idle without need"
    assert result["objective"] == options.get("objective", "makespan"), "the objective is not the one asked"
    objective_s = result[f"{result['objective']}_s"]
    _check_bound(result, objective_s)
    goal = {"optimal": 0, "target_gap": options.get("target_gap", 0)}.get(
        result["solver"].get("stopped_by"), 1
    )
    assert result["gap"] <= goal + 1e-9, "the search stopped before it reached its goal"
    _check_solver(options, result["solver"], objective_s)


def _check_coverage(request, fields, result):
    planned = [stop["field"] for route in result["routes"] for stop in route["stops"]]
    left_out = [entry["field"] for entry in result["unassigned"]]
    assert sorted(planned + left_out) == sorted(fields), "each field must be planned or unassigned, once"
    for entry in result["unassigned"]:
        field = fields[entry["field"]]
        able = [one["id"] for one in request["harvesters"] if rules.work_s(field, one) is not None]
        assert not able, f"field {entry['field']} is left out, though {able} could take it"
        assert entry["reason"] == "too_narrow", f"field {entry['field']} has the wrong reason"
        assert entry["detail"], f"field {entry['field']} is left out with no explanation"


def _check_route(depot, fields, harvester, route):
    here, clock_s, driven_m, worked_s, area_ha = depot, 0, 0, 0, 0
    for stop in route["stops"]:
        field = fields[stop["field"]]
        work_s = rules.work_s(field, harvester)
        assert work_s is not None, f"harvester {harvester['id']} cannot take field {field['id']}"
        clock_s += rules.drive_s(harvester, here, field["location"])
        times = {"arrival_s": clock_s, "start_s": clock_s, "end_s": clock_s + work_s}
        _check_figures(f"field {field['id']}", stop, **times, share=1, late_s=0)
        clock_s += work_s
        worked_s += work_s
        area_ha += rules.area_ha(field)
        driven_m += rules.distance_m(here, field["location"])
        here = field["location"]
    driven_m += rules.distance_m(here, depot)
    _check_figures(
        f"harvester {harvester['id']}",
        route,
        completion_s=clock_s + rules.drive_s(harvester, here, depot),
        travel_s=driven_m * 3.6 / harvester["travel_speed_kmh"],
        harvest_s=worked_s,
        wait_s=0,
        distance_m=driven_m,
        area_ha=area_ha,
    )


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


def _check_figures(place, reported, **expected):
    for key, value in expected.items():
        agrees = math.isclose(reported[key], value, rel_tol=1e-9, abs_tol=1e-6)
        assert agrees, f"{place}: {key} is {reported[key]}, and should be {value}"
